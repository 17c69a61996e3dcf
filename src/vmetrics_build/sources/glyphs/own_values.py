"""Tell the values that a Glyphs source sets from those that glyphsLib fills in.

Once one layer has a vertical value, glyphsLib writes a height and an origin on every glyph, and
vhea's three lines. The UFO does not say which were the designer's, so we note that beside them.
https://github.com/googlefonts/glyphsLib/blob/main/Lib/glyphsLib/builder/glyph.py
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

from ...model.arrays import round_half_up
from ...model.em_box import Cell
from ...model.ufo import Ufo, UfoGlyph
from ..features.blocks import VerticalFeatures
from ..patching import replacing
from ..ufo.geometry import source_line_metrics
from ..ufo.source import (
    FINGERPRINT_KEY,
    GLYPHS_MASTER_KEY,
    OWN_VALUES_KEY,
    GlyphsMaster,
    Source,
    info_number,
)
from .positioning import OwnAnchors, note_kerning

if TYPE_CHECKING:
    from glyphsLib.classes import GSFont, GSFontMaster, GSLayer

_VHEA_PARAMETERS = {"ascender": "Ascender", "descender": "Descender", "line_gap": "LineGap"}
_SCRIPTS = ("han", "kana", "hangul")
INSTANCE_KEY = "designspace.location"


@contextmanager
def noting_own_values() -> Iterator[None]:
    """While this is open, glyphsLib notes on its UFOs which values the designer set."""
    import glyphsLib
    from glyphsLib.builder.builders import UFOBuilder

    own_anchors, to_designspace = OwnAnchors(), glyphsLib.to_designspace
    convert_master = UFOBuilder.to_ufo_master_attributes
    convert_glyph = UFOBuilder.to_ufo_glyph
    convert_layer = UFOBuilder.to_ufo_glyph_height_and_vertical_origin

    def convert_font(font: "GSFont", **arguments: object) -> object:
        own_anchors.read(font)
        return to_designspace(font, **arguments)

    def note_master(builder: UFOBuilder, ufo: Ufo, master: "GSFontMaster") -> None:
        convert_master(builder, ufo, master)
        ufo.tempLib[GLYPHS_MASTER_KEY] = _filled_in_values(master)
        note_kerning(ufo, master)

    def note_layer(builder: UFOBuilder, glyph: UfoGlyph, layer: "GSLayer") -> None:
        convert_layer(builder, glyph, layer)
        glyph.tempLib[OWN_VALUES_KEY] = layer.vertWidth is not None, layer.vertOrigin is not None

    # glyphsLib calls `note_layer` only in a font that has vertical values, and this in every font.
    def note_glyph(
        builder: UFOBuilder, glyph: UfoGlyph, layer: "GSLayer", *others: object, **keywords: object
    ) -> None:
        convert_glyph(builder, glyph, layer, *others, **keywords)
        own_anchors.note(glyph, layer)
        # A minimal conversion drops the user data.
        if fingerprint := layer.parent.userData[FINGERPRINT_KEY] or layer.userData[FINGERPRINT_KEY]:
            glyph.lib[FINGERPRINT_KEY] = fingerprint

    with (
        replacing(glyphsLib, "to_designspace", convert_font),
        replacing(UFOBuilder, "to_ufo_master_attributes", note_master),
        replacing(UFOBuilder, "to_ufo_glyph", note_glyph),
        replacing(UFOBuilder, "to_ufo_glyph_height_and_vertical_origin", note_layer),
    ):
        yield


def is_from_glyphs(source: Source) -> bool:
    """Say whether glyphsLib made this UFO."""
    return "com.schriftgestaltung.fontMasterOrder" in source.lib


def with_own_values(source: Source, rebase: bool, parent: Source | None = None) -> Source:
    """Return the source with notes on which values the designer set, and which glyphsLib filled in.

    The notes are worked out here for a UFO that glyphsLib made outside `noting_own_values`. For a
    sparse layer, `parent` is the master in the same UFO.

    glyphsLib makes its UFOs in memory. A UFO that was saved is a source of its own, and gets no
    notes unless the user asks to `rebase` it.
    """
    if source.glyphs_master or not is_from_glyphs(source) or (source.is_saved and not rebase):
        return source
    fallback, em = _guess_fallback(parent or source), source.units_per_em
    tolerance = 1 if INSTANCE_KEY in source.lib else 0  # interpolated heights are rounded
    unfiltered = dict(source.unfiltered)
    for name, glyph in unfiltered.items():
        if glyph.origin is not None or glyph.height:
            own_height = abs((glyph.height or 0) - fallback.advance) > tolerance
            own_origin = glyph.origin not in (None, fallback.origin)
            unfiltered[name] = glyph._replace(own=(own_height, own_origin))
    filled = {"ascender": em // 2, "descender": -(em // 2), "line_gap": em}
    header = tuple(name for name, value in filled.items() if source.header.get(name) == value)
    return replace(source, unfiltered=unfiltered, glyphs_master=GlyphsMaster(fallback, header))


def _filled_in_values(master: "GSFontMaster") -> GlyphsMaster:
    """Return the cell and the vhea fields that glyphsLib fills in for a master."""
    parameters = master.customParameters
    ascender, descender = (
        round_half_up(float(parameters[name] if name in parameters else line))  # noqa: SIM401
        for name, line in (("typoAscender", master.ascender), ("typoDescender", master.descender))
    )
    of_master_and_font = (*parameters, *master.font.customParameters)
    stated = {parameter.name for parameter in of_master_and_font if not parameter.disabled}
    filled = tuple(
        field
        for field, name in _VHEA_PARAMETERS.items()
        if not stated & {f"vheaVert{name}", f"vheaVertTypo{name}"}
    )
    return GlyphsMaster(Cell(ascender - descender, ascender), filled, _script_box(master))


def _script_box(master: "GSFontMaster") -> tuple[int, int] | None:
    """Return the ascender and descender that a Glyphs 3 master has for a CJK script."""
    for script in _SCRIPTS:
        condition = re.compile(rf"""\bscript\s*=+(\[\w+\])?\s*["']{script}["']""")
        lines = {
            metric.type: round_half_up(float(value.position or 0))
            for metric, value in zip(master.font.metrics, master.metrics, strict=False)
            if condition.search(metric.filter or "")
        }
        if lines.get("ascender", -math.inf) > lines.get("descender", math.inf):
            return lines["ascender"], lines["descender"]
    return None


def _guess_fallback(source: Source) -> Cell:
    """Return the cell that glyphsLib seems to have filled in.

    glyphsLib takes the typo metrics if the master has its own, and otherwise its ascender.
    """
    glyphs = source.unfiltered.values()
    fallback = source_line_metrics(source, VerticalFeatures()).fallback
    origins = Counter(glyph.origin for glyph in glyphs if glyph.origin is not None)
    ascender, descender = info_number(source, "ascender"), info_number(source, "descender")
    if ascender is not None and descender is not None:
        from_ascender = Cell(ascender - descender, ascender)
        has_height = any(glyph.height == from_ascender.advance for glyph in glyphs)
        if origins[from_ascender.origin] > origins[fallback.origin] and has_height:
            fallback = from_ascender
    if INSTANCE_KEY in source.lib and origins and not origins[fallback.origin]:
        # An instance has its own ascender, but the default master's origins.
        return fallback._replace(origin=origins.most_common(1)[0][0])
    return fallback
