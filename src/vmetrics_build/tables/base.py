"""BASE, for each script's baselines.

https://learn.microsoft.com/typography/opentype/spec/base
"""

from ..model.arrays import Buffer
from ..model.em_box import BaseAxes, BaselinesByScript, ScriptBaselines
from .binary import Record

_BASE = Record(version="L", horizAxisOffset="H", vertAxisOffset="H")
_AXIS = Record(baseTagListOffset="H", baseScriptListOffset="H")
_TAG_LIST = Record(baseTagCount="H")
_TAG = Record(baselineTag="4s")
_SCRIPT_LIST = Record(baseScriptCount="H")
_SCRIPT_RECORD = Record(baseScriptTag="4s", baseScriptOffset="H")
_SCRIPT = Record(baseValuesOffset="H")
_VALUES = Record(defaultBaselineIndex="H", baseCoordCount="H")
_COORD = Record(format="H", coordinate="h")
_REGISTERED_TAGS = ("hang", "icfb", "icft", "ideo", "idtp", "math", "romn")


def decode_base(base: Buffer) -> BaseAxes:
    """Return the registered baselines of every script, on both axes."""
    return BaseAxes(
        horizontal=_axis(base, _BASE.follow(base, "horizAxisOffset")),
        vertical=_axis(base, _BASE.follow(base, "vertAxisOffset")),
    )


def _axis(base: Buffer, axis: int) -> BaselinesByScript:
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
                    tag: _COORD.get(base, "coordinate", int(coords[index]))
                    for tag, index in indices.items()
                    if index < len(coords)
                },
            )
    return scripts
