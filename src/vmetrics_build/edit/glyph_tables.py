"""Extend the tables that have an entry for each glyph, apart from those of the outlines."""

import struct
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..compiled.faces import CompiledFont
from ..compiled.names import numbered_font
from ..errors import reading
from ..model.arrays import Buffer, Ints, round_half_up
from ..model.glyphs import Bounds
from ..model.headers import compute_extremes
from ..model.outline import Floats, NewGlyph
from ..model.variations import Deltas
from ..model.varying import Varying, deltas_with
from ..tables.aat import with_more_glyphs
from ..tables.binary import Record
from ..tables.head import HEAD, decode_font_box, with_font_box
from ..tables.vhea_hhea import HEADER_SIZE, decode_hhea, encode_header
from ..tables.vmtx_hmtx import decode_metrics, encode_metrics, shortest_long_count
from ..tables.vvar_hvar import VvarMap, decode_metric_deltas, encode_vvar

_MAXP = Record(version="L", numGlyphs="H", maxPoints="H", maxContours="H")
_POST = Record(version="L", header="28s", numGlyphs="H")
_POST_1, _POST_2 = 0x00010000, 0x00020000
_STANDARD_NAMES = 258
_SOURCE_RECORD = Record(glyphID="H", textLength="H", textOffset="L")
_OTHER_SOURCE_RECORDS = 5  # a magic number, and four for the font programs
_ALWAYS_LINEAR = 1  # in LTSH: a glyph without hints scales linearly at every size


def extend_tables(
    font: CompiledFont,
    glyphs: Sequence[NewGlyph],
    bounds: Bounds,
    names: Sequence[str],
    loca: Buffer | None,
) -> dict[str, Buffer]:
    """Return the tables of a face with entries for new glyphs, whose boxes are `bounds`.

    `loca` has the new glyphs already. The caller has yet to encode vmtx and VORG.
    """
    tables, count = font.tables, len(font.face.glyphs)
    width = np.array([glyph.width.default for glyph in glyphs], np.int64)
    loca_entry_size = len(loca or b"") // (count + len(glyphs) + 1)
    new: dict[str, Buffer] = {
        "head": _head(tables["head"], bounds, loca_entry_size),
        "maxp": _maxp(tables["maxp"], glyphs),
    }
    new["hhea"], new["hmtx"] = _horizontal_metrics(
        tables["hhea"], tables["hmtx"], count, width, bounds
    )

    em = font.face.line_metrics.units_per_em
    extenders: dict[str, Callable[[Buffer], Buffer]] = {
        "HVAR": lambda table: _metric_variations(table, font, glyphs, _horizontal_values),
        "VVAR": lambda table: _metric_variations(table, font, glyphs, _vertical_values),
        "post": lambda table: _post(table, count, names),
        "hdmx": lambda table: _hdmx(table, count, width / em),
        "LTSH": lambda table: _ltsh(table, count, len(glyphs)),
        "sbix": lambda table: _sbix(table, count, len(glyphs)),
        "mort": lambda table: with_more_glyphs("mort", table, count, len(glyphs)),
        "morx": lambda table: with_more_glyphs("morx", table, count, len(glyphs)),
        "TSI0": lambda table: _source_index(table, count, len(glyphs)),
        "TSI2": lambda table: _source_index(table, count, len(glyphs)),
        "TSI5": lambda table: bytes(table[: 2 * count]).ljust(2 * (count + len(glyphs)), b"\0"),
    }
    for tag, extend in extenders.items():
        if tag in tables:
            with reading(f"the {tag} table"):
                new[tag] = extend(tables[tag])
    return new


def _head(head: Buffer, bounds: Bounds, loca_entry_size: int) -> bytes:
    edges = list(zip(decode_font_box(head), bounds.union, strict=True))
    lower_left, upper_right = edges[:2], edges[2:]
    changed = bytearray(with_font_box(head, [*map(min, lower_left), *map(max, upper_right)]))
    if loca_entry_size:
        HEAD.set(changed, indexToLocFormat=loca_entry_size == 4)
    return bytes(changed)


def _maxp(maxp: Buffer, glyphs: Sequence[NewGlyph]) -> bytes:
    changed = bytearray(maxp)
    _MAXP.set(changed, numGlyphs=_MAXP.get(maxp, "numGlyphs") + len(glyphs))
    if len(maxp) >= _MAXP.size:
        points = max(_MAXP.get(maxp, "maxPoints"), *(len(glyph.outline.points) for glyph in glyphs))
        contours = max(
            _MAXP.get(maxp, "maxContours"), *(len(glyph.outline.ends) for glyph in glyphs)
        )
        _MAXP.set(changed, maxPoints=points, maxContours=contours)
    return bytes(changed)


def _horizontal_metrics(
    header: Buffer, table: Buffer, count: int, advance: Ints, bounds: Bounds
) -> tuple[bytes, bytes]:
    """Return hhea and hmtx."""
    fields = decode_hhea(header)
    old = decode_metrics(table, count, min(fields.number_of_h_metrics, count))
    advances, bearings = np.hstack((np.nan_to_num(old).astype(np.int64), (advance, bounds.x_min)))
    added = compute_extremes(advance, bounds.x_min, bounds.width, np.ones(len(advance), bool))
    fields = fields._replace(
        advance_width_max=max(fields.advance_width_max, added.advance_max),
        min_left_side_bearing=min(fields.min_left_side_bearing, added.min_leading_bearing),
        min_right_side_bearing=min(fields.min_right_side_bearing, added.min_trailing_bearing),
        x_max_extent=max(fields.x_max_extent, added.max_extent),
        number_of_h_metrics=shortest_long_count(advances),
    )
    return encode_header(fields) + header[HEADER_SIZE:], encode_metrics(advances, bearings)


def _horizontal_values(glyph: NewGlyph) -> dict[VvarMap, Varying]:
    """Return a glyph's values for HVAR, whose lsb and rsb maps stand where VVAR has tsb and bsb."""
    left, _, right, _ = glyph.outline.box
    return {"advance": glyph.width, "tsb": left, "bsb": glyph.width - right}


def _vertical_values(glyph: NewGlyph) -> dict[VvarMap, Varying]:
    _, bottom, _, top = glyph.outline.box
    below = bottom - (glyph.origin - glyph.advance)
    return {"advance": glyph.advance, "tsb": glyph.origin - top, "bsb": below, "vOrg": glyph.origin}


def _metric_variations(
    table: Buffer,
    font: CompiledFont,
    glyphs: Sequence[NewGlyph],
    values_of: Callable[[NewGlyph], dict[VvarMap, Varying]],
) -> Buffer:
    if not font.variations:
        return table
    count, values = len(font.face.glyphs), list(map(values_of, glyphs))
    maps: dict[VvarMap, Deltas] = {}
    for which in values[0]:
        old = decode_metric_deltas(table, which, count)
        if old or which == "advance" or (which == "vOrg" and "VORG" in font.tables):
            new = {glyph: own[which] for glyph, own in enumerate(values, old.glyph_count)}
            maps[which] = deltas_with(old, old.glyph_count + len(new), new)
    return encode_vvar(maps, len(font.variations.space.axes))


def _post(post: Buffer, count: int, names: Iterable[str]) -> Buffer:
    """Append names. fontTools would rename the duplicates among the old ones."""
    version = _POST.get(post, "version")
    if version == _POST_1:
        indices, stored = list(range(min(count, _STANDARD_NAMES))), b""
    elif version == _POST_2:
        indices = _POST.array(post, "numGlyphs").tolist()
        stored = bytes(post[_POST.size + 2 * len(indices) :])
    else:
        return post
    indices = (indices + [0] * count)[:count]
    following, end = max([_STANDARD_NAMES - 1, *indices]) + 1, 0
    for _ in range(following - _STANDARD_NAMES):
        end += 1 + (stored[end] if end < len(stored) else 0)
    strings = [stored[:end].ljust(end, b"\0")]
    for index, name in enumerate(names, following):
        indices.append(index if index <= 0xFFFF else 0)
        strings.append(bytes([len(name)]) + name.encode("ascii"))
    header = bytearray(post[: _POST.size]).ljust(_POST.size, b"\0")
    _POST.set(header, version=_POST_2, numGlyphs=len(indices))
    return b"".join([header, np.array(indices, ">u2").tobytes(), *strings])


def _hdmx(hdmx: Buffer, count: int, widths_in_ems: Floats) -> bytes:
    """https://learn.microsoft.com/typography/opentype/spec/hdmx"""
    version, record_count, size = struct.unpack_from(">HHL", hdmx)
    old = np.frombuffer(hdmx, np.uint8, record_count * size, 8).reshape(record_count, size)
    records = np.zeros((record_count, (2 + count + len(widths_in_ems) + 3) // 4 * 4), np.uint8)
    kept = min(size, 2 + count)
    records[:, :kept] = old[:, :kept]
    pixels = round_half_up(old[:, :1] * widths_in_ems).clip(0, 255)
    records[:, 2 + count :][:, : len(widths_in_ems)] = pixels
    records[:, 1] = np.maximum(records[:, 1], pixels.max(axis=1))
    return struct.pack(">HHL", version, record_count, records.shape[1]) + records.tobytes()


def _ltsh(ltsh: Buffer, count: int, added: int) -> bytes:
    """https://learn.microsoft.com/typography/opentype/spec/ltsh"""
    thresholds = bytes(ltsh[4 : 4 + count]).ljust(count + added, bytes([_ALWAYS_LINEAR]))
    return bytes(ltsh[:2]) + struct.pack(">H", count + added) + thresholds


def _sbix(sbix: Buffer, count: int, added: int) -> bytes:
    """Give each strike an empty entry for the new glyphs."""
    from fontTools.ttLib import newTable

    table = newTable("sbix")
    table.decompile(bytes(sbix), numbered_font(count))
    return bytes(table.compile(numbered_font(count + added)))


def _source_index(index: Buffer, count: int, added: int) -> Buffer:
    """Give the new glyphs empty hinting sources, in the index that Visual TrueType keeps."""
    size = _SOURCE_RECORD.size
    if len(index) != size * (count + _OTHER_SOURCE_RECORDS):
        return index  # it was stale already
    # A long text ends where the next one begins, and the font programs follow the last glyph's.
    end = _SOURCE_RECORD.get(index, "textOffset", size * (count + 1))
    records = (struct.pack(">HHL", glyph, 0, end) for glyph in range(count, count + added))
    return b"".join([index[: size * count], *records, index[size * count :]])
