"""Turn the assigned forms into the rules of `vert`, of `vrt2` and of the optional features."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ..judge.vrt2 import lacking_in_vrt2
from ..rules.characters import visible_characters
from ..shape.texts import ShapedText, characters_of
from .assignment import Assignment
from .form_plan import Forms


def vert_rules(assignment: Assignment) -> dict[str, Forms]:
    """Return the rules of `vert` for each language.

    A language also gets the rules of the others, unless they would change its own text. Most
    languages then have the same rules, and so need no language system of their own.
    """
    stay_horizontal = {
        (shaped.language, shaped.horizontal)
        for judged in assignment.face.judged_everywhere
        for shaped in judged.texts
        if assignment.final_glyph(shaped) in (None, shaped.horizontal)
    }
    return _with_rules_of_others(assignment, unless=stay_horizontal)


def vrt2_rules(assignment: Assignment, gaps: Sequence[ShapedText]) -> dict[str, Forms]:
    """Return the rules of `vrt2` for each language. `gaps` have a right form in `vert` alone."""
    in_use = {(shaped.language, shaped.horizontal) for shaped in assignment.face.judged.texts}
    right_already = _right_in_vrt2(assignment)
    rules: dict[str, Forms] = {}
    for language, forms in _with_rules_of_others(assignment, unless=in_use).items():
        from_vert = dict(shaped.substitution for shaped in gaps if shaped.language == language)
        kept = {shaped.horizontal for shaped in right_already if shaped.language == language}
        rules[language] = {
            glyph: form
            for glyph, form in {**forms, **from_vert}.items()
            if glyph != form and glyph not in kept
        }
    return rules


def rules_before_features(assignment: Assignment) -> dict[str, Forms]:
    """Return the rules of `vert` that must apply before all other lookups, for each language.

    Say that `hwid` gives （ the glyph of the ASCII (, which can have no form. Then （ must turn
    before `hwid` sees it.
    """
    choice, shaper = assignment.choice, assignment.face.judged.shaper
    characters = characters_of(
        shaped
        for shaped in (*choice.shares_glyph, *choice.no_room)
        if len(shaped.text) > 1 or choice.faults[shaped].is_of_alternate
    )
    # Plain text matters more: a dash that turned first would no longer join its twin.
    joined = {
        (shaped.character, shaped.language)
        for shaped in assignment.face.judged.shaped.punctuation
        if shaped.is_ligature and assignment.final_glyph(shaped) not in (None, shaped.horizontal)
    }
    rules: dict[str, Forms] = {}
    for language, assigned in assignment.forms.items():
        forms = {
            shaper.nominal_glyph(shaped.text): assigned.get(shaped.horizontal)
            for shaped in assignment.plain_texts(characters, language)
            if (shaped.text, language) not in joined
        }
        # Our last lookup would replace a form that has a form itself.
        rules[language] = {
            glyph: form for glyph, form in forms.items() if form and form not in assigned
        }
    return rules


def alternate_rules(
    assignment: Assignment, before_features: Mapping[str, Forms]
) -> dict[str, Forms]:
    """Return new rules for the optional features, by their tags.

    A character that turns before the features would lose its alternates. So each feature replaces
    that character's form with the form of its alternate.
    """
    judged = assignment.face.judged
    occurrences = [found for same in judged.verdict.alternates.values() for found in same]
    offer_choice = {tag for found in occurrences for tag, value in found.features if value > 1}
    rules_in_plain_text = {
        (shaped.horizontal, assignment.final_glyph(shaped)) for shaped in judged.shaped.plain
    }
    glyphs_with_form = Counter(form for _, form in rules_in_plain_text)

    rules: dict[str, dict[int, int]] = defaultdict(dict)
    for shaped, _, features, _ in occurrences:
        (tag, _), *other_features = features
        if other_features or tag in offer_choice or len(shaped.text) > 1:
            continue  # a single substitution cannot say that
        form = before_features[shaped.language].get(judged.shaper.nominal_glyph(shaped.text))
        form_of_alternate = assignment.final_glyph(shaped)
        if not form or not form_of_alternate:
            continue
        if glyphs_with_form[form] > 1:  # a borrowed form, whose owner must not follow
            continue
        # A rule for a presentation form would change horizontal text too.
        is_new = form in assignment.new_glyphs.by_id
        if is_new or not visible_characters(judged.ink.face.glyphs, np.array([form])):
            rules[tag][form] = form_of_alternate
    return dict(rules)


def _with_rules_of_others(assignment: Assignment, unless: set[tuple[str, int]]) -> dict[str, Forms]:
    """Give each language the rules of the others, except for some languages' glyphs."""
    of_all: dict[int, int] = {}
    for forms in assignment.forms.values():
        of_all = forms | of_all  # the first language that has a rule for a glyph wins
    rules: dict[str, Forms] = {}
    for language, own in assignment.forms.items():
        others = {glyph: form for glyph, form in of_all.items() if (language, glyph) not in unless}
        rules[language] = others | own
    return rules


def _right_in_vrt2(assignment: Assignment) -> set[ShapedText]:
    """Return the texts whose rule in `vrt2` stays as the designer wrote it."""
    choice, judged = assignment.choice, assignment.face.judged
    in_vrt2 = {glyph for glyph, form in judged.shaped.vrt2_rules if judged.ink.has_outline(form)}
    to_judge, right = list(choice.from_fallback), set()
    for shaped, rule in choice.to_make.items():
        if shaped.horizontal not in in_vrt2:
            continue
        if rule.making.turns:
            to_judge.append(shaped)
        elif choice.faults[shaped].is_of_alternate:
            # `vrt2` turns a half-width comma along with its letters; `vert` only moves it.
            right.add(shaped)
    return right | set(to_judge).difference(lacking_in_vrt2(judged, to_judge))
