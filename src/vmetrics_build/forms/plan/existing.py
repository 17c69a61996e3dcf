"""Find the vertical forms that a font has, but that text does not reach."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...compiled.layout import read_forms
from ...model.arrays import NONE
from ...model.languages import LANGUAGES
from ...model.metrics import Provenance
from ...shaping.shaper import Setting, Shaper
from ..judge.face import Survey
from ..rules.punctuation_ink import distance_from_turn
from ..rules.vertical_orientation import NEED_FORMS, PRESENTATION_FORMS, RULES
from ..shape.texts import AAT, UNENCODED, Shaped

_SAME_PLACE = 0.05  # of the em-box
_SUFFIX = re.compile(rb"\.v(?:ert|form)")
_FORM_NAME = re.compile(r"(.+)\.v(?:ert|form)")
_CODE_POINT_NAME = re.compile(r"uni([0-9A-F]{4})|u([0-9A-F]{5})")


def named_forms(shaper: Shaper, source_names: Sequence[str | None] = ()) -> dict[int, int]:
    """Return each glyph for which the font has one named NAME.vert or NAME.vform, with that one.

    A source knows the names of a font that has lost them.
    """
    font, classes = shaper.font, shaper.font.face.glyphs.classes
    ids = {name: glyph for glyph, name in enumerate(source_names) if name}
    names = {glyph: name for name, glyph in ids.items()}
    # Looking a name up makes HarfBuzz sort all names first.
    is_named = any(_SUFFIX.search(font.tables.get(tag, b"")) for tag in ("post", "CFF "))
    if is_named:
        # A form may have a presentation code point, but it is no letter.
        names = shaper.glyph_names(np.flatnonzero(~classes.wide_letter).tolist()) | names
    matches = {form: it for form, name in names.items() if (it := _FORM_NAME.fullmatch(name))}
    forms = {}
    for form, match in sorted(matches.items(), key=lambda pair: pair[1][0].endswith("vert")):
        glyph = ids.get(match[1]) or (shaper.glyph_named(match[1]) if is_named else 0)
        if not glyph and (code := _CODE_POINT_NAME.fullmatch(match[1])):
            glyph = shaper.nominal_glyph(chr(int(code[1] or code[2], 16)))
        if glyph:
            forms[glyph] = form
    return forms


def unused_named_forms(survey: Survey, named: dict[int, int]) -> dict[Shaped, int]:
    """Return the named forms that no rule uses, for the glyphs that we have no fault with."""
    if not named:
        return {}
    tables, glyphs = survey.shaper.font.tables, survey.face.glyphs
    used = set(survey.rules[:, 0].tolist())
    for feature in survey.sampler.feature_tags - {"aalt"}:  # Klee One names its `vkna` kana so too
        used.update(read_forms(tables, feature, len(glyphs))[:, 1].tolist())
    # Those that show a form now keep it, and the faulty ones have other candidates too.
    settled = {each.upright for each in (*survey.faults, *survey.borrowed)}
    unused = {}
    for glyph, form in named.items():
        code = glyphs.classes.code_point.item(glyph)
        text = chr(code) if code != NONE else UNENCODED
        shaped = Shaped(text, glyph, glyph, survey.scope.main.tag)
        is_open = (
            used.isdisjoint((glyph, form))
            and glyph not in settled
            and not _is_left_over(survey, shaped, form)
        )
        if is_open and not survey.is_refused(shaped) and _is_usable(survey, shaped, form):
            unused[shaped] = form
    return unused


def find_existing_forms(survey: Survey, named: dict[int, int]) -> dict[Shaped, int]:
    """Return a right glyph for each faulty text that has one.

    That is the horizontal glyph itself, if only its substitute is wrong.
    """
    found: dict[Shaped, int] = {}
    for shaped, form in dict.fromkeys(_candidates(survey, named)):
        if shaped in found:
            continue
        if form == shaped.upright:
            if survey.faults[shaped].rule is None:
                found[shaped] = form
        elif _is_usable(survey, shaped, form) and not survey.shares_glyph_with_letter(shaped):
            found[shaped] = form
    return {shaped: found[shaped] for shaped in survey.faults if shaped in found}


def _is_left_over(survey: Survey, shaped: Shaped, form: int) -> bool:
    """Say whether we made a form for another face of a collection, and this one needs none."""
    if shaped.text not in NEED_FORMS or (shaped.upright, form) in survey.scope.trusted:
        return False
    return (survey.shaper.glyph_name(form) or "").endswith(".vform")


def _is_usable(survey: Survey, shaped: Shaped, form: int) -> bool:
    is_right = not survey.fault_of(shaped._replace(shown=form))
    return is_right and bool(survey.meter.metrics.advance[form] > 0)


def _candidates(survey: Survey, named: dict[int, int]) -> Iterator[tuple[Shaped, int]]:
    """Yield the glyphs that may be each text's form, the likeliest first."""
    shaper, faults = survey.shaper, list(survey.faults)
    if not faults:
        return
    by_name = [(each, named[each.upright]) for each in faults if each.upright in named]
    yield from (pair for pair in by_name if (pair[0].upright, pair[1]) in survey.scope.trusted)
    yield from ((each, each.upright) for each in faults if each.shown != each.upright)

    # Another language's form is no guide where the rules depend on the language.
    shared = [each for each in faults if _is_judged_by_ink(survey, each)]
    texts = [each.text for each in shared]
    # A system may give the character another design, whose form would not match this one.
    others = []
    for system, tags in survey.sampler.features.items() if shared else ():
        for feature in sorted({"vert", "vrt2"}.intersection(tags)):
            lines = shaper.upright(texts, Setting(system))
            columns = shaper.in_column(texts, Setting(system).with_feature(feature))
            for each, line, column in zip(shared, lines, columns, strict=True):
                if line[0] == each.upright:
                    yield each, column[0]
                elif column[0] != line[0] and _is_plain(survey, each):
                    others.append((each, column[0]))
    yield from _missed_by_vert(survey, shared)
    yield from _turned_by_vrt2(survey, faults)

    plain = [each for each in shared if _is_plain(survey, each)]
    tables = shaper.font.tables
    if plain and "GSUB" in tables and tables.keys() & set(AAT):
        characters = "".join(each.text for each in plain)
        forms = shaper.without("GSUB").forms(characters, survey.sampler.systems[0])
        yield from zip(plain, forms, strict=True)
    yield from (pair for pair in by_name if pair[1] not in survey.rules[:, 1] or pair[0] in shared)
    for each in plain:
        if each.character in PRESENTATION_FORMS:
            yield each, shaper.nominal_glyph(PRESENTATION_FORMS[each.character])
    yield from others


def _missed_by_vert(survey: Survey, faults: Sequence[Shaped]) -> Iterator[tuple[Shaped, int]]:
    """Yield the forms that `vert` has for glyphs which a later lookup brings in."""
    forms = dict(survey.rules.tolist())
    for each in faults:
        if each.shown == each.upright and each.upright in forms:
            yield each, forms[each.upright]


def _turned_by_vrt2(survey: Survey, faults: Sequence[Shaped]) -> Iterator[tuple[Shaped, int]]:
    """Yield the forms that `vrt2` has for the glyphs that must turn, such as a half-width one."""
    meter = survey.meter
    forms = dict(survey.vrt2_rules)
    for each in faults:
        rule, form = survey.faults[each].rule, forms.get(each.upright, 0)
        if not (rule and rule.making.turns and meter.is_inked(form)) or form in survey.rules[:, 1]:
            continue
        # A default cell would become the letters', which is too long for a narrow form.
        has_own_cell = meter.metrics.advance_from[form] != Provenance.DEFAULT
        distance = distance_from_turn(meter.ink(each.upright), meter.ink(form), meter.letters)
        if has_own_cell and distance < _SAME_PLACE:
            yield each, form


def _is_plain(survey: Survey, shaped: Shaped) -> bool:
    return len(shaped.text) == 1 and not survey.faults[shaped].is_of_alternate


def _is_judged_by_ink(survey: Survey, shaped: Shaped) -> bool:
    """Say whether the rules can tell this text's form from the one that another language has."""
    rule = survey.faults[shaped].rule
    if rule is None or rule.making.only_moves:
        return True
    return all(each.languages == LANGUAGES for each in RULES if shaped.character in each.characters)
