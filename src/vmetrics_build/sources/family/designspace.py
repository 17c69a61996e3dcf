"""Resolve a designspace whose glyphs have not been through ufo2ft's filters yet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.varLib.models import normalizeLocation
from ufo2ft.instantiator import process_rules_swaps

from ..master import SourceSettings
from ..ufo.filters import FilterList, as_transformed, filters_of
from ..ufo.stand_ins import Notdef
from .interpolation import NormalLocation
from .masters import DesignspaceSource, Family, resolve_family


def resolve_designspace(
    document: DesignSpaceDocument, filters: FilterList, settings: SourceSettings
) -> Family:
    """Resolve the loaded sources of a designspace that has no discrete axis."""
    default = document.findDefault()
    skipped = document.lib.get("public.skipExportGlyphs", ())
    members = []
    for source in document.sources:
        ufo, layer = source.font, source.layerName
        glyph_set = as_transformed(ufo, layer, filters_of(ufo, filters))
        if ".notdef" not in default.font:
            glyph_set[".notdef"] = Notdef(ufo.info)
        location = normal_location(document, source.getFullDesignLocation(document))
        members.append(DesignspaceSource.before_filters(ufo, layer, glyph_set, location))
    categories = document.lib.get("public.openTypeCategories") or {}
    return resolve_family(
        members,
        document.sources.index(default),
        [axis.name for axis in document.axes],
        replace(settings, categories=categories, skipped=frozenset(skipped)),
    )


def normal_location(document: DesignSpaceDocument, design: Mapping[str, float]) -> NormalLocation:
    """Normalise a location in design units. An axis that it leaves out is at its default."""
    bounds = {
        axis.name: [axis.map_forward(value) for value in (axis.minimum, axis.default, axis.maximum)]
        for axis in document.axes
    }
    normal: NormalLocation = normalizeLocation(design, bounds)
    return normal


def swapped_names(
    document: DesignSpaceDocument, design: Mapping[str, float], names: Sequence[str]
) -> dict[str, str]:
    """Return, for each glyph of a static instance, the source glyph that the rules put there."""
    location = {**document.newDefaultLocation(), **design}
    drawn_as = dict(zip(names, names, strict=True))
    for one, other in process_rules_swaps(document.rules, location, names):
        if other in drawn_as:
            drawn_as[one], drawn_as[other] = drawn_as[other], drawn_as[one]
    return drawn_as
