"""Reports and findings in the shape that docs/json.md promises."""

from pathlib import Path
from typing import Any

from ..findings import Finding
from ..model.em_box import EmBox, RequestedEmBox
from ..model.languages import MainLanguage
from ..report import Report
from .wording import fix_command

VERSION = 1

Json = dict[str, Any]


def em_box_json(em_box: EmBox) -> Json:
    """Return an em-box, with what it is based on."""
    return {name: getattr(em_box, name) for name in ("top", "bottom", "width", "basis", "is_guess")}


def language_json(language: MainLanguage) -> Json:
    """Return a main language, with what says so."""
    return {"tag": language.tag, "basis": language.basis, "is_guess": language.is_guess}


def finding_json(finding: Finding, path: Path, em_box: RequestedEmBox | None) -> Json:
    """Return one finding, with all of its glyphs."""
    return {
        "code": finding.code,
        "level": finding.level,
        "message": finding.message,
        "effect": finding.effect,
        "advice": finding.advice or None,
        "command": fix_command(finding, str(path), em_box),
        "fields": [field._asdict() for field in finding.fields],
        "glyphs": [glyph._asdict() for glyph in finding.glyphs],
        "characters": finding.characters,
        "locations": finding.locations,
        "feature_code": finding.feature_code or None,
    }


def report_json(report: Report, path: Path, em_box: RequestedEmBox | None) -> Json:
    """Return the report on one face."""
    return {
        "em_box": em_box_json(report.em_box),
        "glyph_count": report.glyph_count,
        "advances_from": report.advances_from,
        "origins_from": report.origins_from,
        "rebased_glyphs": report.rebased_glyphs,
        "changed_glyphs": report.changed_glyphs,
        "long_records": report.long_records,
        "bytes_saved": report.bytes_saved,
        "changed_tables": report.changed_tables,
        "repaired": [finding_json(finding, path, em_box) for finding in report.repaired],
        "remaining": [finding_json(finding, path, em_box) for finding in report.remaining],
        "unmatched": report.unmatched,
        "notices": report.notices,
        "other_defaults": report.other_defaults,
        "linked_forms": report.linked_forms,
        "made_forms": report.made_forms,
        "language": report.language and language_json(report.language),
        "moved_forms": report.moved_forms,
        "other_languages": report.other_languages,
        "spaced": report.spaced,
        "stacked_jamo": report.stacked_jamo,
        "presentation_forms": report.presentation_forms,
        "code_page_bit": report.code_page_bit,
        "moved_marks": report.moved_marks,
        "fitted_glyphs": report.fitted_glyphs,
        "letter_gap": report.letter_gap,
        "source_features": report.source_features,
    }
