"""Interpolate resolved masters, glyph by glyph, over the masters that have each glyph."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from fontTools.varLib.models import VariationModel
from numpy.typing import NDArray

from ...model.arrays import NONE, Ints, OptionalInts, is_set, round_half_up, unset
from ...model.em_box import EmBox
from ...model.metrics import PartialMetrics, Provenance
from ...model.ufo import GlyphSet
from ..master import Master

NormalLocation: TypeAlias = Mapping[str, float]  # from -1 to 1, by the name of the axis
_ADVANCE, _ORIGIN, _WIDTH = range(3)


class MasterInterpolator:
    """Interpolates vertical metrics. It holds the advances, origins and widths of each source."""

    def __init__(self, names: Sequence[str], axis_order: Sequence[str]) -> None:
        self.names = names
        self.locations: list[NormalLocation] = []
        self._axis_order = list(axis_order)
        self._column: dict[str | None, int] = {name: index for index, name in enumerate(names)}
        self._sources: list[OptionalInts] = []
        self._masters: list[tuple[NormalLocation, Mapping[str, int], EmBox]] = []
        # For advances and for origins, the highest provenance that any source has.
        self._provenance = np.full((2, len(names)), int(Provenance.DEFAULT))

    def add_master(self, location: NormalLocation, master: Master, values: PartialMetrics) -> None:
        """Add a whole master, with those of its values that take part."""
        metrics = master.metrics
        self._masters.append((location, metrics.header, metrics.em_box))
        provenance = np.array([metrics.advance_from, metrics.origin_from])
        self._add(location, master.names, values, master.glyphs.width, provenance)

    def add_sparse(
        self, location: NormalLocation, glyph_set: GlyphSet, own: PartialMetrics
    ) -> None:
        """Add the values that a sparse source sets itself."""
        widths = np.array([round_half_up(glyph.width) for glyph in glyph_set.values()], np.int64)
        provenance = np.full((2, len(glyph_set)), int(Provenance.SOURCE))
        self._add(location, list(glyph_set), own, widths, provenance)

    def fill_origins(self, location: NormalLocation, names: Sequence[str], origins: Ints) -> None:
        """Give these origins to the glyphs of a source that have none."""
        row, columns = self._sources[self.locations.index(location)][_ORIGIN], self._columns(names)
        row[columns] = np.where(is_set(row[columns]), row[columns], origins)

    def at(self, location: NormalLocation, names: Sequence[str | None]) -> PartialMetrics:
        """Return these glyphs' values at a location, and vhea's. An unknown glyph has none."""
        header = {
            name: self._between_masters(location, [each[name] for _, each, _ in self._masters])
            for name in self._masters[0][1]
        }
        advance, origin = (self._interpolate(each, location, names) for each in (_ADVANCE, _ORIGIN))
        return PartialMetrics(advance, origin, header)

    def widths_at(self, location: NormalLocation) -> dict[str, int]:
        """Return every glyph's advance width at a location."""
        widths = self._interpolate(_WIDTH, location, self.names).astype(np.int64)
        return dict(zip(self.names, widths.tolist(), strict=True))

    def em_box_at(self, location: NormalLocation) -> EmBox:
        """Return the em-box at a location. It has the basis of the default master's."""
        boxes = [box for _, _, box in self._masters]
        top, bottom, width = (
            self._between_masters(location, [getattr(box, edge) for box in boxes])
            for edge in ("top", "bottom", "width")
        )
        default = next(box for at, _, box in self._masters if not any(at.values()))
        return replace(default, top=top, bottom=bottom, width=width)

    def source_values(self, names: Sequence[str | None]) -> tuple[OptionalInts, OptionalInts]:
        """Return these glyphs' advances and origins, with a row for each of `locations`."""
        values = self._select(np.array(self._sources), names, np.nan)
        return values[:, _ADVANCE], values[:, _ORIGIN]

    def provenance(self, names: Sequence[str | None]) -> tuple[Ints, Ints]:
        """Return where these glyphs' advances, and their origins, come from."""
        advance, origin = self._select(self._provenance, names, Provenance.DEFAULT)
        return advance, origin

    def differ_somewhere(self, one: str, other: str) -> bool:
        """Say whether two glyphs have different values in some source, or only one has any."""
        columns = self._columns([one, other])
        values = np.array([source[:_WIDTH, columns] for source in self._sources])
        return not np.array_equal(values[..., 0], values[..., 1], equal_nan=True)

    def _interpolate(
        self, quantity: int, location: NormalLocation, names: Sequence[str | None]
    ) -> OptionalInts:
        rows = self._select(np.array([each[quantity] for each in self._sources]), names, np.nan)
        result = unset(len(names))
        patterns, pattern_of = np.unique(is_set(rows), axis=1, return_inverse=True)
        for index, present in enumerate(patterns.T):
            if present.any():
                locations = [self.locations[source] for source in np.flatnonzero(present)]
                weights = VariationModel(locations, self._axis_order).getMasterScalars(location)
                columns = pattern_of.ravel() == index
                result[columns] = round_half_up(np.array(weights) @ rows[present][:, columns])
        return result

    def _between_masters(self, location: NormalLocation, values: Sequence[int]) -> int:
        model = VariationModel([at for at, _, _ in self._masters], self._axis_order)
        return round_half_up(float(model.interpolateFromMasters(location, values) or 0))

    def _columns(self, names: Sequence[str | None]) -> Ints:
        return np.array([self._column.get(name, NONE) for name in names], np.int64)

    def _select(
        self, values: NDArray[Any], names: Sequence[str | None], other: float
    ) -> NDArray[Any]:
        """Pick the columns of these glyphs. An unknown glyph gets `other`."""
        padding = np.full((*values.shape[:-1], 1), other)
        return np.concatenate([values, padding], axis=-1)[..., self._columns(names)]

    def _add(
        self,
        location: NormalLocation,
        names: Sequence[str],
        values: PartialMetrics,
        widths: Ints,
        provenance: Ints,
    ) -> None:
        columns = self._columns(names)
        known = columns != NONE
        given = np.array([values.advance, values.origin, widths])[:, known]
        source = np.full((len(given), len(self.names)), np.nan)
        source[:, columns[known]] = given
        offered = np.where(is_set(given[:_WIDTH]), provenance[:, known], Provenance.DEFAULT)
        self._provenance[:, columns[known]] = np.minimum(
            self._provenance[:, columns[known]], offered
        )
        self.locations.append(location)
        self._sources.append(source)
