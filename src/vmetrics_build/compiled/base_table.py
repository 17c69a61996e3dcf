"""Write baselines into a BASE table with fontTools, and keep whatever else the table has.

https://learn.microsoft.com/typography/opentype/spec/base
"""

from fontTools.ttLib import newTable
from fontTools.ttLib.tables import otTables

# isort: split
# After otTables, or fontTools fails on a circular import of its own.
from fontTools.colorLib.table_builder import TableBuilder

from ..errors import reading
from ..model.arrays import Tables
from ..model.em_box import BaseAxes, BaselinesByScript
from .names import as_ttfont

_build = TableBuilder().build


def with_baselines(tables: Tables, glyph_count: int, baselines: BaseAxes) -> bytes:
    """Return BASE with these baselines. A coordinate that stays the same keeps its deltas."""
    needed = {tag: tables[tag] for tag in ("head", "BASE", "fvar") if tag in tables}
    font = as_ttfont(needed, [str(glyph) for glyph in range(glyph_count)])
    if "BASE" not in font:
        font["BASE"] = newTable("BASE")
        font["BASE"].table = _build(otTables.BASE, {"Version": 0x00010000})
    with reading("the BASE table"):
        base = font["BASE"].table
        for name, scripts in zip(("HorizAxis", "VertAxis"), baselines, strict=True):
            setattr(base, name, _axis(getattr(base, name, None), scripts))
        return bytes(font["BASE"].compile(font))


def _axis(old: otTables.Axis | None, scripts: BaselinesByScript) -> otTables.Axis:
    old_tags = old.BaseTagList.BaselineTag if old and old.BaseTagList else []
    records = old.BaseScriptList.BaseScriptRecord if old and old.BaseScriptList else []
    tables = {record.BaseScriptTag: record.BaseScript for record in records}
    stored = {
        tag: dict(zip(old_tags, table.BaseValues.BaseCoord, strict=False))
        for tag, table in tables.items()
        if table.BaseValues
    }
    tags = sorted({*old_tags, *(tag for each in scripts.values() for tag in each.coordinates)})
    for name, (default, coordinates) in scripts.items():
        script = name.ljust(4)
        own = stored.get(script) or next(iter(stored.values()), {})
        table = tables.setdefault(script, _build(otTables.BaseScript, {"BaseLangSysRecord": []}))
        values = {
            "DefaultIndex": tags.index(default if default in tags else "ideo"),
            "BaseCoord": [_coordinate(own.get(tag), coordinates.get(tag)) for tag in tags],
        }
        table.BaseValues = _build(otTables.BaseValues, values)
    records = [{"BaseScriptTag": tag, "BaseScript": tables[tag]} for tag in sorted(tables)]
    axis = {"BaseTagList": {"BaselineTag": tags}, "BaseScriptList": {"BaseScriptRecord": records}}
    return _build(otTables.Axis, axis)


def _coordinate(old: otTables.BaseCoord | None, value: int | None) -> otTables.BaseCoord:
    if old is not None and value in (None, old.Coordinate):
        return old
    return _build(otTables.BaseCoord, {"Format": 1, "Coordinate": value or 0})
