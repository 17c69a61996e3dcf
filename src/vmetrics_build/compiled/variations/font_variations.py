"""What varies in a compiled variable font, read when it is first needed."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...errors import DamagedFontError, reading
from ...model.arrays import Ints, Mask, Tables, round_half_up
from ...model.em_box import EmBoxBasis
from ...model.glyphs import Bounds
from ...model.variations import DELTA_ROUNDING, Coordinates, Deltas, Location, VerticalDeltas
from ...rules.em_box import choose_baselines
from ...tables.base import NO_DELTAS, decode_delta_indices
from ...tables.cff import find_cff2_store
from ...tables.gdef import find_variation_store
from ...tables.glyf import count_points
from ...tables.gpos import decode_vert_reduction
from ...tables.gvar import decode_peaks, decode_phantom_deltas
from ...tables.mvar import decode_value_deltas
from ...tables.variation_store import decode_deltas, decode_regions
from ...tables.vvar_hvar import VVAR_MAPS, VvarMap, decode_metric_deltas
from ..harfbuzz import COLOR_TABLES, measure, open_font
from .design_space import DesignSpace, distinct_locations

if TYPE_CHECKING:
    import uharfbuzz as hb

MOST_LOCATIONS = 64  # at which a font is checked


class _Phantoms(NamedTuple):
    left: Deltas
    width: Deltas
    vertical: VerticalDeltas


class FontVariations:
    """Implements `Variations` for a face's tables."""

    def __init__(self, tables: Tables, glyph_count: int) -> None:
        self._tables = tables
        self._count = glyph_count
        self._measured: dict[tuple[bytes, Coordinates], Bounds] = {}

    def with_tables(self, tables: Tables) -> FontVariations:
        """Return the variations of the same outlines with new metrics."""
        changed = FontVariations(tables, self._count)
        changed._measured = self._measured
        if tables.get("gvar") is self._tables.get("gvar"):
            changed._phantoms = self._phantoms
        return changed

    @cached_property
    def space(self) -> DesignSpace:
        """The font's axes."""
        return DesignSpace(self._tables)

    @cached_property
    def vertical(self) -> VerticalDeltas:
        """The deltas that the font means: gvar's where it has them, and otherwise VVAR's."""
        gvar = self.in_gvar or VerticalDeltas(Deltas(self._count), Deltas(self._count))
        origin = gvar.origin
        if "VORG" in self._tables:
            origin = self.in_vvar["vOrg"] if self.needs_vorg else origin
        elif not origin:
            if not self.in_gvar and self.in_vvar["vOrg"]:
                origin = self.in_vvar["vOrg"]
            else:
                origin = self._origin_by_bearing
        return VerticalDeltas(gvar.advance or self.in_vvar["advance"], origin)

    @property
    def in_gvar(self) -> VerticalDeltas | None:
        """The deltas of the vertical phantom points, or None without gvar."""
        return self._phantoms.vertical if self._phantoms else None

    @cached_property
    def in_vvar(self) -> dict[VvarMap, Deltas]:
        """The deltas of each of VVAR's maps. They are empty without that table."""
        if "VVAR" not in self._tables:
            return dict.fromkeys(VVAR_MAPS, Deltas(self._count))
        with reading("the VVAR table"):
            vvar = self._tables["VVAR"]
            return {which: decode_metric_deltas(vvar, which, self._count) for which in VVAR_MAPS}

    @property
    def vvar_advance(self) -> Deltas | None:
        """The deltas of the advances in VVAR, or None without that table."""
        return self.in_vvar["advance"] if "VVAR" in self._tables else None

    @cached_property
    def needs_vorg(self) -> bool:
        """Whether some origin varies only as long as the font has VORG."""
        by_vorg = self.in_vvar["vOrg"]
        if not by_vorg or self.in_gvar is None:
            return bool(by_vorg)
        differs = by_vorg.differs_from(self.in_gvar.origin, DELTA_ROUNDING)
        return bool((differs & by_vorg.varying).any())

    @cached_property
    def width(self) -> Deltas:
        """The deltas of the advance widths."""
        if self._phantoms and self._phantoms.width:
            return self._phantoms.width
        if "HVAR" not in self._tables:
            return Deltas(self._count)
        with reading("the HVAR table"):
            return decode_metric_deltas(self._tables["HVAR"], "advance", self._count)

    @cached_property
    def vert_reduction(self) -> Deltas:
        """The deltas of the advance that the `vert` feature in GPOS takes off."""
        gpos, gdef = self._tables.get("GPOS"), self._tables.get("GDEF")
        peaks: dict[Coordinates, None] = {}

        def taken_at(coordinates: Coordinates) -> Ints:
            def deltas_of(indices: Ints) -> Ints:
                deltas = decode_deltas(gdef or b"", store, indices)
                peaks.update(dict.fromkeys(deltas.peaks))
                return round_half_up(deltas.at(coordinates))

            return decode_vert_reduction(gpos or b"", self._count, deltas_of)

        # Engines drop a damaged GPOS, and then it takes nothing off.
        with suppress(DamagedFontError), reading("the GPOS table"):
            if gpos and gdef and (store := find_variation_store(gdef)):
                default = self.default_location.coordinates
                rows = [taken_at(default)]  # which also finds the masters
                if masters := list(filter(any, peaks))[:MOST_LOCATIONS]:
                    from .deltas import deltas_through

                    rows += map(taken_at, masters)
                    return deltas_through([default, *masters], np.array(rows, float))
        return Deltas(self._count)

    @property
    def default_location(self) -> Location:
        """The location at which every axis has its default value."""
        return self.space.locate({})

    @cached_property
    def masters(self) -> list[Location]:
        """The masters and the ends of the axes, without the default location."""
        known = (*self.vertical, self.in_vvar["advance"], self.width, self.vert_reduction)
        peaks = dict.fromkeys(peak for deltas in known for peak in deltas.peaks)
        named = map(self.space.name, list(peaks)[:MOST_LOCATIONS])
        return distinct_locations([*self.space.extremes, *named])[:MOST_LOCATIONS]

    def masters_quickly(self) -> list[Location]:
        """Return `masters`. gvar's deltas are not read if its regions could add no other."""
        if "gvar" not in self._tables:
            return self.masters
        others = {tag: table for tag, table in self._tables.items() if tag != "gvar"}
        masters = FontVariations(others, self._count).masters
        with reading("the gvar table"):
            peaks = [Location("", peak) for peak in decode_peaks(self._tables["gvar"], self._count)]
        return masters if distinct_locations([*masters, *peaks]) == masters else self.masters

    @cached_property
    def locations(self) -> list[Location]:
        """`masters`, and the named instances."""
        return distinct_locations([*self.masters, *self.space.named_instances])[:MOST_LOCATIONS]

    @cached_property
    def outline_masters(self) -> list[Coordinates]:
        """`masters`, and the other places at which outlines have one, the most used first."""
        peaks: list[Coordinates] = []
        if "gvar" in self._tables:
            with reading("the gvar table"):
                peaks = decode_peaks(self._tables["gvar"], self._count)
        elif "CFF2" in self._tables:
            with reading("the CFF2 table"):
                store = find_cff2_store(self._tables["CFF2"])
                regions = decode_regions(self._tables["CFF2"], store) if store else []
                peaks = [tuple(peak for _, peak, _ in region) for region in regions]
        locations = distinct_locations([*self.masters, *(Location("", peak) for peak in peaks)])
        return [location.coordinates for location in locations[:MOST_LOCATIONS]]

    @cached_property
    def baseline_deltas(self) -> Deltas:
        """The deltas of the bottom and of the top of the em-box in BASE."""
        with reading("the BASE table"):
            base = self._tables.get("BASE")
            store, indices = decode_delta_indices(base) if base else (0, {})
            if not (base and store):
                return Deltas(2)
            ideo, idtp = choose_baselines(indices)  # either one alone implies the other
            stated = [index for index in (ideo, idtp) if index is not None] or [NO_DELTAS]
            return decode_deltas(base, store, np.array([stated[0], stated[-1]]))

    def measure(self, glyphs: Ints, coordinates: Coordinates) -> Bounds:
        """Return the ink boxes of some glyphs at a location."""
        key = glyphs.tobytes(), coordinates
        if key not in self._measured:
            self._engine.set_var_coords_normalized(list(coordinates))
            self._measured[key] = measure(self._engine, glyphs)
        return self._measured[key]

    def measure_masters(self, glyphs: Ints) -> list[Bounds]:
        """Return the ink boxes of some glyphs at each of `masters`."""
        return [self.measure(glyphs, master.coordinates) for master in self.masters]

    def em_box_varies(self, basis: EmBoxBasis) -> bool:
        """Say whether an em-box with this basis would be another one at some location."""
        if basis == "BASE":
            return bool(self.baseline_deltas)
        if not basis.startswith("sTypo") or "MVAR" not in self._tables:
            return False
        with reading("the MVAR table"):
            lines = decode_value_deltas(self._tables["MVAR"], ("hasc", "hdsc"))
        if basis == "sTypo-span":
            return bool(lines)
        # The box is centred between the two lines, so it stays if they move apart evenly.
        return any(abs(lines.at(peak).sum()) > DELTA_ROUNDING for peak in lines.peaks)

    def vary_differently(self, glyphs: Ints, others: Ints) -> tuple[Mask, Mask]:
        """Say whether each pair's horizontal, and vertical, phantom points vary differently."""
        if not len(glyphs) or not self._phantoms:
            return np.zeros(len(glyphs), bool), np.zeros(len(glyphs), bool)
        left, width, advance, origin = (
            deltas.differs_between(glyphs, others)
            for deltas in (self._phantoms.left, self._phantoms.width, *self._phantoms.vertical)
        )
        return left | width, advance | origin

    @cached_property
    def _engine(self) -> hb.Font:
        return open_font(self._tables, without=COLOR_TABLES)

    @cached_property
    def _phantoms(self) -> _Phantoms | None:
        if "gvar" not in self._tables or "glyf" not in self._tables:
            return None
        with reading("the gvar table"):
            phantoms = decode_phantom_deltas(
                self._tables["gvar"], count_points(self._tables, self._count)
            )
        order = np.argsort(phantoms.region, kind="stable")
        groups = np.split(
            order, np.searchsorted(phantoms.region[order], range(1, len(phantoms.regions)))
        )
        regions = [tuple(map(tuple, region)) for region in phantoms.regions.tolist()]

        def by_region(deltas: Ints) -> Deltas:
            parts = zip(regions, groups, strict=False)
            return Deltas.summing(
                self._count,
                ((region, phantoms.glyph[rows], deltas[rows]) for region, rows in parts),
            )

        left, right, top, bottom = phantoms.deltas.T
        return _Phantoms(
            by_region(left),
            by_region(right - left),
            VerticalDeltas(by_region(top - bottom), by_region(top)),
        )

    @cached_property
    def _origin_by_bearing(self) -> Deltas:
        """How far origins move because VVAR's bearings do not follow the top of the ink."""
        bearing = self.in_vvar["tsb"]
        if not bearing:
            return bearing
        from .deltas import deltas_through

        glyphs = np.flatnonzero(bearing.varying)
        masters = [(0.0,) * len(bearing.peaks[0]), *dict.fromkeys(filter(any, bearing.peaks))]
        origin = np.zeros((len(masters), self._count))
        for row, master in zip(origin, masters, strict=True):
            row[glyphs] = bearing.at(master)[glyphs] + self.measure(glyphs, master).y_max
        moves = (abs(origin - origin[0]) > DELTA_ROUNDING).any(axis=0)
        return deltas_through(masters, origin * moves)
