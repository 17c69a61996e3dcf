"""gvar's phantom point deltas as {glyph ID: [(region, deltas), ...]}, by two readers."""

from vmetrics_build.tables.glyf import point_counts
from vmetrics_build.tables.gvar import decode_phantom_deltas


def our_phantoms(gvar, counts):
    found, by_glyph = decode_phantom_deltas(gvar, counts), {}
    regions = [tuple(map(tuple, region)) for region in found.regions.tolist()]
    assert len(set(regions)) == len(regions)
    for glyph, region, deltas in zip(*(column.tolist() for column in found[1:]), strict=True):
        by_glyph.setdefault(glyph, []).append((regions[region], deltas))
    return by_glyph


def our_point_counts(font):
    long_offsets, count = bool(font["head"].indexToLocFormat), font["maxp"].numGlyphs
    return point_counts(font.reader["glyf"], font.reader["loca"], long_offsets, count)


def fonttools_phantoms(font):
    by_glyph = {}
    for glyph, name in enumerate(font.getGlyphOrder()):
        for variation in font["gvar"].variations.get(name, []):
            left, right, top, bottom = (point or (0, 0) for point in variation.coordinates[-4:])
            region = tuple(variation.axes.get(a.axisTag, (0, 0, 0)) for a in font["fvar"].axes)
            if any(deltas := [left[0], right[0], top[1], bottom[1]]):
                by_glyph.setdefault(glyph, []).append((region, deltas))
    return by_glyph
