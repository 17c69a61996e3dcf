"""WOFF2's transformed hmtx table, which leaves out the bearings that equal xMin.

https://www.w3.org/TR/WOFF2/#hmtx_table_format
"""

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array

_HEADER = Record(flags="B")
_NO_LSB, _NO_LEFT_SIDE_BEARING = 0x01, 0x02


def rebuild_hmtx(transformed: Buffer, long_count: int, x_min: Ints) -> bytes:
    """Undo the transform. `long_count` is hhea's numberOfHMetrics.

    Raises:
        ValueError: If the table is damaged.
    """
    flags = _HEADER.get(transformed, "flags")
    if not 0 < flags <= _NO_LSB | _NO_LEFT_SIDE_BEARING:
        raise ValueError("the transformed hmtx table has unknown flags")
    long_count = min(long_count, len(x_min))
    is_long = np.arange(len(x_min)) < long_count
    stored = flags & np.where(is_long, _NO_LSB, _NO_LEFT_SIDE_BEARING) == 0
    count = long_count + int(stored.sum())
    if len(transformed) != _HEADER.size + 2 * count:
        raise ValueError("the transformed hmtx table has the wrong size")
    words, bearing = array(transformed, _HEADER.size, count), x_min.copy()
    bearing[stored] = words[long_count:]
    pairs = np.column_stack((words[:long_count], bearing[is_long]))
    return np.concatenate((pairs.ravel(), bearing[~is_long])).astype(">u2").tobytes()
