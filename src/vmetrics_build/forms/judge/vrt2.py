"""Compare `vrt2` with `vert`. TeX and Windows GDI use `vrt2` alone, if the font has it."""

from collections import defaultdict
from collections.abc import Iterable

from ..rules.vertical_orientation import Need
from ..shape.texts import ShapedText
from .face import JudgedFace


def vrt2_gaps(judged: JudgedFace) -> list[ShapedText]:
    """Return the texts that get a form from `vert`, but no right one from `vrt2`.

    Without refinements, only the forms count that all languages need.
    """
    if not (judged.is_cjk and {"vert", "vrt2"} <= judged.systems.feature_tags):
        return []
    in_both = set(judged.shaped.vrt2_rules)  # as nearly all are, which spares judging them
    needed = (
        shaped
        for shaped in judged.shaped.plain
        if shaped.has_form
        and shaped.substitution not in in_both
        and shaped not in judged.faults
        and not judged.shaped.is_refused(shaped)
        and (judged.scope.refinements or _is_needed_in_all_languages(judged, shaped))
    )
    return lacking_in_vrt2(judged, needed)


def _is_needed_in_all_languages(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Even Noto CJK has one `vrt2` for all its languages."""
    rule = judged.broken_rule(shaped.without_form())
    return rule is not None and rule.need != Need.REFINEMENT


def lacking_in_vrt2(judged: JudgedFace, texts: Iterable[ShapedText]) -> list[ShapedText]:
    """Return those texts for which `vrt2` has no right form."""
    forms: dict[int, list[int]] = defaultdict(list)
    for glyph, form in judged.shaped.vrt2_rules:
        forms[glyph].append(form)

    def has_right_form(shaped: ShapedText) -> bool:
        offered = forms[shaped.horizontal]
        if not offered and len(shaped.text) == 1:  # `vrt2` may apply before `locl` does
            offered = forms[judged.shaper.nominal_glyph(shaped.text)]
        return any(not judged.fault_of(shaped.with_form(form)) for form in offered)

    return [shaped for shaped in texts if not has_right_form(shaped)]
