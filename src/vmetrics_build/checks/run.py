"""Run every check on a face."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ..compiled.faces import CompiledFont
from ..findings import Finding
from ..model.variations import Location
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..shaping.shaper import Shaper
from .declaration import Check, LayoutChecks, Scope
from .findings import METRIC_CHECKS
from .placement import IN_THE_MASTERS

_LOCATIONS_NAMED = 3


class _FoundAt(NamedTuple):
    """What one check has found at one location. The default location is None."""

    location: Location | None
    findings: list[Finding]


def all_checks(layout_checks: LayoutChecks | None) -> list[Check]:
    """Return the checks of the metrics together with these: errors first, then by code."""
    checks = (*METRIC_CHECKS, *(layout_checks.checks if layout_checks else ()))
    return sorted(checks, key=_errors_first)


class Checker:
    """Checks the faces of one file.

    Args:
        layout_checks: The checks to run besides those of the metrics.
        narrow: Takes each finding at each location, and yields what is left of that finding.
    """

    def __init__(
        self,
        layout_checks: LayoutChecks | None,
        narrow: Callable[[Finding], Iterable[Finding]] | None = None,
    ) -> None:
        self._layout_checks = layout_checks
        self.checks = all_checks(layout_checks)
        self._narrow = narrow or (lambda finding: [finding])
        # The faces of a collection often share one diagnosis, and differ only when shaped.
        self._metric_findings = cache(self._find_in_metrics)

    def run(
        self,
        diagnosis: Diagnosis,
        font: CompiledFont,
        *,
        with_layout: bool = True,
        options: Options | None = None,
        stale: Mapping[int, str] | None = None,
    ) -> list[Finding]:
        """Return a face's findings, errors first.

        Warnings about placement describe the font as `fix` would leave it. Without `with_layout`,
        the layout checks do not run. Of the options, `language` and `skip_forms` count.
        For a source, `stale` has the character of each stale form.
        """
        options = options or Options()
        shapers = [
            Shaper(replace(font, location=location or font.location), with_outlines=False)
            for location, _ in diagnosis.at_locations
        ]
        found = [*self._metric_findings(diagnosis), *self._find_in_text(diagnosis, shapers)]
        if with_layout:
            found += self._find_in_layout(diagnosis, shapers, options)
        if stale:
            wanted = {form: text for form, text in stale.items() if text not in options.skip_forms}
            for check in self._checks_in("source"):
                found += self._findings(check, diagnosis, wanted)
        if diagnosis.face.variations and not diagnosis.can_write(diagnosis.repaired, Options()):
            found = [
                finding if finding.fix_options is None else _advising_the_source(finding)
                for finding in found
            ]
        return sorted(found, key=_errors_first)

    def run_on_tables(self, diagnosis: Diagnosis) -> list[Finding]:
        """Return only the findings that need no other location, and no shaped text."""
        checks = self._checks_in("default")
        return [finding for check in checks for finding in self._findings(check, diagnosis)]

    def _find_in_metrics(self, diagnosis: Diagnosis) -> list[Finding]:
        found = self.run_on_tables(diagnosis)
        for check in self._checks_in("locations"):
            results = [
                _FoundAt(location, self._findings(check, diagnosis_there))
                for location, diagnosis_there in diagnosis.at_locations
            ]
            found += _with_locations(diagnosis, results)
        return found

    def _find_in_text(self, diagnosis: Diagnosis, shapers: Sequence[Shaper]) -> list[Finding]:
        found: list[Finding] = []
        locations = list(zip(diagnosis.at_locations, shapers, strict=True))
        for check in self._checks_in("text"):
            results = [
                _FoundAt(location, self._findings(check, diagnosis_there, shaper))
                for (location, diagnosis_there), shaper in locations
            ]
            found += _with_locations(diagnosis, results)
        return found

    def _find_in_layout(
        self, diagnosis: Diagnosis, shapers: Sequence[Shaper], options: Options
    ) -> list[Finding]:
        if self._layout_checks is None:
            return []
        locations = [location for location, _ in diagnosis.at_locations]
        subjects = self._layout_checks.examine(diagnosis, shapers, options)
        found: list[Finding] = []
        for check in self._checks_in("layout"):
            # Several locations may have one subject, which is then checked once.
            findings_of = {
                subject: self._findings(check, diagnosis, subject)
                for subject in dict.fromkeys(subjects)
            }
            results = [
                _FoundAt(location, findings_of[subject])
                for location, subject in zip(locations, subjects, strict=True)
            ]
            found += _with_locations(diagnosis, results)
        return found

    def _checks_in(self, scope: Scope) -> list[Check]:
        return [check for check in self.checks if check.scope == scope]

    def _findings(self, check: Check, diagnosis: Diagnosis, *subject: object) -> list[Finding]:
        found = check.run(diagnosis, *subject)
        return [narrowed for finding in found for narrowed in self._narrow(finding)]


def _errors_first(kind: Check | Finding) -> tuple[bool, str]:
    return kind.level != "error", kind.code


def _with_locations(diagnosis: Diagnosis, results: Sequence[_FoundAt]) -> list[Finding]:
    """Merge what one check has found at each location, the default one first, and say where."""
    variations, at_default = diagnosis.face.variations, results[0].findings
    faulty = [result for result in results if result.findings]
    if variations is None or len(faulty) in (0, len(results)):
        return at_default
    if not at_default:  # the details then come from the location with the most glyphs
        faulty.sort(key=lambda result: -len(result.findings[0].glyphs))
    labels = tuple((result.location or variations.default_location).label for result in faulty)
    where = "; ".join(labels[:_LOCATIONS_NAMED])
    if len(labels) > _LOCATIONS_NAMED:
        where += f" and {len(labels) - _LOCATIONS_NAMED} more"
    merged = [
        replace(finding, message=f"{finding.message} This is so at {where}.", locations=labels)
        for finding in faulty[0].findings
    ]
    # An option gives a glyph one value for all locations, which would not do here.
    return [_advising_the_source(finding) if finding.fix_options else finding for finding in merged]


def _advising_the_source(finding: Finding) -> Finding:
    return replace(finding, fix_options=None, advice=IN_THE_MASTERS, write_code=str, offered=None)
