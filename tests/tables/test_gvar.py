"""gvar's phantom points, against fontTools."""

import struct

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.TupleVariation import TupleVariation, compileTupleVariationStore
from hypothesis import given, settings
from hypothesis import strategies as st
from support.fonts import Glyph, letters, make_font
from support.phantoms import our_phantoms, our_point_counts

from vmetrics_build import VMetricsError

AXES = ["wght", "wdth"]
BOLD, BOLD_NARROW = ((0, 1, 1), (0, 0, 0)), ((0, 1, 1), (-1, -1, 0))
REGIONS = [BOLD, ((0, 0.5, 1), (0, 0, 0)), ((0.5, 1, 1), (0, 0, 0)), BOLD_NARROW]


def variation(region, deltas):
    return TupleVariation(dict(zip(AXES, region, strict=True)), deltas)


def make_gvar(glyphs, *, long_offsets=False, share_points=True):
    """`glyphs` holds each glyph's variations. Only the peak of BOLD is a shared tuple."""
    peak = variation(BOLD, []).compileCoord(AXES)
    offsets, body = [0], b""
    for variations in glyphs:
        count, headers, data = compileTupleVariationStore(
            variations, 0, AXES, {peak: 0}, useSharedPoints=share_points
        )
        if count:
            body += struct.pack(">HH", count, 4 + len(headers)) + headers + data
            body += bytes(0 if long_offsets else len(body) % 2)
        offsets.append(len(body))
    index = np.array(offsets, ">u4") if long_offsets else (np.array(offsets) // 2).astype(">u2")
    start = 20 + index.nbytes
    header = (1, 0, len(AXES), 1, start, len(glyphs), long_offsets, start + len(peak))
    return struct.pack(">4HLHHL", *header) + index.tobytes() + peak + body


def test_only_the_phantom_points_are_read():
    outline = [(7, 7)] * 3
    gvar = make_gvar(
        [
            [variation(BOLD, [*outline, (1, 9), (20, 9), (9, 300), (9, -70000)])],
            [variation(BOLD, [*outline, None, None, None, None])],
            [],
            [variation(BOLD_NARROW, [None, None, (0, 5), None])],
        ]
    )
    assert our_phantoms(gvar, np.array([3, 3, 3, 0])) == {
        0: [(BOLD, [1, 20, 300, -70000])],
        3: [(BOLD_NARROW, [0, 0, 5, 0])],
    }


@settings(derandomize=True, deadline=None)
@given(
    counts=st.lists(st.sampled_from([0, 1, 60, 130, 700]), min_size=1, max_size=4),
    generator=st.randoms(use_true_random=True),
    long_offsets=st.booleans(),
    share_points=st.booleans(),
)
def test_reads_what_fonttools_wrote(counts, generator, long_offsets, share_points):
    def delta(scales):
        return round(generator.choice(scales) * generator.uniform(-1, 1))

    glyphs, expected = [[] for _ in counts], {}
    for glyph, count in enumerate(counts):
        for region in generator.sample(REGIONS, generator.randrange(5)):
            density = generator.choice([0, 0.5, 1])
            scales = generator.sample([0, 100, 30000, 1 << 30], generator.randint(1, 3))
            touched = [generator.random() < chance for chance in [density] * count]
            touched += [generator.random() < max(density, 0.7) for _ in range(4)]
            deltas = [(delta(scales), delta(scales)) if touch else None for touch in touched]
            glyphs[glyph].append(variation(region, deltas))
            left, right, top, bottom = (point or (0, 0) for point in deltas[-4:])
            if any(moves := [left[0], right[0], top[1], bottom[1]]):
                expected.setdefault(glyph, []).append((region, moves))
    gvar = make_gvar(glyphs, long_offsets=long_offsets, share_points=share_points)
    assert our_phantoms(gvar, np.array(counts)) == expected


def test_a_table_that_is_cut_anywhere_is_refused():
    gvar = make_gvar([[variation(BOLD, [None, (1, 2), (3, 4), (5, 6)])]], long_offsets=True)
    for size in range(len(gvar)):
        with pytest.raises(VMetricsError, match="the gvar table is damaged"):
            our_phantoms(gvar[:size], np.array([0]))


def test_a_glyph_with_more_points_than_deltas_is_refused():
    gvar = make_gvar([[variation(BOLD, [(1, 2)] * 4)]])
    with pytest.raises(VMetricsError, match="deltas are cut short"):
        our_phantoms(gvar, np.array([65535]))


def test_point_counts_of_simple_composite_and_empty_glyphs():
    font = TTFont(make_font(glyphs=letters(b=Glyph(component="a"), c=Glyph(box=None))))
    assert our_point_counts(font).tolist() == [4, 4, 1, 0]
