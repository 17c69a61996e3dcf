"""What the user must know about a plan of forms."""

from collections.abc import Iterator

from ...shaping.font_view import AAT
from ..judge.face import JudgedFace
from ..rules.vertical_orientation import NEED_FORMS
from ..shape.texts import ShapedText, characters_of
from .choice import MOST_GLYPHS, UNEXTENDABLE, Choice
from .form_plan import FormPlan


def plan_notices(judged: JudgedFace, choice: Choice, plan: FormPlan) -> Iterator[str]:
    """Yield the warnings for one face."""
    tables = judged.shaper.font.tables
    if "ー" in plan.made:
        yield "the new ー is a mirrored copy; in a serif or brush font, a designer should check it"
    if plan.changes_rules and not plan.drops_aat:
        for tag in AAT:
            if tag in tables:
                yield f"the forms are in GSUB; an engine that prefers {tag} may not use them"
    if choice.back_to_horizontal:
        characters = characters_of(choice.back_to_horizontal)
        yield f"the wrong vertical forms of {characters} are no longer used"
    if doubtful := _doubtful(judged, plan):
        yield (
            f"the source's vertical forms of {doubtful} are used, though they do not look turned "
            "or moved; if that is on purpose, --skip-forms stops `check` from reporting them"
        )
    if misplaced := _left_in_place(judged, plan):
        yield (
            f"the vertical forms of {misplaced} leave their cell or their column, but stay where "
            "the source or the overrides put them; move them there"
        )
    if shared := choice.needed(choice.shares_glyph):
        yield (
            f"no vertical form was made for {characters_of(shared)}, because another character has "
            "the same glyph and would change too"
        )
    if no_room := [
        shaped for shaped in choice.no_room if not choice.faults[shaped].is_of_alternate
    ]:
        blocking = [tag for tag in UNEXTENDABLE if tag in tables]
        cause = (
            f"new glyphs would break the {blocking[0]} table"
            if blocking
            else f"a font can have only {MOST_GLYPHS:,} glyphs"
        )
        yield f"no vertical form was made for {characters_of(no_room)}, because {cause}"


def _doubtful(judged: JudgedFace, plan: FormPlan) -> str:
    """Return the characters whose form we would have replaced, were it not the source's."""
    return characters_of(
        shaped
        for shaped in _as_planned(judged, plan)
        if shaped.substitution in judged.scope.trusted and judged.broken_rule(shaped)
    )


def _left_in_place(judged: JudgedFace, plan: FormPlan) -> str:
    """Return the characters whose form we would have moved, had nobody chosen its place."""
    return characters_of(
        shaped
        for shaped in _as_planned(judged, plan)
        if shaped.has_form
        and shaped.character in NEED_FORMS
        and judged.ink.has_outline(shaped.vertical)
        and (misplacement := judged.misplacement(shaped))
        and judged.judge.stays_in_place(shaped, misplacement)
    )


def _as_planned(judged: JudgedFace, plan: FormPlan) -> Iterator[ShapedText]:
    for shaped in judged.shaped.plain:
        if not judged.shaped.is_refused(shaped):
            forms = plan.forms_for(shaped.language)
            yield shaped.with_form(forms.get(shaped.horizontal, shaped.vertical))
