"""Big-endian reading that fails, rather than wraps, past the end of the data."""

import struct

import numpy as np

from ..model import Data, Ints


def u16(data: Data, offset: int) -> int:
    return int(struct.unpack_from(">H", data, offset)[0])


def i16(data: Data, offset: int) -> int:
    return int(struct.unpack_from(">h", data, offset)[0])


def u32(data: Data, offset: int) -> int:
    return int(struct.unpack_from(">L", data, offset)[0])


def array(data: Data, offset: int, count: int, kind: str = ">u2") -> Ints:
    return np.frombuffer(data, kind, count, offset).astype(np.int64)


def expand_ranges(first: Ints, last: Ints, limit: int) -> tuple[Ints, Ints]:
    """Every member of the inclusive ranges, and the index of the range each is from."""
    sizes = np.maximum(last - first + 1, 0)
    if sizes.sum() > limit:
        raise ValueError("its ranges overlap or run past the last possible value")
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return np.arange(len(owner)) + (first - (np.cumsum(sizes) - sizes))[owner], owner
