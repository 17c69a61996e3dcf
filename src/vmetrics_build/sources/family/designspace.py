"""Read the sources of a designspace, whose glyphs have not been through ufo2ft's filters yet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fontTools.designspaceLib import DesignSpaceDocument, evaluateRule
from fontTools.varLib.models import normalizeLocation

from ..features.blocks import VerticalFeatures
from ..master import logger
from ..ufo.filters import FilterList, as_transformed
from ..ufo.glifs import scan_ufo
from ..ufo.source import SKIP_EXPORT_KEY, Source, layer_glyphs, read_ufo
from .interpolation import NormalLocation
from .masters import Member


def read_sources(document: DesignSpaceDocument, include_dir: str | None = None) -> list[Source]:
    """Read each source of a designspace: from memory if it is loaded, and else from disk."""
    sources: list[Source] = []
    features: dict[object, VerticalFeatures] = {}
    for descriptor in document.sources:
        ufo = descriptor.font
        key = (
            descriptor.path if ufo is None else id(ufo)
        )  # the layers of one UFO share its features
        if ufo is None:
            source = scan_ufo(Path(descriptor.path), descriptor.layerName, features.get(key))
        else:
            glyph_set = layer_glyphs(ufo, descriptor.layerName)
            if not glyph_set and descriptor.layerName is None:  # ufo2ft compiles even an empty UFO
                from ..ufo.stand_ins import Notdef

                glyph_set[".notdef"] = Notdef(ufo.info)
            source = read_ufo(ufo, glyph_set, None, include_dir, logger.warning, features.get(key))
        features[key] = source.features
        sources.append(source)
    return sources


def as_members(
    document: DesignSpaceDocument, sources: Sequence[Source], filters: FilterList
) -> tuple[list[Member], Member]:
    """Return the members of a designspace that has no discrete axis, and the default one."""
    members = []
    for descriptor, source in zip(document.sources, sources, strict=True):
        skipped = document.lib.get(SKIP_EXPORT_KEY, source.lib.get(SKIP_EXPORT_KEY, ()))
        source = as_transformed(replace(source, skipped=frozenset(skipped)), filters)
        location = normal_location(document, descriptor.getFullDesignLocation(document))
        members.append(Member(source, location, descriptor.layerName is not None))
    return members, members[document.sources.index(document.findDefault())]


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
    for rule in document.rules:
        if not evaluateRule(rule, location):
            continue
        for name, substitute in rule.subs:
            if name in drawn_as and substitute in drawn_as:
                drawn_as[name], drawn_as[substitute] = drawn_as[substitute], drawn_as[name]
    return drawn_as
