"""Find a face's punctuation marks as a column shows them, and the half that each one's ink fits."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints, round_half_up
from ...model.glyphs import Bounds
from ...model.variations import VerticalDeltas
from ..rules.punctuation_spacing import ROLES, Half, Role, halves_that_hold, is_full_cell
from ..rules.vertical_orientation import NEED_FORMS
from ..shape.texts import ShapedText
from .face import JudgedFace
from .ink import FaceInk


class Mark(NamedTuple):
    """A glyph that stands for punctuation in a column."""

    character: str
    role: Role
    half: Half | None  # None if the mark must keep its whole cell


class _Depths(NamedTuple):
    """How far below the top of its cell a glyph's ink begins and ends, and the cell itself."""

    top: int
    bottom: int
    advance: int


def find_marks(locations: Sequence[JudgedFace], deltas: VerticalDeltas | None) -> dict[int, Mark]:
    """Return the marks by their glyphs, in all languages. A half holds the ink at each master."""
    characters: dict[int, str] = {}
    for judged in locations:
        for shaped in _right_marks(judged):
            characters.setdefault(shaped.vertical, shaped.character)
    if not characters:
        return {}
    ink = locations[0].ink
    masters = list(_depths_at_masters(ink, deltas, np.array(list(characters), np.int64)))
    marks = {}
    for row, (glyph, character) in enumerate(characters.items()):
        role, halves = ROLES[character], []
        if is_full_cell(ink.metrics.advance.item(glyph), ink.letters.cell.advance):
            at_default, *elsewhere = (halves_that_hold(role, *depths[row]) for depths in masters)
            halves = [half for half in at_default if all(half in there for there in elsewhere)]
        marks[glyph] = Mark(character, role, halves[0] if halves else None)
    return marks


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


def _depths_at_masters(
    ink: FaceInk, deltas: VerticalDeltas | None, glyphs: Ints
) -> Iterator[list[_Depths]]:
    """Yield the depths of some glyphs at the default location, and then at each master."""

    def depths(bounds: Bounds, advance: Ints, origin: Ints) -> list[_Depths]:
        rows = np.column_stack((origin - bounds.y_max, origin - bounds.y_min, advance))
        return list(map(_Depths._make, rows.tolist()))

    advance, origin = ink.metrics.advance[glyphs], ink.metrics.origin[glyphs]
    yield depths(ink.face.glyphs.bounds.take(glyphs), advance, origin)
    if (variations := ink.face.variations) and deltas:
        for master in variations.outline_masters:
            longer = round_half_up(deltas.advance.at(master))[glyphs]
            higher = round_half_up(deltas.origin.at(master))[glyphs]
            yield depths(variations.measure(glyphs, master), advance + longer, origin + higher)
