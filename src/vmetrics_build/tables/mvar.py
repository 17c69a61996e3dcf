"""MVAR, which varies the font-wide metrics.

https://learn.microsoft.com/typography/opentype/spec/mvar
"""

import numpy as np

from ..model.arrays import Buffer
from ..model.variations import Deltas
from .binary import Record
from .variation_store import decode_deltas

_MVAR = Record(
    version="L",
    reserved="H",
    valueRecordSize="H",
    valueRecordCount="H",
    itemVariationStoreOffset="H",
)
_VALUE_RECORD = Record(valueTag="4s", deltaSetIndex="L")
_NO_VARIATION = 0xFFFFFFFF


def decode_value_deltas(mvar: Buffer, tags: tuple[str, ...]) -> Deltas:
    """Return the deltas of the values with these tags, as items 0, 1 and so on."""
    size, count = _MVAR.get(mvar, "valueRecordSize"), _MVAR.get(mvar, "valueRecordCount")
    indices = {}
    for index in range(count):
        record = _MVAR.size + size * index
        tag = _VALUE_RECORD.tag(mvar, "valueTag", record)
        indices[tag] = _VALUE_RECORD.get(mvar, "deltaSetIndex", record)
    store = _MVAR.follow(mvar, "itemVariationStoreOffset")
    wanted = np.array([indices.get(tag, _NO_VARIATION) for tag in tags])
    return decode_deltas(mvar, store, wanted) if store else Deltas(len(tags))
