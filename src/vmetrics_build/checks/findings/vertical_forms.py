"""The `vertical-forms` finding."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ...compiled.shaping import LanguageSystem, Shaper
from ...findings import Sample
from ...model.em_box import CJK_SCRIPTS
from ...rules.diagnosis import Diagnosis
from ...rules.vertical_orientation import EVERYDAY, MUST_TURN, STOPS
from ..declaration import NO_FIX, Problem, affected, declare
from ..existing_forms import find_existing_forms, vert_feature

_ONE_LANGUAGE = {"kana": "JAN ", "hang": "KOR ", "jamo": "KOR "}
_LANGUAGES_NAMED = 6
_LOWER_LEFT = 0.4  # of the cell. Traditional Chinese centres its stops, which is right too.


@declare(
    "vertical-forms",
    "warning",
    reason="Brackets, ー, 〜 or other characters that must turn stay horizontal when HarfBuzz "
    "shapes them; 、 or 。 stays in the lower left; the font has `vrt2` but no `vert`; or a "
    "language system lacks `vert`. Rare characters such as 〰 are listed only beside "
    "everyday ones.",
    remedy="Add the forms to `vert` in the source. Where they exist, the finding has the code. "
    "We never edit GSUB.",
    fix_options=NO_FIX,
    scope="forms",
)
def check(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    glyphs = diagnosis.face.glyphs
    codes = glyphs.classes.code_point
    if glyphs.is_for_another_script or not (codes >= ord(STOPS[0])).any():
        return
    nominal = {each: shaper.nominal_glyph(each) for each in MUST_TURN + STOPS}
    text = "".join(each for each, glyph in nominal.items() if glyph and glyphs.bounds.inked[glyph])
    if not text:
        return
    every = shaper.features_by_language_system()
    features = {system: tags for system, tags in every.items() if _is_used(system)}
    features = features or {LanguageSystem("DFLT"): []}
    has_vert = any("vert" in tags for tags in every.values())
    lacking = [system for system, tags in features.items() if has_vert and "vert" not in tags]
    unturned = {system: _unturned(diagnosis, shaper, text, system) for system in features}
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
    forms = find_existing_forms(shaper, offering, stay, complete=bool(lacking) or not has_vert)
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
        glyphs=affected(diagnosis, np.array(sorted({nominal[each] for each in characters}), int)),
        characters=characters,
        sample=Sample(characters),
        write_code=partial(vert_feature, shaper, forms, lacking) if forms else str,
    )


def _is_used(system: LanguageSystem) -> bool:
    """Source Han Sans also lists such pairs as Hangul in Japanese, and gives them no `vert`."""
    language = _ONE_LANGUAGE.get(system.script, system.language)
    return system.script.strip() in ("DFLT", *CJK_SCRIPTS) and system.language in ("dflt", language)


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
    named = ", ".join(map(str, systems[:_LANGUAGES_NAMED]))
    return f"{named} and {more} more" if more > 0 else named
