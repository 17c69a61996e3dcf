"""Find a face's punctuation marks as a column shows them, and the half that each one's ink fits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.arrays import Ints, round_half_up
from ...model.face import Face
from ...model.glyphs import Bounds
from ...model.metrics import ResolvedMetrics
from ...model.variations import VerticalDeltas
from ..rules.punctuation_spacing import ROLES, Half, Role, halves_that_hold, is_full_cell
from ..rules.vertical_orientation import NEED_FORMS
from ..shape.texts import Shaped
from .face import Survey


class Mark(NamedTuple):
    """A glyph that stands for punctuation in a column."""

    character: str
    role: Role
    half: Half | None  # None if it must keep its whole cell


def find_marks(surveys: list[Survey], deltas: VerticalDeltas | None) -> dict[int, Mark]:
    """Return the marks by their glyphs, in all languages. A half holds the ink at each master."""
    shown: dict[int, str] = {}
    for survey in surveys:
        for shaped in _set_well(survey):
            shown.setdefault(shaped.shown, shaped.character)
    face, metrics = surveys[0].face, surveys[0].meter.metrics
    ids, letters = np.array(list(shown), np.int64), surveys[0].meter.letters
    places = list(_at_each_master(face, metrics, deltas, ids)) if shown else []
    marks = {}
    for row, (glyph, character) in enumerate(shown.items()):
        role, halves = ROLES[character], []
        if is_full_cell(metrics.advance.item(glyph), letters.cell.advance):
            first, *others = (halves_that_hold(role, *place[row]) for place in places)
            halves = [half for half in first if all(half in each for each in others)]
        marks[glyph] = Mark(character, role, halves[0] if halves else None)
    return marks


def _set_well(survey: Survey) -> Iterator[Shaped]:
    """Yield the marks that are right in a column. A bracket without a form is not."""
    if not survey.is_cjk:
        return
    others = survey.sampler.plain(each for each in ROLES if each not in NEED_FORMS)
    for shaped in (*survey.plain, *survey.alternates, *(each.shaped for each in others)):
        role = ROLES.get(shaped.character)
        if role is None or shaped in survey.faults:
            continue
        is_space = role == Role.SPACE and 0 < shaped.shown < len(survey.face.glyphs)
        lacks_form = role in (Role.OPENING, Role.CLOSING) and shaped.shown == shaped.upright
        if (is_space or survey.meter.is_inked(shaped.shown)) and not lacks_form:
            yield shaped


def _at_each_master(
    face: Face, metrics: ResolvedMetrics, deltas: VerticalDeltas | None, ids: Ints
) -> Iterator[list[list[int]]]:
    """Yield a row for each glyph: how deep in its cell its ink begins and ends, and its advance."""

    def rows(ink: Bounds, advance: Ints, origin: Ints) -> list[list[int]]:
        return list(np.column_stack((origin - ink.y_max, origin - ink.y_min, advance)).tolist())

    advance, origin = metrics.advance[ids], metrics.origin[ids]
    yield rows(face.glyphs.bounds.take(ids), advance, origin)
    if face.variations and deltas:
        for at in face.variations.outline_masters:
            longer, higher = (round_half_up(each.at(at))[ids] for each in deltas)
            yield rows(face.variations.measure(ids, at), advance + longer, origin + higher)
