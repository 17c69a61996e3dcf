"""Describe a source's glyphs and lines as the compiled font will have them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial

import numpy as np
from fontTools.pens.boundsPen import BoundsPen

from ...compiled.layout import read_layout
from ...model.arrays import Ints, Mask, round_half_up
from ...model.em_box import LineMetrics
from ...model.glyphs import Bounds, Glyphs, Layout
from ...model.letter_ink import LetterInk
from ...model.ufo import UfoGlyph
from ...rules.glyph_classes import Kind, character_kinds, classify_glyphs, sample_letters
from ..features.blocks import LayoutCode, VerticalFeatures
from .source import Source, info_number


def source_line_metrics(
    source: Source, features: VerticalFeatures, compiled: LineMetrics | None = None
) -> LineMetrics:
    """Return a source's lines. If it has none, they are the `compiled` font's, or ufo2ft's."""
    ascender = _typo_line(source, features, compiled, "ascender")
    descender = _typo_line(source, features, compiled, "descender")
    script_box = source.glyphs_master.script_box if source.glyphs_master else None
    return LineMetrics(source.units_per_em, ascender, descender, "sTypo", features.base, script_box)


def _typo_line(
    source: Source, features: VerticalFeatures, compiled: LineMetrics | None, name: str
) -> int:
    """Return sTypoAscender or sTypoDescender. `name` is "ascender" or "descender"."""
    keyword = f"Typo{name.title()}"
    line = features.typo.get(keyword, info_number(source, f"openTypeOS2{keyword}", name))
    if line is not None:
        return line
    if compiled is not None:
        return int(getattr(compiled, name))
    from ufo2ft.fontInfoData import getAttrWithFallback

    return round_half_up(float(getAttrWithFallback(source.info, name)))


def source_glyphs(source: Source, code: LayoutCode | None, marks: Collection[str]) -> Glyphs:
    """Measure and classify all glyphs. `marks` count unless the feature `code` names others."""
    names = list(source.glyphs)
    layout = _layout(code, names)
    characters, glyphs = _character_map(source)
    if not len(layout.marks):
        layout = layout._replace(marks=np.flatnonzero([name in marks for name in names]))
    # The compiler has yet to write the lookups that attach the marks.
    layout = layout._replace(placed=partial(_with_marks, layout.marks, layout.placed))
    return Glyphs(
        width=source_widths(source, names),
        bounds=measure_source(source, names),
        classes=classify_glyphs(characters, glyphs, layout),
        name_of=names.__getitem__,
    )


def _with_marks(marks: Ints, placed: Callable[[], Mask]) -> Mask:
    glyphs = placed()
    glyphs[marks] = True
    return glyphs


def sample_source_ink(source: Source, code: LayoutCode | None) -> LetterInk:
    """Measure a sample of the letters, or of the vertical forms that the feature `code` gives."""
    names = list(source.glyphs)
    characters, glyphs = _character_map(source)
    # Most letters can have a form only if there are so many other glyphs. This spares feaLib.
    letter_count = np.count_nonzero(character_kinds(characters) >= Kind.WIDE_LETTER)
    may_have_forms = 2 * (len(names) - letter_count) > letter_count
    vert = _layout(code if may_have_forms else None, names).vert
    sample = sample_letters(characters, glyphs, vert)
    chosen = [names[glyph] for glyph in sample.ids.tolist()]
    return sample.ink(source_widths(source, chosen), measure_source(source, chosen))


def source_widths(source: Source, names: Sequence[str]) -> Ints:
    """Return the advance widths of some glyphs."""
    return np.array([source.glyphs[name].width for name in names], np.int64)


def measure_source(source: Source, names: Sequence[str]) -> Bounds:
    """Return the tight ink boxes of some glyphs."""
    glyph_set = source.outlines(names) if names else {}
    boxes = [_tight_box(glyph_set[name], glyph_set) for name in names]
    return Bounds.around(np.array(boxes, float).reshape(-1, 4))


def _character_map(source: Source) -> Ints:
    """Return two rows: the exported code points in ascending order, and their glyph IDs."""
    pairs = (
        (code, index)
        for index, (name, glyph) in enumerate(source.glyphs.items())
        if name not in source.skipped
        for code in glyph.unicodes
    )
    return np.array(sorted(pairs), np.int64).reshape(-1, 2).T


def _layout(code: LayoutCode | None, names: Sequence[str]) -> Layout:
    if code is None:
        return read_layout([{}], len(names))
    from ..features.layout import compile_layout

    return read_layout([compile_layout(code, names)], len(names))


def _tight_box(glyph: UfoGlyph, glyph_set: Mapping[str, UfoGlyph]) -> Sequence[float]:
    # Where no handle pokes out, the on-curve points give the box, and drawing is spared.
    if not glyph.components and hasattr(glyph, "contours"):
        points = [(p.x, p.y, p.type) for contour in glyph.contours for p in contour.points]
        on_curve = [(x, y, kind) for x, y, kind in points if kind]
        if on_curve and (box := _point_box(on_curve)) == _point_box(points):
            return box
    pen = BoundsPen(glyph_set)
    glyph.draw(pen)
    return pen.bounds or (0, 0, 0, 0)


def _point_box(points: Sequence[tuple[float, float, object]]) -> tuple[float, ...]:
    xs, ys, _ = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)
