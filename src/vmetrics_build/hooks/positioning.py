"""Find the vertical kerning and anchors of UFOs in memory, before ufo2ft changes their glyphs.

Its filters decompose components and drop skipped glyphs, from which a composite inherits anchors.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ..compiled.faces import CompiledFont
from ..model.positioning import SourcePositioning
from ..model.ufo import Ufo
from ..options import Options
from ..sources.family.designspace import as_members, read_sources
from ..sources.family.font_place import FontPlace
from ..sources.family.masters import Member
from ..sources.family.positioning import FamilyPositioning
from ..sources.master import logger
from ..sources.ufo.filters import FilterList, as_transformed
from ..sources.ufo.positioning import LayerPositioning, kerning_of, read_positioning
from ..sources.ufo.source import Source, layer_glyphs, read_ufo, ufo_label

# Keys of `tempLib`:
_LAYERS_KEY = "vmetrics_build.positioning"
_INSTANCE_KEY = "vmetrics_build.instance_positioning"
_SOURCE_GLYPH_KEY = "vmetrics_build.source_glyph"


class UfoPositioning(NamedTuple):
    """What the font of one UFO gets. `renamed` has an instance's glyphs, by their source names."""

    family: FamilyPositioning
    renamed: Mapping[str, str] = {}

    def for_font(
        self, font: CompiledFont, names: Sequence[str | None], options: Options
    ) -> SourcePositioning | None:
        """Return the values for the compiled font. `names` has each glyph's name in the UFO."""
        in_source = [self.renamed.get(name or "", name) for name in names]
        return self.family.for_font(font, in_source, options)


def note_instance(ufo: Ufo, family: FamilyPositioning, drawn_as: Sequence[str]) -> None:
    """Note an instance's place in its family. `drawn_as` has each glyph's name in the source."""
    ufo.tempLib[_INSTANCE_KEY] = family
    if not family.is_empty:
        # The note moves with its glyph, if a parameter of the instance renames that.
        for glyph, name in zip(layer_glyphs(ufo).values(), drawn_as, strict=True):
            glyph.tempLib[_SOURCE_GLYPH_KEY] = name


def positioning_of_ufo(
    ufo: Ufo, filters: FilterList, include_dir: str | None
) -> UfoPositioning | None:
    """Return what `build` gives the static font of an instance or a master, or None if nothing."""
    if family := ufo.tempLib.get(_INSTANCE_KEY):
        if family.is_empty:
            return None
        glyphs = layer_glyphs(ufo).items()
        renamed = {name: glyph.tempLib.get(_SOURCE_GLYPH_KEY, name) for name, glyph in glyphs}
        return UfoPositioning(family, renamed)
    positioning = _first_positioning(ufo)
    if positioning.is_empty:
        return None
    source = read_ufo(ufo, layer_glyphs(ufo), None, include_dir, logger.debug)
    member = Member(as_transformed(replace(source, positioning=positioning), filters), {})
    return UfoPositioning(FamilyPositioning([member], member))


def positioning_of_family(
    document: DesignSpaceDocument, filters: FilterList, include_dir: str | None
) -> dict[int, UfoPositioning]:
    """Return what `build` gives a variable font, by the `id` of that font's default UFO."""
    by_default_ufo = {}
    for _, part in splitInterpolable(document, makeNames=False):
        layers = [_first_positioning(master.font, master.layerName) for master in part.sources]
        if all(layer.is_empty for layer in layers) or part.findDefault() is None:
            continue
        sources = [
            replace(source, positioning=layer)
            for source, layer in zip(read_sources(part, include_dir), layers, strict=True)
        ]
        members, base = as_members(part, sources, filters)
        for master in part.sources:  # a font may cover a part of the family, around any master
            if master.layerName is None:
                place = FontPlace(part, master.getFullDesignLocation(part))
                family = FamilyPositioning(members, base, place)
                by_default_ufo[id(master.font)] = UfoPositioning(family)
    return by_default_ufo


def with_unfiltered_positioning(source: Source, ufo: Ufo, is_variable: bool) -> Source:
    """Give a post-processor's source the anchors and components of its UFO, as they were drawn.

    If those would give wrong values, the source gets nothing, and the user a warning.
    """
    unfiltered = replace(source, positioning=_layer_positioning(ufo))
    compiled = source.positioning.anchors
    is_moved = any(
        compiled.get(glyph, own).get(name) != place
        for glyph, own in unfiltered.positioning.anchors.items()
        for name, place in own.items()
    )
    if is_variable:
        warn_of_uncompiled([unfiltered], "A post-processor cannot give a variable font {}")
    elif is_moved:
        warn_of_uncompiled(
            [unfiltered], "A post-processor cannot compile {} if filters move anchors"
        )
    else:
        return unfiltered
    return replace(source, positioning=LayerPositioning())


def warn_of_uncompiled(sources: Sequence[Source], cause: str) -> None:
    """Warn if a font will lack features for which its sources have pairs or anchors.

    `cause` says why, with {} for the features.
    """
    tags = {tag for source in sources for tag in source.positioning.features}
    tags -= {tag for source in sources for tag in source.features.positioning_tags}
    if tags:
        logger.warning(
            "%s; run `vmetrics fix --source` on the finished font, or let `vmetrics build` make it",
            cause.format(f"the source's {', '.join(sorted(tags))}"),
        )


def _layer_positioning(ufo: Ufo, layer: str | None = None) -> LayerPositioning:
    """Read a layer as it is now."""
    return read_positioning(kerning_of(ufo), layer_glyphs(ufo, layer), ufo_label(ufo))


def _first_positioning(ufo: Ufo, layer: str | None = None) -> LayerPositioning:
    """Read a layer as it was when `build` first met it. fontmake compiles it in place."""
    known: dict[str | None, LayerPositioning] = ufo.tempLib.setdefault(_LAYERS_KEY, {})
    if layer not in known:
        known[layer] = _layer_positioning(ufo, layer)
    return known[layer]
