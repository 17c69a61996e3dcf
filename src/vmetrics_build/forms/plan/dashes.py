"""Join —— in a column, where a line joins the two with `liga`. A column leaves that feature off."""

from collections.abc import Iterator

from ...errors import reading
from ..judge.face import JudgedFace
from ..rules.placement import joins_twin
from ..rules.vertical_orientation import rules_for
from ..shape.texts import Occurrence, ShapedText
from .assignment import Assignment
from .choice import room_for_glyphs
from .existing import is_usable_form
from .making import length_and_advance

_DASHES = "—―"
_LONG_DASH = "⸺"
_RUN_LENGTHS = 2, 3


def join_dashes(assignment: Assignment) -> dict[str, dict[tuple[int, ...], int]]:
    """Return the ligatures that `vert` gains in each language. They are a refinement."""
    judged = assignment.face.judged
    joined: dict[str, dict[tuple[int, ...], int]] = {language: {} for language in assignment.forms}
    if not judged.scope.refinements:
        return joined
    for dash, (occurrence, *_) in judged.shaped.punctuation.items():
        form = assignment.final_glyph(dash) if dash.text in _DASHES else None
        if not form or form == dash.horizontal or judged.shaped.is_refused(dash):
            continue
        for count in _RUN_LENGTHS:
            ligature = _ligature_of_a_line(judged, occurrence, count)
            if ligature and len(judged.shaper.column(ligature.text, occurrence.style)) < count:
                continue  # a column joins them too
            if not ligature or not _leaves_gap(assignment, dash.text, form):
                continue
            if long_form := _form_of(assignment, ligature):
                joined[dash.language][(form,) * count] = long_form
    return joined


def ligatures_of_dashes(judged: JudgedFace) -> Iterator[ShapedText]:
    """Yield the glyphs that a line makes of two or three dashes."""
    for dash, (occurrence, *_) in judged.shaped.punctuation.items():
        if dash.text in _DASHES:
            ligatures = (_ligature_of_a_line(judged, occurrence, count) for count in _RUN_LENGTHS)
            yield from filter(None, ligatures)


def _ligature_of_a_line(
    judged: JudgedFace, occurrence: Occurrence, count: int
) -> ShapedText | None:
    """Return the one glyph that a line makes of some dashes, if it joins them."""
    dash = occurrence.shaped
    text = dash.text * count
    line = judged.shaper.positions(text, "ltr", occurrence.style)
    if len(line) > 1:
        return None
    glyph = line[0].glyph
    return ShapedText(text, glyph, glyph, dash.language) if judged.ink.has_outline(glyph) else None


def _leaves_gap(assignment: Assignment, character: str, form: int) -> bool:
    with reading("an outline"):
        length, advance = length_and_advance(assignment.as_planned(form), assignment.face.column)
    return not joins_twin(character, length, advance, assignment.face.ink.letters)


def _form_of(assignment: Assignment, ligature: ShapedText) -> int | None:
    """Return the form of a long dash: the planned one, the designer's, or else a new one."""
    judged = assignment.face.judged
    if planned := assignment.forms[ligature.language].get(ligature.horizontal):
        return planned
    designers = dict(judged.shaped.vert_rules.tolist()).get(ligature.horizontal)
    if designers:
        is_right = designers in assignment.new_cells or is_usable_form(judged, ligature, designers)
        return designers if is_right else None
    if len(assignment.new_glyphs.by_id) >= room_for_glyphs(judged.shaper.font):
        return None
    return assignment.assign_by_rule(ligature, rules_for(_LONG_DASH, ligature.language)[0])
