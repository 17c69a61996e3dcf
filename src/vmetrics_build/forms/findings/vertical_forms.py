"""The `vertical-forms` finding."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ...checks.declaration import Problem, affected, declare
from ...findings import Sample
from ...model.languages import LANGUAGE_NAMES
from ...rules.diagnosis import Diagnosis
from ...shaping.shaper import LanguageSystem
from ..feature_code import vert_feature
from ..judge.face import Fault, Survey
from ..judge.substitutes import FaultKind
from ..plan.choice import Choice, choose
from ..plan.existing import named_forms
from ..rules.vertical_orientation import RULES, Need
from ..shape.texts import Shaped, characters_of

_LANGUAGES_NAMED = 6
_MESSAGES: dict[FaultKind, str] = {
    "horizontal": "These characters keep their horizontal form",
    "empty": "These characters get an empty glyph",
    "missing": "These characters get a glyph that does not exist",
    "letter": "These characters turn into other characters",
}


@declare(
    "vertical-forms",
    "warning",
    reason="When HarfBuzz shapes them, the ink of brackets, ー, 〜 or a long dash still lies "
    "across the column, 、。，．：；！？ stay on the left, ，． stay low, or a character gets an "
    "empty glyph, a missing one or that of another character. In a Chinese font, a wide — counts "
    "too, and in Simplified Chinese so do “”‘’. Rare characters such as 〰 are listed only beside "
    "these. So are small kana, unless ー has a form.",
    remedy="`fix --vertical-forms` links or makes the forms. Where the font has them already, the "
    "finding also has the code for the source.",
    fix_options="--vertical-forms",
    scope="layout",
)
def check(diagnosis: Diagnosis, survey: Survey) -> Iterator[Problem]:
    faults = survey.faults
    if not any(_counts_alone(survey, shaped) for shaped in faults):
        return
    choice, characters = choose([survey], named_forms(survey.shaper)), characters_of(faults)
    # Feature code adds rules, so it cannot take back a wrong substitution in `vert`.
    code = {
        shaped.upright: form
        for shaped, form in choice.linked.items()
        if form != shaped.upright
        and (shaped.shown == shaped.upright or not survey.sampler.has_vert)
    }
    yield Problem(
        " ".join(_sentences(survey)),
        _effect(faults),
        advice=_advice(choice, has_code=bool(code)),
        has_command=any(_counts_alone(survey, shaped) for shaped in choice.cured),
        glyphs=affected(diagnosis, np.array(sorted({shaped.upright for shaped in faults}))),
        characters=characters,
        sample=Sample(characters),
        write_code=partial(_feature_code, survey, code) if code else str,
    )


def _counts_alone(survey: Survey, shaped: Shaped) -> bool:
    need = survey.faults[shaped].need
    return need == Need.EVERYDAY or (need == Need.WITH_LONG_VOWEL and survey.has_form("ー"))


def _sentences(survey: Survey) -> Iterator[str]:
    sampler = survey.sampler
    for kind, message in _MESSAGES.items():
        faults = {shaped: fault for shaped, fault in survey.faults.items() if fault.kind == kind}
        if faults:
            found = {each.setting.system for fault in faults.values() for each in fault.samples}
            systems = [system for system in sampler.systems if system in found]
            where = f" in {_listed(systems)}" if systems != sampler.systems else ""
            yield f"{message}{where}: {characters_of(faults)}"
    main = survey.scope.main
    by_language = [
        shaped
        for shaped, fault in survey.faults.items()
        if fault.rule and fault.rule.need == Need.REFINEMENT and not shaped.is_ligature
    ]
    if by_language and main.is_guess:
        yield (
            f"({characters_of(by_language)} must have a form in {LANGUAGE_NAMES[main.tag]}. That "
            "language is a guess, which --language overrules.)"
        )
    if not sampler.has_vert and "vrt2" in sampler.feature_tags:
        yield "The font has `vrt2` but no `vert`, and HarfBuzz never applies `vrt2`."


def _effect(faults: Mapping[Shaped, Fault]) -> str:
    broken = [fault.rule for fault in faults.values() if fault.kind == "horizontal"]
    effects = list(dict.fromkeys(rule.effect for rule in RULES if rule in broken))
    if any(fault.kind != "horizontal" for fault in faults.values()):
        effects.insert(0, "Characters vanish from the text, or others stand in their place.")
    return " ".join(effects)


def _advice(choice: Choice, *, has_code: bool) -> str:
    advice = []
    if has_code:
        advice.append("In the source, the feature code links the forms that the font has.")
    if choice.shared:
        advice.append(
            f"Give {characters_of(choice.shared)} a glyph that no other character shares."
        )
    if choice.no_room:
        advice.append(f"The font cannot take new glyphs for {characters_of(choice.no_room)}.")
    return " ".join(advice)


def _feature_code(survey: Survey, forms: Mapping[int, int]) -> str:
    """A system that gains `vert` stops borrowing forms, so the code has those too."""
    sampler = survey.sampler
    lacking = [each for each, tags in sampler.features.items() if "vert" not in tags]
    borrowed = {shaped.upright: shaped.shown for shaped in survey.borrowed}
    lacking = [each for each in lacking if each in sampler.systems and sampler.has_vert]
    return vert_feature(survey.shaper, {**forms, **borrowed}, lacking)


def _listed(systems: Sequence[LanguageSystem]) -> str:
    more = len(systems) - _LANGUAGES_NAMED
    named = ", ".join(map(str, systems[:_LANGUAGES_NAMED]))
    return f"{named} and {more} more" if more > 0 else named
