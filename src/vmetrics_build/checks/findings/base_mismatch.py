"""The `base-mismatch` finding."""

from collections.abc import Iterator

from ...findings import Sample
from ...model.em_box import BaseAxes
from ...model.languages import EM_BOX_SCRIPTS
from ...model.letter_ink import SLACK
from ...rules.diagnosis import Diagnosis
from ...rules.em_box import baseline_span, choose_baselines
from ..declaration import NO_FIX, InDiff, Problem, declare, some_letters
from ..placement import ink_prefers_em_box

_TOLERANCE = 0.01  # of an em


@declare(
    "base-mismatch",
    "warning",
    reason="The em-box in BASE is over 0.01 em away from the letters' cells, such as 855/-145 "
    "beside 880/-120. Or BASE contradicts itself.",
    remedy="Decide which value is right, and correct the other value in the source.",
    advice="Only the designer knows which value is right. Correct the other one in the source.",
    fix_options=NO_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    lines, cell = diagnosis.face.line_metrics, diagnosis.letters_cell
    span = baseline_span(choose_baselines(lines.base.horizontal), lines.units_per_em)
    if not span or not diagnosis.face.glyphs.letters.any():
        return
    (base_top, base_bottom), tolerance = span, _TOLERANCE * lines.units_per_em
    conflicts = list(_contradictions(lines.base, base_top, base_bottom, tolerance))
    # Where the ink shows that the cells are wrong, `off-em-box` says so.
    if cell and not ink_prefers_em_box(diagnosis):
        top, bottom = cell.origin, cell.origin - cell.advance
        if max(abs(top - base_top), abs(bottom - base_bottom)) > tolerance:
            conflicts.insert(0, f"the letters' cells are {top}/{bottom}")
    if conflicts:
        yield Problem(
            f"BASE gives the em-box {base_top}/{base_bottom}, but {', and '.join(conflicts)}.",
            "Apps that align text by BASE, such as InDesign, may set it off the grid.",
            sample=Sample(
                some_letters(diagnosis), (("BASE top", base_top), ("BASE bottom", base_bottom))
            ),
        )


def _contradictions(base: BaseAxes, top: int, bottom: int, tolerance: float) -> Iterator[str]:
    horizontal, vertical = (
        {script: axis[script].coordinates for script in EM_BOX_SCRIPTS if script in axis}
        or {script: values.coordinates for script, values in axis.items() if script == "DFLT"}
        for axis in base
    )
    said = set()
    for script, values in horizontal.items():
        sideways = vertical.get(script, {})
        roman = sideways["romn"] - sideways["ideo"] if {"romn", "ideo"} <= sideways.keys() else None
        conflicts = {
            "ideo": abs(values.get("ideo", bottom) - bottom) > tolerance,
            "icfb": values.get("icfb", bottom) < bottom - SLACK * (top - bottom),
            "icft": values.get("icft", top) > top + SLACK * (top - bottom),
        }
        for tag in conflicts:
            if conflicts[tag] and tag not in said:
                said.add(tag)
                yield f"its {tag} for {script} is {values[tag]}"
        expected = values.get("romn", 0) - bottom
        if roman is not None and abs(roman - expected) > tolerance and "romn" not in said:
            said.add("romn")
            yield f"its vertical romn lies {roman} from the edge and its horizontal romn {expected}"
