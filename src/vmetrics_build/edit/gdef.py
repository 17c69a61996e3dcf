"""GDEF's glyph classes, and the store that holds the deltas of GPOS, through fontTools.

https://learn.microsoft.com/typography/opentype/spec/gdef
"""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from fontTools.ttLib import newTable

from ..compiled.names import layout_font
from ..compiled.variations.regions import region_edges
from ..model.arrays import Buffer
from ..model.variations import Region
from ..model.varying import Varying
from .coverage_order import keep_unsorted_coverages
from .layout import new
from .variation_store import add_variation_data

_WITH_STORE = 0x00010003
_VARIATION_INDEX = 0x8000
_MOST_ROWS = 0xFFFF  # of one ItemVariationData
_PARTS = ("GlyphClassDef", "AttachList", "LigCaretList", "MarkAttachClassDef", "MarkGlyphSetsDef")


class Gdef:
    """A GDEF table that is being edited. It is read, or made, only when it is needed."""

    def __init__(self, data: Buffer | None) -> None:
        self._data, self._font = data, layout_font()
        self._devices: dict[Varying, Any] = {}
        self._is_changed = False

    def copy_classes(self, originals: Mapping[int, int]) -> None:
        """Give each of some glyphs the class of its original."""
        definitions = self._opened.table.GlyphClassDef if self._data and originals else None
        classes = definitions.classDefs if definitions else {}
        for glyph, original in originals.items():
            if classes.get(str(original)) and not classes.get(str(glyph)):
                classes[str(glyph)] = classes[str(original)]
                self._is_changed = True

    def varying(self, default: int, device: Any) -> Varying:
        """Return a value of GPOS with the deltas that its Device table points to."""
        if not device or device.DeltaFormat != _VARIATION_INDEX:
            return Varying(default)
        store = getattr(self._opened.table, "VarStore", None)
        if not store or device.StartSize >= len(store.VarData):
            return Varying(default)
        data, value = store.VarData[device.StartSize], Varying(default)
        for index, delta in zip(data.VarRegionIndex, data.Item[device.EndSize], strict=True):
            value += Varying(0, {region_edges(store.VarRegionList.Region[index]): delta})
        return value

    def device(self, value: Varying) -> Any:
        """Store the deltas of a rounded value, and return the Device table for them, or None."""
        self.store([value])
        return self._devices.get(value.starting_at(0))

    def store(self, values: Iterable[Varying]) -> None:
        """Store the deltas of rounded values. Those with the same regions take less room so."""
        by_regions: dict[tuple[Region, ...], list[Varying]] = {}
        for key in dict.fromkeys(value.starting_at(0) for value in values if value.deltas):
            if key not in self._devices:
                by_regions.setdefault(tuple(key.deltas), []).append(key)
        for regions, alike in by_regions.items():
            for start in range(0, len(alike), _MOST_ROWS):
                keys = alike[start : start + _MOST_ROWS]
                rows = [list(map(int, key.deltas.values())) for key in keys]
                outer = add_variation_data(self._variation_store(keys[0]), regions, rows)
                for inner, key in enumerate(keys):
                    self._devices[key] = new(
                        "Device", StartSize=outer, EndSize=inner, DeltaFormat=_VARIATION_INDEX
                    )
                self._is_changed = True

    def compile(self) -> bytes | None:
        """Return the table's bytes, or None if nothing has changed."""
        return bytes(self._opened.compile(self._font)) if self._is_changed else None

    def _variation_store(self, value: Varying) -> Any:
        table = self._opened.table
        if not getattr(table, "VarStore", None):
            axis_count = len(next(iter(value.deltas)))
            regions = new("VarRegionList", RegionAxisCount=axis_count, Region=[])
            table.VarStore = new("VarStore", Format=1, VarRegionList=regions, VarData=[])
            table.MarkGlyphSetsDef = getattr(table, "MarkGlyphSetsDef", None)
            table.Version = _WITH_STORE
        return table.VarStore

    @cached_property
    def _opened(self) -> Any:
        opened = newTable("GDEF")
        if self._data:
            opened.decompile(bytes(self._data), self._font)
            parts = (getattr(opened.table, name, None) for name in _PARTS)
            keep_unsorted_coverages(filter(None, parts), bytes(self._data))
        else:
            opened.table = new("GDEF", Version=_WITH_STORE, **dict.fromkeys(_PARTS))
        return opened
