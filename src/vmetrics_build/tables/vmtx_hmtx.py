"""vmtx and hmtx, which share one layout.

https://learn.microsoft.com/typography/opentype/spec/vmtx
https://learn.microsoft.com/typography/opentype/spec/hmtx
"""

import numpy as np

from ..model.arrays import Buffer, Ints, OptionalInts, unset


def shortest_long_count(advance: Ints) -> int:
    """Return the fewest long records that hold the advances. The rest repeat the last one."""
    different = np.flatnonzero(advance != advance[-1])
    return int(different[-1]) + 2 if len(different) else 1


def metrics_table_size(glyph_count: int, long_count: int) -> int:
    """Return the size in bytes of a table with this many long records."""
    return 2 * (glyph_count + long_count)


def encode_metrics(advance: Ints, bearing: Ints) -> bytes:
    """Return the table's bytes, with as few long records as possible."""
    long_count = shortest_long_count(advance)
    pairs = np.column_stack((advance[:long_count], bearing[:long_count]))
    return np.concatenate((pairs.ravel(), bearing[long_count:])).astype(">u2").tobytes()


def decode_metrics(
    data: Buffer, glyph_count: int, long_count: int
) -> tuple[OptionalInts, OptionalInts]:
    """Return the advances and the bearings. They are unset past the end of a short table."""
    words = np.frombuffer(data, ">i2", min(len(data) // 2, glyph_count + long_count))
    advances = words[: 2 * long_count : 2].view(">u2")
    bearings = np.concatenate((words[1 : 2 * long_count : 2], words[2 * long_count :]))
    advance, bearing = unset(glyph_count), unset(glyph_count)
    advance[: len(advances)] = advances
    advance[long_count:] = advance[long_count - 1]
    bearing[: len(bearings)] = bearings
    return advance, bearing
