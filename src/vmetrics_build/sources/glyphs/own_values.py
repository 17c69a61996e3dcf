"""Tell the values that a Glyphs source sets from those that glyphsLib fills in.

Once one layer has a vertical value, glyphsLib writes a height and an origin on every glyph, and
vhea's three lines. The UFO does not say which were the designer's, so we note that beside them.
https://github.com/googlefonts/glyphsLib/blob/main/Lib/glyphsLib/builder/glyph.py
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...model.arrays import Mask, round_half_up
from ...model.em_box import Cell
from ...model.ufo import Ufo, UfoGlyph
from ..features.blocks import VerticalFeatures
from ..patching import replacing
from ..ufo.geometry import source_line_metrics
from ..ufo.source import INFO_KEYS

if TYPE_CHECKING:
    from glyphsLib.classes import GSFontMaster, GSLayer

_MASTER_KEY = "vmetrics_build.glyphs_master"
_OWN_KEY = "vmetrics_build.own_values"  # of a glyph: whether it sets vertWidth, and vertOrigin
_VHEA_PARAMETERS = {"ascender": "Ascender", "descender": "Descender", "line_gap": "LineGap"}
_SCRIPTS = ("han", "kana", "hangul")
INSTANCE_KEY = "designspace.location"


class GlyphsMaster(NamedTuple):
    """What glyphsLib filled in for one master."""

    fallback: Cell
    filled_header: tuple[str, ...]  # fields of `Vhea`
    script_box: tuple[int, int] | None = None


def glyphs_master(ufo: Ufo) -> GlyphsMaster | None:
    """Return what has been noted about a UFO, or None if it is not from a Glyphs source."""
    noted: GlyphsMaster | None = ufo.tempLib.get(_MASTER_KEY)
    return noted


def own_values(layer: Mapping[str, UfoGlyph], names: Sequence[str]) -> tuple[Mask, Mask]:
    """Return which of these glyphs set their own height, and which their own origin."""
    neither = False, False
    noted = [layer[n].tempLib.get(_OWN_KEY, neither) if n in layer else neither for n in names]
    height, origin = np.array(noted, bool).reshape(-1, 2).T
    return height, origin


@contextmanager
def noting_own_values() -> Iterator[None]:
    """While this is open, glyphsLib notes on its UFOs which values the designer set."""
    from glyphsLib.builder.builders import UFOBuilder

    convert_master = UFOBuilder.to_ufo_master_attributes
    convert_layer = UFOBuilder.to_ufo_glyph_height_and_vertical_origin

    def note_master(builder: UFOBuilder, ufo: Ufo, master: "GSFontMaster") -> None:
        convert_master(builder, ufo, master)
        ufo.tempLib[_MASTER_KEY] = _describe(master)

    def note_layer(builder: UFOBuilder, glyph: UfoGlyph, layer: "GSLayer") -> None:
        convert_layer(builder, glyph, layer)
        glyph.tempLib[_OWN_KEY] = layer.vertWidth is not None, layer.vertOrigin is not None

    with (
        replacing(UFOBuilder, "to_ufo_master_attributes", note_master),
        replacing(UFOBuilder, "to_ufo_glyph_height_and_vertical_origin", note_layer),
    ):
        yield


def guess_own_values(ufo: Ufo) -> None:
    """Make the same notes for a UFO that glyphsLib has already made, from its values alone."""
    # glyphsLib makes its UFOs in memory. One that was saved is a source of its own.
    is_from_glyphs = ufo.path is None and "com.schriftgestaltung.fontMasterOrder" in ufo.lib
    if not is_from_glyphs or glyphs_master(ufo):
        return
    fallback, em = _guess_fallback(ufo), ufo.info.unitsPerEm or 1000
    rounding = int(INSTANCE_KEY in ufo.lib)  # of interpolated heights
    for layer in ufo.layers:
        for glyph in layer:
            if glyph.verticalOrigin is not None or glyph.height:
                glyph.tempLib[_OWN_KEY] = (
                    abs(glyph.height - fallback.advance) > rounding,
                    glyph.verticalOrigin not in (None, fallback.origin),
                )
    filled = {"ascender": em // 2, "descender": -(em // 2), "line_gap": em}
    header = (name for name, value in filled.items() if getattr(ufo.info, INFO_KEYS[name]) == value)
    ufo.tempLib[_MASTER_KEY] = GlyphsMaster(fallback, tuple(header))


def _describe(master: "GSFontMaster") -> GlyphsMaster:
    parameters = master.customParameters
    ascender, descender = (
        round_half_up(float(parameters[name] if name in parameters else line))  # noqa: SIM401
        for name, line in (("typoAscender", master.ascender), ("typoDescender", master.descender))
    )
    stated = {each.name for each in (*parameters, *master.font.customParameters)}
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


def _guess_fallback(ufo: Ufo) -> Cell:
    """glyphsLib takes the typo metrics if the master has its own, and otherwise its ascender."""
    info, glyphs = ufo.info, list(ufo.layers.defaultLayer)
    typo = source_line_metrics(info, VerticalFeatures()).fallback
    heights = Counter(round_half_up(glyph.height) for glyph in glyphs)
    origins = Counter(g.verticalOrigin for g in glyphs if g.verticalOrigin is not None)
    fallback = typo
    if info.ascender is not None and info.descender is not None:
        plain = Cell(round_half_up(info.ascender - info.descender), round_half_up(info.ascender))
        if origins[plain.origin] > origins[typo.origin] and heights[plain.advance]:
            fallback = plain
    if INSTANCE_KEY in ufo.lib and origins and not origins[fallback.origin]:
        # An instance has its own ascender, but the default master's origins.
        return fallback._replace(origin=round_half_up(origins.most_common(1)[0][0]))
    return fallback
