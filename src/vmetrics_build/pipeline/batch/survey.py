"""Pool the ink of the fonts in one call, so that each family gets one em-box."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from ...compiled.containers.container import open_container
from ...compiled.containers.sfnt import COLLECTION, table_identity
from ...compiled.faces import OUTLINES
from ...model.arrays import Tables
from ...model.letter_ink import LetterInk, pool_by_family
from ...rules.em_box import FamilyKey
from .jobs import Job
from .run import worker_count

FamilyInk: TypeAlias = Mapping[Path, Mapping[int, LetterInk]]  # by file, and then by face
_FEW_FILES = 32  # plain ones, which are surveyed sooner than workers would start
_KeyedFaces: TypeAlias = list[tuple[int, FamilyKey, Tables]]  # with the index of each
_Survey: TypeAlias = list[tuple[int, FamilyKey, list[LetterInk]]]


def pool_family_ink(jobs: Sequence[Job], cores: int | None) -> FamilyInk:
    """Return the pooled ink for each face that has others of its family among the jobs."""
    paths = [job.path for job in jobs if not job.problem]
    if len(paths) < 2 and not any(map(_is_collection, paths)):
        return {}
    if len(paths) <= _FEW_FILES and not any("woff" in path.suffix.lower() for path in paths):
        # Each file is opened twice, so that only one is in memory at a time.
        keys = {path: [key for _, key, _ in _keyed_faces(path)] for path in paths}
        sizes = Counter(key for each in keys.values() for key in each)
        surveys = {
            path: _measure([face for face in _keyed_faces(path) if sizes[face[1]] > 1])
            for path in paths
            if any(sizes[key] > 1 for key in keys[path])
        }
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


def _survey(path: Path) -> _Survey:
    return _measure(_keyed_faces(path))


def _keyed_faces(path: Path) -> _KeyedFaces:
    """Return a file's faces that have a family."""
    from ...compiled.survey import read_family_key

    try:
        faces = [font.tables for font in open_container(path, lazily=True).fonts]
        return [
            (at, key, tables) for at, tables in enumerate(faces) if (key := read_family_key(tables))
        ]
    except Exception:  # the file's own job will report it
        return []


def _measure(faces: _KeyedFaces) -> _Survey:
    from ...compiled.survey import sample_letter_ink

    by_outlines: dict[object, list[LetterInk]] = {}
    survey = []
    with contextlib.suppress(Exception):  # as above
        for index, key, tables in faces:
            outlines = tuple(table_identity(tables.get(tag)) for tag in (*OUTLINES, "loca"))
            if outlines not in by_outlines:
                by_outlines[outlines] = sample_letter_ink(tables)
            survey.append((index, key, by_outlines[outlines]))
    return survey


def _is_collection(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(COLLECTION)) == COLLECTION
    except OSError:
        return False
