"""vhea and hhea, which share one layout."""

import struct
from typing import NamedTuple

from ..model import Data, Ints, Mask

_LAYOUT = struct.Struct(">L3hH6h8shH")
SIZE = _LAYOUT.size


class Header(NamedTuple):
    version: int
    ascender: int
    descender: int
    line_gap: int
    advance_max: int
    min_leading_bearing: int
    min_trailing_bearing: int
    max_extent: int
    caret_rise: int
    caret_run: int
    caret_offset: int
    reserved: bytes = bytes(8)
    data_format: int = 0
    long_count: int = 0


# The fields a designer chooses, and how long the table must be to hold each.
CHOSEN_FIELDS = {
    "version": 4,
    "ascender": 6,
    "descender": 8,
    "line_gap": 10,
    "caret_rise": 22,  # meaningless without the run
    "caret_run": 22,
    "caret_offset": 24,
}

COMPUTED_FIELDS = ("advance_max", "min_leading_bearing", "min_trailing_bearing", "max_extent")

SPEC_NAMES = {
    "vhea": ("advanceHeightMax", "minTopSideBearing", "minBottomSideBearing", "yMaxExtent"),
    "hhea": ("advanceWidthMax", "minLeftSideBearing", "minRightSideBearing", "xMaxExtent"),
}


def decode_header(data: Data) -> Header:
    """Fields past the end of a short table read as zero."""
    return Header(*_LAYOUT.unpack(bytes(data[:SIZE]).ljust(SIZE, b"\0")))


def encode_header(header: Header) -> bytes:
    return _LAYOUT.pack(*header)


def computed_fields(advance: Ints, bearing: Ints, ink_size: Ints, inked: Mask) -> dict[str, int]:
    """The four fields that follow from the glyphs. Empty ones count only for the advance."""
    extremes = [0, 0, 0]
    if inked.any():
        extent = bearing + ink_size
        extremes = [bearing[inked].min(), (advance - extent)[inked].min(), extent[inked].max()]
    return dict(zip(COMPUTED_FIELDS, map(int, [advance.max(), *extremes]), strict=True))
