"""Interpolate resolved masters, glyph by glyph, over the masters that have each glyph."""

from collections.abc import Mapping, Sequence

import numpy as np
from fontTools.varLib.models import VariationModel

from ..model.arrays import Mask, OptionalInts, round_half_up
from ..model.metrics import PartialMetrics, Provenance
from .master import Master

Location = Mapping[str, float]  # normalised


class MasterInterpolator:
    """Interpolates vertical metrics. It holds one row of values for each source."""

    def __init__(self, default: Master, axis_order: Sequence[str]) -> None:
        self.names = default.names
        self._axis_order = list(axis_order)
        self._column = {name: index for index, name in enumerate(self.names)}
        self._locations: list[Location] = []
        self._rows: list[OptionalInts] = []
        self._headers: list[tuple[Location, Mapping[str, int]]] = []
        # Which advances, and which origins, somebody chose in at least one master.
        self.chosen: Mask = np.zeros((2, len(self.names)), bool)

    def add_master(self, location: Location, master: Master) -> None:
        """Add a whole master."""
        metrics = master.metrics
        self._headers.append((location, metrics.header))
        chosen = np.array([metrics.advance_from, metrics.origin_from]) != Provenance.DEFAULT
        self._add(location, master.names, np.array([metrics.advance, metrics.origin]), chosen)

    def add_sparse(self, location: Location, names: Sequence[str], own: PartialMetrics) -> None:
        """Add the values that a sparse source sets itself."""
        values = np.array([own.advance, own.origin])
        self._add(location, names, values, ~np.isnan(values))

    def at(self, location: Location) -> tuple[dict[str, int], dict[str, int]]:
        """Every glyph's advance and origin."""
        rows = np.array(self._rows).reshape(len(self._rows), -1)
        patterns, pattern_of = np.unique(~np.isnan(rows), axis=1, return_inverse=True)
        result = np.zeros(rows.shape[1])
        for index, present in enumerate(patterns.T):
            locations = [self._locations[master] for master in np.flatnonzero(present)]
            weights = VariationModel(locations, self._axis_order).getMasterScalars(location)
            columns = pattern_of.ravel() == index
            result[columns] = np.array(weights) @ rows[present][:, columns]
        advance, origin = round_half_up(result).reshape(2, -1).tolist()
        return dict(zip(self.names, advance, strict=True)), dict(
            zip(self.names, origin, strict=True)
        )

    def header_at(self, location: Location) -> dict[str, int]:
        """Return vhea's fields at a location."""
        locations, headers = zip(*self._headers, strict=True)
        model = VariationModel(list(locations), self._axis_order)
        return {
            name: round_half_up(model.interpolateFromMasters(location, [h[name] for h in headers]))
            for name in headers[0]
        }

    def _add(
        self, location: Location, names: Sequence[str], values: OptionalInts, chosen: Mask
    ) -> None:
        known = [index for index, name in enumerate(names) if name in self._column]
        columns = [self._column[names[index]] for index in known]
        row = np.full(self.chosen.shape, np.nan)
        row[:, columns] = values[:, known]
        self.chosen[:, columns] |= chosen[:, known]
        self._locations.append(location)
        self._rows.append(row)
