"""The `misfiled-feature` finding."""

from collections.abc import Iterator

from ...checks.declaration import NO_FIX, InDiff, Problem, declare
from ...rules.diagnosis import Diagnosis
from ...tables.layout_common import has_feature
from ..judge.face import JudgedFace

_POSITIONING_FEATURES = ("vkrn", "vpal", "vhal", "vchw")


@declare(
    "misfiled-feature",
    "warning",
    reason="`vkrn`, `vpal`, `vhal` or `vchw` is in GSUB, and replaces glyphs. These features "
    "belong in GPOS.",
    remedy="In the source, move the `sub` rules to a feature for substitutions, such as `vert`.",
    advice="In the source, move its `sub` rules to another feature, such as `dlig` or `vert`.",
    fix_options=NO_FIX,
    in_diff=InDiff.BY_FONT,
    scope="layout",
)
def check(_diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    gsub = judged.shaper.font.tables.get("GSUB", b"")
    if tags := [tag for tag in _POSITIONING_FEATURES if has_feature(gsub, tag)]:
        yield Problem(
            f"GSUB has features that belong in GPOS: {', '.join(tags)}.",
            "An app that turns on vertical kerning or spacing gets other glyphs instead.",
        )
