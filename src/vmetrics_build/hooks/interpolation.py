"""Interpolate resolved masters, glyph by glyph, over the masters that have each glyph."""

from collections.abc import Mapping, Sequence

import numpy as np
from fontTools.misc.roundTools import otRound
from fontTools.varLib.models import VariationModel

from ..model import Mask, Partial, Provenance, Values
from .master import Master

Location = Mapping[str, float]  # normalised


class Blend:
    """Holds a row of values for each master, over the default master's glyphs."""

    def __init__(self, default: Master, axis_order: Sequence[str]) -> None:
        self.names = default.names
        self._axis_order = list(axis_order)
        self._column = {name: index for index, name in enumerate(self.names)}
        self._locations: list[Location] = []
        self._rows: list[Partial] = []
        self._headers: list[tuple[Location, Mapping[str, int]]] = []
        # Which advances, and which origins, somebody chose in at least one master.
        self.chosen: Mask = np.zeros((2, len(self.names)), bool)

    def add_master(self, location: Location, master: Master) -> None:
        metrics = master.metrics
        self._headers.append((location, metrics.header))
        chosen = np.array([metrics.advance_from, metrics.origin_from]) != Provenance.DEFAULT
        self._add(location, master.names, np.array([metrics.advance, metrics.origin]), chosen)

    def add_sparse(self, location: Location, names: Sequence[str], own: Values) -> None:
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
        advance, origin = np.floor(result + 0.5).astype(int).reshape(2, -1).tolist()
        return dict(zip(self.names, advance, strict=True)), dict(
            zip(self.names, origin, strict=True)
        )

    def header_at(self, location: Location) -> dict[str, int]:
        locations, headers = zip(*self._headers, strict=True)
        model = VariationModel(list(locations), self._axis_order)
        return {
            name: otRound(model.interpolateFromMasters(location, [h[name] for h in headers]))
            for name in headers[0]
        }

    def _add(self, location: Location, names: Sequence[str], values: Partial, chosen: Mask) -> None:
        known = [index for index, name in enumerate(names) if name in self._column]
        columns = [self._column[names[index]] for index in known]
        row = np.full(self.chosen.shape, np.nan)
        row[:, columns] = values[:, known]
        self.chosen[:, columns] |= chosen[:, known]
        self._locations.append(location)
        self._rows.append(row)
