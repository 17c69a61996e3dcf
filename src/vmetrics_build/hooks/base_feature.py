"""`base=True` for the filter, which can write BASE only through the feature file."""

from collections.abc import Sequence

from ..model.em_box import BaselinesByScript
from ..rules.baselines import CONSTANT_BASE, plan_base
from ..sources.features.blocks import VerticalFeatures
from ..sources.master import SourceSettings
from ..sources.ufo.source import has_mti_features
from .edits import set_undoable
from .prepare import Prepared


def add_base_block(prepared: Sequence[Prepared], settings: SourceSettings) -> list[str]:
    """Give the masters' features a complete `table BASE`. Return warnings.

    All get the default master's, so that ufo2ft still finds their features compatible.
    """
    (default_ufo, default), *others = prepared
    features = default.source.features
    if has_mti_features(default_ufo.data.fileNames):
        return ["the filter cannot add BASE to MTI features; run `vmetrics fix --base` afterwards"]
    overrides = (settings.overrides or VerticalFeatures()).base
    baselines, notices = plan_base(
        default.glyphs, default.metrics, default.lines.units_per_em, features.base, overrides
    )
    statements = []
    for axis, scripts in zip(("HorizAxis", "VertAxis"), baselines, strict=True):
        statements += _statements(axis, scripts)
        statements += [each for each in features.base_extents if each.startswith(axis)]
    block = "\n".join(["", "table BASE {", *statements, "} BASE;", ""])
    share_features = all(master.source.features.is_blank for _, master in others)
    for ufo, master in prepared[:1] if share_features else prepared:
        rest = master.source.features.remainder_without_base
        text = ufo.features.text or "" if rest is None else rest
        set_undoable(ufo, ufo.features, "text", text + block)
    return notices + [CONSTANT_BASE] * bool(others)


def _statements(axis: str, scripts: BaselinesByScript) -> list[str]:
    tags = sorted(next(iter(scripts.values())).coordinates)
    records = (
        " ".join([script, str(default), *(str(coordinates[tag]) for tag in tags)])
        for script, (default, coordinates) in scripts.items()
    )
    return [f"{axis}.BaseTagList {' '.join(tags)};", f"{axis}.BaseScriptList {', '.join(records)};"]
