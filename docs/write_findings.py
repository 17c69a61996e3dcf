"""Rewrite the tables of findings.md from the declarations in the source. Run `make docs`."""

import re
from pathlib import Path

from vmetrics_build.checks.run import all_checks
from vmetrics_build.forms.findings import FORM_CHECKS

PAGE = Path(__file__).with_name("findings.md")
_TABLE = re.compile(r"(?m)^\| (Error|Warning) \| Reason \| Remedy \|\n(?:\|.*\n)*")


def with_current_tables(page: str) -> str:
    """Return the page, with each table of findings written again."""

    def table(match: re.Match[str]) -> str:
        checks = (check for check in all_checks(FORM_CHECKS) if check.level == match[1].lower())
        rows = (f"| `{check.code}` | {check.reason} | {check.remedy} |\n" for check in checks)
        return f"| {match[1]} | Reason | Remedy |\n|---|---|---|\n{''.join(rows)}"

    return _TABLE.sub(table, page)


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text("utf-8")), "utf-8")
