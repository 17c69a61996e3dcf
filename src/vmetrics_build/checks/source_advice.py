"""Give the findings of a source advice that can be followed there. `fix` takes only fonts."""

from dataclasses import replace

from ..findings import Finding
from ..options import BUILD_OPTIONS, flag

_IN_THE_SOURCE = "Correct the source. `vmetrics build` keeps the values that it sets."
_ADD_FORMS = "To get forms that you can edit, run `vmetrics add-forms` instead."


def of_source(finding: Finding) -> Finding:
    """Return a finding of a built source, with `vmetrics build` or the source as its remedy."""
    finding = replace(finding, is_of_source=True)
    if finding.in_source and finding.remake:  # that run also adds what `build` would make
        return replace(finding, fix_options=None, advice=finding.in_source.advice, write_code=str)
    if finding.in_source:
        advice = f"{finding.in_source.advice} {finding.advice}".rstrip()
        if not finding.in_source.has_command:
            return replace(finding, fix_options=None, advice=advice)
        finding = replace(finding, advice=advice)
    flags = {word for word in (finding.fix_options or "").split() if word.startswith("--")}
    if flags and flags <= set(map(flag, BUILD_OPTIONS)):
        if "--vertical-forms" in flags:
            return replace(finding, advice=f"{finding.advice} {_ADD_FORMS}".lstrip())
        return finding
    # The font has been through a plain fix already, and `build` has no --reset.
    names_fix = "`fix" in finding.advice or "`vmetrics fix" in finding.advice
    if finding.fix_options is not None or names_fix:
        return replace(finding, fix_options=None, advice=_IN_THE_SOURCE)
    return finding
