"""Which characters need another glyph in vertical text, and whether the ink that they get is right.

No library that installs without a compiler has Unicode's Vertical_Orientation, so the small sets
are here. A test compares them with unicodedataplus.
https://www.unicode.org/reports/tr50/
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints, commonest
from ..model.em_box import Cell, EmBox
from ..model.glyphs import Glyphs
from ..model.metrics import PartialMetrics
from .defaults import neighbours_box

# Vertical_Orientation Tr, less ： and ；. Chinese keeps those two upright.
# Even the best fonts leave some of the rare ones horizontal.
EVERYDAY = "「」『』（）〈〉《》【】〔〕［］｛｝ー〜～"
MUST_TURN = EVERYDAY + "\u2329\u232a〖〗〘〙〚〛〝〞〟〰゠﹙﹚﹛﹜﹝﹞＿｜｟｠￣"
# Engines turn these themselves, unless the text is set upright. A narrow one is for Latin text.
TURN_IF_WIDE = "―…‥＝"
MIRRORED = "ー〜～〰"
STOPS = "、。，．"
MARKS = "：；！？"
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ"
MOVED = STOPS + MARKS + SMALL_KANA  # the others turn
# The most wanted come first, for a font that has room for only a few more glyphs.
NEED_FORMS = "".join(
    dict.fromkeys(EVERYDAY + STOPS + MARKS + TURN_IF_WIDE + SMALL_KANA + MUST_TURN)
)

# Unicode's presentation forms for vertical text, which HarfBuzz uses in a font without `vert`.
# https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-shape.cc
PRESENTATION_FORMS = dict(
    zip(
        "–—‥…、。〈〉《》「」『』【】〔〕〖〗﹏！（），：；？［］＿｛｝",
        "︲︱︰︙︑︒︿﹀︽︾﹁﹂﹃﹄︻︼︹︺︗︘︴︕︵︶︐︓︔︖﹇﹈︳︷︸",
        strict=True,
    )
)

_DASHES = MIRRORED + TURN_IF_WIDE + "゠＿￣"
_CORNERS = "「」『』"  # designers draw these tall, square or wide
_QUOTES = "〝〞〟"  # and turn, mirror or only move these
_OBLONG = 1.25  # the long side of a box, over its short side
# In letters' widths or heights:
_NARROW = 0.75
_OFF_CENTRE = 0.1
_FAR_OFF_CENTRE = 0.15
_OTHER_SIZE = 0.3
_UNMOVED = 0.01
_ROOM_TO_MOVE = 0.05


class Letters(NamedTuple):
    """The grid that a font's letters make."""

    em_box: EmBox
    width: int
    cell: Cell
    model: int | None  # a letter that has this width and cell


class Ink(NamedTuple):
    """A glyph's ink box as a reader sees it: `x` and `y` lead from its cell's centre to its own."""

    glyph: int
    x: float
    y: float
    width: int
    height: int
    glyph_width: int


def letters_grid(glyphs: Glyphs, em_box: EmBox, advance: Ints, origin: Ints) -> Letters:
    """Return the width and the cell that most letters have, or else those of the em-box."""
    box = neighbours_box(
        glyphs, em_box, PartialMetrics(advance.astype(float), origin.astype(float))
    )
    widths, width = glyphs.width[glyphs.letters], em_box.width
    if len(widths) and 2 * np.count_nonzero(widths == commonest(widths)) > len(widths):
        width = commonest(widths)
    usual = glyphs.letters & (glyphs.width == width) & (advance == box.height) & (origin == box.top)
    model = int(usual.argmax()) if usual.any() else None
    return Letters(em_box, width, Cell(box.height, box.top), model)


def is_right(character: str, upright: Ink, shown: Ink, letters: Letters) -> bool:
    """Say whether the ink `shown` suits vertical text. `upright` is the horizontal glyph's."""
    width, height = letters.width, letters.em_box.height
    if character in STOPS:
        # Traditional Chinese centres its stops, which is right too.
        is_low_and_narrow = shown.y < -_OFF_CENTRE * height and shown.glyph_width < _NARROW * width
        return shown.x >= -_OFF_CENTRE * width and not is_low_and_narrow
    if character in MARKS:
        # A question mark is too wide to get as far from the centre as the others.
        return shown.x >= -(_OFF_CENTRE if character == "？" else _FAR_OFF_CENTRE) * width
    if character in SMALL_KANA:
        moved = max(abs(shown.x - upright.x), abs(shown.y - upright.y))
        right = (width - upright.width) / 2 - upright.x
        above = (height - upright.height) / 2 - upright.y
        return moved > _UNMOVED * height or max(right, above) < _ROOM_TO_MOVE * height
    if character in TURN_IF_WIDE and upright.glyph_width < _NARROW * width:
        return True
    return _is_turned(character, upright, shown)


def is_another_design(upright: Ink, shown: Ink, letters: Letters) -> bool:
    """Say whether a glyph is far from the size of the horizontal one, turned or not."""
    kept = max(abs(shown.width - upright.width), abs(shown.height - upright.height))
    turned = max(abs(shown.width - upright.height), abs(shown.height - upright.width))
    return min(kept, turned) > _OTHER_SIZE * letters.em_box.height


def _is_turned(character: str, upright: Ink, shown: Ink) -> bool:
    horizontal = _lie(upright) if character in _CORNERS else 1 if character in _DASHES else -1
    if horizontal and _lie(shown) and character not in _QUOTES:
        return _lie(shown) != horizontal
    # A square box does not show a turn, so the designer's other glyph is believed.
    return shown.glyph != upright.glyph


def _lie(ink: Ink) -> int:
    """Return 1 for a wide box, -1 for a tall one, and 0 for one that is nearly square."""
    return (ink.width > _OBLONG * ink.height) - (ink.height > _OBLONG * ink.width)
