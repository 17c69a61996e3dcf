"""Findings about where the stored values put the glyphs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..borrowing import find_conflicts
from ..findings import FieldDetail, Finding
from ..model import Provenance, commonest
from ..resolve import resolve
from .case import Case, finding

_OFF_EM_BOX = 0.02  # of its height
_STRAY = 2  # units


def zero_advance(case: Case) -> Iterator[Finding]:
    if case.zero_advance.any():
        yield finding(
            "zero-advance",
            "Spacing glyphs have an advance height of 0.",
            "The next character prints on top of them.",
            glyphs=case.affected(case.zero_advance),
        )


def misplaced(case: Case) -> Iterator[Finding]:
    if case.misplaced.any():
        yield finding(
            "misplaced",
            "Most glyphs' ink is centred outside their own cell.",
            "Whole columns sit too high or too low, away from their selection and underline.",
            glyphs=case.affected(case.misplaced),
        )


def use_my_metrics(case: Case) -> Iterator[Finding]:
    if "vmtx" not in case.face.stored.sizes:
        return
    conflicts = find_conflicts(case.face.borrowing, case.repaired.advance, case.repaired.origin)
    used = conflicts.advance, conflicts.origin
    problem = finding(
        "use-my-metrics",
        "USE_MY_METRICS gives composites a component's vertical metrics instead of their own.",
        "HarfBuzz and FreeType place them by the component; other engines may not.",
    )
    if len(conflicts.clearable):
        yield replace(problem, glyphs=case.affected(conflicts.clearable, used))
    if len(conflicts.pinned):
        yield replace(
            problem,
            level="warning",
            advice="The flag also sets their horizontal metrics, so it stays. In the source, "
            "give them the component's width and clear it; or match the component with",
            glyphs=case.affected(conflicts.pinned, used),
            fix_options="--overrides FILE.fea",
        )


def off_em_box(case: Case) -> Iterator[Finding]:
    glyphs, lines, em_box, now = case.face.glyphs, case.face.lines, case.em_box, case.repaired
    fallback = lines.ascender, lines.descender
    rebased = resolve(glyphs, em_box, {Provenance.FONT: case.trusted}, fallback)
    if rebased.rebased:
        yield finding(
            "off-em-box",
            f"Glyphs sit on the {lines.table} fallback {fallback[0]}/{fallback[1]}, "
            f"not on the em-box {em_box.top}/{em_box.bottom}.",
            "They are spaced too loosely, or sit lower or higher than the glyphs around them.",
            fix_options="--rebase",
            glyphs=case.affected(
                (rebased.advance != now.advance) | (rebased.origin != now.origin),
                right=(rebased.advance, rebased.origin),
            ),
        )
        return

    ordinary = glyphs.bounds.inked & (case.defaults[0] == em_box.height)
    slack = _OFF_EM_BOX * em_box.height
    off = (abs(now.origin - em_box.top) > slack) | (abs(now.advance - em_box.height) > slack)
    if 2 * (off & ordinary).sum() > ordinary.sum():
        yield finding(
            "off-em-box",
            f"Most glyphs are off the em-box {em_box.top}/{em_box.bottom}.",
            "They are out of step with other fonts' glyphs in the same column.",
            advice="--rebase moves only glyphs on the sTypo fallback. If the em-box is wrong, "
            "give --em-box; if the glyphs are, use",
            fix_options="--reset",
            glyphs=case.affected(off & ordinary, right=case.defaults),
        )


def outside_cell(case: Case) -> Iterator[Finding]:
    now, glyphs = case.repaired, case.face.glyphs
    # A mark belongs above or below its base, and is placed by GPOS.
    outside = case.outside_cell(now.advance, now.origin) & ~glyphs.roles.mark
    outside &= now.origin_from == Provenance.FONT
    if outside.any():
        nearest = np.clip(now.origin, glyphs.bounds.y_max, glyphs.bounds.y_min + now.advance)
        default = case.defaults[1]
        origin = np.where(case.outside_cell(now.advance, default), nearest, default)
        yield finding(
            "outside-cell",
            "Some glyphs' ink is centred outside their own cell.",
            "They overlap the character above or below.",
            advice="Unless that is meant, set their VertOriginY with",
            fix_options="--overrides FILE.fea",
            glyphs=case.affected(outside, right=(now.advance, origin)),
        )


def stray_advance(case: Case) -> Iterator[Finding]:
    now = case.repaired
    usual = commonest(now.advance)
    distance = abs(now.advance - usual)
    stray = (distance > 0) & (distance <= _STRAY) & (now.advance != case.defaults[0])
    # Where no advance is the rule, the font is proportional and near misses mean nothing.
    if stray.any() and 2 * (distance == 0).sum() > (now.advance > 0).sum():
        yield finding(
            "stray-advance",
            f"Some advances are a unit or two off the usual {usual}.",
            "Columns that hold them drift off the grid.",
            advice="Unless that is meant, set their VertAdvanceY with",
            fix_options="--overrides FILE.fea",
            glyphs=case.affected(stray, right=(np.full(len(stray), usual), now.origin)),
        )


def odd_header(case: Case) -> Iterator[Finding]:
    if "caret_offset" not in case.trusted.header:  # no vhea, or a truncated one
        return
    vhea, hhea = case.repaired.header, case.face.horizontal.header
    sides, half = (vhea["ascender"], abs(vhea["descender"])), case.em_box.width // 2
    copied = sides == (hhea.ascender, abs(hhea.descender)) and sides[0] != sides[1]
    fields = []
    if copied or sides == (0, 0):
        fields.append(FieldDetail("vertTypoAscender", vhea["ascender"], half))
        fields.append(FieldDetail("vertTypoDescender", vhea["descender"], -half))
    if vhea["caret_run"] == 0:
        fields.append(FieldDetail("caret", f"{vhea['caret_rise']}/0", "0/1"))
    if fields:
        yield finding(
            "odd-header",
            "vhea's column width or caret is zero, or looks copied from hhea.",
            "Apps that use them set the column off centre, or draw the caret along it.",
            advice="Set openTypeVhea* in the source, or give a `table vhea` with",
            fix_options="--overrides FILE.fea",
            fields=fields,
        )
