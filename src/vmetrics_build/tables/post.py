"""post, for its italic angle.

https://learn.microsoft.com/typography/opentype/spec/post
"""

from ..model.arrays import Buffer
from .binary import Record

_POST = Record(version="L", italicAngle="l")
_FIXED_ONE = 0x10000


def decode_italic_angle(post: Buffer) -> float | None:
    """Return the angle in degrees, or None if the table is missing or too short."""
    return _POST.get(post, "italicAngle") / _FIXED_ONE if _POST.has(post, "italicAngle") else None
