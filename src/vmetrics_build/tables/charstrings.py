"""Find fractional operands in charstrings without running them.

A fraction is written as byte 255 and four more, or made by `div`. The same bytes occur inside
other numbers and in hint masks, whose length only running the glyph would tell. The bytes just
before each one settle nearly every case.
"""

import numpy as np
from numpy.typing import NDArray

from ..model import Ints, Mask

Code = NDArray[np.uint8]

_ESCAPE = _DIV = 12
_MASKS, _SHORT, _FIXED = (19, 20), 28, 255
_LONGEST_MASK = 12  # bytes, for the format's 96 stems
_LONGEST_RUN = 8
_ROUNDS = 8

INFLATED = 0x7000


def inflate_fractions(code: Code, offsets: Ints, units_per_em: int) -> Ints:
    """Overwrite each certain 16.16 operand in an INDEX with the value `INFLATED`.

    In a stem hint, where most are, that changes nothing; in an outline it shows in the bounds.
    Returns the items that may hold a fraction still.
    """
    first, end = int(offsets[0]), int(offsets[-1])
    at = np.flatnonzero(code[first : max(first, end - 4)] == _FIXED) + first
    # One operand's bytes cast doubt on the next until they are overwritten, hence the rounds.
    for _ in range(_ROUNDS):
        is_token, is_inside = _token_starts(code, at, offsets)
        if not is_token.any():
            break
        code[at[is_token, None] + np.arange(1, 5)] = (INFLATED >> 8, 0, 0, 0)
        at = at[~is_token & ~is_inside & (code[at] == _FIXED)]

    opens_mask = np.isin(code[at - 1], _MASKS) & _token_starts(code, at - 1, offsets)[0]
    opens_mask &= ~np.isin(at, offsets)
    plausible = abs(code[at + 1].view(np.int8).astype(np.int64)) <= 2 * units_per_em // 256 + 1
    return _items(at[~_token_starts(code, at, offsets)[1] & ~opens_mask & plausible], offsets)


def find_divisions(code: Code, offsets: Ints) -> tuple[Ints, bool]:
    """The items of an INDEX that may use `div`, and whether one certainly does."""
    first, end = int(offsets[0]), int(offsets[-1])
    at = np.flatnonzero(code[first : max(first, end - 1)] == _ESCAPE) + first
    at = at[code[at + 1] == _DIV]
    is_token, is_inside = _token_starts(code, at, offsets)
    return _items(at[~is_inside], offsets), bool(is_token.any())


def _token_starts(code: Code, at: Ints, offsets: Ints) -> tuple[Mask, Mask]:
    """Which bytes certainly start a token, and which certainly end a two-byte number."""
    item_start = offsets[np.maximum(_items(at, offsets), 0)]

    def before(position: Ints, count: int) -> Code:
        reach = position[:, None] - np.arange(1, count + 1)
        return np.where(reach >= item_start[:, None], code[np.maximum(reach, 0)], 0)

    # Bytes 247 to 254 open a two-byte number, so a run of them pairs up from its start.
    preceding = before(at, _LONGEST_RUN)
    run = np.cumprod((preceding >= 247) & (preceding < _FIXED), axis=1).sum(axis=1)
    preceding = before(at - run, _LONGEST_MASK)
    settled = ~(
        (run == _LONGEST_RUN)
        | np.isin(preceding, _MASKS).any(axis=1)
        | (preceding[:, :4] == _FIXED).any(axis=1)
        | (preceding[:, :2] == _SHORT).any(axis=1)
    )
    return settled & (run % 2 == 0), settled & (run % 2 == 1)


def _items(at: Ints, offsets: Ints) -> Ints:
    return np.searchsorted(offsets, at, side="right") - 1
