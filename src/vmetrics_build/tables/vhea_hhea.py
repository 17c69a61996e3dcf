"""vhea and hhea, which share one layout.

https://learn.microsoft.com/typography/opentype/spec/vhea
https://learn.microsoft.com/typography/opentype/spec/hhea
"""

import struct

from ..model.arrays import Buffer
from ..model.headers import Hhea, Vhea
from .binary import Record

_TYPES = dict(zip(Vhea._fields, ["L", *"hhhHhhhhhh", "8s", "h", "H"], strict=True))
_FIELDS = Record(**_TYPES)
_LAYOUT = struct.Struct(">" + "".join(_TYPES.values()))
HEADER_SIZE = _LAYOUT.size

_DESIGNED_FIELDS = (
    "version",
    "ascender",
    "descender",
    "line_gap",
    "caret_slope_rise",
    "caret_slope_run",
    "caret_offset",
)


def decode_vhea(data: Buffer) -> Vhea:
    """Read vhea. Fields past the end of a short table are read as zero."""
    return Vhea(*_LAYOUT.unpack(bytes(data[:HEADER_SIZE]).ljust(HEADER_SIZE, b"\0")))


def decode_designed_fields(data: Buffer) -> dict[str, int]:
    """Read the fields of vhea that a designer chooses, as far as the table reaches."""
    present = {
        name: _FIELDS.get(data, name) for name in _DESIGNED_FIELDS if _FIELDS.has(data, name)
    }
    if "caret_slope_run" not in present:
        present.pop("caret_slope_rise", None)  # a rise means nothing without its run
    return present


def decode_hhea(data: Buffer) -> Hhea:
    """Read hhea."""
    return Hhea(*_LAYOUT.unpack_from(data))


def encode_header(header: Vhea | Hhea) -> bytes:
    """Return the bytes of vhea or hhea."""
    return _LAYOUT.pack(*header)
