"""head, the font header.

https://learn.microsoft.com/typography/opentype/spec/head
"""

from collections.abc import Sequence

from ..model.arrays import Buffer
from .binary import Record

HEAD = Record(
    majorVersion="H",
    minorVersion="H",
    fontRevision="l",
    checksumAdjustment="L",
    magicNumber="L",
    flags="H",
    unitsPerEm="H",
    created="q",
    modified="q",
    xMin="h",
    yMin="h",
    xMax="h",
    yMax="h",
    macStyle="H",
    lowestRecPPEM="H",
    fontDirectionHint="h",
    indexToLocFormat="h",
    glyphDataFormat="h",
)
BOX_FIELDS = ("xMin", "yMin", "xMax", "yMax")


def decode_font_box(head: Buffer) -> tuple[int, ...]:
    """Return the box around all glyphs, in the order of `BOX_FIELDS`."""
    return tuple(HEAD.get(head, name) for name in BOX_FIELDS)


def has_long_offsets(head: Buffer) -> bool:
    """Say whether loca has 32-bit offsets."""
    return bool(HEAD.get(head, "indexToLocFormat"))


def with_font_box(head: Buffer, box: Sequence[int]) -> bytes:
    """Return the table with another box around all glyphs."""
    changed = bytearray(head)
    HEAD.set(changed, **dict(zip(BOX_FIELDS, box, strict=True)))
    return bytes(changed)
