"""A variable font as it is at one location."""

from collections.abc import Mapping
from dataclasses import fields, replace

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import Ints, round_half_up
from ..model.face import Face
from ..model.glyphs import Bounds
from ..model.variations import Location, advances_at
from .faces import CompiledFont


def face_at(face: Face, location: Location, measured: Ints) -> Face:
    """Return a static face with the values at a location.

    Only the `measured` glyphs get their outlines' bounds there, and only those count as letters.
    """
    assert face.variations
    variations, at, glyphs, stored = face.variations, location.coordinates, face.glyphs, face.stored
    found = variations.measure(measured, at)
    columns = {each.name: getattr(glyphs.bounds, each.name).copy() for each in fields(Bounds)}
    for name, column in columns.items():
        column[measured] = getattr(found, name)
    bounds, is_measured = Bounds(**columns), np.zeros(len(glyphs), bool)
    is_measured[measured] = True
    values = replace(
        stored.values,
        advance=advances_at(stored.values.advance, variations.vertical.advance, at),
        origin=stored.values.origin + round_half_up(variations.vertical.origin.at(at)),
    )
    return replace(
        face,
        glyphs=replace(
            glyphs,
            width=advances_at(glyphs.width, variations.width, at).astype(np.int64),
            bounds=bounds,
            classes=replace(glyphs.classes, wide_letter=glyphs.classes.wide_letter & is_measured),
        ),
        stored=replace(stored, values=values, top_side_bearing=values.origin - bounds.y_max),
        variations=None,
        family_ink=face.letter_ink,
    )


def font_at(font: CompiledFont, values: Mapping[str, float]) -> CompiledFont:
    """Return the whole font at a location, which is given in the user's units by axis tag."""
    if font.variations is None:
        raise VMetricsError("--location needs a variable font, and this one is static")
    location = font.variations.space.locate(values)
    if not any(location.coordinates):
        return replace(font, location=location)
    every = np.arange(len(font.face.glyphs))
    return replace(font, face=face_at(font.face, location, every), location=location)
