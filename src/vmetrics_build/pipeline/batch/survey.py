"""Pool the ink of the fonts in one call, so that each family gets one em-box."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from ...compiled.containers.container import open_container
from ...compiled.containers.sfnt import COLLECTION
from ...compiled.faces import sharing_glyphs
from ...model.arrays import Tables
from ...model.letter_ink import LetterInk, pool_by_family
from ...rules.em_box import FamilyKey
from .jobs import Job
from .run import worker_count

FamilyInk: TypeAlias = Mapping[Path, Mapping[int, LetterInk]]  # by file, and then by face
_FEW_FILES = 32  # plain ones, which are surveyed sooner than workers would start
_Survey: TypeAlias = list[tuple[int, FamilyKey, list[LetterInk]]]  # with each face's index


def pool_family_ink(jobs: Sequence[Job], cores: int | None) -> FamilyInk:
    """Return the pooled ink for each face that has others of its family among the jobs."""
    paths = [job.path for job in jobs if not job.problem]
    if len(paths) < 2 and not any(map(_is_collection, paths)):
        return {}
    if len(paths) <= _FEW_FILES and not any("woff" in path.suffix.lower() for path in paths):
        # Each file is opened twice, so that only one is in memory at a time.
        keys = {path: _open(path)[1] for path in paths}
        sizes = Counter(key for each in keys.values() for key in each if key)
        shared = {key for key, size in sizes.items() if size > 1}
        surveys = {path: _survey(path, shared) for path in paths if shared & set(keys[path])}
    else:
        from .workers import map_in_processes

        count = min(worker_count(jobs, cores), len(paths))
        import_module("...compiled.survey", __package__)  # once, for all forked workers
        results = dict(map_in_processes(_survey, paths, count, lambda *_: []))
        surveys = {path: results[index] for index, path in enumerate(paths)}

    faces = [(path, *face) for path, survey in surveys.items() for face in survey]
    inks = pool_by_family([key for _, _, key, _ in faces], lambda index: faces[index][3])
    pooled: dict[Path, dict[int, LetterInk]] = defaultdict(dict)
    for (path, face, _, _), ink in zip(faces, inks, strict=True):
        if ink is not None:
            pooled[path][face] = ink
    return dict(pooled)


def _open(path: Path) -> tuple[list[Tables], list[FamilyKey | None]]:
    """Return a file's faces, and the family of each."""
    from ...compiled.survey import read_family_key

    try:
        faces = [font.tables for font in open_container(path, lazily=True).fonts]
        return faces, list(map(read_family_key, faces))
    except Exception:  # the file's own job will report it
        return [], []


def _survey(path: Path, families: Collection[FamilyKey] | None = None) -> _Survey:
    """Measure a file's faces that have a family, or that have one of these `families`."""
    from ...compiled.survey import sample_letter_ink

    (faces, keys), survey = _open(path), []
    for group in sharing_glyphs(faces):
        wanted = [
            (index, key)
            for index in group
            if (key := keys[index]) and (families is None or key in families)
        ]
        if wanted:
            with contextlib.suppress(Exception):  # as above
                inks = sample_letter_ink([faces[index] for index in group])
                survey += [(index, key, inks) for index, key in wanted]
    return survey


def _is_collection(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(COLLECTION)) == COLLECTION
    except OSError:
        return False
