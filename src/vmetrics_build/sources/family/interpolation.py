"""Interpolate resolved masters, glyph by glyph, over the masters that have each glyph."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Ints, OptionalInts, is_set, round_half_up, unset
from ...model.metrics import PartialMetrics, Provenance, ResolvedMetrics
from ..master import Master

NormalLocation: TypeAlias = Mapping[str, float]  # from -1 to 1 by each axis's name, in their order


def interpolate(
    locations: Sequence[NormalLocation], rows: OptionalInts, location: NormalLocation
) -> OptionalInts:
    """Return the values at `location`, given a row of values for each of the `locations`.

    Each column is interpolated over the rows in which it is set, and is rounded.
    """
    locations, rows = one_row_for_each_location(locations, rows)
    if len(locations) == 1:
        return np.array(rows[0], float)
    from fontTools.varLib.models import VariationModel  # slow to import, for a lone UFO

    result = unset(rows.shape[1])
    # Columns that are set in the same rows share one variation model.
    patterns, pattern_of = np.unique(is_set(rows), axis=1, return_inverse=True)
    for index, present in enumerate(patterns.T):
        if present.any():
            known = [locations[row] for row in np.flatnonzero(present).tolist()]
            weights = VariationModel(known, list(known[0])).getMasterScalars(location)
            columns = pattern_of.ravel() == index
            result[columns] = round_half_up(np.array(weights) @ rows[present][:, columns])
    return result


def one_row_for_each_location(
    locations: Sequence[NormalLocation], rows: OptionalInts
) -> tuple[list[NormalLocation], OptionalInts]:
    """Join the rows of sources at one location, such as brace layers under different masters."""
    distinct: list[NormalLocation] = []
    joined: list[OptionalInts] = []
    for location, row in zip(locations, rows, strict=True):
        if location in distinct:
            index = distinct.index(location)
            joined[index] = np.where(is_set(joined[index]), joined[index], row)
        else:
            distinct.append(location)
            joined.append(row)
    return distinct, np.array(joined, float)


class MasterInterpolator:
    """Interpolates vertical metrics. It holds the advances and origins of each source."""

    def __init__(self, default: Master) -> None:
        self.locations: list[NormalLocation] = []
        self._default = default
        self._sources: list[OptionalInts] = []
        self._masters: list[tuple[NormalLocation, ResolvedMetrics]] = []
        # For advances and for origins, the highest provenance that any source has.
        self._provenance = np.full((2, len(default.names)), int(Provenance.DEFAULT))

    def add_master(self, location: NormalLocation, master: Master, values: PartialMetrics) -> None:
        """Add a whole master, with those of its values that take part."""
        metrics = master.metrics
        self._masters.append((location, metrics))
        self.add(location, master.names, values, (metrics.advance_from, metrics.origin_from))

    def add(
        self,
        location: NormalLocation,
        names: Sequence[str | None],
        values: PartialMetrics,
        provenance: tuple[Ints, Ints] | Provenance = Provenance.SOURCE,
    ) -> None:
        """Add the values that a source sets."""
        columns, known = self._default.rows_of(names)
        columns, given = columns[known], np.array([values.advance, values.origin])
        source = np.full(self._provenance.shape, np.nan)
        source[:, columns] = given[:, known]
        offered = np.where(is_set(given), provenance, Provenance.DEFAULT)[:, known]
        self._provenance[:, columns] = np.minimum(self._provenance[:, columns], offered)
        self.locations.append(location)
        self._sources.append(source)

    def fill_origins(self, location: NormalLocation, names: Sequence[str], origins: Ints) -> None:
        """Give these origins to the glyphs of a source that have none."""
        row = self._sources[self.locations.index(location)][1]
        columns, _ = self._default.rows_of(names)
        row[columns] = np.where(is_set(row[columns]), row[columns], origins)

    def at(self, location: NormalLocation, names: Sequence[str | None]) -> ResolvedMetrics:
        """Return these glyphs' values at a location, the em-box and vhea. Unknown glyphs get 0."""
        default = self._default.metrics
        advance, origin = (
            np.nan_to_num(interpolate(self.locations, rows, location)).astype(np.int64)
            for rows in self.source_values(names)
        )
        master_locations, masters = zip(*self._masters, strict=True)
        line_rows = []
        for master in masters:
            box = master.em_box
            line_rows.append(
                (box.top, box.bottom, box.width, *map(master.header.get, default.header))
            )
        lines = interpolate(master_locations, np.array(line_rows, float), location)
        top, bottom, width, *header = map(int, lines)
        advance_from, origin_from = self._select(self._provenance, names, Provenance.DEFAULT)
        return ResolvedMetrics(
            replace(default.em_box, top=top, bottom=bottom, width=width),
            advance,
            origin,
            advance_from,
            origin_from,
            header=dict(zip(default.header, header, strict=True)),
            rebased=default.rebased,
            notices=tuple(dict.fromkeys(notice for master in masters for notice in master.notices)),
        )

    def source_values(self, names: Sequence[str | None]) -> tuple[OptionalInts, OptionalInts]:
        """Return these glyphs' advances and origins, with a row for each of `locations`."""
        values = self._select(np.array(self._sources), names, np.nan)
        return values[:, 0], values[:, 1]

    def differ_somewhere(self, name: str, other_name: str) -> bool:
        """Say whether two glyphs have different values in some source, or only one has any."""
        columns, _ = self._default.rows_of([name, other_name])
        values = np.array([source[:, columns] for source in self._sources])
        return not np.array_equal(values[..., 0], values[..., 1], equal_nan=True)

    def _select(
        self, values: NDArray[Any], names: Sequence[str | None], missing: float
    ) -> NDArray[Any]:
        """Pick the columns of these glyphs. An unknown glyph gets `missing`."""
        columns, known = self._default.rows_of(names)
        return np.where(known, values[..., columns], missing)
