"""Choose the ideographic em-box, which every default hangs from."""

import math

import numpy as np

from .model import Baselines, EmBox, Glyphs, Lines

BASES = {
    "option": "--em-box",
    "BASE": "the BASE table",
    "sTypo": "sTypoAscender and sTypoDescender",
    "sTypo-centre": "one em centred on the sTypo range",
    "hhea-centre": "one em centred on the hhea range",
    "ink": "one em centred on the ideographs' ink",
}

_INK_DISTANCE = 0.05  # of an em


def choose_em_box(lines: Lines, glyphs: Glyphs, requested: tuple[int, int] | None) -> EmBox:
    em = lines.units_per_em
    sides = _span(lines.vertical_base, em)
    width = sides[0] - sides[1] if sides else em

    if requested:
        return EmBox(*requested, width, "option")
    if baselines := _span(lines.horizontal_base, em):
        return EmBox(*baselines, width, "BASE")
    if lines.table == "sTypo" and lines.ascender - lines.descender == em:
        return EmBox(lines.ascender, lines.descender, width, "sTypo")

    centre, basis = (lines.ascender + lines.descender) / 2, f"{lines.table}-centre"
    ink = np.sort(glyphs.bounds.y_centre[glyphs.roles.ideograph & glyphs.bounds.inked])
    if len(ink):
        median = float(ink[len(ink) // 2] + ink[(len(ink) - 1) // 2]) / 2
        if abs(median - centre) > _INK_DISTANCE * em:
            centre, basis = median, "ink"
    top = math.floor(centre + em / 2 + 0.5)
    return EmBox(top, top - em, width, basis)


def describe_em_box(em_box: EmBox) -> str:
    return f"{em_box.top}/{em_box.bottom}, from {BASES[em_box.basis]}"


def _span(base: Baselines, em: int) -> tuple[int, int] | None:
    """Either baseline alone implies the other, one em away."""
    if base.ideo is None:
        return None if base.idtp is None else (base.idtp, base.idtp - em)
    top = base.ideo + em if base.idtp is None else base.idtp
    return (top, base.ideo) if top > base.ideo else None
