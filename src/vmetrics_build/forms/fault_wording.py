"""Put the faults of a face into words, for the finding `vertical-forms`."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ..checks.declaration import Problem, affected
from ..findings import Sample, SourceAdvice
from ..model.languages import LANGUAGE_NAMES
from ..rules.diagnosis import Diagnosis
from ..shaping.text_style import LanguageSystem
from .feature_code import vert_feature
from .judge.face import JudgedFace
from .judge.substitutes import FaultKind
from .judge.verdict import Fault
from .plan.choice import Choice, choose
from .plan.named import named_forms
from .rules.vertical_orientation import RULES
from .shape.texts import ShapedText, characters_of

_MOST_NAMED = 6
_UNTURNED = "These characters keep their horizontal form"
_WRONG_FORM = "These characters get a form that is not turned or moved as it should be"
_MISPLACED = "These characters leave their cell or their column"
_MISPLACED_AT_A_MASTER = f"{_MISPLACED} at some masters"
_OF_SUBSTITUTES: dict[FaultKind, str] = {
    "empty": "These characters get an empty glyph",
    "missing": "These characters get a glyph that does not exist",
    "letter": "These characters turn into other characters",
}
_MESSAGES = _UNTURNED, _WRONG_FORM, _MISPLACED, _MISPLACED_AT_A_MASTER, *_OF_SUBSTITUTES.values()


def describe_faults(diagnosis: Diagnosis, judged: JudgedFace, hiding: str | None) -> Problem:
    """Return what is wrong, and what repairs it. `hiding` is an AAT table that lies beside GSUB."""
    faults = judged.faults
    named = named_forms(judged.shaper)
    choice, characters = choose([judged], named), characters_of(faults)
    # Feature code adds rules, so it cannot take back a wrong substitution in `vert`.
    code = {
        shaped.horizontal: form
        for shaped, form in choice.linked.items()
        if form != shaped.horizontal
        and not faults[shaped].is_of_alternate
        and not (shaped.has_form and judged.systems.has_vert)
    }
    repaired = [shaped for shaped in choice.repaired if judged.counts_alone(shaped)]
    glyphs = {
        shaped.vertical if _is_misplaced(judged, shaped) else shaped.horizontal for shaped in faults
    }
    sentences, effects = list(_sentences(judged)), _effects(faults)
    if hiding:
        sentences.append(f"The font has `{hiding}` beside GSUB.")
        effects.append("libass prefers that table, and then turns nothing in subtitles.")
    return Problem(
        " ".join(sentences),
        " ".join(effects),
        advice=_advice(choice, has_code=bool(code)),
        has_command=bool(hiding or repaired),
        in_source=_left_to_designer(judged, repaired, _placeholders(judged, named)),
        glyphs=affected(diagnosis, np.array(sorted(glyphs), np.int64)),
        characters=characters,
        sample=Sample(characters) if characters else None,
        write_code=partial(_feature_code, judged, code) if code else str,
    )


def _sentences(judged: JudgedFace) -> Iterator[str]:
    by_message: dict[str, list[ShapedText]] = {message: [] for message in _MESSAGES}
    for shaped in judged.faults:
        by_message[_message(judged, shaped)].append(shaped)
    for message, texts in by_message.items():
        in_plain_text = [shaped for shaped in texts if not judged.faults[shaped].is_of_alternate]
        if in_plain_text:
            yield f"{message}{_in_systems(judged, in_plain_text)}: {characters_of(in_plain_text)}"
        named = characters_of(in_plain_text)
        if others := [shaped for shaped in texts if shaped.character not in named]:
            yield f"{message}{_with_features(judged, others)}: {characters_of(others)}"
    main = judged.scope.main
    by_language = [
        shaped
        for shaped, fault in judged.faults.items()
        if fault.kind != "misplaced"
        and fault.rule
        and fault.rule.needed_in
        and not shaped.is_ligature
        and not fault.is_of_alternate
    ]
    if by_language and main.is_guess:
        yield (
            f"({characters_of(by_language)} must have a form in {LANGUAGE_NAMES[main.tag]}. That "
            "language is a guess, which --language overrules.)"
        )
    if not judged.systems.has_vert and "vrt2" in judged.systems.feature_tags:
        yield "The font has `vrt2` but no `vert`, and HarfBuzz never applies `vrt2`."


def _message(judged: JudgedFace, shaped: ShapedText) -> str:
    fault = judged.faults[shaped]
    if fault.kind == "horizontal":
        return _WRONG_FORM if shaped.has_form else _UNTURNED
    if fault.kind == "misplaced":
        misplacement = judged.judge.misplacement(shaped, fault.gpos_move)
        return _MISPLACED if misplacement and misplacement.is_at_default else _MISPLACED_AT_A_MASTER
    return _OF_SUBSTITUTES[fault.kind]


def _in_systems(judged: JudgedFace, texts: Sequence[ShapedText]) -> str:
    """Name the language systems that have some faults, unless all do."""
    faulty = {found.system for shaped in texts for found in judged.faults[shaped].occurrences}
    systems = [system for system in judged.systems.for_cjk if system in faulty]
    return f" in {_listed(systems)}" if systems != judged.systems.for_cjk else ""


def _with_features(judged: JudgedFace, texts: Sequence[ShapedText]) -> str:
    """Name the optional features that bring in some faults."""
    fewest = (
        min((found.features for found in judged.faults[shaped].occurrences), key=len)
        for shaped in texts
    )
    names = {" and ".join(f"`{tag}`" for tag, _ in features) for features in fewest}
    return f" with {_listed(sorted(names))}"


def _effects(faults: Mapping[ShapedText, Fault]) -> list[str]:
    broken = [fault.broken for fault in faults.values()]
    effects = list(dict.fromkeys(rule.effect for rule in RULES if rule in broken and rule.effect))
    kinds = {fault.kind for fault in faults.values()}
    if "misplaced" in kinds:
        effects.insert(0, "A mark prints on its neighbour, or stands in the next column.")
    if not kinds.isdisjoint(_OF_SUBSTITUTES):
        effects.insert(0, "Characters vanish from the text, or others stand in their place.")
    return effects


def _is_misplaced(judged: JudgedFace, shaped: ShapedText) -> bool:
    return judged.faults[shaped].kind == "misplaced"


def _placeholders(judged: JudgedFace, named: Mapping[int, int]) -> str:
    """Return the faulty characters whose glyph NAME.vert is empty, or is not turned or moved."""
    return characters_of(
        shaped
        for shaped in judged.faults
        if (form := named.get(shaped.horizontal))
        and shaped.vertical in (shaped.horizontal, form)
        and judged.fault_of(shaped.with_form(form)) in ("empty", "horizontal")
    )


def _left_to_designer(
    judged: JudgedFace, repaired: Sequence[ShapedText], placeholders: str
) -> SourceAdvice | None:
    """Unasked, `build` and `add-forms` never move or redraw a form that a source has."""
    forms = [
        shaped for shaped in judged.faults if _is_misplaced(judged, shaped) and shaped.has_form
    ]
    if not (forms or placeholders):
        return None
    advice = f"Move the forms of {characters_of(forms)} in the source, or change their cells there."
    has_command = any(shaped not in forms for shaped in repaired)
    return SourceAdvice(advice if forms else "", has_command, placeholders)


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


def _listed(names: Sequence[LanguageSystem | str]) -> str:
    more = len(names) - _MOST_NAMED
    named = ", ".join(map(str, names[:_MOST_NAMED]))
    return f"{named} and {more} more" if more > 0 else named
