"""Compare two font files, face by face."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, get_args

from ..compiled.faces import CompiledFont
from ..compiled.harfbuzz import NameId, font_name
from ..errors import VMetricsError, naming
from ..options import Options
from .changes import Change, Comparison, Kind
from .faces import FileComparison


class Release(NamedTuple):
    """The faces of one file, and what an error calls it."""

    name: str
    faces: Sequence[CompiledFont]
    notices: tuple[str, ...] = ()  # warnings about a source

    @property
    def is_variable(self) -> bool:
        """Whether some face has axes."""
        return any(font.variations for font in self.faces)


def compare_releases(old: Release, new: Release, options: Options) -> Comparison:
    """Return what changes between two files.

    Of the options, `em_box`, `language` and `skip_forms` count as they do for `check`. A static
    face ignores `location`.
    """
    if options.location:
        _require_location(options.location, old, new)
    with naming(f"{old.name} → {new.name}"):
        return _compare(old.faces, new.faces, options)


def _require_location(location: Mapping[str, float], old: Release, new: Release) -> None:
    if not (old.is_variable or new.is_variable):
        raise VMetricsError(
            f"--location needs a variable font, and {old.name} and {new.name} are static"
        )
    for release in (old, new):
        with naming(release.name):
            for font in release.faces:
                if font.variations:
                    font.variations.space.locate(location)


def _compare(
    old: Sequence[CompiledFont], new: Sequence[CompiledFont], options: Options
) -> Comparison:
    pairs, files = pair_faces(old, new), FileComparison(options)
    for before, after in pairs.items():
        files.compare(old[before], new[after], after)

    changes = list(files.observations.changes())
    for index, name in enumerate(map(_name, old)):
        if index not in pairs:
            changes.append(Change("face", True, f"The file has lost face {index}, {name}"))
    for index, name in enumerate(map(_name, new)):
        if index not in pairs.values():
            changes.append(Change("face", False, f"The file has gained face {index}, {name}"))
    changes.sort(key=_rank)
    lost, added = "".join(sorted(files.lost_characters)), "".join(sorted(files.added_characters))
    return Comparison(tuple(changes), lost, added)


def pair_faces(old: Sequence[CompiledFont], new: Sequence[CompiledFont]) -> dict[int, int]:
    """Pair the faces by name. Faces that were renamed are taken to have kept their order."""
    pairs: dict[int, int] = {}
    new_names = list(map(_name, new))
    for before, name in enumerate(map(_name, old)):
        free = (
            index
            for index, other in enumerate(new_names)
            if other == name and index not in pairs.values()
        )
        if (after := next(free, None)) is not None:
            pairs[before] = after
    unpaired_old = [index for index in range(len(old)) if index not in pairs]
    unpaired_new = [index for index in range(len(new)) if index not in pairs.values()]
    if not pairs or len(unpaired_old) == len(unpaired_new):
        pairs.update(zip(unpaired_old, unpaired_new, strict=False))
    return pairs


def _name(font: CompiledFont) -> str:
    return font_name(font.tables, NameId.POSTSCRIPT_NAME, NameId.FULL_NAME) or "which has no name"


def _rank(change: Change) -> tuple[object, ...]:
    """The worse come first, and what shows without a feature before what needs one."""
    kind = get_args(Kind).index(change.kind)
    return not change.is_worse, kind, change.feature or ""
