"""The axes of a variable font, and the locations on them.

HarfBuzz normalises a location, so both versions of avar are obeyed.

https://learn.microsoft.com/typography/opentype/spec/fvar
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from ...errors import VMetricsError, reading
from ...model.arrays import Tables
from ...model.variations import Coordinates, Location
from ..harfbuzz import open_font

_BISECTIONS = 24
_ONE_STEP = 2**-14  # of a normalised coordinate


class Axis(NamedTuple):
    """One axis of fvar, in the user's units."""

    tag: str
    minimum: float
    default: float
    maximum: float


class DesignSpace:
    """Converts between the user's units and normalised coordinates."""

    def __init__(self, tables: Tables) -> None:
        self._font = open_font(tables)
        with reading("the fvar table"):
            self.axes = [
                Axis(axis.tag, axis.min_value, axis.default_value, axis.max_value)
                for axis in self._font.face.axis_infos
            ]

    def locate(self, values: Mapping[str, float]) -> Location:
        """Return the location that has these values by axis tag, and the default elsewhere."""
        axes = {axis.tag: axis for axis in self.axes}
        for tag, value in values.items():
            if tag not in axes:
                raise VMetricsError(f"the font has no axis '{tag}'; it has {', '.join(axes)}")
            if not axes[tag].minimum <= value <= axes[tag].maximum:
                raise VMetricsError(
                    f"{tag}={value:g} is outside the axis, which runs from "
                    f"{axes[tag].minimum:g} to {axes[tag].maximum:g}"
                )
        return self._locate([values.get(axis.tag, axis.default) for axis in self.axes])

    def name(self, coordinates: Coordinates) -> Location:
        """Return the location that has these normalised coordinates."""
        values = [
            self._user_value(index, coordinate)
            for index, coordinate in enumerate(coordinates[: len(self.axes)])
        ]
        return Location(self._label(values), coordinates)

    @cached_property
    def extremes(self) -> list[Location]:
        """Both ends of each axis, with the other axes at their defaults."""
        return distinct_locations(
            self.locate({axis.tag: end})
            for axis in self.axes
            for end in (axis.minimum, axis.maximum)
        )

    @cached_property
    def named_instances(self) -> list[Location]:
        """The locations of fvar's instances."""
        return [
            self._locate(instance.design_coords) for instance in self._font.face.named_instances
        ]

    def _locate(self, values: list[float]) -> Location:
        self._font.set_var_coords_design(values)
        return Location(self._label(values), tuple(self._font.get_var_coords_normalized()))

    def _label(self, values: list[float]) -> str:
        pairs = list(zip(self.axes, values, strict=False))
        moved = [(axis, value) for axis, value in pairs if value != axis.default]
        return ",".join(f"{axis.tag}={value:g}" for axis, value in moved or pairs)

    def _user_value(self, index: int, coordinate: float) -> float:
        axis = self.axes[index]
        known: dict[float, float] = {-1: axis.minimum, 0: axis.default, 1: axis.maximum}
        if coordinate in known:
            return known[coordinate]

        def error(value: float) -> float:
            return self.locate({axis.tag: value}).coordinates[index] - coordinate

        low, high = axis.minimum, axis.maximum
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if error(middle) < 0 else (low, middle)
        whole = min(max(round(high), axis.minimum), axis.maximum)
        return whole if abs(error(whole)) <= _ONE_STEP else round(high, 2)


def distinct_locations(locations: Iterable[Location]) -> list[Location]:
    """Return each location once, and leave out the default one."""
    by_place: dict[Coordinates, Location] = {}
    for location in locations:
        if any(location.coordinates):
            place = tuple(round(coordinate, 3) for coordinate in location.coordinates)
            by_place.setdefault(place, location)
    return list(by_place.values())
