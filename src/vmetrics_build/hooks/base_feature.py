"""`base=True` for the filter, which can write BASE only through the feature file."""

from collections.abc import Sequence, Set

from ..model.em_box import BaselinesByScript
from ..rules.baselines import plan_base
from ..sources.features.blocks import VerticalFeatures
from ..sources.master import SourceSettings
from ..sources.ufo.source import has_mti_features
from .edits import set_undoable
from .prepare import Prepared

_AXES = "HorizAxis", "VertAxis"
_CONSTANT = (
    "a filter can only add baselines that are constant across a variable font; to make them vary, "
    "use `vmetrics build --base`, or leave `base` out and run `vmetrics fix --base` afterwards"
)


def add_base_block(prepared: Sequence[Prepared], settings: SourceSettings) -> list[str]:
    """Give the masters' features a complete `table BASE`. Return warnings.

    All masters get the default master's block, so that ufo2ft still finds the features compatible.
    """
    (default_ufo, default), *others = prepared
    features = default.source.features
    if has_mti_features(default_ufo.data.fileNames):
        return ["the filter cannot add BASE to MTI features; run `vmetrics fix --base` afterwards"]
    overrides = (settings.overrides or VerticalFeatures()).base
    em, line_heights = default.lines.units_per_em, [default.lines.fallback.advance]
    plan = plan_base(default.glyphs, default.metrics, em, line_heights, features.base, overrides)
    statements = []
    for axis, scripts, stated in zip(_AXES, plan.baselines, features.base, strict=True):
        statements += _baseline_statements(axis, scripts)
        statements += _extent_statements(
            axis, features.base_extents, scripts.keys() - stated.keys()
        )
    block = "\n".join(["", "table BASE {", *statements, "} BASE;", ""])
    share_features = all(master.source.features.is_blank for _, master in others)
    to_write = prepared[:1] if share_features else prepared
    for ufo, master in to_write:
        text = master.source.features.remainder_without_base
        if text is None:
            text = ufo.features.text or ""
        set_undoable(ufo, ufo.features, "text", text + block)
    return [*plan.notices, _CONSTANT] if others else list(plan.notices)


def _extent_statements(axis: str, written: Sequence[str], new_scripts: Set[str]) -> list[str]:
    """Return the MinMax statements for one axis, such as `HorizAxis.MinMax DFLT dflt -200 , 900 ;`.

    They are those that were `written` in the source, and copies for the `new_scripts`: a script
    that gets a record no longer inherits the extents of DFLT.
    """
    extents = [statement.split(" ") for statement in written if statement.startswith(axis)]
    lacking = new_scripts - {script for _, script, *_ in extents}
    copies: list[list[str]] = []
    for keyword, script, *rest in extents:
        if script == "DFLT":
            copies += ([keyword, new_script, *rest] for new_script in lacking)
    return sorted(map(" ".join, extents + copies))


def _baseline_statements(axis: str, scripts: BaselinesByScript) -> list[str]:
    tags = sorted(next(iter(scripts.values())).coordinates)
    records = (
        " ".join([script, str(default), *(str(coordinates[tag]) for tag in tags)])
        for script, (default, coordinates) in scripts.items()
    )
    return [f"{axis}.BaseTagList {' '.join(tags)};", f"{axis}.BaseScriptList {', '.join(records)};"]
