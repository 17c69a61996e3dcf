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
        """Return the PostScript name, the full name and the style, in a form to compare.

        For example: ("tateexamplebold", "tateexamplebold", "bold").
        """
        full = f"{self.family or ''} {self.style or ''}"
        return _folded(self.postscript or full), _folded(full), _folded(self.style or "")


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()


class DesignLocation(NamedTuple):
    """A location in design units, by the name of each axis."""

    design: dict[str, float]
    is_master: bool  # so the designspace's rules have swapped no glyphs


class _NamedLocation(NamedTuple):
    """A master or an instance."""

    names: FontNames
    location: DesignLocation


def location_by_user_values(
    document: DesignSpaceDocument, values: Mapping[str, float]
) -> DesignLocation:
    """Return the location for user values such as {"wght": 700}. A key is an axis's tag or name."""
    design = document.newDefaultLocation()
    for key, value in values.items():
        axis = next((axis for axis in document.axes if key in (axis.tag, axis.name)), None)
        if axis is None:
            tags = ", ".join(axis.tag for axis in document.axes) or "none"
            raise VMetricsError(f"the source has no axis '{key}'; it has {tags}")
        if discrete_values := getattr(axis, "values", None):
            is_on_axis = value in discrete_values
            span = ", ".join(f"{allowed:g}" for allowed in discrete_values)
        else:
            is_on_axis = axis.minimum <= value <= axis.maximum
            span = f"{axis.minimum:g} to {axis.maximum:g}"
        if not is_on_axis:
            raise VMetricsError(f"{key}={value:g} is outside the source's axis, which has {span}")
        design[axis.name] = axis.map_forward(value)
    masters = (source for source in document.sources if source.layerName is None)
    is_master = any(master.getFullDesignLocation(document) == design for master in masters)
    return DesignLocation(design, is_master)


def location_by_name(
    document: DesignSpaceDocument, sources: Sequence[Source], names: FontNames
) -> DesignLocation:
    """Return the location of the instance, or else of the master, that has this font's name.

    The PostScript name is tried first, then the full name, and then the style alone.
    """
    masters = list(_masters(document, sources))
    family = masters[0].names.family if masters else None
    instances = list(_instances(document, family))
    for kind, wanted in enumerate(names.spellings()):
        if not wanted:
            continue
        for fonts in (instances, masters):
            matches = [font.location for font in fonts if font.names.spellings()[kind] == wanted]
            if matches and all(location == matches[0] for location in matches):
                return matches[0]
    if len(document.sources) == 1:
        return masters[0].location
    full_names = (f"{font.names.family} {font.names.style}" for font in instances + masters)
    known = list(dict.fromkeys(full_names))
    listed = ", ".join(known[:_NAMES_LISTED])
    if len(known) > _NAMES_LISTED:
        listed += ", …"
    raise VMetricsError(
        f"no single master or instance of the source is named {names.family} {names.style} "
        f"(it has {listed}); give --location, or name the right source"
    )


def master_names(source: Source) -> FontNames:
    """Return the names that a font has if it was compiled from this master."""
    keys = "postscriptFontName", "familyName", "styleName"
    return FontNames(*(getattr(source.info, key, None) for key in keys))


def _instances(document: DesignSpaceDocument, family: str | None) -> Iterator[_NamedLocation]:
    """Yield the instances. `family` is the family name of those that state none."""
    # Splitting also names instances from their STAT labels.
    for discrete, part in splitInterpolable(document):
        for instance in part.instances:
            names = FontNames(
                instance.postScriptFontName, instance.familyName or family, instance.styleName
            )
            design = (
                document.newDefaultLocation()
                | _in_design_units(document, discrete)
                | instance.getFullDesignLocation(part)
            )
            yield _NamedLocation(names, DesignLocation(design, is_master=False))


def _masters(document: DesignSpaceDocument, sources: Sequence[Source]) -> Iterator[_NamedLocation]:
    for descriptor, source in zip(document.sources, sources, strict=True):
        if descriptor.layerName is None:
            design = descriptor.getFullDesignLocation(document)
            yield _NamedLocation(master_names(source), DesignLocation(design, is_master=True))


def _in_design_units(document: DesignSpaceDocument, user: Mapping[str, float]) -> dict[str, float]:
    return {name: document.getAxis(name).map_forward(value) for name, value in user.items()}
