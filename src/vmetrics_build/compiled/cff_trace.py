"""Exact bounds for the CFF glyphs whose FreeType bounds are in doubt, or that it cannot open."""

from collections.abc import Sequence
from io import BytesIO

import numpy as np
from numpy.typing import NDArray

from ..errors import DamagedFontError, reading
from ..model.arrays import GlyphNamer

Boxes = NDArray[np.float64]

_TRUNCATION = 1.1  # units by which FreeType may be off


def trace_boxes(font: bytes, glyphs: Sequence[int], rough: Boxes) -> Boxes:
    """Return the glyphs' exact boxes. `rough` is what FreeType gave for them."""
    boxes = _by_harfbuzz(font, glyphs)
    # HarfBuzz gives up on arithmetic operators without a word; fontTools is far slower.
    if len(odd := np.flatnonzero((abs(boxes - rough) > _TRUNCATION).any(axis=1))):
        with reading("a CFF outline"):
            boxes[odd] = _by_fonttools(font, [glyphs[index] for index in odd.tolist()])
    return boxes


def trace_cff2_boxes(font: bytes, glyph_count: int, name_of: GlyphNamer) -> Boxes:
    """Return every glyph's exact box, without FreeType. CFF2 has no arithmetic operators."""
    import uharfbuzz as hb

    engine = hb.Font(hb.Face(font))
    for glyph in range(glyph_count):
        if engine.get_glyph_extents(glyph) is None:  # drawing it would fail without a word
            raise DamagedFontError(f"the outline of glyph '{name_of(glyph)}' cannot be read")
    return _by_harfbuzz(font, range(glyph_count))


def _by_harfbuzz(data: bytes, glyphs: Sequence[int]) -> Boxes:
    import uharfbuzz as hb

    def on_curve(x: float, y: float, _: None) -> None:
        xs.append(x)
        ys.append(y)

    def curve(x1: float, y1: float, x2: float, y2: float, x: float, y: float, _: None) -> None:
        for ends, first, second, last in ((xs, x1, x2, x), (ys, y1, y2, y)):
            start = ends[-1]
            low, high = (start, last) if start < last else (last, start)
            if not (low <= first <= high and low <= second <= high):
                ends += _turning_values(start, first, second, last)
            ends.append(last)

    font, pen = hb.Font(hb.Face(data)), hb.DrawFuncs()
    pen.set_move_to_func(on_curve)
    pen.set_line_to_func(on_curve)
    pen.set_cubic_to_func(curve)
    boxes = np.zeros((len(glyphs), 4))
    for index, glyph in enumerate(glyphs):
        xs: list[float] = []
        ys: list[float] = []
        font.draw_glyph(glyph, pen)
        if xs:
            boxes[index] = min(xs), min(ys), max(xs), max(ys)
    return boxes


def _turning_values(p0: float, p1: float, p2: float, p3: float) -> list[float]:
    """Where a cubic turns back along one axis. Importing fontTools' pens would cost more."""
    a, b, c = p3 - p0 + 3 * (p1 - p2), 2 * (p0 - 2 * p1 + p2), p1 - p0
    if abs(a) < 1e-9:
        roots = [-c / b] if b else []
    elif (discriminant := b * b - 4 * a * c) >= 0:
        roots = [(-b + sign * discriminant**0.5) / (2 * a) for sign in (1, -1)]
    else:
        roots = []
    return [p0 + t * (3 * c + t * (1.5 * b + t * a)) for t in roots if 0 < t < 1]


def _by_fonttools(data: bytes, glyphs: Sequence[int]) -> Boxes:
    from fontTools.pens.boundsPen import BoundsPen
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(data))
    names, glyph_set = font.getGlyphOrder(), font.getGlyphSet()
    boxes = np.zeros((len(glyphs), 4))
    for index, glyph in enumerate(glyphs):
        pen = BoundsPen(glyph_set)
        glyph_set[names[glyph]].draw(pen)
        boxes[index] = pen.bounds or 0
    return boxes
