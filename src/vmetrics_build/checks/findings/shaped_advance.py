"""The `shaped-advance` finding."""

import contextlib
from collections.abc import Iterator

import numpy as np

from ...errors import DamagedFontError, reading
from ...findings import Sample
from ...model.arrays import NONE, Buffer
from ...model.em_box import Cell
from ...rules.diagnosis import Diagnosis
from ...shaping.shaper import Shaper
from ...tables.layout_common import feature_lookups, has_feature_variations
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare, some_letters

# An old syllable, which Unicode has no single character for, and a modern one. Some fonts draw
# the common old syllables whole, so the last one is rare.
_SYLLABLES = ("\u1112\u119e\u11ab", "\u1112\u1161\u11ab", "\u1113\u1167\u11a8")
_SEVERAL_CELLS = 1.5
_JAMO = (  # initials, vowels and finals
    (range(0x1100, 0x115F), range(0xA960, 0xA97D)),
    (range(0x1161, 0x11A8), range(0xD7B0, 0xD7C7)),
    (range(0x11A8, 0x1200), range(0xD7CB, 0xD7FC)),
)
_PUNCTUATION = "「『（ー、。）』」「（，．）」。、・：；！？…―〜"
_MOST_SUSPECTS = 2000  # characters


@declare(
    "shaped-advance",
    "warning",
    reason="In shaped sample text, the pen moves backwards, or one Hangul syllable that is made "
    "of jamo takes several cells. The finding is an error if jamo with advance 0 print on the "
    "next syllable.",
    remedy="`fix` lengthens an advance of 0 from which GPOS takes more off, and gives jamo with "
    "advance 0 a cell. `--vertical-forms` stacks the jamo of a syllable. Correct the other cases "
    "in the `vert` feature of the source.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
    scope="text",
)
def check(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    if diagnosis.face.stored.is_complete:
        yield from _backwards(diagnosis, shaper)
        yield from _overprinted_syllables(diagnosis, shaper)
        yield from _split_syllables(diagnosis, shaper)


def _backwards(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    stored = diagnosis.face.stored.values.advance
    needed, seen = np.zeros(len(stored), np.int64), ""
    for text in filter(shaper.runs_backwards, _samples(diagnosis, shaper)):
        for placed in shaper.column(text, by_grapheme=True):
            if placed.advance < 0:
                taken = int(stored[placed.glyph]) - placed.advance
                needed[placed.glyph] = max(needed[placed.glyph], taken)
                seen = seen or placed.text
    if seen:
        now = diagnosis.repaired
        problem = Problem(
            "GPOS takes more advance off some glyphs than they have.",
            "The pen moves backwards, so the next character prints on top of an earlier one.",
            glyphs=affected(
                diagnosis, needed > 0, right=(np.maximum(now.advance, needed), now.origin)
            ),
            sample=Sample(seen.join(some_letters(diagnosis)[:3]) or seen),
        )
        if (now.advance < needed).any():
            advice = "In the source, take less off them in `vert`, or give them these advances."
            problem = problem._replace(advice=advice, has_command=False)
        yield problem


def _samples(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[str]:
    """Yield text in which the pen could move backwards. Each text has one script."""
    if not _may_adjust_advances(shaper.font.tables.get("GPOS", b"")):
        return
    glyphs, stored = diagnosis.face.glyphs, diagnosis.face.stored.values.advance
    codes = glyphs.classes.code_point
    short = stored < np.maximum(glyphs.classes.vert_reduction, diagnosis.em_box.height)
    suspects = np.sort(codes[(short | ~glyphs.spacing) & (codes > 0)])[:_MOST_SUSPECTS]
    letter = some_letters(diagnosis)[:1]
    yield letter + letter.join(map(chr, suspects.tolist())) + letter
    yield letter + "".join(filter(shaper.nominal_glyph, _PUNCTUATION)) + letter
    if glyphs.classes.vowel_or_final.any():
        yield "".join(_every_jamo(shaper))


def _every_jamo(shaper: Shaper) -> list[str]:
    """Return syllables that have every jamo, both without a final and with one."""
    initials, vowels, finals = (
        [chr(code) for block in blocks for code in block if shaper.nominal_glyph(chr(code))]
        for blocks in _JAMO
    )
    if not initials or not vowels:
        return []
    # Its partners are the last jamo, which are old ones, so that a syllable is not composed into
    # one character.
    pairs = [initial + vowels[-1] for initial in initials]
    pairs += [initials[-1] + vowel for vowel in vowels]
    closed = [pair + final for pair in pairs for final in finals[-1:]]
    closed += [pairs[-1] + final for final in finals]
    return [initials[0] + vowels[0], *pairs, *closed]


def _may_adjust_advances(gpos: Buffer) -> bool:
    """Of the features that are on in vertical text, only `vert` changes a height in practice."""
    with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
        return bool(gpos) and (has_feature_variations(gpos) or bool(feature_lookups(gpos, "vert")))
    return False  # engines drop a damaged GPOS


def _overprinted_syllables(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    glyphs, stored = diagnosis.face.glyphs, diagnosis.face.stored.values
    if not glyphs.classes.vowel_or_final.any():
        return
    # Shaping every jamo takes time, so it is done only if a glyph that may be one has no cell.
    classes = glyphs.classes
    may_be_jamo = (classes.vowel_or_final | (classes.code_point == NONE)) & ~classes.mark
    suspects = may_be_jamo & (stored.advance == 0) & (glyphs.width == 0) & (glyphs.bounds.x_min < 0)
    samples = _every_jamo(shaper) if suspects.any() else _syllables(diagnosis, shaper)
    overprinting, seen = diagnosis.overprinting_jamo.copy(), ""
    for syllable in samples:
        if found := _below_the_syllable(diagnosis, shaper, syllable):
            overprinting[found], seen = True, seen or syllable
    if not seen:
        return
    problem = Problem(
        "Vowel or final jamo lie below the cell of their Hangul syllable.",
        "They print on the next character.",
        glyphs=affected(diagnosis, overprinting),
        level="error",
        characters=seen,
        sample=Sample(seen + some_letters(diagnosis)[:1]),
    )
    if (overprinting & ~diagnosis.overprinting_jamo).any():
        advice = "In the `vert` feature of the source, move them up by the advance of a syllable."
        problem = problem._replace(advice=advice, has_command=False, level="warning")
    yield problem


def _below_the_syllable(diagnosis: Diagnosis, shaper: Shaper, syllable: str) -> list[int]:
    """Return the glyphs without width whose ink is centred past the end of a syllable."""
    glyphs, origins = diagnosis.face.glyphs, diagnosis.face.stored.values.origin
    pen, depths = 0, {}
    for placed in shaper.column(syllable):
        glyph = placed.glyph
        if placed.advance < 0:
            return []  # which is reported as such
        if glyphs.bounds.inked[glyph] and not glyphs.width[glyph]:
            _, rise = shaper.moved_by_gpos(placed)
            depths[glyph] = pen + origins[glyph] - rise - glyphs.bounds.y_centre[glyph]
        pen += placed.advance
    return [glyph for glyph, depth in depths.items() if depth > pen > 0]


def _split_syllables(diagnosis: Diagnosis, shaper: Shaper) -> Iterator[Problem]:
    cell, box, width = diagnosis.letters_cell, diagnosis.em_box, diagnosis.em_box.width
    if diagnosis.is_fitted:  # which leaves the jamo on the em-box
        cell = Cell(box.height, box.top)
    if not (cell and cell.advance):
        return
    for syllable in _syllables(diagnosis, shaper):
        cells = sum(placed.advance for placed in shaper.column(syllable)) / cell.advance
        # A font that does not join jamo in horizontal text has no fault in its vertical metrics.
        if cells > _SEVERAL_CELLS and shaper.line_width(syllable) < _SEVERAL_CELLS * width:
            record = f"<{width // 2} {cell.advance} 0 {-cell.advance}>"
            problem = Problem(
                f"A Hangul syllable of three jamo takes {round(cells)} cells instead of one.",
                "Old Hangul syllables fall apart.",
                advice="In the `vert` feature of the source, move the zero-width vowels and "
                f"finals back into the cell: `pos @VOWELS_AND_FINALS {record};`",
                has_command=False,
                characters=syllable,
                sample=Sample(syllable),
            )
            if diagnosis.face.glyphs.trailing_jamo.any():
                problem = problem._replace(
                    advice="", has_command=True, fix_options="--vertical-forms"
                )
            yield problem
            return


def _syllables(diagnosis: Diagnosis, shaper: Shaper) -> list[str]:
    if not diagnosis.face.glyphs.classes.vowel_or_final.any():  # this spares loading HarfBuzz
        return []
    return [syllable for syllable in _SYLLABLES if all(map(shaper.nominal_glyph, syllable))]
