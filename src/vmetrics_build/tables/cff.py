"""Where a CFF or CFF2 table keeps its charstrings.

fontTools' reader takes longer to open a large table than we take to measure half its glyphs.

https://learn.microsoft.com/typography/opentype/spec/cff
https://learn.microsoft.com/typography/opentype/spec/cff2
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, u16, u32

_CHAR_STRINGS, _PRIVATE, _SUBRS, _FONT_MATRIX, _FD_ARRAY = 17, 18, 19, 0x0C07, 0x0C24
_FD_SELECT, _VARIATION_STORE = 0x0C25, 24
_ESCAPE, _SHORT = 12, 28

_HEADER = Record(major="B", minor="B", headerSize="B", topDictSize="H")  # the last is CFF2's

_Dict = dict[int, list[float]]


@dataclass(frozen=True, eq=False)
class CffLayout:
    """The places of a table's charstrings.

    Each array holds where an INDEX's items start, and then where the last one ends.
    """

    glyphs: Ints
    subroutines: list[Ints]
    transformed: bool  # a FontMatrix does more than scale the em to 1
    fd_select: int  # where it starts, or 0


def decode_cff_layout(data: Buffer, units_per_em: int) -> CffLayout:
    """Find the charstrings and subroutines of a CFF or CFF2 table."""
    is_cff2 = _HEADER.get(data, "major") == 2
    header_size = _HEADER.get(data, "headerSize")
    if is_cff2:
        global_subrs = header_size + _HEADER.get(data, "topDictSize")
        top = _decode_dict(data[header_size:global_subrs])
    else:
        top_offsets = _index(data, int(_index(data, header_size, False)[-1]), False)
        top = _decode_dict(data[top_offsets[0] : top_offsets[1]])
        global_subrs = int(_index(data, int(top_offsets[-1]), False)[-1])  # past the strings

    fonts = []
    if _FD_ARRAY in top:
        offsets = _index(data, int(top[_FD_ARRAY][0]), is_cff2).tolist()
        fonts = [_decode_dict(data[start:end]) for start, end in pairwise(offsets)]

    subroutines = {global_subrs}
    for font in (top, *fonts):
        if _PRIVATE in font:
            size, start = map(int, font[_PRIVATE])
            if subrs := _decode_dict(data[start : start + size]).get(_SUBRS):
                subroutines.add(start + int(subrs[0]))
    return CffLayout(
        glyphs=_index(data, int(top[_CHAR_STRINGS][0]), is_cff2),
        subroutines=[_index(data, start, is_cff2) for start in sorted(subroutines)],
        transformed=not all(_unscaled(top, font, units_per_em) for font in fonts or [{}]),
        fd_select=int(top.get(_FD_SELECT, [0])[0]),
    )


def find_cff2_store(data: Buffer) -> int:
    """Return where the variation store of a CFF2 table begins, or 0 if it has none."""
    start = _HEADER.get(data, "headerSize")
    top = _decode_dict(data[start : start + _HEADER.get(data, "topDictSize")])
    return int(top[_VARIATION_STORE][0]) + 2 if _VARIATION_STORE in top else 0  # past its length


def _unscaled(top: _Dict, font: _Dict, units_per_em: int) -> bool:
    matrices = [entries[_FONT_MATRIX] for entries in (top, font) if _FONT_MATRIX in entries]
    if any(a != d or b or c or x or y for a, b, c, d, x, y in matrices):
        return False
    scale = float(np.prod([matrix[0] for matrix in matrices])) if matrices else 0.001
    return abs(scale * units_per_em - 1) < 1e-4


def _index(data: Buffer, start: int, is_cff2: bool) -> Ints:
    """Where each item of an INDEX starts, then where the last one ends."""
    count, start = (u32(data, start), start + 4) if is_cff2 else (u16(data, start), start + 2)
    if not count:
        return np.array([start])
    size = data[start]
    if not 1 <= size <= 4:
        raise ValueError(f"an INDEX has offsets of {size} bytes")
    digits = np.frombuffer(data, np.uint8, (count + 1) * size, start + 1).reshape(-1, size)
    offsets: Ints = digits @ 256 ** np.arange(size - 1, -1, -1) + start + digits.size
    if offsets[-1] > len(data) or (np.diff(offsets) < 0).any():
        raise ValueError("an INDEX is out of order or runs past the end of the table")
    return offsets


def _decode_dict(data: Buffer) -> _Dict:
    entries: _Dict = {}
    operands: list[float] = []
    octets = iter(bytes(data))
    for first in octets:
        if first < _SHORT:
            entries[first << 8 | next(octets) if first == _ESCAPE else first] = operands
            operands = []
        elif first in (_SHORT, 29):
            digits = bytes([next(octets) for _ in range(2 if first == _SHORT else 4)])
            operands.append(int.from_bytes(digits, signed=True))
        elif first == 30:
            nibbles = ""
            while "f" not in nibbles:
                nibbles += f"{next(octets):02x}"
            spelling = str.maketrans({"a": ".", "b": "E", "c": "E-", "e": "-", "f": ""})
            operands.append(float(nibbles.translate(spelling) or 0))
        elif first < 247:
            operands.append(first - 139)
        else:
            size = (first - 247) % 4 * 256 + next(octets) + 108
            operands.append(size if first < 251 else -size)
    return entries
