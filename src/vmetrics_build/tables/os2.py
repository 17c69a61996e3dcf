"""OS/2, for its typographic line metrics and its code pages.

https://learn.microsoft.com/typography/opentype/spec/os2
"""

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
    ulUnicodeRange="4L",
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
)


def decode_typo_metrics(os2: Buffer) -> tuple[int, int] | None:
    """Return sTypoAscender and sTypoDescender, or None if they are missing or unusable."""
    if not _OS2.has(os2, "sTypoDescender"):  # Apple's oldest version ends before them
        return None
    ascender, descender = _OS2.get(os2, "sTypoAscender"), _OS2.get(os2, "sTypoDescender")
    return (ascender, descender) if ascender > descender else None


def decode_code_pages(os2: Buffer) -> int:
    """Return the bits of ulCodePageRange1, or 0 for a version that has none."""
    return _OS2.get(os2, "ulCodePageRange1") if _OS2.has(os2, "ulCodePageRange1") else 0
