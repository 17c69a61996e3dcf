"""Find where in a designspace a compiled font lies: by its name, or by `--location`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ...errors import VMetricsError
from ..ufo.source import Source

_NAMES_LISTED = 6


class FontNames(NamedTuple):
    """The names by which a font is recognised."""

    postscript: str | None
    family: str | None
    style: str | None

    def spellings(self) -> tuple[str, str, str]:
        """Return its PostScript name, its full name and its style, in a form to compare."""
        full = f"{self.family or ''} {self.style or ''}"
        first, second, third = (
            re.sub(r"[\s_-]", "", name).casefold()
            for name in (self.postscript or full, full, self.style or "")
        )
        return first, second, third


class Place(NamedTuple):
    """A location in design units, by the name of each axis."""

    design: dict[str, float]
    is_master: bool  # so the designspace's rules have swapped no glyphs


def place_by_location(document: DesignSpaceDocument, values: Mapping[str, float]) -> Place:
    """Return the place that has these user values. An axis goes by its tag or its name."""
    design = document.newDefaultLocation()
    for key, value in values.items():
        axis = next((axis for axis in document.axes if key in (axis.tag, axis.name)), None)
        if axis is None:
            tags = ", ".join(axis.tag for axis in document.axes) or "none"
            raise VMetricsError(f"the source has no axis '{key}'; it has {tags}")
        allowed = getattr(axis, "values", None)
        if not (value in allowed if allowed else axis.minimum <= value <= axis.maximum):
            span = (
                ", ".join(f"{each:g}" for each in allowed)
                if allowed
                else f"{axis.minimum:g} to {axis.maximum:g}"
            )
            raise VMetricsError(f"{key}={value:g} is outside the source's axis, which has {span}")
        design[axis.name] = axis.map_forward(value)
    masters = (each for each in document.sources if each.layerName is None)
    return Place(design, any(each.getFullDesignLocation(document) == design for each in masters))


def place_by_name(
    document: DesignSpaceDocument, sources: Sequence[Source], names: FontNames
) -> Place:
    """Return the place of the instance, or else of the master, that has this font's name."""
    masters = list(_masters(document, sources))
    groups = list(_instances(document, masters[0][0].family if masters else None)), masters
    for kind, wanted in enumerate(names.spellings()):
        for group in groups:
            found = [place for each, place in group if wanted and each.spellings()[kind] == wanted]
            if found and all(place == found[0] for place in found):
                return found[0]
    if len(document.sources) == 1:
        return groups[1][0][1]
    known = list(
        dict.fromkeys(f"{each.family} {each.style}" for group in groups for each, _ in group)
    )
    listed = ", ".join(known[:_NAMES_LISTED]) + ", …" * (len(known) > _NAMES_LISTED)
    raise VMetricsError(
        f"no single master or instance of the source is named {names.family} {names.style} "
        f"(it has {listed}); give --location, or name the right source"
    )


def master_names(source: Source) -> FontNames:
    """Return the names that a font has if it was compiled from this master."""
    keys = "postscriptFontName", "familyName", "styleName"
    return FontNames(*(getattr(source.info, key, None) for key in keys))


def _instances(
    document: DesignSpaceDocument, family: str | None
) -> Iterator[tuple[FontNames, Place]]:
    # Splitting also names instances from their STAT labels.
    for discrete, part in splitInterpolable(document):
        for each in part.instances:
            names = FontNames(each.postScriptFontName, each.familyName or family, each.styleName)
            yield (
                names,
                Place(
                    document.newDefaultLocation()
                    | _in_design_units(document, discrete)
                    | each.getFullDesignLocation(part),
                    False,
                ),
            )


def _masters(
    document: DesignSpaceDocument, sources: Sequence[Source]
) -> Iterator[tuple[FontNames, Place]]:
    for each, source in zip(document.sources, sources, strict=True):
        if each.layerName is None:
            yield master_names(source), Place(each.getFullDesignLocation(document), True)


def _in_design_units(document: DesignSpaceDocument, user: Mapping[str, float]) -> dict[str, float]:
    return {name: document.getAxis(name).map_forward(value) for name, value in user.items()}
