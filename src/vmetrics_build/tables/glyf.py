"""glyf and loca: the headers and component records of all glyphs at once.

https://learn.microsoft.com/typography/opentype/spec/glyf
https://learn.microsoft.com/typography/opentype/spec/loca
"""

from dataclasses import dataclass

import numpy as np

from ..errors import DamagedFontError
from ..model import limits
from ..model.arrays import Buffer, GlyphNamer, Ints, Mask, Tables
from ..model.glyphs import Bounds
from .binary import Octets, Record, array, gather
from .head import has_long_offsets

USE_MY_METRICS = 0x0200
MORE_COMPONENTS = 0x0020
_ARG_1_AND_2_ARE_WORDS = 0x0001
# The bytes of a scale, of x and y scales, and of a 2x2 matrix. Engines obey the first flag set.
_TRANSFORM_BYTES = {0x0008: 2, 0x0040: 4, 0x0080: 8}
GLYPH_HEADER = Record(numberOfContours="h", xMin="h", yMin="h", xMax="h", yMax="h")
_MOST_PADDING = 3  # bytes after a glyph
_COMPONENT = Record(flags="H", glyphIndex="H", argument1="b", argument2="b")


@dataclass(frozen=True, eq=False)
class Components:
    """One entry for each component record, those of one glyph in their stored order."""

    composite: Ints
    glyph: Ints
    flags: Ints
    offset: Ints  # of the record in glyf


def decode_glyf(
    glyf: Buffer, loca: Buffer, long_offsets: bool, glyph_count: int, name_of: GlyphNamer
) -> tuple[Bounds, Components]:
    """Return every glyph's box, as its header gives it, and all component records."""
    octets = np.frombuffer(glyf, np.uint8)
    start, end, headers = _locate(octets, loca, long_offsets, glyph_count, name_of)
    contours = headers[0]

    simple = np.flatnonzero(contours > 0)
    instructions = start[simple] + GLYPH_HEADER.size + 2 * contours[simple] + 2
    _refuse(simple, instructions > end[simple], "is cut short", name_of)
    points = instructions + gather(octets, instructions - 2, 1)[:, 0]
    _refuse(simple, points >= end[simple], "is cut short", name_of)

    components = _components(octets, np.flatnonzero(contours < 0), start, end, name_of)
    _check_nesting(components, glyph_count, name_of)

    # A tool that looks for the extremes of no points leaves a box such as 32767 to -32767.
    # OTS reads that as zero: https://github.com/khaledhosny/ots/blob/main/src/glyf.cc
    _, x_min, y_min, x_max, y_max = headers
    inside_out = (contours != 0) & ((x_min > x_max) | (y_min > y_max))
    if inside_out.any():
        draws = np.zeros(glyph_count, bool)
        last_point = gather(octets, instructions - 4, 1)[:, 0]
        draws[simple] = last_point >= contours[simple]  # a contour of one point draws nothing
        for _ in range(limits.COMPONENT_DEPTH):
            draws[components.composite[draws[components.glyph]]] = True
        every = np.arange(glyph_count)
        _refuse(every, inside_out & draws, "has an inside-out bounding box", name_of)
    inked = (contours != 0) & ~inside_out
    return Bounds(x_min * inked, y_min * inked, x_max * inked, y_max * inked, inked), components


def decode_boxes(
    glyf: Buffer, loca: Buffer, long_offsets: bool, glyph_count: int, ids: Ints
) -> Bounds:
    """Return the boxes in the headers of some glyphs. A damaged glyph counts as empty."""
    offsets = decode_loca(loca, long_offsets, glyph_count, len(glyf))
    start, end = offsets[ids], np.minimum(offsets[ids + 1], len(glyf))
    headers, stored = np.zeros((5, len(ids)), np.int64), end - start >= GLYPH_HEADER.size
    headers[:, stored] = gather(np.frombuffer(glyf, np.uint8), start[stored], 5, ">i2").T
    contours, x_min, y_min, x_max, y_max = headers
    return Bounds(x_min, y_min, x_max, y_max, (contours != 0) & (y_min <= y_max))


def count_points(tables: Tables, glyph_count: int) -> Ints:
    """Return how many points each glyph has for gvar to move, without the phantom points.

    A composite has one for each component.
    """
    glyf, loca, long_offsets = tables["glyf"], tables["loca"], has_long_offsets(tables["head"])
    octets, name_of = np.frombuffer(glyf, np.uint8), glyph_id_name
    start, end, (contours, *_) = _locate(octets, loca, long_offsets, glyph_count, name_of)
    components = _components(octets, np.flatnonzero(contours < 0), start, end, name_of)
    counts = np.bincount(components.composite, minlength=glyph_count)
    simple = np.flatnonzero(contours > 0)
    after_end_points = start[simple] + GLYPH_HEADER.size + 2 * contours[simple]
    _refuse(simple, after_end_points > end[simple], "is cut short", name_of)
    counts[simple] = gather(octets, after_end_points - 2, 1)[:, 0] + 1
    return counts


def clear_use_my_metrics(glyf: Buffer, components: Components, composites: Ints) -> Buffer:
    """Return a copy of glyf in which these composites have no USE_MY_METRICS flag."""
    patched = np.frombuffer(glyf, np.uint8).copy()
    records = components.offset[np.isin(components.composite, composites)]
    patched[records] &= 0xFF ^ (USE_MY_METRICS >> 8)
    return patched.data


def component_size(flags: Ints) -> Ints:
    """Return the size of component records with these flags."""
    has = [flags & flag != 0 for flag in _TRANSFORM_BYTES]
    size: Ints = np.select(has, list(_TRANSFORM_BYTES.values())) + _COMPONENT.size
    return size + 2 * (flags & _ARG_1_AND_2_ARE_WORDS)


def glyph_id_name(glyph: int) -> str:
    """Name a glyph for an error, where the font's own names are not at hand."""
    return f"gid{glyph}"


def _locate(
    octets: Octets, loca: Buffer, long_offsets: bool, glyph_count: int, name_of: GlyphNamer
) -> tuple[Ints, Ints, Ints]:
    """Return where each glyph starts and ends, and a row for each field of the glyph headers."""
    offsets = decode_loca(loca, long_offsets, glyph_count, len(octets))
    start, end = offsets[:-1], offsets[1:]
    every = np.arange(glyph_count)
    _refuse(every, end < start, "ends before it starts", name_of)
    _refuse(every, (end > len(octets)) & (end > start), "lies past the end of glyf", name_of)
    _refuse(every, (end > start) & (end - start < GLYPH_HEADER.size), "is cut short", name_of)

    headers = np.zeros((5, glyph_count), np.int64)
    stored = np.flatnonzero(end > start)
    headers[:, stored] = gather(octets, start[stored], 5, ">i2").T
    return start, end, headers


def decode_loca(loca: Buffer, long_offsets: bool, glyph_count: int, glyf_size: int) -> Ints:
    """Read loca, and forgive it the faults that lose no outline, as FreeType does.

    https://gitlab.freedesktop.org/freetype/freetype/-/blob/master/src/truetype/ttpload.c
    """
    kind, unit = (">u4", 1) if long_offsets else (">u2", 2)
    stored = min(len(loca) // np.dtype(kind).itemsize, glyph_count + 1)
    offsets = unit * array(loca, 0, stored, kind)
    offsets[(offsets > glyf_size) & (offsets <= glyf_size + _MOST_PADDING)] = glyf_size
    if stored > glyph_count:
        return offsets
    glyf_goes_on = not stored or offsets[-1] + _MOST_PADDING < glyf_size
    if glyf_goes_on and stored < glyph_count:
        raise DamagedFontError(f"the loca table is too short for {glyph_count:,} glyphs")
    # The last glyph ends where glyf does. Glyphs past that point are empty.
    end = glyf_size if glyf_goes_on else offsets[-1]
    return np.append(offsets, np.full(glyph_count + 1 - stored, end))


def _components(
    octets: Octets, glyphs: Ints, start: Ints, end: Ints, name_of: GlyphNamer
) -> Components:
    """Step through the first record of every composite, then the second, and so on."""
    rounds = [np.zeros((4, 0), np.int64)]
    record = start[glyphs] + GLYPH_HEADER.size
    while len(glyphs):
        if len(rounds) > limits.COMPONENTS_PER_GLYPH:
            too_many = f"has more than the limit of {limits.COMPONENTS_PER_GLYPH:,} components"
            _refuse(glyphs, np.ones(len(glyphs), bool), too_many, name_of)
        _refuse(
            glyphs,
            record + _COMPONENT.size > end[glyphs],
            "has a component that is cut short",
            name_of,
        )
        flags, component = gather(octets, record, 2).T
        _refuse(glyphs, component >= len(start), "uses a glyph that does not exist", name_of)
        rounds.append(np.array([glyphs, component, flags, record]))
        record = record + component_size(flags)
        _refuse(glyphs, record > end[glyphs], "has a component that is cut short", name_of)
        more = flags & MORE_COMPONENTS != 0
        glyphs, record = glyphs[more], record[more]
    return Components(*np.concatenate(rounds, axis=1))


def _check_nesting(components: Components, glyph_count: int, name_of: GlyphNamer) -> None:
    composite, glyph = components.composite, components.glyph
    for _ in range(limits.COMPONENT_DEPTH):
        unresolved = np.zeros(glyph_count, bool)
        unresolved[composite] = True
        deeper = unresolved[glyph]
        if not deeper.any():
            return
        composite, glyph = composite[deeper], glyph[deeper]
    cause = f"contains itself, or nests components past the limit of {limits.COMPONENT_DEPTH}"
    _refuse(composite, np.ones(len(composite), bool), cause, name_of)


def _refuse(glyphs: Ints, damaged: Mask, cause: str, name_of: GlyphNamer) -> None:
    if damaged.any():
        raise DamagedFontError(f"the outline of glyph '{name_of(int(glyphs[damaged][0]))}' {cause}")
