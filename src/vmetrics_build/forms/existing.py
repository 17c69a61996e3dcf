"""Find the vertical forms that a font has, but that text does not reach."""

import re
from collections.abc import Iterator

from ..rules.vertical_orientation import PRESENTATION_FORMS
from .survey import AAT, Shaped, Survey

_VERT_NAME = re.compile(rb"\.vert")


def find_existing_forms(survey: Survey) -> dict[Shaped, int]:
    """Return a right glyph for each faulty character that has one.

    That is the horizontal glyph itself, if only its substitute is wrong.
    """
    found: dict[Shaped, int] = {}
    for shaped, form in dict.fromkeys(_candidates(survey)):
        if (
            shaped not in found
            and not survey.fault_of(shaped._replace(shown=form))
            and (form == shaped.upright or _may_link(survey, shaped, form))
        ):
            found[shaped] = form
    return {shaped: found[shaped] for shaped in survey.faults if shaped in found}


def _may_link(survey: Survey, shaped: Shaped, form: int) -> bool:
    return survey.has_advance(form) and not survey.shares_glyph_with_letter(shaped)


def _candidates(survey: Survey) -> Iterator[tuple[Shaped, int]]:
    """Yield the glyphs that may be each character's form, the likeliest first."""
    shaper, faults = survey.shaper, list(survey.faults)
    text, tables = "".join(each.character for each in faults), shaper.font.tables
    yield from ((each, each.upright) for each in faults if each.shown != each.upright)

    # A system may give the character another design, whose form would not match this one.
    others = []
    for system, tags in survey.features.items() if faults else ():
        for feature in sorted({"vert", "vrt2"}.intersection(tags)):
            uprights = shaper.upright_glyphs(text, system)
            forms = shaper.forms(text, system, feature)
            for each, upright, form in zip(faults, uprights, forms, strict=True):
                if upright == each.upright:
                    yield each, form
                elif form != upright:
                    others.append((each, form))

    if faults and "GSUB" in tables and tables.keys() & set(AAT):
        yield from zip(faults, shaper.without("GSUB").forms(text, survey.systems[0]), strict=True)
    # Looking a name up makes HarfBuzz sort all names first.
    if faults and any(_VERT_NAME.search(tables.get(tag, b"")) for tag in ("post", "CFF ")):
        for each in faults:
            yield each, shaper.glyph_named(f"{shaper.glyph_name(each.upright)}.vert")
    for each in faults:
        if each.character in PRESENTATION_FORMS:
            yield each, shaper.nominal_glyph(PRESENTATION_FORMS[each.character])
    yield from others
