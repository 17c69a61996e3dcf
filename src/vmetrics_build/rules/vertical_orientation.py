"""The table of rules: which characters need another glyph in vertical text, and which one.

No library that installs without a compiler has Unicode's Vertical_Orientation, so the small sets
are here. A test compares them with unicodedataplus.
https://www.unicode.org/reports/tr50/
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from . import punctuation_ink as ink


class Need(Enum):
    """How much a character needs its form."""

    EVERYDAY = auto()  # its lack is a finding
    WITH_LONG_VOWEL = auto()  # the same, if ー has a form. Chinese fonts only carry the kana.
    RARE = auto()  # even the best fonts lack some, so a finding lists it only beside others


class Making(Enum):
    """How a form is made from the horizontal glyph."""

    TURN = auto()
    MIRROR = auto()  # turned, and then mirrored
    TO_CORNER = auto()
    TO_RIGHT = auto()
    NUDGE = auto()  # a little to the right and up

    @property
    def only_moves(self) -> bool:
        """Whether the ink keeps its direction, so that GPOS can do the same."""
        return self in (Making.TO_CORNER, Making.TO_RIGHT, Making.NUDGE)


class Rule(NamedTuple):
    """A class of characters."""

    characters: str
    is_right: Callable[[ink.Seen], bool]
    making: Making
    need: Need
    effect: str  # what a reader sees without the form


STOPS = "、。，．"
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ"

_ACROSS = "Brackets and dashes lie across the column in some apps."
_LOW_STOP = "A stop sits in the lower left of its cell instead of the upper right."
_LEFT_MARK = "A colon or a question mark sits on the left of the column instead of the right."
_LOW_KANA = "Small kana sit low instead of on the right."

# The most wanted come first, for a font that has room for only a few more glyphs.
RULES = (
    Rule("「」『』", ink.is_turned_corner, Making.TURN, Need.EVERYDAY, _ACROSS),
    Rule("（）〈〉《》【】〔〕［］｛｝", ink.lies_across, Making.TURN, Need.EVERYDAY, _ACROSS),
    Rule("ー〜～", ink.runs_down, Making.MIRROR, Need.EVERYDAY, _ACROSS),
    Rule(STOPS, ink.is_placed_stop, Making.TO_CORNER, Need.EVERYDAY, _LOW_STOP),
    Rule("：；！", ink.is_not_far_left, Making.TO_RIGHT, Need.EVERYDAY, _LEFT_MARK),
    Rule("？", ink.is_not_left, Making.TO_RIGHT, Need.EVERYDAY, _LEFT_MARK),
    Rule("―…‥＝", ink.runs_down_if_wide, Making.TURN, Need.RARE, _ACROSS),
    Rule(SMALL_KANA, ink.is_moved_kana, Making.NUDGE, Need.WITH_LONG_VOWEL, _LOW_KANA),
    Rule("\u2329\u232a〖〗〘〙〚〛", ink.lies_across, Making.TURN, Need.RARE, _ACROSS),
    Rule("〝〞〟", ink.has_form, Making.TURN, Need.RARE, _ACROSS),
    Rule("〰", ink.runs_down, Making.MIRROR, Need.RARE, _ACROSS),
    Rule("゠", ink.runs_down, Making.TURN, Need.RARE, _ACROSS),
    Rule("﹙﹚﹛﹜﹝﹞", ink.lies_across, Making.TURN, Need.RARE, _ACROSS),
    Rule("＿", ink.runs_down, Making.TURN, Need.RARE, _ACROSS),
    Rule("｜｟｠", ink.lies_across, Making.TURN, Need.RARE, _ACROSS),
    Rule("￣", ink.runs_down, Making.TURN, Need.RARE, _ACROSS),
)
RULE_OF = {character: rule for rule in RULES for character in rule.characters}
NEED_FORMS = "".join(RULE_OF)
# Vertical_Orientation Tr, less ： and ；. Chinese keeps those two upright.
MUST_TURN = "".join(
    character
    for character, rule in RULE_OF.items()
    if not rule.making.only_moves and rule.is_right is not ink.runs_down_if_wide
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
