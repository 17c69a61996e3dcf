"""The `loose-cells` finding."""

from collections.abc import Iterator

from ...findings import Sample
from ...model.letter_ink import ENOUGH_LETTERS, median
from ...rules.diagnosis import Diagnosis
from ...rules.fitted_cells import fit_cells, fittable_glyphs, gap_in_a_line, letter_sizes
from ..declaration import InDiff, Problem, declare, some_letters

# In ems:
_NARROW = 0.85
_FARTHER_APART = 0.12


@declare(
    "loose-cells",
    "warning",
    reason="The letters are narrower than 0.85 em, and the gap between two letters is over 0.12 "
    "em larger in a column than in a line, such as 280 and 70. Cells that the designer set letter "
    "by letter do not count.",
    remedy="Use `fix --fit-cells`.",
    advice="If that is not intended, fit the cells to the ink with",
    fix_options="--fit-cells",
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    glyphs, lines = diagnosis.face.glyphs, diagnosis.face.line_metrics
    letters, em = glyphs.letters, lines.units_per_em
    if len(glyphs.letter_ink) < ENOUGH_LETTERS or median(glyphs.width[letters]) >= _NARROW * em:
        return
    now = diagnosis.repaired
    in_column, in_line = (
        median((now.advance - glyphs.bounds.height)[letters]),
        gap_in_a_line(glyphs),
    )
    if in_column - in_line <= _FARTHER_APART * em or diagnosis.is_fitted:
        return
    fitted = fit_cells(glyphs, now, lines, letter_sizes(glyphs, em), fittable_glyphs(glyphs, now))
    if median((fitted.advance - now.advance)[letters]) < 0:  # most letters would get shorter cells
        yield Problem(
            f"The letters are {in_column / em:.2f} em apart in a column, but "
            f"{in_line / em:.2f} em apart in a line.",
            "Each letter floats in its cell, and words fall apart.",
            sample=Sample(some_letters(diagnosis)),
        )
