"""Find a face's punctuation marks as a column shows them, and the half that each one's ink fits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..rules.punctuation_spacing import PARTNERS, ROLES, Half, Role, halves_that_hold, is_full_cell
from ..rules.vertical_orientation import NEED_FORMS
from ..shape.texts import ShapedText
from .face import JudgedFace
from .ink import FaceInk


class Mark(NamedTuple):
    """A glyph that stands for punctuation in a column."""

    character: str
    role: Role
    half: Half | None  # None if the mark must keep its whole cell
    partners: frozenset[int]  # the glyphs that close what this one opens, or the reverse


def find_marks(locations: Sequence[JudgedFace]) -> dict[int, Mark]:
    """Return the marks by their glyphs, in all languages. A half holds the ink at each master."""
    characters: dict[int, str] = {}
    partners: dict[int, set[int]] = defaultdict(set)
    for judged in locations:
        for shaped in _right_marks(judged):
            characters.setdefault(shaped.vertical, shaped.character)
        for glyph, partner in _bracket_pairs(judged):
            partners[glyph].add(partner)
    marks = {}
    for glyph, character in characters.items():
        role = ROLES[character]
        half = _half_that_holds(role, locations[0].ink, glyph)
        marks[glyph] = Mark(character, role, half, frozenset(partners[glyph]))
    return marks


def _half_that_holds(role: Role, face_ink: FaceInk, glyph: int) -> Half | None:
    if not is_full_cell(face_ink.metrics.advance.item(glyph), face_ink.full_cell):
        return None
    at_default, *elsewhere = (
        halves_that_hold(role, ink.top, ink.bottom, ink.advance)
        for ink, _ in face_ink.at_masters(glyph)
    )
    return next((half for half in at_default if all(half in there for there in elsewhere)), None)


def _bracket_pairs(judged: JudgedFace) -> Iterator[tuple[int, int]]:
    """Yield the glyph of each bracket in a column, with its partner's glyph in the same text."""
    glyphs = {
        (shaped.text, shaped.language, occurrence.features): shaped.vertical
        for texts in (judged.shaped.plain, judged.verdict.alternates)
        for shaped, occurrences in texts.items()
        if shaped.text in PARTNERS
        for occurrence in occurrences
    }
    for (character, language, features), glyph in glyphs.items():
        if partner := glyphs.get((PARTNERS[character], language, features)):
            yield glyph, partner


def _right_marks(judged: JudgedFace) -> Iterator[ShapedText]:
    """Yield the marks that are right in a column. A bracket without a form is not."""
    if not judged.is_cjk:
        return
    # These need no form, so they have not been shaped yet.
    others = judged.text_shaper.plain(mark for mark in ROLES if mark not in NEED_FORMS)
    for shaped in (*judged.texts, *(occurrence.shaped for occurrence in others)):
        role = ROLES.get(shaped.character)
        if role is None or shaped in judged.faults:
            continue
        is_space = role == Role.SPACE and 0 < shaped.vertical < len(judged.ink.face.glyphs)
        lacks_form = role in (Role.OPENING, Role.CLOSING) and not shaped.has_form
        if (is_space or judged.ink.has_outline(shaped.vertical)) and not lacks_form:
            yield shaped
