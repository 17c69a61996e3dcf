"""The subtables of GPOS that place combining marks: attachments, placements and contexts.

fontTools would take seconds for the tens of thousands of anchors that we write. Each of these
subtables is complete in itself, so that no offset between two of them can overflow.
https://learn.microsoft.com/typography/opentype/spec/gpos
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints

_X_AND_Y_PLACEMENT = 0x0003
_ATTACHMENT_HEADER_SIZE = 12
_ANCHOR_SIZE = 6
_MOST_BASES = 4000  # of one subtable, so that its 16-bit offsets cannot overflow


class Attachment(NamedTuple):
    """One class of marks, and the glyphs that they attach to."""

    marks: dict[int, tuple[int, int]]  # each one's anchor
    bases: Ints  # in rising order
    anchors: Ints  # a row of x and y for each base


class Context(NamedTuple):
    """A rule that calls some lookups for a glyph, if it stands between certain others."""

    before: Sequence[Collection[int]]  # in the order of the text
    glyphs: Collection[int]
    after: Sequence[Collection[int]]
    lookups: Sequence[int]


def attachments_for(marks: Ints, bases: Ints, places: Ints, tolerance: int) -> list[Attachment]:
    """Return anchors that put each mark at `places[mark, base]`, from the origin of the base.

    Marks make one class if their places differ only by a shift, within the tolerance.
    """
    classes: list[Attachment] = []
    if not len(bases):
        return classes
    for mark, mark_places in zip(marks.tolist(), places, strict=True):
        for attachment in classes:
            shifts = (attachment.anchors - mark_places).T.copy()  # NumPy is far faster along rows
            least, most = shifts.min(axis=1), shifts.max(axis=1)
            if (most - least <= 2 * tolerance).all():
                x, y = ((least + most) // 2).tolist()
                attachment.marks[mark] = x, y
                break
        else:
            classes.append(Attachment({mark: (0, 0)}, bases, mark_places))
    return classes


def encode_attachment(attachment: Attachment) -> Iterator[bytes]:
    """Yield the subtables for one class of marks. Those to a base and to a mark are alike."""
    marks = sorted(attachment.marks)
    mark_anchors = np.array([attachment.marks[mark] for mark in marks])
    for start in range(0, len(attachment.bases), _MOST_BASES):
        rows = slice(start, start + _MOST_BASES)
        parts = [
            _coverage(np.array(marks)),
            _coverage(attachment.bases[rows]),
            _anchor_array(mark_anchors, with_class=True),
            _anchor_array(attachment.anchors[rows], with_class=False),
        ]
        offsets = list(accumulate(map(len, parts[:-1]), initial=_ATTACHMENT_HEADER_SIZE))
        yield b"".join([_words([1, *offsets[:2], 1, *offsets[2:]]), *parts])


def encode_placements(glyphs: Ints, placements: Ints) -> bytes:
    """Return a subtable that moves each glyph by its row of x and y. The glyphs are sorted."""
    values = _words([_X_AND_Y_PLACEMENT, len(glyphs)]) + _words(placements)
    return _words([2, 4 + len(values)]) + values + _coverage(glyphs)


def encode_context(rule: Context) -> bytes:
    """Return a chained context subtable of format 3."""
    backtrack = rule.before[::-1]  # the nearest comes first
    sequences = [
        [_coverage(np.sort(np.fromiter(glyphs, np.int64))) for glyphs in sequence]
        for sequence in (backtrack, [rule.glyphs], rule.after)
    ]
    # The longest comes last, where it may end past what a 16-bit offset can address.
    coverages = sorted(dict.fromkeys(chain.from_iterable(sequences)), key=len)
    header_words = 2 + sum(1 + len(sequence) for sequence in sequences) + 2 * len(rule.lookups)
    starts = accumulate(map(len, coverages), initial=2 * header_words)
    offsets = dict(zip(coverages, starts, strict=False))
    words = [3]
    for sequence in sequences:
        words += [len(sequence), *(offsets[coverage] for coverage in sequence)]
    words.append(len(rule.lookups))
    for lookup in rule.lookups:
        words += [0, lookup]  # at the first and only glyph of the input
    return b"".join([_words(words), *coverages])


def _coverage(glyphs: Ints) -> bytes:
    """Return a Coverage table: a list of glyphs, or of ranges if that is shorter."""
    first = np.flatnonzero(np.diff(glyphs, prepend=-2) != 1)
    if len(glyphs) <= 3 * len(first):
        return _words([1, len(glyphs)]) + _words(glyphs)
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
