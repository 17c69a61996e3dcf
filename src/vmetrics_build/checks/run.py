"""Run every check on a face."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..compiled.faces import CompiledFont
from ..compiled.shaping import Shaper
from ..findings import Finding
from ..model.variations import Location
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..tables.layout_common import has_feature_variations
from .declaration import Check
from .findings import (
    bad_header,
    bad_length,
    bad_vorg,
    bad_vvar,
    base_mismatch,
    color_origin,
    misplaced,
    missing_tables,
    missing_vorg,
    missing_vvar,
    odd_header,
    odd_hhea,
    off_em_box,
    outside_cell,
    overlap,
    shaped_advance,
    stale_header,
    stale_hhea,
    stray_advance,
    uncompressed,
    use_my_metrics,
    vertical_forms,
    wide_column,
    zero_advance,
    zero_bearing,
)
from .placement import IN_THE_MASTERS

# Named one by one, because a frozen program has no folder to look in.
_MODULES = (
    *(bad_header, bad_length, bad_vorg, bad_vvar, base_mismatch),
    *(color_origin, misplaced, missing_tables, missing_vorg, missing_vvar),
    *(odd_header, odd_hhea, off_em_box, outside_cell, overlap),
    *(shaped_advance, stale_header, stale_hhea, stray_advance, uncompressed),
    *(use_my_metrics, vertical_forms, wide_column, zero_advance, zero_bearing),
)
_LOCATIONS_NAMED = 3


def all_checks() -> list[Check]:
    """Return every check: errors first, then by code."""
    checks = (module.check for module in _MODULES)
    return sorted(checks, key=lambda check: (check.level != "error", check.code))


class Checker:
    """Checks the faces of one file. They often share a diagnosis, and differ only when shaped."""

    def __init__(self) -> None:
        self._metric_findings = cache(_metric_findings)

    def run(
        self, diagnosis: Diagnosis, font: CompiledFont, *, with_forms: bool = True
    ) -> list[Finding]:
        """Return a face's findings, errors first.

        Warnings about placement describe the font as `fix` would leave it. Without `with_forms`,
        the vertical forms are not looked at.
        """
        found = list(self._metric_findings(diagnosis))
        shapers = [
            (at, each, Shaper(replace(font, location=at or font.location), with_outlines=False))
            for at, each in diagnosis.at_locations
        ]
        forms_vary = has_feature_variations(font.tables.get("GSUB", b""))
        for check in all_checks():
            if check.scope == "text" or (check.scope == "forms" and with_forms):
                places = shapers if check.scope == "text" or forms_vary else shapers[:1]
                results = [(at, list(check.run(each, shaper))) for at, each, shaper in places]
                found += _with_locations(diagnosis, results)
        if diagnosis.face.variations and not diagnosis.can_write(diagnosis.repaired, Options()):
            found = [each if each.fix_options is None else _from_source(each) for each in found]
        return sorted(found, key=lambda finding: (finding.level != "error", finding.code))


def _metric_findings(diagnosis: Diagnosis) -> list[Finding]:
    found: list[Finding] = []
    for check in all_checks():
        if check.scope == "default":
            found += check.run(diagnosis)
        elif check.scope == "locations":
            results = [(at, list(check.run(each))) for at, each in diagnosis.at_locations]
            found += _with_locations(diagnosis, results)
    return found


def _with_locations(
    diagnosis: Diagnosis, results: Sequence[tuple[Location | None, list[Finding]]]
) -> list[Finding]:
    """Merge what one check found at each location, and say where."""
    variations, at_default = diagnosis.face.variations, results[0][1]
    faulty = [(at, found) for at, found in results if found]
    if variations is None or len(faulty) in (0, len(results)):
        return at_default
    if not at_default:
        faulty.sort(key=lambda pair: -len(pair[1][0].glyphs))
    labels = tuple((at or variations.default_location).label for at, _ in faulty)
    where = "; ".join(labels[:_LOCATIONS_NAMED])
    if len(labels) > _LOCATIONS_NAMED:
        where += f" and {len(labels) - _LOCATIONS_NAMED} more"
    merged = [
        replace(each, message=f"{each.message} This is so at {where}.", locations=labels)
        for each in faulty[0][1]
    ]
    # An option gives a glyph one value for all locations, which would not do here.
    return [_from_source(each) if each.fix_options else each for each in merged]


def _from_source(finding: Finding) -> Finding:
    return replace(finding, fix_options=None, advice=IN_THE_MASTERS, write_code=str, offered=None)
