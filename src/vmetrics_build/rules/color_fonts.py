"""Colour glyphs that have no outline of their own.

In a TrueType font, Chromium adds the top side bearing to the top of the colour ink, and HarfBuzz
adds it to the top of the empty outline. No bearing suits both.

https://source.chromium.org/chromium/chromium/src/+/main:third_party/blink/renderer/platform/fonts/opentype/open_type_vertical_data.cc
"""

from ..model.arrays import NONE, Mask
from ..model.face import Face
from ..model.glyphs import Glyphs

LEFT_WITHOUT_TABLES = (
    "no vertical tables were added, because most glyphs are colour glyphs with an empty TrueType "
    "outline, and Chromium would draw them too low; give each an outline of two points at the "
    "corners of its colour ink"
)


def is_mostly_color(glyphs: Glyphs, color: Mask) -> bool:
    """Say whether the colour glyphs outnumber the characters that have an outline."""
    plain = glyphs.bounds.inked & (glyphs.classes.code_point != NONE)
    return bool(color.sum() > plain.sum())


def is_better_without_tables(face: Face) -> bool:
    """Say whether a font has no vmtx, and would look worse in some engine if it had one."""
    if face.is_cff or face.color_ink is None or "vmtx" in face.stored.sizes:
        return False
    return is_mostly_color(face.glyphs, face.color_ink.inked)
