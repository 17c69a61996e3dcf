"""Plan what GPOS gains, once a face's cells and forms are final."""

from collections.abc import Iterable

import numpy as np

from ...model.adjustments import Adjustment
from ..rules.vertical_orientation import in_order_of_need
from .combining_marks import plan_marks
from .face import FaceWithMetrics
from .form_plan import FormPlan
from .positioning_plan import PositioningPlan
from .proportional import plan_vpal
from .spacing import plan_vchw, plan_vhal

_OLD_SYLLABLE = "\u1113\u1167"


def plan_positioning(
    original: FaceWithMetrics, face: FaceWithMetrics, forms: FormPlan | None
) -> PositioningPlan:
    """Plan the spacing of punctuation, the stacking of jamo and the places of combining marks.

    `original` is the face as it was read, and `face` has the forms of the plan `forms`.
    """
    made = forms.own_new_forms if forms else {}

    def characters_of(glyphs: Iterable[int]) -> str:
        characters = (
            made[glyph].text[0] if glyph in made else face.marks[glyph].character
            for glyph in sorted(glyphs)
        )
        return in_order_of_need("".join(characters))

    vhal, vchw = plan_vhal(face, made.keys()), plan_vchw(face, made.keys())
    vpal = plan_vpal(original, face, made)
    adjustments = {"vhal": vhal, "vpal": vpal, "vert": _stack_jamo(face)}
    spaced = {
        "vhal": characters_of(vhal),
        "vchw": characters_of(glyph for rule in vchw for glyph in rule.adjusted),
        "vpal": characters_of(vpal),
    }
    marks = plan_marks(face, forms)
    return PositioningPlan(
        adjustments={tag: values for tag, values in adjustments.items() if values},
        vchw=vchw,
        spaced={tag: characters for tag, characters in spaced.items() if characters},
        moved_marks=marks.marks,
        mark_rules=marks.rules,
        mark_scripts=marks.scripts,
        notices=marks.notices,
    )


def _stack_jamo(face: FaceWithMetrics) -> dict[int, Adjustment]:
    """Move vowels and finals back into their consonant's cell, where they are in a line."""
    jamo = np.flatnonzero(face.font.face.glyphs.trailing_jamo & (face.metrics.advance > 0))
    if not face.options.makes_forms or not len(jamo):
        return {}
    ink, shaper = face.ink, face.judged.shaper
    syllable_width, (letters_advance, letters_origin) = ink.letters_width, ink.letters_cell
    if all(map(shaper.nominal_glyph, _OLD_SYLLABLE)):
        consonant = shaper.positions(_OLD_SYLLABLE, "ltr")[0]
        syllable_width = syllable_width.starting_at(consonant.x_advance)
    adjustments = {}
    for glyph in jamo.tolist():
        advance, origin = ink.cell_of(glyph)
        adjustments[glyph] = Adjustment(
            x_placement=syllable_width / 2,
            y_placement=letters_advance + origin - letters_origin,
            y_advance=-advance,
        )
    return adjustments
