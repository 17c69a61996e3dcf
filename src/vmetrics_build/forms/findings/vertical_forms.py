"""The `vertical-forms` finding."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ...checks.declaration import InDiff, Problem, affected, declare
from ...findings import Sample
from ...model.languages import LANGUAGE_NAMES
from ...rules.diagnosis import Diagnosis
from ...shaping.text_style import LanguageSystem
from ..feature_code import vert_feature
from ..judge.face import JudgedFace
from ..judge.substitutes import FaultKind
from ..judge.verdict import Fault
from ..plan.choice import Choice, choose
from ..plan.named import named_forms
from ..rules.vertical_orientation import RULES, Need
from ..shape.texts import ShapedText, characters_of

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
    in_diff=InDiff.BY_FORM,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    faults = judged.faults
    if not any(_counts_alone(judged, shaped) for shaped in faults):
        return
    choice, characters = choose([judged], named_forms(judged.shaper)), characters_of(faults)
    # Feature code adds rules, so it cannot take back a wrong substitution in `vert`.
    code = {
        shaped.horizontal: form
        for shaped, form in choice.linked.items()
        if form != shaped.horizontal and not (shaped.has_form and judged.systems.has_vert)
    }
    yield Problem(
        " ".join(_sentences(judged)),
        _effect(faults),
        advice=_advice(choice, has_code=bool(code)),
        has_command=any(_counts_alone(judged, shaped) for shaped in choice.repaired),
        glyphs=affected(diagnosis, np.array(sorted({shaped.horizontal for shaped in faults}))),
        characters=characters,
        sample=Sample(characters),
        write_code=partial(_feature_code, judged, code) if code else str,
    )


def _counts_alone(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Say whether a fault is a finding by itself, rather than listed only beside others."""
    need = judged.faults[shaped].need
    if need == Need.WITH_LONG_VOWEL:
        long_vowels = (text for text in judged.shaped.plain if text.character == "ー")
        return any(map(judged.has_right_form, long_vowels))
    return need == Need.EVERYDAY


def _sentences(judged: JudgedFace) -> Iterator[str]:
    every_system = judged.systems.for_cjk
    for kind, message in _MESSAGES.items():
        faults = {shaped: fault for shaped, fault in judged.faults.items() if fault.kind == kind}
        if faults:
            faulty = {found.system for fault in faults.values() for found in fault.occurrences}
            systems = [system for system in every_system if system in faulty]
            where = f" in {_listed(systems)}" if systems != every_system else ""
            yield f"{message}{where}: {characters_of(faults)}"
    main = judged.scope.main
    by_language = [
        shaped
        for shaped, fault in judged.faults.items()
        if fault.rule and fault.rule.need == Need.REFINEMENT and not shaped.is_ligature
    ]
    if by_language and main.is_guess:
        yield (
            f"({characters_of(by_language)} must have a form in {LANGUAGE_NAMES[main.tag]}. That "
            "language is a guess, which --language overrules.)"
        )
    if not judged.systems.has_vert and "vrt2" in judged.systems.feature_tags:
        yield "The font has `vrt2` but no `vert`, and HarfBuzz never applies `vrt2`."


def _effect(faults: Mapping[ShapedText, Fault]) -> str:
    broken = [fault.rule for fault in faults.values() if fault.kind == "horizontal"]
    effects = list(dict.fromkeys(rule.effect for rule in RULES if rule in broken))
    if any(fault.kind != "horizontal" for fault in faults.values()):
        effects.insert(0, "Characters vanish from the text, or others stand in their place.")
    return " ".join(effects)


def _advice(choice: Choice, *, has_code: bool) -> str:
    advice = []
    if has_code:
        advice.append("In the source, the feature code links the forms that the font has.")
    if choice.shares_glyph:
        advice.append(
            f"Give {characters_of(choice.shares_glyph)} a glyph that no other character shares."
        )
    if choice.no_room:
        advice.append(f"The font cannot take new glyphs for {characters_of(choice.no_room)}.")
    return " ".join(advice)


def _feature_code(judged: JudgedFace, forms: Mapping[int, int]) -> str:
    """A language system that gains `vert` loses its fallback forms, so the code has those too."""
    systems, lacking = judged.systems, []
    if systems.has_vert:
        own = (system for system in systems.features if system in systems.for_cjk)
        lacking = list(filter(systems.lacks_vert, own))
    from_fallback = dict(shaped.substitution for shaped in judged.fallback_forms)
    return vert_feature(judged.shaper, {**forms, **from_fallback}, lacking)


def _listed(systems: Sequence[LanguageSystem]) -> str:
    more = len(systems) - _LANGUAGES_NAMED
    named = ", ".join(map(str, systems[:_LANGUAGES_NAMED]))
    return f"{named} and {more} more" if more > 0 else named
