"""The `overlap` finding."""

from collections.abc import Iterator

from ...findings import Sample
from ...model.letter_ink import sticks_out
from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare, some_letters
from ..placement import letters_fit, with_reset


@declare(
    "overlap",
    "warning",
    reason="The letters' own cells do not hold them: most letters are taller than their advance, "
    "or over a tenth stick out by over 50 units. The finding is an error if the median letter is "
    "over 1.25 times as tall as its advance. For example, letters are 1800 tall in cells of 1000 "
    "after the em was scaled.",
    remedy="`fix` repairs the error, and keeps only the cells that hold their glyph and are at "
    "least as tall as the em-box. For the warning, correct the source, or use `fix --rebase` or "
    "`fix --reset`.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_CELL,
    rank=3,
    scope="locations",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    now = diagnosis.repaired
    if diagnosis.cramped.any():
        yield Problem(
            "The letters are much taller than their advances.",
            "Each letter prints over the next one.",
            glyphs=affected(diagnosis, diagnosis.cramped),
            level="error",
            sample=Sample(some_letters(diagnosis)),
        )
    elif diagnosis.letters_cell is not None and not letters_fit(diagnosis, now.advance, now.origin):
        yield _letters_stick_out(diagnosis)


def _letters_stick_out(diagnosis: Diagnosis) -> Problem:
    face, now, cell = diagnosis.face, diagnosis.repaired, diagnosis.letters_cell
    assert cell
    bounds, em = face.glyphs.bounds, face.line_metrics.units_per_em
    outside = sticks_out(bounds.y_min, bounds.y_max, now.advance, now.origin, em)
    misfits = face.glyphs.letters & (outside | (bounds.height > now.advance))
    top, bottom = face.glyphs.letter_ink.band(10)
    if top - bottom > cell.advance:
        effect = "Neighbouring letters touch or collide."
    else:
        effect = "They sit too high or too low, and run into punctuation or another font's glyphs."
    problem = Problem(
        "The letters stick out of their own cells.",
        effect,
        glyphs=affected(diagnosis, misfits, (now.advance, now.origin), diagnosis.defaults),
        sample=Sample(some_letters(diagnosis, misfits)),
    )
    problem = with_reset(diagnosis, problem)
    if problem.has_command and cell == face.line_metrics.fallback:
        problem = problem._replace(advice="", fix_options="--rebase")  # which keeps more
    return problem
