"""GPOS's subtables that attach a mark to a letter or to another mark. The two have one layout.

fontTools would take seconds for the tens of thousands of anchors that we write.
https://learn.microsoft.com/typography/opentype/spec/gpos#lookup-type-4-subtable-mark-to-base-attachment-positioning
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints

_HEADER_SIZE = 12
_ANCHOR_SIZE = 6
_MOST_BASES = 4000  # of one subtable, so that its 16-bit offsets cannot overflow


class Attachment(NamedTuple):
    """One class of marks, and the glyphs that they attach to."""

    marks: dict[int, tuple[int, int]]  # each one's anchor
    bases: Ints  # in rising order
    anchors: Ints  # a row of x and y for each base


def encode_attachment(attachment: Attachment) -> Iterator[bytes]:
    """Yield the subtables for one class of marks."""
    marks = sorted(attachment.marks)
    mark_anchors = np.array([attachment.marks[each] for each in marks])
    for start in range(0, len(attachment.bases), _MOST_BASES):
        rows = slice(start, start + _MOST_BASES)
        parts = [
            _coverage(np.array(marks)),
            _coverage(attachment.bases[rows]),
            _anchor_array(mark_anchors, with_class=True),
            _anchor_array(attachment.anchors[rows], with_class=False),
        ]
        offsets = list(accumulate(map(len, parts[:-1]), initial=_HEADER_SIZE))
        yield b"".join([_words([1, *offsets[:2], 1, *offsets[2:]]), *parts])


def _coverage(glyphs: Ints) -> bytes:
    """Return a Coverage table of ranges."""
    first = np.flatnonzero(np.diff(glyphs, prepend=-2) != 1)
    last = np.append(first[1:], len(glyphs)) - 1
    return _words([2, len(first)]) + _words(np.column_stack((glyphs[first], glyphs[last], first)))


def _anchor_array(anchors: Ints, *, with_class: bool) -> bytes:
    """Return a MarkArray or a BaseArray, and then each distinct anchor."""
    distinct, which = np.unique(anchors, axis=0, return_inverse=True)
    words = 2 if with_class else 1
    records = np.zeros((len(anchors), words), np.int64)
    records[:, -1] = 2 + records.size * 2 + _ANCHOR_SIZE * which.ravel()
    tables = np.column_stack((np.ones(len(distinct), np.int64), distinct))
    return _words([len(anchors)]) + _words(records) + _words(tables)


def _words(values: Ints | list[int]) -> bytes:
    return bytes((np.asarray(values) & 0xFFFF).astype(">u2"))
