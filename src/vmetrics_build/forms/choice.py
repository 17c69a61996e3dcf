"""Decide for each faulty character whether its form is linked, made or out of reach."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ..rules.vertical_orientation import NEED_FORMS
from .existing import find_existing_forms
from .survey import Shaped, Survey

MOST_GLYPHS = 0xFFFF
# These index their own data by glyph ID, in ways that new glyphs would break.
UNEXTENDABLE = ("Silf", "Zapf")


@dataclass
class Choice:
    """What `--vertical-forms` does for one face. The glyphs are its horizontal ones."""

    linked: dict[Shaped, int] = field(default_factory=dict)
    to_make: list[Shaped] = field(default_factory=list)
    shared: list[Shaped] = field(default_factory=list)  # the glyph is also a letter's
    no_room: list[Shaped] = field(default_factory=list)
    carried: list[Shaped] = field(default_factory=list)  # right so far, but not through `vert`

    @property
    def restored(self) -> list[Shaped]:
        """The characters whose horizontal glyph is right, and only lose a wrong substitute."""
        return [shaped for shaped, form in self.linked.items() if form == shaped.upright]

    @property
    def cured(self) -> list[Shaped]:
        """The faults that go away."""
        return [*self.linked, *self.to_make]


def choose(surveys: Sequence[Survey]) -> Choice:
    """Choose the forms of a face, from its surveys at one or more locations."""
    choice, tables = Choice(), surveys[0].shaper.font.tables
    room = MOST_GLYPHS - len(surveys[0].shaper.font.face.glyphs)
    room *= tables.keys().isdisjoint(UNEXTENDABLE)
    originals: set[int] = set()
    seen: set[Shaped] = set()
    for survey in surveys:
        choice.linked = find_existing_forms(survey) | choice.linked
        for shaped in survey.faults:
            if shaped in choice.linked or shaped in seen:
                continue
            seen.add(shaped)
            if survey.shares_glyph_with_letter(shaped):
                choice.shared.append(shaped)
            elif shaped.upright in originals or len(originals) < room:
                originals.add(shaped.upright)
                choice.to_make.append(shaped)
            else:
                choice.no_room.append(shaped)
        if not survey.has_vert:
            choice.carried += survey.borrowed
    return choice


def characters_of(shaped: Iterable[Shaped]) -> str:
    """Return each character once, the everyday ones first."""
    characters = dict.fromkeys(each.character for each in shaped)
    return "".join(sorted(characters, key=lambda each: NEED_FORMS.find(each) % 0x1000))
