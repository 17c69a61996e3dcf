"""`check --ignore`: leave out a kind of finding, or only one of its characters or glyphs."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import VMetricsError
from ..findings import Affected, Finding
from ..options import Options, parse_characters
from .declaration import Check
from .feature_code import vmtx_overrides


class Ignored:
    """What the user does not want to hear of. Each entry is CODE or CODE:WHAT."""

    def __init__(self, entries: Iterable[str], checks: Iterable[Check]) -> None:
        self._checks = {check.code: check for check in checks}
        self._codes: set[str] = set()
        self._parts: dict[str, set[str]] = defaultdict(set)  # characters and glyph names
        for entry in entries:
            code, colon, what = entry.partition(":")
            if code not in self._checks:
                raise VMetricsError(f"no finding '{code}'; choose from {', '.join(self._checks)}")
            if not colon:
                self._codes.add(code)
            elif not what:
                raise VMetricsError(f"give a character or a glyph's name after '{entry}'")
            else:
                self._parts[code].add(_character_or_name(what))

    def narrow(self, finding: Finding) -> list[Finding]:
        """Return what is left of a finding at one location without the ignored glyphs."""
        if finding.code in self._codes:
            return []
        parts = self._parts.get(finding.code)
        if not parts or self._lists_characters(finding):
            return [finding]
        return _without_glyphs(finding, parts)

    def without_characters(
        self, find: Callable[[Options], list[Finding]], options: Options
    ) -> list[Finding]:
        """Return what `find` reports with some options, without the ignored characters."""
        kept = []
        for finding in find(options):
            parts = self._parts.get(finding.code)
            if parts and self._lists_characters(finding):
                kept += _without_characters(finding, parts, find, options)
            else:
                kept.append(finding)
        return kept

    def _lists_characters(self, finding: Finding) -> bool:
        """Say whether a finding lists characters that `--skip-forms` can take out of it."""
        return self._checks[finding.code].scope in ("layout", "source") and bool(finding.characters)


def _character_or_name(what: str) -> str:
    return parse_characters(what) or what if re.match(r"(?i)U\+", what) else what


def _named(glyphs: Affected | tuple[()], parts: Set[str]) -> list[bool]:
    return [
        not parts.isdisjoint((glyph.name, glyph.character, f"gid{glyph.id}")) for glyph in glyphs
    ]


def _without_characters(
    finding: Finding, parts: Set[str], find: Callable[[Options], list[Finding]], options: Options
) -> list[Finding]:
    """Check again with those forms skipped, since the message and the advice depend on them."""
    named = zip(finding.glyphs, _named(finding.glyphs, parts), strict=True)
    of_glyphs = [glyph.character or "" for glyph, is_named in named if is_named]
    skipped = "".join([*of_glyphs, *(part for part in parts if len(part) == 1)])
    again = find(replace(options, skip_forms=options.skip_forms + skipped))
    return [left for left in again if (left.code, left.level) == (finding.code, finding.level)]


def _without_glyphs(finding: Finding, parts: Set[str]) -> list[Finding]:
    is_named = np.array(_named(finding.glyphs, parts), bool)
    if not finding.glyphs or not is_named.any():
        return [finding]
    if is_named.all():
        return []
    ignored = finding.glyphs.ids[is_named]
    finding = replace(finding, glyphs=replace(finding.glyphs, ids=finding.glyphs.ids[~is_named]))
    if finding.offered:
        # `--accept` would change the ignored glyphs too, so only the code for a file is offered.
        offered = replace(finding.offered, ids=np.setdiff1d(finding.offered.ids, ignored))
        finding = replace(finding, offered=None, write_code=partial(vmtx_overrides, offered))
    return [finding]
