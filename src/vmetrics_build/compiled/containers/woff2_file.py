"""The bytes of a WOFF2 file: its header, its table directory and its compressed blocks.

https://www.w3.org/TR/WOFF2/#FileStructure
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import brotli

from ...errors import VMetricsError
from ...model import limits
from ...model.arrays import Buffer
from ...tables.binary import Record
from .sfnt import COLLECTION, require_table_count, require_unpacked_size, sfnt_size

_HEADER = Record(
    signature="4s",
    flavor="4s",
    length="L",
    numTables="H",
    reserved="H",
    totalSfntSize="L",
    totalCompressedSize="L",
    majorVersion="H",
    minorVersion="H",
    metaOffset="L",
    metaLength="L",
    metaOrigLength="L",
    privOffset="L",
    privLength="L",
)
_KNOWN_TAGS = (
    *("cmap", "head", "hhea", "hmtx", "maxp", "name", "OS/2", "post", "cvt ", "fpgm", "glyf"),
    *("loca", "prep", "CFF ", "VORG", "EBDT", "EBLC", "gasp", "hdmx", "kern", "LTSH", "PCLT"),
    *("VDMX", "vhea", "vmtx", "BASE", "GDEF", "GPOS", "GSUB", "EBSC", "JSTF", "MATH", "CBDT"),
    *("CBLC", "COLR", "CPAL", "SVG ", "sbix", "acnt", "avar", "bdat", "bloc", "bsln", "cvar"),
    *("fdsc", "feat", "fmtx", "fvar", "gvar", "hsty", "just", "lcar", "mort", "morx", "opbd"),
    *("prop", "trak", "Zapf", "Silf", "Glat", "Gloc", "Feat", "Sill"),
)
_ARBITRARY_TAG = 0x3F
_VERSION_SHIFT = 6
_TRANSFORM_VERSION = {"glyf": 0, "loca": 0, "hmtx": 1}
_NULL_TRANSFORM_VERSION = {"glyf": 3, "loca": 3}  # and 0 for every other table
_BASE128_BYTES = 5
_BASE128_MORE = 0x80
_EMPTY_META_BLOCK = b"\x06"  # https://www.rfc-editor.org/rfc/rfc7932#section-9.2

# The limits that fontTools applies to WOFF. Small blocks may have any compression ratio.
_METADATA_BYTES = 10 * limits.MEBIBYTE
_RATIO = 100
_ANY_RATIO_BYTES = limits.MEBIBYTE


class StoredTable(NamedTuple):
    """A table as the compressed block holds it."""

    data: Buffer
    orig_length: int
    transformed: bool = False


@dataclass(frozen=True, eq=False)
class Woff2File:
    """What a WOFF2 file holds. The metadata stays compressed."""

    tables: Mapping[str, StoredTable]
    header: bytes
    metadata: Buffer
    private_data: Buffer

    @property
    def flavor(self) -> bytes:
        """The sfnt version of the font."""
        return _HEADER.tag(self.header, "flavor").encode("latin-1")


class _Entry(NamedTuple):
    tag: str
    orig_length: int
    length: int
    transformed: bool


def decode_woff2_file(data: Buffer) -> Woff2File:
    """Decompress a file, but never to more than it declares and the limits allow."""
    if len(data) < _HEADER.size:
        raise ValueError("its header is cut short")
    if _HEADER.tag(data, "flavor") == COLLECTION.decode():
        raise VMetricsError("WOFF2 collections are not supported; fix the .ttc, then compress it")
    require_unpacked_size(_HEADER.get(data, "totalSfntSize"))
    require_table_count(count := _HEADER.get(data, "numTables"))
    if _HEADER.get(data, "length") != len(data):
        raise ValueError("its size is not the one that its header gives")
    entries, offset = [], _HEADER.size
    for _ in range(count):
        entry, offset = _decode_entry(data, offset)
        entries.append(entry)
    size = sum(entry.length for entry in entries)
    require_unpacked_size(max(size, sum(entry.orig_length for entry in entries)))

    stream = memoryview(_decompress(_block(data, offset, "totalCompressedSize"), size))
    tables = {}
    for tag, orig_length, length, transformed in entries:
        if tag in tables:
            raise ValueError(f"it lists its {tag!r} table twice")
        tables[tag] = StoredTable(stream[:length], orig_length, transformed)
        stream = stream[length:]

    if metadata := _block(data, _HEADER.get(data, "metaOffset"), "metaLength"):
        if (size := _HEADER.get(data, "metaOrigLength")) > _METADATA_BYTES:
            limit = _METADATA_BYTES // limits.MEBIBYTE
            raise ValueError(f"its metadata unpacks to more than the limit of {limit} MiB")
        _decompress(metadata, size)  # so that we never pass on a damaged block
    private_data = _block(data, _HEADER.get(data, "privOffset"), "privLength")
    return Woff2File(tables, bytes(data[: _HEADER.size]), metadata, private_data)


def encode_woff2_file(file: Woff2File) -> bytes:
    """Return the file's bytes. The header keeps its flavor, its version and the metadata's size."""
    # Older versions of OTS accept only sorted tables: https://github.com/google/woff2/pull/3
    tables = dict(sorted(file.tables.items()))
    stream = b"".join(table.data for table in tables.values())
    compressed = _compress(stream)
    data = bytearray(file.header)
    for tag, table in tables.items():
        data.extend(_encode_entry(tag, table))
    data += compressed
    data += bytes(-len(data) % 4)
    _HEADER.set(data, metaOffset=len(data) if file.metadata else 0, privOffset=0)
    data += file.metadata
    if file.private_data:
        data += bytes(-len(data) % 4)
        _HEADER.set(data, privOffset=len(data))
        data += file.private_data
    _HEADER.set(
        data,
        length=len(data),
        numTables=len(tables),
        reserved=0,
        totalSfntSize=sfnt_size([table.orig_length for table in tables.values()]),
        totalCompressedSize=len(compressed),
    )
    return bytes(data)


def _decode_entry(data: Buffer, offset: int) -> tuple[_Entry, int]:
    """Return a table directory entry, and where the next one begins."""
    if offset >= len(data):
        raise ValueError("its table directory is cut short")
    version, index, offset = (
        data[offset] >> _VERSION_SHIFT,
        data[offset] & _ARBITRARY_TAG,
        offset + 1,
    )
    if index == _ARBITRARY_TAG:
        tag, offset = str(data[offset : offset + 4], "latin-1"), offset + 4
    else:
        tag = _KNOWN_TAGS[index]
    orig_length, offset = _decode_base128(data, offset)
    if version == _NULL_TRANSFORM_VERSION.get(tag, 0):
        return _Entry(tag, orig_length, orig_length, transformed=False), offset
    if version != _TRANSFORM_VERSION.get(tag):
        raise ValueError(f"its {tag!r} table has an unknown transform")
    length, offset = _decode_base128(data, offset)
    return _Entry(tag, orig_length, length, transformed=True), offset


def _encode_entry(tag: str, table: StoredTable) -> Iterator[int]:
    version = _TRANSFORM_VERSION[tag] if table.transformed else _NULL_TRANSFORM_VERSION.get(tag, 0)
    if tag in _KNOWN_TAGS:
        yield version << _VERSION_SHIFT | _KNOWN_TAGS.index(tag)
    else:
        yield version << _VERSION_SHIFT | _ARBITRARY_TAG
        yield from tag.encode("latin-1")
    yield from _encode_base128(table.orig_length)
    if table.transformed:
        yield from _encode_base128(len(table.data))


def _decode_base128(data: Buffer, start: int) -> tuple[int, int]:
    """Return a UIntBase128, and where it ends."""
    value = 0
    for end, octet in enumerate(data[start : start + _BASE128_BYTES], start + 1):
        value = value << 7 | octet & ~_BASE128_MORE
        if not octet & _BASE128_MORE:
            return value, end
        if not value:  # leading zeros are forbidden
            break
    raise ValueError("its table directory has a malformed length")


def _encode_base128(value: int) -> Iterator[int]:
    for shift in reversed(range(0, value.bit_length() or 1, 7)):
        yield value >> shift & (_BASE128_MORE - 1) | (_BASE128_MORE if shift else 0)


def _block(data: Buffer, start: int, length_field: str) -> Buffer:
    length = _HEADER.get(data, length_field)
    if length and start + length > len(data):
        raise ValueError(f"its {length_field} runs past the end of the file")
    return data[start : start + length]


def _compress(stream: bytes) -> bytes:
    """Compress the tables, but not so well that browsers take the file for an attack.

    Their decoder refuses a ratio over 100 at any size, and also any bytes after the last block. A
    subset that keeps its glyph IDs can have such a ratio, so the padding goes inside the stream.

    https://github.com/google/woff2/blob/master/src/woff2_dec.cc
    """
    compressed: bytes = brotli.compress(stream, mode=brotli.MODE_FONT)
    least = -(-len(stream) // _RATIO)
    if len(compressed) < least:
        compressor = brotli.Compressor(mode=brotli.MODE_FONT)
        blocks = compressor.process(stream) + compressor.flush()
        compressed = blocks.ljust(least, _EMPTY_META_BLOCK) + compressor.finish()
    return compressed


def _decompress(compressed: Buffer, size: int) -> bytes:
    if size > max(_ANY_RATIO_BYTES, _RATIO * len(compressed)):
        raise ValueError(f"it unpacks to over {_RATIO} times its size")
    decompressor = brotli.Decompressor()
    data: bytes = decompressor.process(compressed, output_buffer_limit=size + 1)
    if len(data) != size or not decompressor.is_finished():
        raise ValueError("its compressed data does not have the size that it declares")
    return data
