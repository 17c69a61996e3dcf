"""gvar's phantom point deltas as {glyph ID: [(region, deltas), ...]}, by two readers."""

from vmetrics_build.tables.glyf import count_points
from vmetrics_build.tables.gvar import decode_phantom_deltas


def our_phantoms(gvar, counts):
    found, by_glyph = decode_phantom_deltas(gvar, counts), {}
    regions = [tuple(map(tuple, region)) for region in found.regions.tolist()]
    assert len(set(regions)) == len(regions)
    for glyph, region, deltas in zip(*(column.tolist() for column in found[1:]), strict=True):
        by_glyph.setdefault(glyph, []).append((regions[region], deltas))
    return by_glyph


def our_point_counts(font):
    return count_points(font.reader, font["maxp"].numGlyphs)


def fonttools_phantoms(font):
    by_glyph = {}
    for glyph, name in enumerate(font.getGlyphOrder()):
        for variation in font["gvar"].variations.get(name, []):
            left, right, top, bottom = (point or (0, 0) for point in variation.coordinates[-4:])
            region = tuple(variation.axes.get(a.axisTag, (0, 0, 0)) for a in font["fvar"].axes)
            if any(deltas := [left[0], right[0], top[1], bottom[1]]):
                by_glyph.setdefault(glyph, []).append((region, deltas))
    return by_glyph
