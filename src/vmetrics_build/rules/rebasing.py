"""Move values from a compiler's fallback to the em-box."""

import numpy as np

from ..model.em_box import EmBox
from ..model.metrics import PartialMetrics


def rebase(values: PartialMetrics, em_box: EmBox, ascender: int, descender: int) -> PartialMetrics:
    """Move values off a compiler's fallback onto the em-box, keeping deliberate ones."""
    span = ascender - descender
    on_span = (values.advance == span) & (span != em_box.height)
    shifted = on_span | (values.origin == ascender)
    return PartialMetrics(
        np.where(on_span, em_box.height, values.advance),
        np.where(shifted, values.origin + (em_box.top - ascender), values.origin),
        values.header,
    )
