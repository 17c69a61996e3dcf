"""The `off-em-box` finding."""

from collections.abc import Iterator

from ...model.metrics import Provenance
from ...rules.precedence import resolve_metrics
from ...rules.rebasing import Rebasing
from ..declaration import Problem, declare
from ..diagnosis import Diagnosis

_OFF_EM_BOX = 0.02  # of its height


@declare(
    "off-em-box",
    "warning",
    reason="Glyphs have the compiler's sTypo fallback values, or most glyphs are more than 2% "
    "away from the em-box.",
    remedy="Use `fix --rebase` or `fix --reset`.",
    fix_options="--rebase",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    glyphs, lines, em_box, now = (
        diagnosis.face.glyphs,
        diagnosis.face.line_metrics,
        diagnosis.em_box,
        diagnosis.repaired,
    )
    fallback = lines.ascender, lines.descender
    rebased = resolve_metrics(
        glyphs,
        em_box,
        {Provenance.FONT: diagnosis.trusted},
        Rebasing(lines.fallback, lines.units_per_em),
    )
    if rebased.rebased:
        yield Problem(
            f"Glyphs have the {lines.table} values {fallback[0]}/{fallback[1]}, "
            f"not those of the em-box {em_box.top}/{em_box.bottom}.",
            "They are spaced too loosely, or sit lower or higher than the glyphs around them.",
            glyphs=diagnosis.affected(
                (rebased.advance != now.advance) | (rebased.origin != now.origin),
                right=(rebased.advance, rebased.origin),
            ),
        )
        return

    ordinary = glyphs.bounds.inked & (diagnosis.defaults[0] == em_box.height)
    slack = _OFF_EM_BOX * em_box.height
    off = (abs(now.origin - em_box.top) > slack) | (abs(now.advance - em_box.height) > slack)
    if 2 * (off & ordinary).sum() > ordinary.sum():
        yield Problem(
            f"Most glyphs are not on the em-box {em_box.top}/{em_box.bottom}.",
            "They do not line up with other fonts' glyphs in the same column.",
            advice="--rebase moves only glyphs on the sTypo fallback. If the em-box is wrong, "
            "give --em-box; if the glyphs are, use",
            fix_options="--reset",
            glyphs=diagnosis.affected(off & ordinary, right=diagnosis.defaults),
        )
