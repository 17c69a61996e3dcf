"""vmtx and hmtx, which share one layout."""

import numpy as np

from ..model import Data, Ints, Partial, unset


def shortest_long_count(advance: Ints) -> int:
    """How many long records it takes when the trailing run of equal advances is left out."""
    different = np.flatnonzero(advance != advance[-1])
    return int(different[-1]) + 2 if len(different) else 1


def table_size(glyph_count: int, long_count: int) -> int:
    return 2 * (glyph_count + long_count)


def encode_metrics(advance: Ints, bearing: Ints) -> bytes:
    long_count = shortest_long_count(advance)
    pairs = np.column_stack((advance[:long_count], bearing[:long_count]))
    return np.concatenate((pairs.ravel(), bearing[long_count:])).astype(">u2").tobytes()


def decode_metrics(data: Data, glyph_count: int, long_count: int) -> tuple[Partial, Partial]:
    """(advance, bearing), unset where a short table does not reach."""
    words = np.frombuffer(data, ">i2", min(len(data) // 2, glyph_count + long_count))
    advances = words[: 2 * long_count : 2].view(">u2")
    bearings = np.concatenate((words[1 : 2 * long_count : 2], words[2 * long_count :]))
    advance, bearing = unset(glyph_count), unset(glyph_count)
    advance[: len(advances)] = advances
    advance[long_count:] = advance[long_count - 1]
    bearing[: len(bearings)] = bearings
    return advance, bearing
