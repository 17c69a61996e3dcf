"""The `vertical-forms` finding."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ...compiled.faces import CompiledFont
from ...compiled.names import feature_names
from ...compiled.shaping import LanguageSystem, Shaper
from ...findings import Sample
from ...model.arrays import NONE
from ...rules.vertical_orientation import EVERYDAY, MUST_TURN, SMALL_KANA, STOPS, presentation_forms
from ..declaration import Problem, declare
from ..diagnosis import Diagnosis
from ..feature_code import block

_CJK_SCRIPTS = ("DFLT", "hani", "kana", "hang", "jamo", "bopo", "yi  ")
_VERT_NAME = re.compile(rb"\.vert")
_ONE_LANGUAGE = {"kana": "JAN ", "hang": "KOR ", "jamo": "KOR "}
_LANGUAGES_NAMED = 6
_LOWER_LEFT = 0.4  # of the cell. Traditional Chinese centres its stops, which is right too.


@declare(
    "vertical-forms",
    "warning",
    reason="Brackets, ー, 〜 or other characters that must turn stay horizontal when HarfBuzz "
    "shapes them; 、 or 。 stays in the lower left; the font has `vrt2` but no `vert`; or a "
    "language system lacks `vert`. "
    "Rare characters such as 〰 are listed only beside everyday ones.",
    remedy="Add the forms to `vert` in the source. Where they exist, the finding has the code. "
    "We never edit GSUB.",
    fix_options=None,
    scope="forms",
)
def check(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    glyphs = diagnosis.face.glyphs
    codes = glyphs.classes.code_point
    if glyphs.is_for_another_script or not (codes >= ord(STOPS[0])).any():
        return
    text = "".join(
        each
        for each in MUST_TURN + STOPS
        if (g := shaper.nominal_glyph(each)) and glyphs.bounds.inked[g]
    )
    if not text:
        return
    every = shaper.features_by_language_system()
    features = {system: tags for system, tags in every.items() if _is_used(system)}
    has_vert = any("vert" in tags for tags in every.values())
    # An empty list stands for a script that has languages, but no default language system.
    lacking = [
        system for system, tags in features.items() if has_vert and tags and "vert" not in tags
    ]
    unturned = {
        system: _unturned(diagnosis, shaper, text, system)
        for system in features or [LanguageSystem("DFLT")]
    }
    stay = "".join(each for each in text if any(each in found for found in unturned.values()))
    if not set(stay) & set(EVERYDAY + STOPS):
        stay = ""
    only_vrt2 = not has_vert and any("vrt2" in tags for tags in every.values())

    sentences = []
    if stay:
        systems = [system for system, found in unturned.items() if set(found) == set(stay)]
        where = f" in {_listed(systems)}" if 0 < len(systems) < len(unturned) else ""
        sentences.append(f"These characters keep their horizontal form{where}: {stay}")
    if only_vrt2:
        sentences.append("The font has `vrt2` but no `vert`, and HarfBuzz never applies `vrt2`.")
    if lacking:
        sentences.append(f"`vert` is missing from {_listed(lacking)}.")
    if not sentences:
        return

    offering = [system for system, tags in every.items() if {"vert", "vrt2"} & set(tags)]
    forms = _existing_forms(shaper, offering, stay, complete=bool(lacking) or not has_vert)
    if lacking and not stay:
        turning = "".join(each for each in text if each in forms)
        sentences.append(f"That affects {turning}" if turning else "")
    to_draw = "".join(each for each in stay if each not in forms)
    advice = ["Add the feature code below to the source."] if forms else []
    if to_draw:
        advice.append(f"Draw vertical forms for {to_draw} and add them to `vert`.")
    characters = stay or "".join(each for each in text if each in forms)
    yield Problem(
        " ".join(sentences).strip(),
        _effect(stay),
        advice=" ".join(advice) or "Add `vert` to every language system in the source.",
        glyphs=diagnosis.affected(
            np.array(sorted(set(map(shaper.nominal_glyph, characters))), int)
        ),
        characters=characters,
        sample=Sample(characters),
        write_code=partial(_feature_code, shaper, forms, lacking) if forms else str,
    )


def _is_used(system: LanguageSystem) -> bool:
    """Source Han Sans also lists such pairs as Hangul in Japanese, and gives them no `vert`."""
    language = _ONE_LANGUAGE.get(system.script, system.language)
    return system.script in _CJK_SCRIPTS and system.language in ("dflt", language)


def _unturned(diagnosis: Diagnosis, shaper: Shaper, text: str, system: LanguageSystem) -> str:
    """Return the characters that keep their glyph, and the stops that stay in the lower left."""
    horizontal, vertical = shaper.forms(text, system, "ltr"), shaper.forms(text, system)
    same = "".join(each for each in vertical if vertical[each] == horizontal.get(each))
    return "".join(
        each
        for each in same
        if each not in STOPS or _is_lower_left(diagnosis, shaper, each, system)
    )


def _is_lower_left(diagnosis: Diagnosis, shaper: Shaper, stop: str, system: LanguageSystem) -> bool:
    glyphs, now, placed = diagnosis.face.glyphs, diagnosis.repaired, shaper.shape(stop, system)[0]
    glyph, (right, up) = placed.glyph, shaper.placement(placed)
    across = (glyphs.bounds.x_min[glyph] + glyphs.bounds.x_max[glyph]) / 2 + right
    height = glyphs.bounds.y_centre[glyph] + up - (now.origin[glyph] - now.advance[glyph])
    return bool(
        across < _LOWER_LEFT * glyphs.width[glyph] and height < _LOWER_LEFT * now.advance[glyph]
    )


def _existing_forms(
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


def _feature_code(
    shaper: Shaper, forms: Mapping[str, int], lacking: Sequence[LanguageSystem]
) -> str:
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


def _effect(stay: str) -> str:
    if not stay:
        return "HarfBuzz finds the usual forms anyway, but other engines may leave them horizontal."
    effects = []
    if stay.strip(STOPS):
        effects.append("They lie across the column, unless the app turns them itself.")
    if any(stop in stay for stop in STOPS):
        effects.append("A stop sits in the lower left of its cell instead of the upper right.")
    return " ".join(effects)


def _listed(systems: Sequence[LanguageSystem]) -> str:
    more = len(systems) - _LANGUAGES_NAMED
    return ", ".join(map(str, systems[:_LANGUAGES_NAMED])) + (
        f" and {more} more" if more > 0 else ""
    )
