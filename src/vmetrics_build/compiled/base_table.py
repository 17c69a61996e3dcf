"""Write baselines into a BASE table with fontTools, and keep whatever else the table has.

https://learn.microsoft.com/typography/opentype/spec/base
"""

import copy
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fontTools.ttLib import newTable
from fontTools.ttLib.tables import otTables

# isort: split
# After otTables, or fontTools fails on a circular import of its own.
from fontTools.colorLib.table_builder import TableBuilder
from fontTools.varLib import builder, varStore

from ..errors import reading
from ..model.arrays import Tables
from ..model.em_box import BaselinesByScript
from ..model.variations import Region
from .names import as_ttfont

_build = TableBuilder().build


class AxisChange(NamedTuple):
    """What one axis of BASE will say."""

    scripts: BaselinesByScript
    computed: Mapping[str, Mapping[Region, int]]  # the tags that we chose, with their deltas
    replaces: bool  # none of its old baselines stay


def with_baselines(tables: Tables, glyph_count: int, axes: Sequence[AxisChange]) -> bytes:
    """Return BASE with these baselines. An old one keeps its deltas, and a script its extents."""
    needed = {tag: tables[tag] for tag in ("head", "BASE", "fvar") if tag in tables}
    font = as_ttfont(needed, [str(glyph) for glyph in range(glyph_count)])
    if "BASE" not in font:
        font["BASE"] = newTable("BASE")
        font["BASE"].table = _build(otTables.BASE, {"Version": 0x00010000})
    with reading("the BASE table"):
        base = font["BASE"].table
        base.ensureDecompiled(recurse=True)
        for name, change in zip(("HorizAxis", "VertAxis"), axes, strict=True):
            devices = {
                tag: _device(base, deltas) for tag, deltas in change.computed.items() if deltas
            }
            setattr(base, name, _axis(getattr(base, name, None), change, devices))
        if getattr(base, "VarStore", None):
            _drop_unused_deltas(base)
        return bytes(font["BASE"].compile(font))


def _axis(
    old: otTables.Axis | None, change: AxisChange, devices: Mapping[str, otTables.Device]
) -> otTables.Axis:
    old_tags = old.BaseTagList.BaselineTag if old and old.BaseTagList else []
    records = old.BaseScriptList.BaseScriptRecord if old and old.BaseScriptList else []
    tables = {record.BaseScriptTag: copy.deepcopy(record.BaseScript) for record in records}
    inherited = tables.get("DFLT") or _build(otTables.BaseScript, {"BaseLangSysRecord": []})
    for name in change.scripts:
        tables.setdefault(name.ljust(4), copy.deepcopy(inherited))
    stored = {
        tag: dict(zip(old_tags, table.BaseValues.BaseCoord, strict=False))
        for tag, table in tables.items()
        if getattr(table, "BaseValues", None) and not change.replaces
    }
    tags = {tag for script in change.scripts.values() for tag in script.coordinates}
    ordered = sorted(tags if change.replaces else tags.union(old_tags))
    for name, (default, coordinates) in change.scripts.items():
        kept = stored.get(name.ljust(4)) or next(iter(stored.values()), {})
        kept = {tag: coord for tag, coord in kept.items() if tag not in change.computed}
        values = {
            "DefaultIndex": ordered.index(default if default in ordered else "ideo"),
            "BaseCoord": [
                _coordinate(kept.get(tag), coordinates.get(tag), devices.get(tag))
                for tag in ordered
            ],
        }
        tables[name.ljust(4)].BaseValues = _build(otTables.BaseValues, values)
    records = [{"BaseScriptTag": tag, "BaseScript": tables[tag]} for tag in sorted(tables)]
    axis = {
        "BaseTagList": {"BaselineTag": ordered},
        "BaseScriptList": {"BaseScriptRecord": records},
    }
    return _build(otTables.Axis, axis)


def _coordinate(
    old: otTables.BaseCoord | None, value: int | None, device: otTables.Device | None
) -> otTables.BaseCoord:
    if old is not None and value in (None, old.Coordinate):
        return old
    coordinate = _build(otTables.BaseCoord, {"Format": 1, "Coordinate": value or 0})
    if device:
        coordinate.Format, coordinate.DeviceTable = 3, copy.copy(device)
    return coordinate


def _device(base: otTables.BASE, deltas: Mapping[Region, int]) -> otTables.Device:
    """Add some deltas to the variation store, and return the table that points at them."""
    axes = list(range(len(next(iter(deltas)))))
    if not getattr(base, "VarStore", None):
        base.Version = 0x00010001
        base.VarStore = builder.buildVarStore(builder.buildVarRegionList([], axes), [])
    store, regions = base.VarStore, base.VarStore.VarRegionList.Region
    indices = []
    for region in deltas:
        built = builder.buildVarRegion(dict(enumerate(region)), axes)
        if built not in regions:
            regions.append(built)
        indices.append(regions.index(built))
    store.VarData.append(builder.buildVarData(indices, [list(deltas.values())]))
    return builder.buildVarDevTable(len(store.VarData) - 1 << 16)


def _drop_unused_deltas(base: otTables.BASE) -> None:
    used: set[int] = set()
    varStore.Object_collect_device_varidxes(base, used)
    varStore.Object_remap_device_varidxes(base, base.VarStore.subset_varidxes(used))
