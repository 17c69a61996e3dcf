"""Plan the vertical forms that the faces of a file lack."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..compiled.faces import CompiledFont
from ..compiled.outlines import open_outlines, outlines_identity
from ..compiled.shaping import Shaper
from ..errors import VMetricsError, reading
from ..model.form_plan import FormPlan, NewForm
from ..model.metrics import ResolvedMetrics
from ..model.variations import Location, VerticalDeltas
from ..rules.vertical_orientation import RULE_OF
from ..tables.layout_common import conditional_locations, has_feature_variations
from .choice import MOST_GLYPHS, UNEXTENDABLE, Choice, characters_of, choose
from .making import Grid, make_form
from .survey import AAT, Survey


class Measured(NamedTuple):
    """A face, with the cells that it is going to have."""

    font: CompiledFont
    metrics: ResolvedMetrics
    deltas: VerticalDeltas | None


def plan_forms(faces: Sequence[Measured]) -> list[FormPlan]:
    """Plan the forms of the faces of one file."""
    sharing = defaultdict(list)
    for index, face in enumerate(faces):
        sharing[outlines_identity(face.font)].append(index)
    plans: dict[int, FormPlan] = {}
    for indices in sharing.values():
        plans.update(zip(indices, _plan_together([faces[at] for at in indices]), strict=True))
    return [plans[index] for index in range(len(faces))]


def survey_everywhere(font: CompiledFont, metrics: ResolvedMetrics) -> list[Survey]:
    """Survey a face at its default location, and wherever its GSUB may choose other glyphs."""
    locations: list[Location | None] = [None]
    if font.variations and has_feature_variations(gsub := font.tables.get("GSUB", b"")):
        with reading("the GSUB table"):
            conditional = conditional_locations(gsub, len(font.variations.space.axes))
        locations += [*font.variations.locations, *(Location("", at) for at in conditional)]
    return [
        Survey(Shaper(replace(font, location=at), with_outlines=False), font.face, metrics)
        for at in locations
    ]


def require_reached(font: CompiledFont, metrics: ResolvedMetrics, plan: FormPlan) -> None:
    """Shape the new font, and refuse it if a form that it was given does not come out right."""
    wrong = (each for survey in survey_everywhere(font, metrics) for each in survey.faults)
    if lost := characters_of(each for each in wrong if each[:2] in plan.cured):
        raise VMetricsError(
            f"the font's own layout rules override the new vertical forms of {lost}; "
            "remove those rules from the source, or leave out --vertical-forms"
        )


def _plan_together(faces: Sequence[Measured]) -> list[FormPlan]:
    """Plan faces that share their outlines. They go on sharing them, and so their new forms."""
    count = len(faces[0].font.face.glyphs)
    new: dict[object, tuple[int, NewForm]] = {}
    plans, outlines = [], None
    for face in faces:
        surveys = survey_everywhere(face.font, face.metrics)
        choice, made = choose(surveys), dict[int, int]()
        for character, upright, _ in choice.to_make:
            if upright not in made:
                with reading("an outline"):
                    outlines = outlines or open_outlines(face.font)
                    outline = outlines.read(upright)
                grid = Grid.of(face.font.face, surveys[0].letters, face.deltas)
                form = make_form(character, RULE_OF[character], upright, outline, grid)
                made[upright] = new.setdefault(form[1:], (count + len(new), form))[0]
        plans.append(_plan(surveys[0], choice, made))
    if count + len(new) > MOST_GLYPHS:
        raise VMetricsError(
            f"the faces share their glyphs, and together they need {len(new)} new ones, but "
            f"there is room for {MOST_GLYPHS - count}; fix them as separate fonts"
        )
    new_forms = tuple(form for _, form in new.values())
    return [replace(plan, new_forms=new_forms) for plan in plans]


def _plan(survey: Survey, choice: Choice, made: dict[int, int]) -> FormPlan:
    font = survey.shaper.font
    count, notices = len(font.face.glyphs), tuple(_notices(font, choice))
    if not choice.cured:
        return FormPlan(count, notices=notices)
    forms = {each.upright: each.shown for each in choice.carried}
    forms |= {each.upright: form for each, form in choice.linked.items()}
    forms |= made
    wrong = {(each.upright, each.shown) for each in choice.cured}
    # A font may use ｜ as the form of a dash, which the form for ｜ must not turn back.
    for _, upright, shown in survey.replaced:
        is_turned_again = shown != upright and forms.get(shown, shown) != shown
        if upright not in forms and (is_turned_again or survey.is_listed_twice(upright, shown)):
            forms[upright] = shown
            wrong |= {(upright, form) for form in survey.listed_forms(upright)}
    made_for = characters_of(choice.to_make)
    linked_for = characters_of(
        each
        for each in (*choice.linked, *choice.carried)
        if each.character not in made_for and each not in choice.restored
    )
    return FormPlan(
        count,
        forms={glyph: form for glyph, form in forms.items() if glyph != form},
        wrong=frozenset(wrong),
        linked=linked_for,
        made=made_for,
        notices=notices,
        cured=frozenset(each[:2] for each in (*choice.cured, *choice.carried)),
    )


def _notices(font: CompiledFont, choice: Choice) -> Iterator[str]:
    tables = font.tables
    if "ー" in characters_of(choice.to_make):
        yield "the new ー is a mirrored copy; in a serif or brush font, a designer should check it"
    if choice.cured and (aat := [tag for tag in AAT if tag in tables]):
        yield f"the forms are in GSUB; an engine that prefers {aat[0]} may not use them"
    if choice.restored:
        yield f"the wrong vertical forms of {characters_of(choice.restored)} are no longer used"
    if choice.shared:
        yield (
            f"no vertical form was made for {characters_of(choice.shared)}, because a letter has "
            "the same glyph and would change too"
        )
    if choice.no_room:
        blocking = [tag for tag in UNEXTENDABLE if tag in tables]
        cause = (
            f"new glyphs would break the {blocking[0]} table"
            if blocking
            else f"a font can have only {MOST_GLYPHS:,} glyphs"
        )
        yield f"no vertical form was made for {characters_of(choice.no_room)}, because {cause}"
