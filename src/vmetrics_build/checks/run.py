"""Find every declared check, and run them on a face."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from ..compiled.faces import CompiledFont
from ..compiled.locations import face_at
from ..compiled.shaping import Shaper
from ..findings import Finding
from ..model.variations import Location
from ..options import Options
from ..tables.layout_common import has_feature_variations
from .declaration import Check
from .diagnosis import Diagnosis
from .placement import IN_THE_MASTERS

_FOLDER = Path(__file__).with_name("findings")
_LOCATIONS_NAMED = 3
# The faces of a collection often share a diagnosis, and differ only in how they are shaped.
_METRIC_FINDINGS: WeakKeyDictionary[Diagnosis, list[Finding]] = WeakKeyDictionary()
_LOCATED: WeakKeyDictionary[Diagnosis, list[tuple[Location | None, Diagnosis]]] = (
    WeakKeyDictionary()
)


@cache
def all_checks() -> tuple[Check, ...]:
    """Return the check of every module in `checks/findings/`: errors first, then by code."""
    # Not pkgutil.iter_modules, whose imports would slow the start of every run.
    files = os.listdir(_FOLDER)
    names = (name.removesuffix(".py") for name in files if re.fullmatch(r"[a-z]\w*\.py", name))
    checks = (import_module(f".findings.{name}", __package__).check for name in names)
    return tuple(sorted(checks, key=lambda check: (check.level != "error", check.code)))


def run_checks(
    diagnosis: Diagnosis, font: CompiledFont, *, only_repairable: bool = False
) -> list[Finding]:
    """Return a face's findings, errors first.

    Warnings about placement describe the font as `fix` would leave it. `only_repairable` skips
    the shaping that only looks for faults which `fix` never repairs.
    """
    if diagnosis not in _METRIC_FINDINGS:
        _METRIC_FINDINGS[diagnosis] = _metric_findings(diagnosis)
    found = list(_METRIC_FINDINGS[diagnosis])
    shapers = [
        (at, each, Shaper(replace(font, location=at or font.location), with_outlines=False))
        for at, each in _located(diagnosis)
    ]
    forms_vary = has_feature_variations(font.tables.get("GSUB", b""))
    for check in all_checks():
        if check.scope == "text" or (check.scope == "forms" and not only_repairable):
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
            results = [(at, list(check.run(each))) for at, each in _located(diagnosis)]
            found += _with_locations(diagnosis, results)
    return found


def _located(diagnosis: Diagnosis) -> list[tuple[Location | None, Diagnosis]]:
    """Return the face at its default location, and then at each master and named instance."""
    face = diagnosis.face
    if face.variations is None or not face.stored.is_complete:
        return [(None, diagnosis)]
    if diagnosis not in _LOCATED:
        advance, origin = face.variations.vertical
        varying = np.flatnonzero((advance.varying | origin.varying) & ~face.glyphs.letters)
        measured = np.concatenate((face.letter_sample, varying))
        _LOCATED[diagnosis] = [
            (at, Diagnosis(face_at(face, at, measured), diagnosis.em_box))
            for at in face.variations.locations
        ]
    return [(None, diagnosis), *_LOCATED[diagnosis]]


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
    return replace(finding, fix_options=None, advice=IN_THE_MASTERS, write_code=str)
