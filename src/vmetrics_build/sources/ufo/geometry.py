"""Describe a UFO's glyphs as the compiled font will have them, before it exists."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from fontTools.feaLib import ast
from fontTools.pens.boundsPen import BoundsPen
from ufo2ft.fontInfoData import getAttrWithFallback
from ufoLib2.objects import Point

from ...model.arrays import round_half_up
from ...model.em_box import LineMetrics
from ...model.glyphs import Bounds, Glyphs, Layout
from ...model.ufo import GlyphSet, UfoGlyph, UfoInfo
from ...rules.glyph_classes import classify_glyphs
from ..features.blocks import VerticalFeatures
from .source import Source


def source_line_metrics(info: UfoInfo, features: VerticalFeatures) -> LineMetrics:
    """Return the line metrics that the compiled font will have."""

    def compiled(key: str) -> int:
        return round_half_up(float(getAttrWithFallback(info, key)))

    ascender, descender = (
        features.typo.get(keyword, compiled(f"openTypeOS2{keyword}"))
        for keyword in ("TypoAscender", "TypoDescender")
    )
    return LineMetrics(compiled("unitsPerEm"), ascender, descender, "sTypo", features.base)


def source_glyphs(
    source: Source,
    names: Sequence[str],
    glyph_set: GlyphSet,
    marks: Collection[str],
    layout: ast.FeatureFile | None,
) -> Glyphs:
    """Measure and classify the glyphs. `layout` is the parsed feature file, or None."""
    ids = {name: glyph for glyph, name in enumerate(names)}
    encoded = [(code, ids[name]) for name in names for code in source.glyphs[name].unicodes]
    characters, glyphs = np.array(encoded, np.int64).reshape(-1, 2).T

    vert: dict[int, int] = {}
    vrt2: dict[int, int] = {}
    reduction = np.zeros(len(names), np.int64)
    for statement in layout.statements if layout else ():
        if isinstance(statement, ast.FeatureBlock) and statement.name == "vrt2":
            for upright, turned in _single_substitutions(statement):
                if upright in ids and turned in ids:
                    vrt2.setdefault(ids[turned], ids[upright])
        elif isinstance(statement, ast.FeatureBlock) and statement.name == "vert":
            for upright, turned in _single_substitutions(statement):
                if upright in ids and turned in ids:
                    vert.setdefault(ids[upright], ids[turned])
            for name, taken in _advance_reductions(statement):
                if name in ids:
                    reduction[ids[name]] = max(reduction[ids[name]], taken)
        elif isinstance(statement, ast.TableBlock):
            for entry in statement.statements:
                if isinstance(entry, ast.GlyphClassDefStatement):  # which the compiler prefers
                    marks = entry.markGlyphs.glyphSet() if entry.markGlyphs else ()

    mark_ids = np.array([ids[name] for name in marks if name in ids], np.int64)
    pairs = list(vert.items()), [pair[::-1] for pair in vrt2.items()]
    forms = [np.array(each, np.int64).reshape(-1, 2) for each in pairs]
    return Glyphs(
        width=np.array([source.glyphs[name].width for name in names], np.int64),
        bounds=measure_source(names, glyph_set),
        classes=classify_glyphs(
            characters, glyphs, Layout(mark_ids, forms[0], forms[1], reduction)
        ),
        name_of=names.__getitem__,
    )


def measure_source(names: Sequence[str], glyph_set: GlyphSet) -> Bounds:
    """Return the tight ink boxes of some glyphs."""
    boxes = [_tight_box(glyph_set[name], glyph_set) for name in names]
    return Bounds.around(np.array(boxes, float).reshape(-1, 4))


def _rules(block: ast.Block) -> Iterator[ast.Statement]:
    """Yield the statements of a feature, and of the lookups that it names."""
    for statement in block.statements:
        if isinstance(statement, ast.LookupReferenceStatement):
            yield from _rules(statement.lookup)
        elif isinstance(statement, ast.LookupBlock):
            yield from _rules(statement)
        elif not any(getattr(statement, part, None) for part in ("prefix", "suffix", "forceChain")):
            yield statement


def _single_substitutions(block: ast.Block) -> Iterator[tuple[str, str]]:
    for rule in _rules(block):
        if isinstance(rule, ast.SingleSubstStatement):
            inputs, outputs = rule.glyphs[0].glyphSet(), rule.replacements[0].glyphSet()
            yield from zip(inputs, outputs * len(inputs), strict=False)


def _advance_reductions(block: ast.Block) -> Iterator[tuple[str, int]]:
    for rule in _rules(block):
        if isinstance(rule, ast.SinglePosStatement):
            glyphs, value = rule.pos[0]
            if value and isinstance(value.yAdvance, int):
                yield from ((name, -value.yAdvance) for name in glyphs.glyphSet())


def _tight_box(glyph: UfoGlyph, glyph_set: GlyphSet) -> Sequence[float]:
    # Where no handle pokes out, the on-curve points give the box, and drawing is spared.
    if not glyph.components and hasattr(glyph, "contours"):
        points = [point for contour in glyph.contours for point in contour.points]
        on_curve = [point for point in points if point.type]
        if on_curve and (box := _point_box(on_curve)) == _point_box(points):
            return box
    pen = BoundsPen(glyph_set)
    glyph.draw(pen)
    return pen.bounds or (0, 0, 0, 0)


def _point_box(points: Sequence[Point]) -> tuple[float, float, float, float]:
    xs, ys = [point.x for point in points], [point.y for point in points]
    return min(xs), min(ys), max(xs), max(ys)
