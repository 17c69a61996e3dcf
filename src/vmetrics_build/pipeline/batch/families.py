"""Find the families among the fonts in one call, so that each gets one em-box and one language."""

import contextlib
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ...compiled.containers.container import open_container
from ...compiled.containers.sfnt import COLLECTION
from ...compiled.faces import sharing_glyphs
from ...model.arrays import Tables
from ...model.face import FamilyTraits
from ...model.languages import LanguageClues
from ...model.letter_ink import LetterInk, pool_by_family
from ...rules.em_box import FamilyKey
from .jobs import Job
from .run import worker_count

Families: TypeAlias = Mapping[Path, Mapping[int, FamilyTraits]]  # by file, and then by face
_FEW_FILES = 32  # plain ones, which are read sooner than workers would start


class _OpenFile(NamedTuple):
    faces: list[Tables]
    keys: list[FamilyKey | None]  # the family of each face


class _Member(NamedTuple):
    face: int  # its index in the file
    key: FamilyKey
    inks: list[LetterInk]
    clues: LanguageClues


def pool_families(jobs: Sequence[Job], cores: int | None, *, with_ink: bool = True) -> Families:
    """Return what each face shares with the others of its family among the jobs."""
    paths = [job.path for job in jobs if not job.problem]
    if len(paths) < 2 and not any(map(_is_collection, paths)):
        return {}
    members_of = partial(_members, with_ink=with_ink)
    if len(paths) <= _FEW_FILES and not any("woff" in path.suffix.lower() for path in paths):
        # Each file is opened twice, so that only one is in memory at a time.
        by_path = {path: _open(path).keys for path in paths}
        sizes = Counter(key for keys in by_path.values() for key in keys if key)
        shared = {key for key, size in sizes.items() if size > 1}
        by_file = {path: members_of(path, shared) for path in paths if shared & set(by_path[path])}
    else:
        from ...compiled import quick_look  # noqa: F401  # once, for all forked workers
        from .workers import map_in_processes

        count = min(worker_count(jobs, cores), len(paths))
        results = dict(map_in_processes(members_of, paths, count, lambda *_: []))
        by_file = {path: results[index] for index, path in enumerate(paths)}

    members = [(path, member) for path, found in by_file.items() for member in found]
    keys = [member.key for _, member in members]
    own_inks = [member.inks for _, member in members]
    inks = pool_by_family(keys, lambda index: own_inks[index])
    clues: dict[FamilyKey, LanguageClues] = defaultdict(LanguageClues)
    for _, member in members:
        clues[member.key] = clues[member.key].joined(member.clues)
    sizes = Counter(keys)
    pooled: dict[Path, dict[int, FamilyTraits]] = defaultdict(dict)
    for (path, member), ink in zip(members, inks, strict=True):
        if sizes[member.key] > 1:
            pooled[path][member.face] = FamilyTraits(ink, clues[member.key])
    return dict(pooled)


def _open(path: Path) -> _OpenFile:
    from ...compiled.quick_look import read_family_key

    try:
        faces = [font.tables for font in open_container(path, lazily=True).fonts]
        return _OpenFile(faces, list(map(read_family_key, faces)))
    except Exception:  # the file's own job will report it
        return _OpenFile([], [])


def _members(
    path: Path, families: Collection[FamilyKey] | None = None, *, with_ink: bool
) -> list[_Member]:
    """Measure a file's faces that have a family, or that have one of these `families`."""
    from ...compiled.language_clues import read_language_clues
    from ...compiled.quick_look import sample_letter_ink

    faces, keys = _open(path)
    members = []
    for group in sharing_glyphs(faces):
        wanted = [
            (index, key)
            for index in group
            if (key := keys[index]) and (families is None or key in families)
        ]
        if wanted:
            with contextlib.suppress(Exception):  # as above
                inks = sample_letter_ink([faces[index] for index in group]) if with_ink else []
                for index, key in wanted:
                    members.append(_Member(index, key, inks, read_language_clues(faces[index])))
    return members


def _is_collection(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return stream.read(len(COLLECTION)) == COLLECTION
    except OSError:
        return False
