"""Choose the ideographic em-box, from which the default values are derived.

https://learn.microsoft.com/typography/opentype/spec/baselinetags#ideographic-em-box
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import round_half_up
from ..model.em_box import BaselinesByScript, EmBox, EmBoxBasis, LineMetrics
from ..model.glyphs import Glyphs

_INK_DISTANCE = 0.05  # of an em


class Baselines(NamedTuple):
    """BASE's `ideo` and `idtp` on one axis."""

    ideo: int | None = None
    idtp: int | None = None


def choose_em_box(lines: LineMetrics, glyphs: Glyphs, requested: tuple[int, int] | None) -> EmBox:
    """Return the first of these that applies: the user's box, BASE, sTypo, or a centred em."""
    em = lines.units_per_em
    sides = _span(choose_baselines(lines.base.vertical), em)
    width = sides[0] - sides[1] if sides else em

    if requested:
        return EmBox(*requested, width, "option")
    if baselines := _span(choose_baselines(lines.base.horizontal), em):
        return EmBox(*baselines, width, "BASE")
    if lines.table == "sTypo" and lines.ascender - lines.descender == em:
        return EmBox(lines.ascender, lines.descender, width, "sTypo")

    centre = (lines.ascender + lines.descender) / 2
    basis: EmBoxBasis = "sTypo-centre" if lines.table == "sTypo" else "hhea-centre"
    ink = np.sort(glyphs.bounds.y_centre[glyphs.classes.ideograph & glyphs.bounds.inked])
    if len(ink):
        median = float(ink[len(ink) // 2] + ink[(len(ink) - 1) // 2]) / 2
        if abs(median - centre) > _INK_DISTANCE * em:
            centre, basis = median, "ink"
    top = round_half_up(centre + em / 2)
    return EmBox(top, top - em, width, basis)


def _span(base: Baselines, em: int) -> tuple[int, int] | None:
    """Either baseline alone implies the other, one em away."""
    if base.ideo is None:
        return None if base.idtp is None else (base.idtp, base.idtp - em)
    top = base.ideo + em if base.idtp is None else base.idtp
    return (top, base.ideo) if top > base.ideo else None


def choose_baselines(scripts: BaselinesByScript) -> Baselines:
    """Take the baselines of the script most likely to be set vertically."""
    for script in ("hani", "kana", "hang", "DFLT", *sorted(scripts)):
        if script in scripts:
            return Baselines(scripts[script].get("ideo"), scripts[script].get("idtp"))
    return Baselines()
