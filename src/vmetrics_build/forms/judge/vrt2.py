"""Compare `vrt2` with `vert`. TeX and Windows GDI use `vrt2` alone, if the font has it."""

from collections import defaultdict
from collections.abc import Iterable

from ..rules.vertical_orientation import Need, Rule
from ..shape.texts import Shaped
from .face import Survey


def vrt2_gaps(survey: Survey) -> list[Shaped]:
    """Return the texts that get a needed form from `vert`, but no right one from `vrt2`."""
    if not (survey.is_cjk and {"vert", "vrt2"} <= survey.sampler.feature_tags):
        return []
    same = set(survey.vrt2_rules)  # as nearly all are, which spares judging them
    needed = (
        each
        for each in survey.plain
        if each.shown != each.upright
        and each.substitution not in same
        and each not in survey.faults
        and not survey.is_refused(each)
        and _is_needed_in_all_languages(survey.broken_rule(each._replace(shown=each.upright)))
    )
    return lacking_in_vrt2(survey, needed)


def glyphs_in_vrt2(survey: Survey) -> set[int]:
    """Return the glyphs that `vrt2` replaces with one that has ink."""
    return {glyph for glyph, form in survey.vrt2_rules if survey.meter.is_inked(form)}


def _is_needed_in_all_languages(rule: Rule | None) -> bool:
    """Even Noto CJK has one `vrt2` for all its languages."""
    return rule is not None and rule.need != Need.REFINEMENT


def lacking_in_vrt2(survey: Survey, texts: Iterable[Shaped]) -> list[Shaped]:
    """Return those texts for which `vrt2` has no right form."""
    forms: dict[int | None, list[int]] = defaultdict(list)
    for glyph, form in survey.vrt2_rules:
        forms[glyph].append(form)

    def is_right(shaped: Shaped) -> bool:
        # `vrt2` may apply before `locl` does, as `vert` may.
        own = survey.shaper.nominal_glyph(shaped.text) if len(shaped.text) == 1 else None
        offered = forms[shaped.upright] or forms[own]
        return any(not survey.fault_of(shaped._replace(shown=form)) for form in offered)

    return [each for each in texts if not is_right(each)]
