"""Decide for each faulty text whether its form is linked, made or out of reach."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..judge.face import Fault, Survey
from ..rules.vertical_orientation import NEED_FORMS, RULES, Making, Need, Rule
from ..shape.texts import Shaped
from .existing import find_existing_forms, unused_named_forms

MOST_GLYPHS = 0xFFFF
# These index their own data by glyph ID, in ways that new glyphs would break.
UNEXTENDABLE = ("Silf", "Zapf")


@dataclass
class Choice:
    """What `--vertical-forms` does for one face."""

    faults: dict[Shaped, Fault] = field(default_factory=dict)  # at any location
    linked: dict[Shaped, int] = field(default_factory=dict)
    to_make: dict[Shaped, Rule] = field(default_factory=dict)  # in the order of the rules
    named: dict[Shaped, int] = field(default_factory=dict)  # linked, though nothing was wrong
    carried: list[Shaped] = field(default_factory=list)  # right so far, but not through `vert`
    shared: list[Shaped] = field(default_factory=list)  # the glyph is also another character's
    no_room: list[Shaped] = field(default_factory=list)

    @property
    def restored(self) -> list[Shaped]:
        """The texts whose horizontal glyph is right, and that only lose a wrong substitute."""
        return [shaped for shaped, form in self.linked.items() if form == shaped.upright]

    @property
    def cured(self) -> list[Shaped]:
        """The faults that go away."""
        return [*self.linked, *self.to_make]

    def needed(self, shaped: Iterable[Shaped]) -> list[Shaped]:
        """Return those faults that a user must be told about: of plain text, and no refinements."""
        faults = ((each, self.faults[each]) for each in shaped)
        return [
            each for each, it in faults if it.need != Need.REFINEMENT and not it.is_of_alternate
        ]


def choose(surveys: Sequence[Survey], named: dict[int, int]) -> Choice:
    """Choose the forms of a face, from its surveys at one or more locations."""
    choice = Choice(named=unused_named_forms(surveys[0], named))
    unlinked: dict[Shaped, Rule] = {}
    for survey in surveys:
        existing = find_existing_forms(survey, named)
        for shaped, fault in survey.faults.items():
            if shaped in choice.faults:
                continue
            choice.faults[shaped] = fault
            if _would_change_others(survey, shaped, fault):
                choice.shared.append(shaped)
            elif shaped in existing:
                choice.linked[shaped] = existing[shaped]
            elif fault.rule:
                unlinked[shaped] = fault.rule
        if not survey.sampler.has_vert:
            choice.carried += survey.borrowed

    def priority(shaped: Shaped) -> tuple[bool, int]:
        return choice.faults[shaped].is_of_alternate, RULES.index(unlinked[shaped])

    room, new_glyphs = _room(surveys[0]), set[tuple[int, Rule]]()
    for shaped in sorted(unlinked, key=priority):
        rule = unlinked[shaped]
        if rule.making not in (Making.BORROW, Making.KEEP):
            if (shaped.upright, rule) not in new_glyphs and len(new_glyphs) == room:
                choice.no_room.append(shaped)
                continue
            new_glyphs.add((shaped.upright, rule))
        choice.to_make[shaped] = rule
    return choice


def _would_change_others(survey: Survey, shaped: Shaped, fault: Fault) -> bool:
    """Say whether the form would also replace the glyph of a character that must not get it."""
    if fault.rule is None:
        return False
    others = survey.other_characters(shaped)
    if fault.rule.making == Making.BORROW:  # one glyph cannot both open and close
        twins = {each.character for each in survey.alternates if each.upright == shaped.upright}
        others += "".join(twins - {shaped.character})
        return any(each in fault.rule.characters or each.isascii() for each in others)
    # libass would show the form of ( in Latin text that runs sideways.
    if fault.is_of_alternate:
        return any(each not in NEED_FORMS for each in others)
    if fault.need == Need.REFINEMENT and any(map(str.isascii, others)):
        return True
    return survey.shares_glyph_with_letter(shaped)


def _room(survey: Survey) -> int:
    font = survey.shaper.font
    if any(tag in font.tables for tag in UNEXTENDABLE):
        return 0
    return MOST_GLYPHS - len(font.face.glyphs)
