"""The `shaped-advance` finding."""

from collections.abc import Iterator

import numpy as np

from ...compiled.shaping import Shaper
from ...findings import Sample
from ...model.arrays import NONE
from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, Problem, affected, declare, some_letters

# An old syllable, which Unicode has no single character for, and a modern one.
_SYLLABLES = ("\u1112\u119e\u11ab", "\u1112\u1161\u11ab")
_SEVERAL_CELLS = 1.5


@declare(
    "shaped-advance",
    "warning",
    reason="After shaping, the pen moves backwards, or one Hangul syllable that is made of jamo "
    "takes several cells.",
    remedy="`fix` repairs a stored advance of 0 from which GPOS takes more off. Correct the "
    "other cases in the `vert` feature of the source.",
    fix_options=PLAIN_FIX,
    scope="text",
)
def check(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    if diagnosis.face.stored.is_complete:
        yield from _backwards(diagnosis, shaper)
        yield from _split_syllables(diagnosis, shaper)


def _backwards(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    classes, now = diagnosis.face.glyphs.classes, diagnosis.repaired
    short = diagnosis.face.stored.values.advance < classes.vert_reduction
    if not short.any():
        return
    codes = classes.code_point[short & (classes.code_point != NONE)].tolist()
    texts = [*map(chr, codes), *_syllables(diagnosis, shaper)]
    seen = [text for text in texts if any(placed.advance < 0 for placed in shaper.shape(text))]
    if seen:
        problem = Problem(
            "GPOS takes more advance off some glyphs than they have.",
            "The pen moves backwards, so the next character prints on top of an earlier one.",
            glyphs=affected(
                diagnosis,
                short,
                right=(np.maximum(now.advance, classes.vert_reduction), now.origin),
            ),
            sample=Sample(seen[0].join(some_letters(diagnosis)[:3]) or seen[0]),
        )
        if (now.advance < classes.vert_reduction).any():
            advice = "In the source, take less off them in `vert`, or give them these advances."
            problem = problem._replace(advice=advice, has_command=False)
        yield problem


def _split_syllables(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    cell, width = diagnosis.letters_cell, diagnosis.em_box.width
    for syllable in _syllables(diagnosis, shaper) if cell and cell.advance else ():
        assert cell
        cells = sum(placed.advance for placed in shaper.shape(syllable)) / cell.advance
        # A font that does not join jamo in horizontal text has no fault in its vertical metrics.
        if cells > _SEVERAL_CELLS and shaper.line_width(syllable) < _SEVERAL_CELLS * width:
            record = f"<{width // 2} {cell.advance} 0 {-cell.advance}>"
            yield Problem(
                f"A Hangul syllable of three jamo takes {round(cells)} cells instead of one.",
                "Old Hangul syllables fall apart.",
                advice="In the `vert` feature of the source, move the zero-width vowels and "
                f"finals back into the cell: `pos @VOWELS_AND_FINALS {record};`",
                has_command=False,
                characters=syllable,
                sample=Sample(syllable),
            )
            return


def _syllables(diagnosis: Diagnosis, shaper: Shaper) -> list[str]:
    codes = diagnosis.face.glyphs.classes.code_point
    if not ((codes >= 0x1160) & (codes <= 0x11FF)).any():  # this spares loading HarfBuzz
        return []
    return [syllable for syllable in _SYLLABLES if all(map(shaper.nominal_glyph, syllable))]
