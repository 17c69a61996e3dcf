"""Describe a UFO's glyphs as the compiled font will have them, before it exists."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from fontTools.feaLib import ast
from fontTools.pens.boundsPen import BoundsPen
from ufo2ft.fontInfoData import getAttrWithFallback
from ufoLib2.objects import Point

from ..model.arrays import round_half_up
from ..model.em_box import LineMetrics
from ..model.glyphs import Bounds, Glyphs
from ..model.ufo import GlyphSet, UfoGlyph, UfoInfo
from ..rules.glyph_classes import classify_glyphs
from .features import VerticalFeatures
from .source import Source


def source_line_metrics(info: UfoInfo, source: Source, features: VerticalFeatures) -> LineMetrics:
    """Return the line metrics that the compiled font will have."""

    def line(keyword: str) -> int:
        compiled = round_half_up(getAttrWithFallback(info, f"openTypeOS2{keyword}"))
        return features.typo.get(keyword, compiled)

    ascender, descender = line("TypoAscender"), line("TypoDescender")
    return LineMetrics(source.units_per_em, ascender, descender, "sTypo", features.base)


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

    vrt2: dict[int, int] = {}
    for statement in layout.statements if layout else ():
        if isinstance(statement, ast.FeatureBlock) and statement.name == "vrt2":
            for upright, turned in _single_substitutions(statement):
                if upright in ids and turned in ids:
                    vrt2.setdefault(ids[turned], ids[upright])
        elif isinstance(statement, ast.TableBlock):
            for entry in statement.statements:
                if isinstance(entry, ast.GlyphClassDefStatement):  # which the compiler prefers
                    marks = entry.markGlyphs.glyphSet() if entry.markGlyphs else ()

    mark_ids = np.array([ids[name] for name in marks if name in ids], np.int64)
    boxes = np.array([_tight_box(glyph_set[name], glyph_set) for name in names], float)
    return Glyphs(
        width=np.array([source.glyphs[name].width for name in names], np.int64),
        bounds=Bounds.around(boxes),
        classes=classify_glyphs(len(names), characters, glyphs, mark_ids, vrt2),
        name_of=names.__getitem__,
    )


def _single_substitutions(block: ast.Block) -> Iterator[tuple[str, str]]:
    for statement in block.statements:
        if isinstance(statement, ast.LookupReferenceStatement):
            yield from _single_substitutions(statement.lookup)
        elif isinstance(statement, ast.LookupBlock):
            yield from _single_substitutions(statement)
        elif isinstance(statement, ast.SingleSubstStatement) and not (
            statement.prefix or statement.suffix or statement.forceChain
        ):
            inputs, outputs = statement.glyphs[0].glyphSet(), statement.replacements[0].glyphSet()
            yield from zip(inputs, outputs * len(inputs), strict=False)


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
