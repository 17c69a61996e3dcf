"""OS/2, for its typographic line metrics, its characters, code pages and longest context.

https://learn.microsoft.com/typography/opentype/spec/os2
"""

from collections.abc import Collection

from ..model.arrays import Buffer
from .binary import Record

_OS2 = Record(
    version="H",
    xAvgCharWidth="h",
    usWeightClass="H",
    usWidthClass="H",
    fsType="H",
    subscriptAndSuperscript="8h",
    yStrikeoutSize="h",
    yStrikeoutPosition="h",
    sFamilyClass="h",
    panose="10B",
    ulUnicodeRange1="L",
    ulUnicodeRange2="L",
    ulUnicodeRange3="L",
    ulUnicodeRange4="L",
    achVendID="4s",
    fsSelection="H",
    usFirstCharIndex="H",
    usLastCharIndex="H",
    sTypoAscender="h",
    sTypoDescender="h",
    sTypoLineGap="h",
    usWinAscent="H",
    usWinDescent="H",
    ulCodePageRange1="L",
    ulCodePageRange2="L",
    sxHeight="h",
    sCapHeight="h",
    usDefaultChar="H",
    usBreakChar="H",
    usMaxContext="H",
)
_VERTICAL_FORMS = 1 << 1  # bit 65 of the Unicode ranges, which is for CJK Compatibility Forms too


def decode_typo_metrics(os2: Buffer) -> tuple[int, int] | None:
    """Return sTypoAscender and sTypoDescender, or None if they are missing or unusable."""
    if not _OS2.has(os2, "sTypoDescender"):  # Apple's oldest version ends before them
        return None
    ascender, descender = _OS2.get(os2, "sTypoAscender"), _OS2.get(os2, "sTypoDescender")
    return (ascender, descender) if ascender > descender else None


def has_code_pages(os2: Buffer) -> bool:
    """Say whether the table has the fields for code pages, which version 0 lacks."""
    return _OS2.has(os2, "ulCodePageRange2") and _OS2.get(os2, "version") >= 1


def decode_code_pages(os2: Buffer) -> int:
    """Return the bits of ulCodePageRange1, or 0 for a version that has none."""
    return _OS2.get(os2, "ulCodePageRange1") if has_code_pages(os2) else 0


def with_code_pages(os2: Buffer, bits: int) -> bytes:
    """Return the table with more bits set in ulCodePageRange1, which it must have."""
    changed = bytearray(os2)
    _OS2.set(changed, ulCodePageRange1=decode_code_pages(os2) | bits)
    return bytes(changed)


def with_presentation_forms(os2: Buffer, codes: Collection[int]) -> Buffer:
    """Return the table of a font that has gained some vertical presentation forms."""
    if not _OS2.has(os2, "usLastCharIndex"):
        return os2
    changed = bytearray(os2)
    _OS2.set(
        changed,
        ulUnicodeRange3=_OS2.get(os2, "ulUnicodeRange3") | _VERTICAL_FORMS,
        usFirstCharIndex=min(_OS2.get(os2, "usFirstCharIndex"), *codes),
        usLastCharIndex=max(_OS2.get(os2, "usLastCharIndex"), *codes),
    )
    return bytes(changed)


def with_context(os2: Buffer, length: int) -> Buffer:
    """Return the table with a usMaxContext that allows for rules of this length."""
    has_field = _OS2.has(os2, "usMaxContext") and _OS2.get(os2, "version") >= 2
    if not has_field or _OS2.get(os2, "usMaxContext") >= length:
        return os2
    changed = bytearray(os2)
    _OS2.set(changed, usMaxContext=length)
    return bytes(changed)
