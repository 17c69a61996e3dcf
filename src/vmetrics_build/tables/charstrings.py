"""Find fractional operands in charstrings without running them.

A fraction is written as byte 255 and four more, or made by `div`. The same bytes occur inside
other numbers and in hint masks, whose length only running the glyph would tell. The bytes just
before each one settle nearly every case.
"""

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, Mask

Code = NDArray[np.uint8]

_BAD_CALL = (28, 0x7F, 0xFF, 29)  # 32767 callgsubr: no INDEX of CFF has that many items
_ESCAPE = _DIV = 12
_HINTMASK, _CNTRMASK, _SHORT, _FIXED = 19, 20, 28, 255
_LONGEST_MASK = 12  # bytes, for the format's 96 stems
_LONGEST_RUN = 8
_ROUNDS = 8
_CHUNK = 1 << 18  # bytes compared at a time, to stay in the cache

INFLATED = 0x7000


def inflate_fractions(code: Code, offsets: Ints, units_per_em: int) -> Ints:
    """Overwrite each certain 16.16 operand in an INDEX with the value `INFLATED`.

    In a stem hint, where most are, that changes nothing; in an outline it shows in the bounds.
    Returns the items that may still hold a fraction of up to two ems.
    """
    positions = _find(code, _FIXED, offsets[0], offsets[-1] - 4)
    # Most stand right after a mask's operator, and are that mask.
    opens_mask = _is_mask(code[positions - 1]) & (positions != offsets[_items(positions, offsets)])
    opens_mask[opens_mask] = _token_starts(code, positions[opens_mask] - 1, offsets)[0]
    positions = positions[~opens_mask]
    # One operand's bytes cast doubt on the next until they are overwritten, hence the rounds.
    for _ in range(_ROUNDS):
        is_token, is_inside = _token_starts(code, positions, offsets)
        code[positions[is_token, None] + np.arange(1, 5)] = (INFLATED >> 8, 0, 0, 0)
        positions = positions[~is_token & ~is_inside & (code[positions] == _FIXED)]
        if not is_token.any():
            break
    size = abs(code[positions + 1].view(np.int8).astype(np.int64)) * 256
    items = _items(positions, offsets)
    possible: Mask = (size <= 2 * units_per_em + 256) & (positions + 4 < offsets[items + 1])
    return items[possible]


def find_divisions(code: Code, offsets: Ints) -> Ints:
    """Return the items of an INDEX that may use `div`."""
    positions = _find(code, _ESCAPE, offsets[0], offsets[-1] - 1)
    positions = positions[code[positions + 1] == _DIV]
    _, is_inside = _token_starts(code, positions, offsets)
    return _items(positions[~is_inside], offsets)


def break_subroutines(code: Code, offsets: Ints, subroutines: Ints) -> bool:
    """Overwrite some items of an INDEX, so that FreeType fails on each glyph that calls one.

    Return False if one of them is too short for that.
    """
    starts = offsets[subroutines]
    if (offsets[subroutines + 1] - starts < len(_BAD_CALL)).any():
        return False
    code[starts[:, None] + np.arange(len(_BAD_CALL))] = _BAD_CALL
    return True


def _token_starts(code: Code, positions: Ints, offsets: Ints) -> tuple[Mask, Mask]:
    """Which bytes certainly start a token, and which certainly end a two-byte number."""
    item_start = offsets[np.maximum(_items(positions, offsets), 0)]

    def before(position: Ints, count: int) -> Code:
        earlier = position[:, None] - np.arange(1, count + 1)
        return np.where(earlier >= item_start[:, None], code[np.maximum(earlier, 0)], 0)

    # Bytes 247 to 254 open a two-byte number, so a run of them pairs up from its start.
    preceding = before(positions, _LONGEST_RUN)
    run = np.cumprod((preceding >= 247) & (preceding < _FIXED), axis=1).sum(axis=1)
    preceding = before(positions - run, _LONGEST_MASK)
    settled = ~(
        (run == _LONGEST_RUN)
        | _is_mask(preceding).any(axis=1)
        | (preceding[:, :4] == _FIXED).any(axis=1)
        | (preceding[:, :2] == _SHORT).any(axis=1)
    )
    return settled & (run % 2 == 0), settled & (run % 2 == 1)


def _find(code: Code, value: int, start: int, end: int) -> Ints:
    found = [np.zeros(0, np.int64)]
    for first in range(start, end, _CHUNK):
        found.append(np.flatnonzero(code[first : min(first + _CHUNK, end)] == value) + first)
    return np.concatenate(found)


def _is_mask(code: Code) -> Mask:
    is_mask: Mask = (code == _HINTMASK) | (code == _CNTRMASK)
    return is_mask


def _items(positions: Ints, offsets: Ints) -> Ints:
    return np.searchsorted(offsets, positions, side="right") - 1
