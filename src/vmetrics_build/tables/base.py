"""BASE, for each script's baselines.

https://learn.microsoft.com/typography/opentype/spec/base
"""

from collections.abc import Callable

from ..model.arrays import Buffer
from ..model.em_box import BaseAxes, BaselinesByScript, ScriptBaselines
from .binary import Record

_BASE = Record(version="L", horizAxisOffset="H", vertAxisOffset="H", itemVarStoreOffset="L")
_HAS_STORE = 0x00010001
_AXIS = Record(baseTagListOffset="H", baseScriptListOffset="H")
_TAG_LIST = Record(baseTagCount="H")
_TAG = Record(baselineTag="4s")
_SCRIPT_LIST = Record(baseScriptCount="H")
_SCRIPT_RECORD = Record(baseScriptTag="4s", baseScriptOffset="H")
_SCRIPT = Record(baseValuesOffset="H")
_VALUES = Record(defaultBaselineIndex="H", baseCoordCount="H")
_COORD = Record(format="H", coordinate="h", deviceOffset="H")
_DEVICE = Record(deltaSetIndex="L", deltaFormat="H")
_VARIATION_INDEX = 0x8000
NO_DELTAS = 0xFFFFFFFF
_REGISTERED_TAGS = ("hang", "icfb", "icft", "ideo", "idtp", "math", "romn")


def decode_base(base: Buffer) -> BaseAxes:
    """Return the registered baselines of every script, on both axes."""
    return BaseAxes(
        horizontal=_axis(base, _BASE.follow(base, "horizAxisOffset"), _coordinate),
        vertical=_axis(base, _BASE.follow(base, "vertAxisOffset"), _coordinate),
    )


def decode_delta_indices(base: Buffer) -> tuple[int, BaselinesByScript]:
    """Return where the variation store begins, or 0, and each horizontal baseline's index in it."""
    has_store = _BASE.get(base, "version") >= _HAS_STORE
    indices = _axis(base, _BASE.follow(base, "horizAxisOffset"), _delta_index)
    return _BASE.follow(base, "itemVarStoreOffset") if has_store else 0, indices


def _coordinate(base: Buffer, coord: int) -> int:
    return _COORD.get(base, "coordinate", coord)


def _delta_index(base: Buffer, coord: int) -> int:
    device = _COORD.get(base, "format", coord) == 3 and _COORD.follow(base, "deviceOffset", coord)
    if device and _DEVICE.get(base, "deltaFormat", device) == _VARIATION_INDEX:
        return _DEVICE.get(base, "deltaSetIndex", device)
    return NO_DELTAS  # it is constant, or is hinted for some sizes


def _axis(base: Buffer, axis: int, read: Callable[[Buffer, int], int]) -> BaselinesByScript:
    tag_list = axis and _AXIS.follow(base, "baseTagListOffset", axis)
    if not tag_list:
        return {}
    records = _TAG_LIST.items(base, "baseTagCount", _TAG, tag_list)
    tags = [_TAG.tag(base, "baselineTag", record) for record in records]
    indices = {tag: tags.index(tag) for tag in _REGISTERED_TAGS if tag in tags}
    script_list = axis + _AXIS.get(base, "baseScriptListOffset", axis)
    scripts = {}
    for record in _SCRIPT_LIST.items(base, "baseScriptCount", _SCRIPT_RECORD, script_list):
        script = script_list + _SCRIPT_RECORD.get(base, "baseScriptOffset", record)
        if values := _SCRIPT.follow(base, "baseValuesOffset", script):
            coords = _VALUES.array(base, "baseCoordCount", values) + values
            default = _VALUES.get(base, "defaultBaselineIndex", values)
            scripts[_SCRIPT_RECORD.tag(base, "baseScriptTag", record)] = ScriptBaselines(
                tags[default] if default < len(tags) else None,
                {
                    tag: read(base, int(coords[index]))
                    for tag, index in indices.items()
                    if index < len(coords)
                },
            )
    return scripts
