"""Carry values from the masters of a family to one compiled font, static or variable."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from fontTools.designspaceLib import DesignSpaceDocument

from ...compiled.variations.deltas import deltas_through
from ...compiled.variations.design_space import DesignSpace
from ...errors import VMetricsError
from ...model.arrays import OptionalInts
from ...model.variations import Deltas
from .designspace import normal_location
from .interpolation import NormalLocation, interpolate, one_row_for_each_location

_MOST_SAMPLES = 256  # locations


class FontPlace(NamedTuple):
    """Where a font lies in a designspace without discrete axes.

    Attributes:
        design: A static font's location, or a variable font's default one, in design units.
    """

    document: DesignSpaceDocument
    design: Mapping[str, float]

    @property
    def location(self) -> NormalLocation:
        """The same location, normalised."""
        return normal_location(self.document, self.design)

    def deltas(
        self, space: DesignSpace, locations: Sequence[NormalLocation], rows: OptionalInts
    ) -> Deltas:
        """Return the deltas that give a variable font a row of values at each location."""
        document = self.document
        axes = [document.getAxisByTag(axis.tag) for axis in space.axes]
        if _varying_ranges(document.axes) == _varying_ranges(space.axes):
            locations, rows = one_row_for_each_location(locations, rows)
            masters = [tuple(location[axis.name] for axis in axes) for location in locations]
            order = sorted(range(len(masters)), key=lambda row: any(masters[row]))  # default first
            return deltas_through([masters[row] for row in order], rows[order])
        # The font is a part of the family, so the masters are sampled where they cross it.
        masters, samples = [], []
        for values in _sample_locations(space, document):
            design = {axis.name: axis.map_forward(values[axis.tag]) for axis in axes}
            masters.append(space.locate(values).coordinates)
            location = normal_location(document, {**self.design, **design})
            samples.append(interpolate(locations, rows, location))
        return deltas_through(masters, np.array(samples))


def _varying_ranges(axes: Iterable[Any]) -> dict[str, tuple[float, float, float]]:
    """Return the minimum, default and maximum of a font's or a designspace's axes, by tag."""
    return {
        axis.tag: (axis.minimum, axis.default, axis.maximum)
        for axis in axes
        if axis.minimum < axis.maximum
    }


def _sample_locations(space: DesignSpace, document: DesignSpaceDocument) -> list[dict[str, float]]:
    """Return the font's default location, and then every other one where interpolation bends.

    Each location has user values by axis tag.
    """
    source_locations = [
        document.map_backward(descriptor.getFullDesignLocation(document))
        for descriptor in document.sources
    ]
    stops = []
    for axis in space.axes:
        name = document.getAxisByTag(axis.tag).name
        inside = (
            location[name]
            for location in source_locations
            if axis.minimum < location[name] < axis.maximum
        )
        stops.append(dict.fromkeys((axis.default, axis.minimum, axis.maximum, *inside)))
    if math.prod(map(len, stops)) > _MOST_SAMPLES:
        raise VMetricsError(
            "the font covers a part of the source that has too many masters to sample; "
            "fix the whole variable font before you cut it down"
        )
    tags = [axis.tag for axis in space.axes]
    return [dict(zip(tags, values, strict=True)) for values in product(*stops)]
