"""The `punctuation-spacing` finding."""

from collections.abc import Iterator

from ...checks.declaration import InDiff, Problem, declare
from ...rules.diagnosis import Diagnosis
from ...tables.layout_common import has_feature
from ..judge.face import JudgedFace

_COUNTERPARTS = {"halt": "vhal", "chws": "vchw"}
_SPACING = "--punctuation-spacing"


@declare(
    "punctuation-spacing",
    "warning",
    reason="The font has `halt` but no `vhal`, or `chws` but no `vchw`, although some full-width "
    "marks could give up half of their cell.",
    remedy="`fix --punctuation-spacing` writes the missing feature.",
    fix_options=_SPACING,
    in_diff=InDiff.BY_FONT,
    scope="layout",
)
def check(_diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    gpos = judged.shaper.font.tables.get("GPOS", b"")
    lacking = {
        vertical: f"`{horizontal}` but no `{vertical}`"
        for horizontal, vertical in _COUNTERPARTS.items()
        if has_feature(gpos, horizontal) and not has_feature(gpos, vertical)
    }
    if not lacking:
        return
    from ..judge.marks import find_marks  # few fonts get this far, and the others start sooner
    from ..rules.punctuation_spacing import ROLES, Half

    halves = {mark.half for mark in find_marks([judged]).values()}
    lacks_forms = any(shaped.character in ROLES for shaped in judged.faults)
    # `vchw` does nothing for marks in the middle of their cells.
    useful = set(Half) if "vhal" in lacking else {Half.TOP, Half.BOTTOM}
    if halves & useful or lacks_forms:
        yield Problem(
            f"The font has {', and '.join(lacking.values())}.",
            "Apps close the gap between two marks such as 」「 in a line, but not in a column.",
            fix_options=f"--vertical-forms {_SPACING}" if lacks_forms else _SPACING,
        )
