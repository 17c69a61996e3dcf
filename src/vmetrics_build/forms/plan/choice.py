"""Choose for each faulty text whether its form is linked, moved or made, or cannot be had."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...compiled.faces import CompiledFont
from ..judge.face import JudgedFace
from ..judge.verdict import Fault
from ..rules.vertical_orientation import NEED_FORMS, RULES, Making, Need, Rule
from ..shape.text_shaper import VOICING_MARKS
from ..shape.texts import ShapedText
from .existing import find_existing_forms, is_off_centre
from .named import unused_named_forms

MOST_GLYPHS = 0xFFFF
# These index their own data by glyph ID, in ways that new glyphs would break.
UNEXTENDABLE = ("Silf", "Zapf")


class FormMove(NamedTuple):
    """How a misplaced glyph is put right."""

    glyph: int
    across: bool  # its outline must move across the column
    keeps_cell: bool  # the glyph itself must not change, so only its copy gets a new cell

    @property
    def needs_copy(self) -> bool:
        """Whether the font gets a shifted copy, because a new cell is not enough."""
        return self.across or self.keeps_cell


@dataclass
class Choice:
    """What `--vertical-forms` does for each text of one face.

    Attributes:
        faults: All faults, at any location.
        linked: The faulty texts for which the font has a right glyph, with that glyph.
        to_move: The faulty texts whose glyph is only misplaced, with the way to move it.
        to_make: The faulty texts that get a form by a rule, in the order of the rules.
        shares_glyph: The faulty texts that stay so, because another character has their glyph.
        no_room: The faulty texts that stay so, because the font can take no more glyphs.
        unused_forms: The texts that have no fault, but a form that no rule uses so far.
        from_fallback: The texts that are right now, but only while the font has no `vert`.
    """

    faults: dict[ShapedText, Fault] = field(default_factory=dict)
    linked: dict[ShapedText, int] = field(default_factory=dict)
    to_move: dict[ShapedText, FormMove] = field(default_factory=dict)
    to_make: dict[ShapedText, Rule] = field(default_factory=dict)
    shares_glyph: list[ShapedText] = field(default_factory=list)
    no_room: list[ShapedText] = field(default_factory=list)
    unused_forms: dict[ShapedText, int] = field(default_factory=dict)
    from_fallback: list[ShapedText] = field(default_factory=list)

    @property
    def back_to_horizontal(self) -> list[ShapedText]:
        """The texts whose horizontal glyph is right, and that only lose a wrong substitute."""
        return [shaped for shaped, form in self.linked.items() if form == shaped.horizontal]

    @property
    def repaired(self) -> list[ShapedText]:
        """The texts whose faults go away."""
        return [*self.linked, *self.to_move, *self.to_make]

    def needed(self, texts: Iterable[ShapedText]) -> list[ShapedText]:
        """Return those faults that a user must be told about: of plain text, and no refinements."""
        return [shaped for shaped in texts if self.faults[shaped].is_needed_in_plain_text]


def choose(locations: Sequence[JudgedFace], named: dict[int, int]) -> Choice:
    """Choose the forms of a face that was judged at some locations, the default one first."""
    choice = Choice(unused_forms=unused_named_forms(locations[0], named))
    moves: dict[ShapedText, FormMove] = {}
    lacking: dict[ShapedText, Rule] = {}
    for judged in locations:
        existing = find_existing_forms(judged, named)
        for shaped, fault in judged.faults.items():
            if shaped in choice.faults:
                continue
            choice.faults[shaped] = fault
            if _would_change_others(judged, shaped, fault):
                choice.shares_glyph.append(shaped)
            elif shaped in existing.right:
                choice.linked[shaped] = existing.right[shaped]
            elif shaped in existing.misplaced:
                moves[shaped] = _way_to_move(judged, shaped, existing.misplaced[shaped])
            elif fault.rule:
                lacking[shaped] = fault.rule
        if not judged.systems.has_vert:
            choice.from_fallback += judged.fallback_forms

    def priority(shaped: ShapedText) -> tuple[bool, int]:
        return choice.faults[shaped].is_of_alternate, RULES.index(lacking[shaped])

    room, new_glyphs = room_for_glyphs(locations[0].shaper.font), set[object]()

    def finds_room(shaped: ShapedText, new_glyph: object) -> bool:
        if new_glyph not in new_glyphs and len(new_glyphs) == room:
            choice.no_room.append(shaped)
            return False
        new_glyphs.add(new_glyph)
        return True

    for shaped, move in moves.items():
        if not move.needs_copy or finds_room(shaped, move):
            choice.to_move[shaped] = move
    for shaped in sorted(lacking, key=priority):
        rule = lacking[shaped]
        needs_no_glyph = rule.making in (Making.BORROW, Making.KEEP)
        if needs_no_glyph or finds_room(shaped, (shaped.horizontal, rule)):
            choice.to_make[shaped] = rule
    return choice


def _way_to_move(judged: JudgedFace, shaped: ShapedText, glyph: int) -> FormMove:
    """A cell cannot move ink across the column, and a letter or a source keeps its own cell."""
    linked, fault = shaped.with_form(glyph), judged.faults[shaped]
    misplacement = judged.misplacement(linked)
    across = bool(misplacement and misplacement.leaves_column)
    if glyph != shaped.vertical:
        across = across or is_off_centre(judged, linked)
    # GPOS may move the glyph itself, but has no rule for a copy.
    keeps_cell = any(fault.gpos_move) or glyph in judged.scope.in_source
    keeps_cell = keeps_cell or judged.ink.face.glyphs.letters.item(glyph)
    keeps_cell = keeps_cell or judged.judge.has_chosen_cell(glyph)
    return FormMove(glyph, across, keeps_cell)


def _would_change_others(judged: JudgedFace, shaped: ShapedText, fault: Fault) -> bool:
    """Say whether the form would also replace the glyph of a character that must not get it."""
    if fault.rule is None or fault.kind == "misplaced":
        return False
    others = judged.other_characters(shaped)
    if fault.rule.making == Making.BORROW:  # one glyph cannot both open and close
        others += "".join(
            alternate.character
            for alternate in judged.verdict.alternates
            if alternate.horizontal == shaped.horizontal and alternate.character != shaped.character
        )
        return any(other in NEED_FORMS or other.isascii() for other in others)
    # libass would show the form of ( in Latin text that runs sideways.
    if fault.is_of_alternate:
        return any(other not in NEED_FORMS for other in others)
    if fault.need == Need.REFINEMENT and any(map(str.isascii, others)):
        return True
    if any(mark in others for mark in VOICING_MARKS):  # ゛ may have the glyph of U+3099
        return True
    return judged.shares_glyph_with_letter(shaped)


def room_for_glyphs(font: CompiledFont) -> int:
    """Return how many more glyphs a font can take."""
    if any(tag in font.tables for tag in UNEXTENDABLE):
        return 0
    return MOST_GLYPHS - len(font.face.glyphs)
