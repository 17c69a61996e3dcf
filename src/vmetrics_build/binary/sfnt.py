"""Table directories of single fonts and collections.

Tables stay views of the file's bytes, and one that faces share is one object. fontTools' writer
would copy each and checksum it in Python.
"""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import limits
from ..errors import DamagedFontError, VMetricsError
from ..model import Data, Tables
from ..tables.raw import u16, u32

SFNT_VERSIONS = (b"\0\1\0\0", b"OTTO", b"true")
COLLECTION = b"ttcf"

_RECORD = struct.Struct(">4sLLL")
_CHECKSUM_TOTAL = 0xB1B0AFBA


@dataclass(frozen=True)
class Sfnt:
    version: bytes
    tables: Tables  # in the order they are stored


def read_sfnts(data: Data) -> list[Sfnt]:
    views: dict[tuple[int, int], Data] = {}
    try:
        return [_read_directory(data, start, views) for start in _directory_offsets(data)]
    except struct.error:
        raise DamagedFontError("the file is truncated inside its table directory") from None


def collection_is_signed(data: Data) -> bool:
    at = 12 + 4 * u32(data, 8)
    return u16(data, 4) == 2 and data[at : at + 4] == b"DSIG" and u32(data, at + 4) > 8


def write_sfnt(font: Sfnt) -> list[Data]:
    """The file's bytes, in pieces, with head's checksum adjustment made right."""
    head = bytearray(font.tables["head"])
    head[8:12] = bytes(4)
    pieces, total = _lay_out([Sfnt(font.version, {**font.tables, "head": memoryview(head)})], 0)
    head[8:12] = struct.pack(">L", (_CHECKSUM_TOTAL - total) & 0xFFFFFFFF)
    return pieces


def write_collection(fonts: Sequence[Sfnt]) -> list[Data]:
    """head stays as it is: its checksum adjustment has no meaning in a collection."""
    offsets = [12 + 4 * len(fonts)]
    for font in fonts[:-1]:
        offsets.append(offsets[-1] + _directory_size(font))
    header = struct.pack(f">4sHHL{len(fonts)}L", COLLECTION, 1, 0, len(fonts), *offsets)
    return [header, *_lay_out(fonts, len(header))[0]]


def _directory_offsets(data: Data) -> Sequence[int]:
    if data[:4] != COLLECTION:
        return [0]
    count = u32(data, 8)
    if not 0 < count <= limits.FACES:
        raise VMetricsError(
            f"the collection lists {count:,} faces; the limit is 1 to {limits.FACES}"
        )
    return struct.unpack_from(f">{count}L", data, 12)


def _read_directory(data: Data, start: int, views: dict[tuple[int, int], Data]) -> Sfnt:
    count = u16(data, start + 4)
    if data[start : start + 4] not in SFNT_VERSIONS:
        raise DamagedFontError("the collection points at something that is not a font")
    if count > limits.TABLES:
        raise VMetricsError(f"the font lists {count:,} tables; the limit is {limits.TABLES:,}")
    records = [_RECORD.unpack_from(data, start + 12 + 16 * index) for index in range(count)]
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


def _lay_out(fonts: Sequence[Sfnt], start: int) -> tuple[list[Data], int]:
    """Directories, then each distinct table once; and the checksum of it all."""
    position = start + sum(map(_directory_size, fonts))
    placed: dict[int, tuple[int, int]] = {}
    directories: list[Data] = []
    body: list[Data] = []
    for font in fonts:
        for tag, table in font.tables.items():
            if id(table) not in placed:
                adjustment = u32(table, 8) if tag == "head" else 0
                placed[id(table)] = (_checksum(table) - adjustment) & 0xFFFFFFFF, position
                body += [table, bytes(-len(table) % 4)]
                position += len(table) + len(body[-1])
        count = len(font.tables)
        selector = count.bit_length() - 1
        search = (count, 16 << selector, selector, 16 * count - (16 << selector))
        records = (
            _RECORD.pack(tag.encode("latin-1"), *placed[id(table)], len(table))
            for tag, table in sorted(font.tables.items())
        )
        directories.append(struct.pack(">4s4H", font.version, *search) + b"".join(records))
    total = sum(map(_checksum, directories)) + sum(checksum for checksum, _ in placed.values())
    return directories + body, total


def _directory_size(font: Sfnt) -> int:
    return 12 + _RECORD.size * len(font.tables)


def _checksum(data: Data) -> int:
    whole = len(data) // 4
    tail = int.from_bytes(bytes(data[4 * whole :]).ljust(4, b"\0"))
    return (int(np.frombuffer(data, ">u4", whole).sum(dtype=np.uint32)) + tail) & 0xFFFFFFFF
