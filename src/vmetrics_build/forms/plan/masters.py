"""Measure something at each master of a font, and make one varying value of the results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...compiled.faces import CompiledFont
from ...model.varying import Varying


def fonts_at_masters(font: CompiledFont) -> list[CompiledFont]:
    """Return the font for a shaper at each master, the default one first. A static font has one."""
    if not (variations := font.variations):
        return [font]
    masters = [variations.default_location, *variations.masters]
    return [replace(font, location=master) for master in masters]


def varying_through(font: CompiledFont, values: Sequence[int]) -> Varying:
    """Return the length that has these values in the `fonts_at_masters`."""
    if len(set(values)) == 1:
        return Varying(values[0])
    from ...compiled.variations.deltas import deltas_through

    masters = [master.location.coordinates for master in fonts_at_masters(font) if master.location]
    return Varying(values[0], deltas_through(masters, np.array([values], float).T).of(0))
