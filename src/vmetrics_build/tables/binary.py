"""Big-endian reading that fails, rather than wraps, past the end of the data."""

import struct
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Buffer, Ints

Octets: TypeAlias = NDArray[np.uint8]


class Record:
    """A run of fixed-size fields, with the specification's names and `struct`'s type codes.

    Example:
        >>> Record(version="L", numGlyphs="H").get(b"\\0\\0\\x50\\0\\0\\x07", "numGlyphs")
        7
    """

    def __init__(self, **fields: str) -> None:
        self._fields: dict[str, tuple[int, str]] = {}
        self.size = 0
        for name, code in fields.items():
            self._fields[name] = self.size, f">{code}"
            self.size += struct.calcsize(f">{code}")

    def get(self, data: Buffer, name: str, start: int = 0) -> int:
        """Read one field of the record that begins at `start`."""
        offset, code = self._fields[name]
        return int(struct.unpack_from(code, data, start + offset)[0])

    def tag(self, data: Buffer, name: str, start: int = 0) -> str:
        """Read one field that holds a four-letter tag."""
        offset, code = self._fields[name]
        return str(struct.unpack_from(code, data, start + offset)[0], "latin-1")

    def follow(self, data: Buffer, name: str, start: int = 0) -> int:
        """Return where an offset field points, or 0 if the offset is null."""
        offset = self.get(data, name, start)
        return offset and start + offset

    def array(self, data: Buffer, count: str, start: int = 0, words: int = 1) -> Ints:
        """Read the 16-bit words after the record: `words` for each item that `count` counts."""
        return array(data, start + self.size, words * self.get(data, count, start))

    def items(self, data: Buffer, count: str, item: "Record", start: int = 0) -> range:
        """Return where each `item` after the record begins. The field `count` counts them."""
        first = start + self.size
        return range(first, first + item.size * self.get(data, count, start), item.size)

    def has(self, data: Buffer, name: str) -> bool:
        """Say whether a table that begins with this record is long enough to hold the field."""
        offset, code = self._fields[name]
        return len(data) >= offset + struct.calcsize(code)

    def set(self, data: bytearray, start: int = 0, /, **values: int) -> None:
        """Overwrite fields of the record that begins at `start`."""
        for name, value in values.items():
            offset, code = self._fields[name]
            struct.pack_into(code, data, start + offset, value)


def u16(data: Buffer, offset: int) -> int:
    """Read an unsigned 16-bit number."""
    return int(struct.unpack_from(">H", data, offset)[0])


def u32(data: Buffer, offset: int) -> int:
    """Read an unsigned 32-bit number."""
    return int(struct.unpack_from(">L", data, offset)[0])


def array(data: Buffer, offset: int, count: int, kind: str = ">u2") -> Ints:
    """Read `count` numbers of one NumPy type."""
    return np.frombuffer(data, kind, count, offset).astype(np.int64)


def gather(octets: Octets, offsets: Ints, count: int, kind: str = ">u2") -> Ints:
    """Read a row of `count` numbers of one NumPy type at each offset, which may be odd."""
    if not len(offsets):
        return np.zeros((0, count), np.int64)
    size = count * np.dtype(kind).itemsize
    # NumPy copies a row faster as one opaque item than as several unaligned numbers.
    rows = np.ndarray(len(octets) - size + 1, f"V{size}", octets, strides=(1,))[offsets]
    return rows.view(kind).reshape(-1, count).astype(np.int64)


def expand_ranges(first: Ints, last: Ints, limit: int) -> tuple[Ints, Ints]:
    """Every member of the inclusive ranges, and the index of the range each is from."""
    sizes = np.maximum(last - first + 1, 0)
    if sizes.sum() > limit:
        raise ValueError("its ranges overlap or run past the last possible value")
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (first - (np.cumsum(sizes) - sizes))[owner], owner
