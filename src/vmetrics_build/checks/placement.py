"""Compare the letters' cells with the em-box and the ink. Several findings share this."""

from functools import partial

from ..findings import OVERRIDES, Affected
from ..model.arrays import Ints
from ..model.letter_ink import ENOUGH_LETTERS, cells_hold, sticks_out
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..rules.em_box import is_better_than
from ..rules.precedence import resolve_metrics
from .declaration import Problem
from .feature_code import vmtx_overrides

IN_THE_MASTERS = (
    "Correct the masters. Then run `vmetrics build`, or give the designspace or Glyphs file to "
    "`vmetrics fix --source`."
)


def letters_fit(diagnosis: Diagnosis, advance: Ints, origin: Ints) -> bool:
    """Say whether these cells hold the letters. Of only a few letters, half must fit."""
    glyphs, em = diagnosis.face.glyphs, diagnosis.face.line_metrics.units_per_em
    ink, cells = glyphs.letter_ink, (advance[glyphs.letters], origin[glyphs.letters])
    if len(ink) >= ENOUGH_LETTERS:
        return cells_hold(ink.bottom, ink.top, *cells, em)
    misfits = sticks_out(ink.bottom, ink.top, *cells, em) | (ink.top - ink.bottom > cells[0])
    return bool(2 * misfits.sum() <= len(ink)) or len(ink) == 1


def ink_prefers_em_box(diagnosis: Diagnosis) -> bool:
    """Say whether the ink shows that the letters would be better on the em-box than they are."""
    cell, face = diagnosis.letters_cell, diagnosis.face
    em = face.line_metrics.units_per_em
    return (
        cell is not None
        and is_better_than(diagnosis.em_box, cell, face.letter_ink, em, face.line_heights)
        and letters_fit(diagnosis, *diagnosis.defaults)
    )


def with_reset(diagnosis: Diagnosis, problem: Problem) -> Problem:
    """Offer `--reset` for a problem, if that can be done and the letters fit afterwards."""
    reset = resolve_metrics(diagnosis.face.glyphs, diagnosis.em_box, {})
    if not letters_fit(diagnosis, reset.advance, reset.origin):
        return problem._replace(has_command=False, advice="Give a taller em-box to `fix --reset`.")
    if not diagnosis.can_write(reset, Options(reset=True)):
        return problem._replace(has_command=False, advice=IN_THE_MASTERS)
    advice = "If that is not intended, give every glyph its default values with"
    return problem._replace(advice=advice, fix_options="--reset")


def with_overrides(diagnosis: Diagnosis, problem: Problem, offered: Affected) -> Problem:
    """Offer an overrides file with the right values of some glyphs, unless their values vary."""
    variations = diagnosis.face.variations
    if variations and any(deltas.varying[offered.ids].any() for deltas in variations.vertical):
        return problem._replace(has_command=False, advice=IN_THE_MASTERS)
    code = partial(vmtx_overrides, offered)
    return problem._replace(fix_options=OVERRIDES, write_code=code, offered=offered)
