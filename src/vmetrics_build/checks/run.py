"""Find every declared check, and run them on a face."""

import os
import re
from functools import cache
from importlib import import_module
from pathlib import Path

from ..findings import Finding
from .declaration import Check
from .diagnosis import Diagnosis

_FOLDER = Path(__file__).with_name("findings")


@cache
def all_checks() -> tuple[Check, ...]:
    """Return the check of every module in `checks/findings/`: errors first, then by code."""
    # Not pkgutil.iter_modules, whose imports would slow the start of every run.
    files = os.listdir(_FOLDER)
    names = (name.removesuffix(".py") for name in files if re.fullmatch(r"[a-z]\w*\.py", name))
    checks = (import_module(f".findings.{name}", __package__).check for name in names)
    return tuple(sorted(checks, key=lambda check: (check.level != "error", check.code)))


def run_checks(diagnosis: Diagnosis) -> list[Finding]:
    """Return a face's findings, errors first.

    Warnings about placement describe the font as `fix` would leave it.
    """
    found = (finding for check in all_checks() for finding in check.run(diagnosis))
    return sorted(found, key=lambda finding: finding.level != "error")
