"""What the user must know about a plan of forms."""

from collections.abc import Iterator

from ..judge.face import Survey
from ..shape.texts import AAT, characters_of
from .choice import MOST_GLYPHS, UNEXTENDABLE, Choice
from .form_plan import FormPlan


def plan_notices(survey: Survey, choice: Choice, plan: FormPlan) -> Iterator[str]:
    """Yield the warnings for one face."""
    tables = survey.shaper.font.tables
    if "ー" in plan.made:
        yield "the new ー is a mirrored copy; in a serif or brush font, a designer should check it"
    if plan.changes_rules and not plan.drops_aat:
        for tag in filter(tables.__contains__, AAT):
            yield f"the forms are in GSUB; an engine that prefers {tag} may not use them"
    if choice.restored:
        yield f"the wrong vertical forms of {characters_of(choice.restored)} are no longer used"
    if doubtful := _doubtful(survey, plan):
        yield (
            f"the source's vertical forms of {doubtful} are used, though they do not look turned "
            "or moved; if that is on purpose, --skip-forms stops `check` from reporting them"
        )
    if shared := choice.needed(choice.shared):
        yield (
            f"no vertical form was made for {characters_of(shared)}, because another character has "
            "the same glyph and would change too"
        )
    if no_room := [each for each in choice.no_room if not choice.faults[each].is_of_alternate]:
        blocking = [tag for tag in UNEXTENDABLE if tag in tables]
        cause = (
            f"new glyphs would break the {blocking[0]} table"
            if blocking
            else f"a font can have only {MOST_GLYPHS:,} glyphs"
        )
        yield f"no vertical form was made for {characters_of(no_room)}, because {cause}"


def _doubtful(survey: Survey, plan: FormPlan) -> str:
    """Return the characters whose form we would have replaced, were it not the source's."""
    finally_shown = (
        each._replace(shown=plan.forms_for(each.language).get(each.upright, each.shown))
        for each in survey.plain
        if not survey.is_refused(each)
    )
    return characters_of(
        each
        for each in finally_shown
        if each.substitution in survey.scope.trusted and survey.broken_rule(each)
    )
