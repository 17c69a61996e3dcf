"""Table directories of single fonts and collections.

Tables stay views of the file's bytes, and one that faces share is one object. fontTools' writer
would copy each and checksum it in Python.

https://learn.microsoft.com/typography/opentype/spec/otff
"""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import DamagedFontError, VMetricsError
from ...model import limits
from ...model.arrays import Buffer, Tables
from ...tables.binary import Record
from ...tables.dsig import DSIG
from ...tables.head import HEAD

SFNT_VERSIONS = (b"\0\1\0\0", b"OTTO", b"true")
COLLECTION = b"ttcf"

_DIRECTORY = Record(sfntVersion="4s", numTables="H", binarySearch="3H")
_COLLECTION = Record(ttcTag="4s", majorVersion="H", minorVersion="H", numFonts="L")
_COLLECTION_DSIG = Record(dsigTag="4s", dsigLength="L")
_RECORD = struct.Struct(">4sLLL")
_CHECKSUM_TOTAL = 0xB1B0AFBA


@dataclass(frozen=True, eq=False)
class Sfnt:
    """One face of a font file."""

    version: bytes
    tables: Tables  # in the order they are stored


def table_identity(table: Buffer | None) -> int:
    """Return a key that is the same for faces which share a table, and only for those.

    `read_sfnts` makes one object for a table that several faces point at. Comparing those objects
    by identity finds shared tables without hashing megabytes. A key is valid only while its table
    is alive.
    """
    return id(table)


def read_sfnts(data: Buffer) -> list[Sfnt]:
    """Read the table directory of each face in a font or a collection."""
    views: dict[tuple[int, int], Buffer] = {}
    try:
        return [_read_directory(data, start, views) for start in _directory_offsets(data)]
    except struct.error:
        raise DamagedFontError("the file is truncated inside its table directory") from None


def collection_is_signed(data: Buffer) -> bool:
    """Say whether a collection's header points at a signature."""
    dsig_start = _collection_header_size(_COLLECTION.get(data, "numFonts"))
    return (
        _COLLECTION.get(data, "majorVersion") == 2
        and _COLLECTION_DSIG.tag(data, "dsigTag", dsig_start) == "DSIG"
        and _COLLECTION_DSIG.get(data, "dsigLength", dsig_start) > DSIG.size
    )


def write_sfnt(font: Sfnt) -> list[Buffer]:
    """The file's bytes, in pieces, with head's checksum adjustment made right."""
    head = bytearray(font.tables["head"])
    HEAD.set(head, checksumAdjustment=0)
    pieces, total = _lay_out([Sfnt(font.version, {**font.tables, "head": memoryview(head)})], 0)
    HEAD.set(head, checksumAdjustment=(_CHECKSUM_TOTAL - total) & 0xFFFFFFFF)
    return pieces


def join_tables(tables: Tables) -> bytes:
    """Return a plain font file with these tables, for another library to read."""
    version = b"\0\1\0\0" if "glyf" in tables else b"OTTO"
    return b"".join(write_sfnt(Sfnt(version, tables)))


def write_collection(fonts: Sequence[Sfnt]) -> list[Buffer]:
    """Return a collection's bytes, in pieces.

    head stays as it is, because its checksum adjustment has no meaning in a collection.
    """
    offsets = [_collection_header_size(len(fonts))]
    for font in fonts[:-1]:
        offsets.append(offsets[-1] + _directory_size(font))
    header = struct.pack(f">4sHHL{len(fonts)}L", COLLECTION, 1, 0, len(fonts), *offsets)
    return [header, *_lay_out(fonts, len(header))[0]]


def sfnt_size(table_sizes: Sequence[int]) -> int:
    """Return the size of a plain font file whose tables have these sizes."""
    return _DIRECTORY.size + sum(_RECORD.size + size + -size % 4 for size in table_sizes)


def require_table_count(count: int) -> None:
    """Refuse a face that lists too many tables."""
    if count > limits.TABLES:
        raise VMetricsError(f"the font lists {count:,} tables; the limit is {limits.TABLES:,}")


def require_unpacked_size(size: int) -> None:
    """Refuse a web font that would unpack to too many bytes."""
    if size > limits.UNPACKED_WOFF_BYTES:
        limit = limits.UNPACKED_WOFF_BYTES // limits.MEBIBYTE
        raise VMetricsError(f"the font unpacks to {size:,} bytes, over the limit of {limit} MiB")


def _directory_offsets(data: Buffer) -> Sequence[int]:
    if data[:4] != COLLECTION:
        return [0]
    count = _COLLECTION.get(data, "numFonts")
    if not 0 < count <= limits.FACES:
        raise VMetricsError(
            f"the collection lists {count:,} faces; the limit is 1 to {limits.FACES}"
        )
    return struct.unpack_from(f">{count}L", data, _COLLECTION.size)


def _read_directory(data: Buffer, start: int, views: dict[tuple[int, int], Buffer]) -> Sfnt:
    count = _DIRECTORY.get(data, "numTables", start)
    if data[start : start + 4] not in SFNT_VERSIONS:
        raise DamagedFontError("the collection points at something that is not a font")
    require_table_count(count)
    records = [
        _RECORD.unpack_from(data, start + _DIRECTORY.size + _RECORD.size * index)
        for index in range(count)
    ]
    tables = {}
    for raw_tag, _, offset, length in sorted(records, key=lambda record: record[2]):
        tag = raw_tag.decode("latin-1")
        if length and offset + length > len(data):
            missing = offset + length - len(data)
            raise DamagedFontError(f"the file is truncated: {tag!r} lacks {missing:,} bytes")
        if tag in tables:
            raise DamagedFontError(f"the font lists its {tag!r} table twice")
        view = memoryview(data)[offset : offset + length]
        tables[tag] = views.setdefault((offset, length), view)
    # Writing stores each table apart, so overlapping ones could multiply the file's size.
    if sum(length for _, length in views) > 2 * len(data):
        raise DamagedFontError("the font's tables overlap")
    return Sfnt(bytes(data[start : start + 4]), tables)


def _lay_out(fonts: Sequence[Sfnt], start: int) -> tuple[list[Buffer], int]:
    """Return the directories and then each distinct table once, and the checksum of them all."""
    position = start + sum(map(_directory_size, fonts))
    # Faces share a table only under one tag. OTS, and so every browser, refuses a face in which two
    # tables share bytes, even equal ones such as hmtx and vmtx.
    placed: dict[tuple[str, int], tuple[int, int]] = {}  # the checksum and the offset
    directories: list[Buffer] = []
    body: list[Buffer] = []
    for font in fonts:
        records = {}
        for tag, table in font.tables.items():
            key = tag, table_identity(table)
            if key not in placed:
                adjustment = HEAD.get(table, "checksumAdjustment") if tag == "head" else 0
                placed[key] = (_checksum(table) - adjustment) & 0xFFFFFFFF, position
                padding = bytes(-len(table) % 4)
                body += [table, padding]
                position += len(table) + len(padding)
            records[tag] = _RECORD.pack(tag.encode("latin-1"), *placed[key], len(table))
        count = len(records)
        selector = count.bit_length() - 1
        search = (count, 16 << selector, selector, 16 * count - (16 << selector))
        header = struct.pack(">4s4H", font.version, *search)
        directories.append(header + b"".join(records[tag] for tag in sorted(records)))
    total = sum(map(_checksum, directories)) + sum(checksum for checksum, _ in placed.values())
    return directories + body, total


def _collection_header_size(face_count: int) -> int:
    return _COLLECTION.size + struct.calcsize(f">{face_count}L")


def _directory_size(font: Sfnt) -> int:
    return _DIRECTORY.size + _RECORD.size * len(font.tables)


def _checksum(data: Buffer) -> int:
    whole = len(data) // 4
    tail = int.from_bytes(bytes(data[4 * whole :]).ljust(4, b"\0"))
    return (int(np.frombuffer(data, ">u4", whole).sum(dtype=np.uint32)) + tail) & 0xFFFFFFFF
