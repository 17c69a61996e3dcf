"""Find the vertical forms that a font has but does not use, and write the code that uses them."""

import re
from collections.abc import Mapping, Sequence

from ..compiled.faces import CompiledFont
from ..compiled.names import feature_names
from ..compiled.shaping import LanguageSystem, Shaper
from ..model.arrays import NONE
from ..rules.vertical_orientation import MUST_TURN, SMALL_KANA, STOPS, presentation_forms
from .feature_code import block

_VERT_NAME = re.compile(rb"\.vert")


def find_existing_forms(
    shaper: Shaper, systems: list[LanguageSystem], stay: str, *, complete: bool
) -> dict[str, int]:
    """Find vertical forms that the font has already.

    A `complete` feature also needs those that HarfBuzz now finds by itself, because it stops
    looking for presentation forms as soon as a font has `vert`.
    """
    presentation = presentation_forms()
    wanted = dict.fromkeys([*MUST_TURN, *STOPS, *SMALL_KANA, *presentation] if complete else stay)
    nominal = {each: glyph for each in wanted if (glyph := shaper.nominal_glyph(each))}
    text = "".join(nominal)
    offered = []
    for system in systems:
        horizontal = shaper.forms(text, system, "ltr")
        turned = shaper.forms(text, system, feature="vrt2")
        offered.append(
            {each: glyph for each, glyph in turned.items() if glyph != horizontal.get(each)}
        )
    # Looking a name up makes HarfBuzz sort all names first.
    has_vert_names = any(
        _VERT_NAME.search(shaper.font.tables.get(tag, b"")) for tag in ("post", "CFF ")
    )
    forms = {}
    for character, own in nominal.items():
        candidates = (
            *(each.get(character, 0) for each in offered),
            shaper.nominal_glyph(presentation[character]) if character in presentation else 0,
            shaper.glyph_named(f"{shaper.glyph_name(own)}.vert") if has_vert_names else 0,
        )
        count = len(shaper.font.face.glyphs)
        if form := next((glyph for glyph in candidates if 0 < glyph < count and glyph != own), 0):
            forms[character] = form
    return forms


def vert_feature(
    shaper: Shaper, forms: Mapping[str, int], lacking: Sequence[LanguageSystem]
) -> str:
    """Return the feature code for these forms. It also adds them to the `lacking` systems."""

    def name(glyph: int) -> str:
        return feature_names([shaper.glyph_name(glyph) or _made_up_name(shaper.font, glyph)])[0]

    pairs = {shaper.nominal_glyph(character): form for character, form in forms.items()}
    rules = [f"sub {name(glyph)} by {name(form)};" for glyph, form in pairs.items()]
    if not lacking:
        return block("feature", "vert", rules)
    uses = [
        f"script {script.strip()}; language {language.strip()}; lookup VERTICAL_FORMS;"
        for script, language in lacking
    ]
    lookup = block("lookup", "VERTICAL_FORMS", rules)
    return f"{lookup}\n{block('feature', 'vert', ['lookup VERTICAL_FORMS;', *uses])}"


def _made_up_name(font: CompiledFont, glyph: int) -> str:
    """Return fontTools' name for a nameless glyph, without waiting for it to name them all."""
    code = int(font.face.glyphs.classes.code_point[glyph])
    if "CFF " in font.tables:  # its CID
        return font.names(glyph)
    if code == NONE:
        return f"glyph{glyph:05d}"
    from fontTools.agl import UV2AGL

    return str(UV2AGL.get(code, f"uni{code:04X}"))
