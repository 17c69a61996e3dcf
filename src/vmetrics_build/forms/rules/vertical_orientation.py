"""The table of rules: which characters need another glyph in vertical text, and which one.

No library that installs without a compiler has Unicode's Vertical_Orientation, so the small sets
are here. A test compares them with unicodedataplus.
https://www.unicode.org/reports/tr50/
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from functools import cache

from ...model.languages import CHINESE, JAPANESE, LANGUAGES, SIMPLIFIED, TRADITIONAL
from . import punctuation_ink as ink


class Need(IntEnum):
    """How much a character needs its form. The greatest need comes first."""

    EVERYDAY = auto()  # its lack is a finding
    WITH_LONG_VOWEL = auto()  # the same, if ー has a form. Chinese fonts only carry the kana.
    RARE = auto()  # even the best fonts lack some, so a finding lists it only beside others
    REFINEMENT = auto()  # well-made fonts often lack it, so only `--all` gives it


class Making(Enum):
    """How a form is made from the horizontal glyph. `plan/making.py` carries that out."""

    TURN = auto()  # a quarter turn clockwise
    MIRROR = auto()  # the same, and mirrored
    TO_CORNER = auto()  # moved to where its model is, or else to the upper right
    TO_RIGHT = auto()
    FOLLOW = auto()  # moved to the right as far as its model, and up if it is low
    TO_LOWER_RIGHT = auto()
    NUDGE = auto()  # moved a little to the right and up
    BORROW = auto()  # the form of its model
    KEEP = auto()  # the glyph itself

    @property
    def turns(self) -> bool:
        """Whether the ink changes its direction."""
        return self in (Making.TURN, Making.MIRROR)

    @property
    def only_moves(self) -> bool:
        """Whether the ink only changes its place, so that GPOS can do the same."""
        return not self.turns and self not in (Making.BORROW, Making.KEEP)


@dataclass(frozen=True, eq=False)
class Rule:
    """A class of characters.

    Attributes:
        characters: Its members.
        is_right: Judges the ink that one of them shows in a column.
        making: How the form is made, if the font has none.
        need: How much the form is needed.
        effect: What a reader sees without the form.
        languages: The languages of the text in which the rule holds.
        needed_in: If the font's main language is one of these, a refinement is an everyday need.
        is_line: Its form is centred across the column, and it may join its twin.
        models: For each member, the characters that it is judged or placed by.
        in_proof: The members that the default text of a proof shows in its last column.
    """

    characters: str
    is_right: Callable[[ink.Seen], bool]
    making: Making
    need: Need
    effect: str = ""
    languages: tuple[str, ...] = LANGUAGES
    needed_in: tuple[str, ...] = ()
    is_line: bool = False
    models: Mapping[str, str] = field(default_factory=dict)
    in_proof: str = ""

    def need_in(self, main_language: str) -> Need:
        """Return how much a font with this main language needs the form."""
        return Need.EVERYDAY if main_language in self.needed_in else self.need


STOPS = "、。，．"
CORNER_BRACKETS = "「」『』"
UNDERLINES = "＿￣"
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶㇰㇱㇲㇳㇴㇵㇶㇷㇸㇹㇺㇻㇼㇽㇾㇿ"
RARE_SMALL_KANA = "".join(
    map(chr, (0x1B132, *range(0x1B150, 0x1B153), 0x1B155, *range(0x1B164, 0x1B169)))
)
_MARKS = "：；！？"
_STOP_MODELS = dict.fromkeys("，﹐﹑", "、。") | dict.fromkeys("．﹒", "。、")
_SINGLE_CORNERS = {"‘": "「", "’": "」"}
_RARE_BRACKETS = "\u2329\u232a〖〗〘〙〚〛﹙﹚﹛﹜﹝﹞｟｠｜"

_ACROSS = "Brackets and dashes lie across the column in some apps."
_LOW_STOP = "A stop sits low in its cell, beside the next letter."
_LEFT_MARK = "A colon or a question mark sits on the left of the column instead of the right."
_LEAVES_CENTRE = "A mark leaves the centre, where Traditional Chinese has it."
_LOW_KANA = "Small kana sit low instead of on the right."
_UPRIGHT_APOSTROPHES = "Single quotation marks stay upright in Chromium."
_UPRIGHT_QUOTES = "Quotation marks stay upright in Chromium, where Chinese has corner brackets."

# A character gets its form from the first row that finds fault with it. A model comes before the
# rows that use it. Otherwise the most wanted come first, for a font that has little room left.
RULES = (
    Rule(
        CORNER_BRACKETS,
        ink.is_turned_corner,
        Making.TURN,
        Need.EVERYDAY,
        _ACROSS,
        in_proof=CORNER_BRACKETS,
    ),
    Rule(
        "（）〈〉《》【】〔〕［］｛｝",
        ink.lies_across,
        Making.TURN,
        Need.EVERYDAY,
        _ACROSS,
        in_proof="（）《》【】〔〕",
    ),
    Rule(
        "ー〜～",
        ink.runs_down,
        Making.MIRROR,
        Need.EVERYDAY,
        _ACROSS,
        is_line=True,
        in_proof="ー〜",
    ),
    Rule("、。", ink.is_placed_stop, Making.TO_CORNER, Need.EVERYDAY, _LOW_STOP, in_proof="、。"),
    Rule("、。", ink.is_raised_stop, Making.TO_CORNER, Need.REFINEMENT),
    Rule(
        "，．",
        ink.is_raised_stop,
        Making.TO_CORNER,
        Need.EVERYDAY,
        _LOW_STOP,
        models=_STOP_MODELS,
    ),
    Rule("，．", ink.follows_stops, Making.TO_CORNER, Need.REFINEMENT, models=_STOP_MODELS),
    Rule("﹐﹑﹒", ink.is_raised_stop, Making.TO_CORNER, Need.REFINEMENT, models=_STOP_MODELS),
    Rule("：", ink.has_form, Making.TURN, Need.REFINEMENT, languages=(JAPANESE,), is_line=True),
    Rule(
        "：；？",
        ink.is_placed_mark,
        Making.TO_RIGHT,
        Need.EVERYDAY,
        _LEFT_MARK,
        models=dict.fromkeys("：；？", _MARKS),
    ),
    Rule(
        "！",
        ink.is_placed_thin_mark,
        Making.TO_RIGHT,
        Need.EVERYDAY,
        _LEFT_MARK,
        models={"！": _MARKS},
    ),
    Rule(
        _MARKS,
        ink.follows_comma,
        Making.FOLLOW,
        Need.REFINEMENT,
        languages=(SIMPLIFIED,),
        models=dict.fromkeys(_MARKS, "，、。"),
    ),
    Rule(
        STOPS + _MARKS,
        ink.stays_centred,
        Making.KEEP,
        Need.RARE,
        _LEAVES_CENTRE,
        languages=(TRADITIONAL,),
    ),
    # Firefox turns these unless `vert` covers them.
    Rule("：；", ink.has_form, Making.KEEP, Need.REFINEMENT, languages=CHINESE),
    Rule(
        "“”",
        ink.is_corner_quote,
        Making.BORROW,
        Need.REFINEMENT,
        _UPRIGHT_QUOTES,
        languages=(SIMPLIFIED,),
        needed_in=(SIMPLIFIED,),
        models={"“": "『", "”": "』"},
    ),
    Rule(
        "‘’",
        ink.is_single_corner_quote,
        Making.BORROW,
        Need.REFINEMENT,
        _UPRIGHT_QUOTES,
        languages=(SIMPLIFIED,),
        needed_in=(SIMPLIFIED,),
        models=_SINGLE_CORNERS,
    ),
    Rule(
        "‘’",
        ink.is_turned_if_narrow,
        Making.TURN,
        Need.REFINEMENT,
        _UPRIGHT_APOSTROPHES,
        languages=(SIMPLIFIED,),
        needed_in=(SIMPLIFIED,),
        models=_SINGLE_CORNERS,
    ),
    Rule("―…‥＝", ink.runs_down_if_wide, Making.TURN, Need.RARE, _ACROSS, is_line=True),
    Rule(
        "—",
        ink.runs_down_if_full,
        Making.TURN,
        Need.REFINEMENT,
        _ACROSS,
        needed_in=CHINESE,
        is_line=True,
    ),
    Rule("⸺⸻", ink.runs_down_if_full, Making.TURN, Need.EVERYDAY, _ACROSS, is_line=True),
    Rule(SMALL_KANA, ink.is_moved_kana, Making.NUDGE, Need.WITH_LONG_VOWEL, _LOW_KANA),
    Rule("“”‘’", ink.has_form, Making.TURN, Need.REFINEMENT),
    Rule("—⸺⸻", ink.runs_down_if_wide, Making.TURN, Need.REFINEMENT, is_line=True),
    Rule("―…‥", ink.runs_down, Making.TURN, Need.REFINEMENT, is_line=True),
    Rule(_RARE_BRACKETS, ink.lies_across, Making.TURN, Need.RARE, _ACROSS),
    Rule("〝〞〟", ink.has_form, Making.TURN, Need.RARE, _ACROSS),
    Rule("〰", ink.runs_down, Making.MIRROR, Need.RARE, _ACROSS, is_line=True),
    Rule("゠", ink.runs_down, Making.TURN, Need.RARE, _ACROSS, is_line=True),
    Rule(UNDERLINES, ink.runs_down, Making.TURN, Need.RARE, _ACROSS),
    Rule(RARE_SMALL_KANA, ink.is_moved_kana, Making.NUDGE, Need.RARE, _LOW_KANA),
    Rule("゛゜", ink.has_form_or_is_on_right, Making.TO_LOWER_RIGHT, Need.REFINEMENT),
)

NEED_FORMS = "".join(dict.fromkeys("".join(rule.characters for rule in RULES)))
# Their rows or their models may be others in another language.
DEPEND_ON_LANGUAGE = frozenset(
    "".join(rule.characters for rule in RULES if rule.languages != LANGUAGES or rule.models)
)
SHOWN_IN_PROOF = "".join(rule.in_proof for rule in RULES)
LINES = "".join(dict.fromkeys("".join(rule.characters for rule in RULES if rule.is_line)))
# Vertical_Orientation Tr, less the colons and the quotation marks, which depend on the language.
MUST_TURN = "".join(
    rule.characters
    for rule in RULES
    if rule.making.turns
    and rule.need != Need.REFINEMENT
    and rule.is_right not in (ink.runs_down_if_wide, ink.runs_down_if_full)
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


@cache
def rules_for(character: str, language: str) -> tuple[Rule, ...]:
    """Return the rows that hold for a character in text of a language."""
    return tuple(
        rule for rule in RULES if character in rule.characters and language in rule.languages
    )


def in_order_of_need(characters: str) -> str:
    """Return each character once: those of the table in its order, and then the others."""
    known = [character for character in NEED_FORMS if character in characters]
    return "".join(dict.fromkeys([*known, *characters]))
