"""Run every check on a face."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeAlias

from ..compiled.faces import CompiledFont
from ..compiled.shaping import Shaper
from ..findings import Finding
from ..forms.locations import feature_variation_at
from ..forms.scope import Scope
from ..forms.survey import Survey
from ..model.variations import Location
from ..options import Options
from ..rules.diagnosis import Diagnosis
from .declaration import Check
from .findings import (
    bad_header,
    bad_length,
    bad_vorg,
    bad_vvar,
    base_mismatch,
    color_origin,
    misfiled_feature,
    misplaced,
    missing_tables,
    missing_vorg,
    missing_vvar,
    no_code_page,
    odd_header,
    odd_hhea,
    off_em_box,
    outside_cell,
    overlap,
    punctuation_spacing,
    shaped_advance,
    stale_header,
    stale_hhea,
    stray_advance,
    uncompressed,
    use_my_metrics,
    vertical_forms,
    vrt2_differs,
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
    *(misfiled_feature, no_code_page, punctuation_spacing, vrt2_differs),
    *(use_my_metrics, vertical_forms, wide_column, zero_advance, zero_bearing),
)
_LOCATIONS_NAMED = 3

_Place: TypeAlias = tuple[Location | None, Diagnosis, Shaper]


def all_checks() -> list[Check]:
    """Return every check: errors first, then by code."""
    checks = (module.check for module in _MODULES)
    return sorted(checks, key=lambda check: (check.level != "error", check.code))


class Checker:
    """Checks the faces of one file. They often share a diagnosis, and differ only when shaped.

    `narrow` is given each finding at each location, and yields what is left of it.
    """

    def __init__(self, narrow: Callable[[Finding], Iterable[Finding]] | None = None) -> None:
        self._narrow = narrow or (lambda finding: [finding])
        self._metric_findings = cache(self._find_in_metrics)

    def run(
        self,
        diagnosis: Diagnosis,
        font: CompiledFont,
        *,
        with_forms: bool = True,
        options: Options | None = None,
    ) -> list[Finding]:
        """Return a face's findings, errors first.

        Warnings about placement describe the font as `fix` would leave it. Without `with_forms`,
        the vertical forms are not looked at. Of the options, `language` and `skip_forms` count.
        """
        found = list(self._metric_findings(diagnosis))
        shapers = [
            (at, each, Shaper(replace(font, location=at or font.location), with_outlines=False))
            for at, each in diagnosis.at_locations
        ]
        for check in all_checks():
            if check.scope == "text":
                results = [(at, self._found(check, each, shaper)) for at, each, shaper in shapers]
                found += _with_locations(diagnosis, results)
        if with_forms:
            found += self._find_in_forms(font, shapers, Scope.of_check(font, options or Options()))
        if diagnosis.face.variations and not diagnosis.can_write(diagnosis.repaired, Options()):
            found = [each if each.fix_options is None else _from_source(each) for each in found]
        return sorted(found, key=lambda finding: (finding.level != "error", finding.code))

    def run_on_tables(self, diagnosis: Diagnosis) -> list[Finding]:
        """Return only the findings that need no other location, and no shaped text."""
        checks = (check for check in all_checks() if check.scope == "default")
        return [finding for check in checks for finding in self._found(check, diagnosis)]

    def _find_in_forms(
        self, font: CompiledFont, places: Sequence[_Place], scope: Scope
    ) -> list[Finding]:
        """Judge the forms once for each set of glyphs that the punctuation has somewhere."""
        variations = [feature_variation_at(font, at or font.location) for at, _, _ in places]
        # Only the ink of the punctuation counts, and that is measured at the default location.
        diagnosis = places[0][1]
        shapers = {
            key: place[2] for key, place in reversed(list(zip(variations, places, strict=True)))
        }
        surveys = {
            key: Survey(it, diagnosis.face, diagnosis.repaired, scope)
            for key, it in shapers.items()
        }
        signatures = {
            key: it.signature if len(surveys) > 1 else None for key, it in surveys.items()
        }
        distinct = {signatures[key]: survey for key, survey in surveys.items()}
        found: list[Finding] = []
        for check in all_checks():
            if check.scope == "forms":
                own = {key: self._found(check, diagnosis, it) for key, it in distinct.items()}
                pairs = zip(places, variations, strict=True)
                results = [(place[0], own[signatures[key]]) for place, key in pairs]
                found += _with_locations(diagnosis, results)
        return found

    def _find_in_metrics(self, diagnosis: Diagnosis) -> list[Finding]:
        found = self.run_on_tables(diagnosis)
        for check in all_checks():
            if check.scope == "locations":
                results = [(at, self._found(check, each)) for at, each in diagnosis.at_locations]
                found += _with_locations(diagnosis, results)
        return found

    def _found(self, check: Check, diagnosis: Diagnosis, *view: Shaper | Survey) -> list[Finding]:
        return [left for each in check.run(diagnosis, *view) for left in self._narrow(each)]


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
