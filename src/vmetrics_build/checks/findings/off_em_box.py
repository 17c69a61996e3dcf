"""The `off-em-box` finding."""

from collections.abc import Iterator

from ...model.arrays import Ints
from ...model.metrics import Provenance
from ...options import Options
from ...rules.diagnosis import Diagnosis
from ...rules.em_box import differs_from_em_box
from ...rules.precedence import resolve_metrics
from ...rules.rebasing import Rebasing
from ..declaration import InDiff, Problem, affected, declare
from ..placement import (
    IN_THE_MASTERS,
    ink_prefers_em_box,
    letters_fit,
    with_reset,
)

_CHANCE = 0.1  # of the glyphs that have an origin of their own


@declare(
    "off-em-box",
    "warning",
    reason="The letters are on the em-box, but some other glyphs have the compiler's fallback. Or "
    "the letters' cell is over 2% away from the em-box, and their ink fits the em-box better. For "
    "example, the cell is 1160/-288, and the em-box is 880/-120.",
    remedy="Use `fix --rebase` or `fix --reset`.",
    fix_options="--rebase",
    in_diff=InDiff.BY_CELL,
    rank=7,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face, box, cell = diagnosis.face, diagnosis.em_box, diagnosis.letters_cell
    if cell is None:
        return
    letters_are_off = ink_prefers_em_box(diagnosis)
    if differs_from_em_box(cell, box) and not letters_are_off:
        return
    lines, now = face.line_metrics, diagnosis.repaired
    if not letters_are_off and not differs_from_em_box(lines.fallback, box):
        return
    rebasing = Rebasing(lines.fallback, lines.units_per_em)
    rebased = resolve_metrics(face.glyphs, box, {Provenance.FONT: diagnosis.trusted}, rebasing)
    moved = (rebased.advance != now.advance) | (rebased.origin != now.origin)
    most_move = 2 * (moved & face.glyphs.letters).sum() > face.glyphs.letters.sum()
    # Where origins take many values, some equal the fallback by chance.
    unusual = (now.origin != cell.origin) & face.glyphs.bounds.inked
    is_a_group = most_move or moved.sum() > _CHANCE * unusual.sum()
    if moved[1:].any() and most_move == letters_are_off and is_a_group:
        problem = Problem(
            f"Glyphs have the {lines.table} values {lines.ascender}/{lines.descender}, "
            f"not those of the em-box {box.top}/{box.bottom}.",
            _effect(now.advance[moved] - rebased.advance[moved], lines.ascender - box.top),
            glyphs=affected(diagnosis, moved, right=(rebased.advance, rebased.origin)),
        )
        if not diagnosis.can_write(rebased, Options(rebase=True)):
            problem = problem._replace(advice=IN_THE_MASTERS, has_command=False)
        yield problem
    elif letters_are_off and letters_fit(diagnosis, now.advance, now.origin):  # or it is `overlap`
        advance, origin = diagnosis.defaults
        off = face.glyphs.letters & ((now.advance != advance) | (now.origin != origin))
        problem = Problem(
            f"The letters' cells are {cell.origin}/{cell.origin - cell.advance}, but their ink "
            f"fits the em-box {box.top}/{box.bottom} better.",
            "They do not line up with another font's letters in the same column.",
            glyphs=affected(diagnosis, off, right=diagnosis.defaults),
        )
        yield with_reset(diagnosis, problem)


def _effect(extra_advance: Ints, extra_origin: int) -> str:
    if extra_advance.any():
        return f"They are spaced too {'loosely' if extra_advance.sum() > 0 else 'tightly'}."
    return f"They sit too {'low' if extra_origin > 0 else 'high'} in their cells."
