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
from .feature_code import vmtx_overrides
from .run import all_checks


class Ignored:
    """What the user does not want to hear of. Each entry is CODE or CODE:WHAT."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._codes: set[str] = set()
        self._parts: dict[str, set[str]] = defaultdict(set)  # characters and glyph names
        for entry in entries:
            code, colon, what = entry.partition(":")
            _require_known_code(code)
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
        return _without_glyphs(finding, parts) if parts and not _is_of_forms(finding) else [finding]

    def without_forms(
        self, find: Callable[[Options], list[Finding]], options: Options
    ) -> list[Finding]:
        """Return what `find` reports of a face with some options, without the ignored forms."""
        kept = []
        for finding in find(options):
            parts = self._parts.get(finding.code)
            if parts and _is_of_forms(finding):
                kept += _without_characters(finding, parts, find, options)
            else:
                kept.append(finding)
        return kept


def _require_known_code(code: str) -> None:
    known = [check.code for check in all_checks()]
    if code not in known:
        raise VMetricsError(f"no finding '{code}'; choose from {', '.join(known)}")


def _is_of_forms(finding: Finding) -> bool:
    """Say whether a finding lists characters that `--skip-forms` can take out of it."""
    scopes = {check.code: check.scope for check in all_checks()}
    return scopes[finding.code] == "forms" and bool(finding.characters)


def _character_or_name(what: str) -> str:
    return parse_characters(what) or what if re.match(r"(?i)U\+", what) else what


def _named(glyphs: Affected | tuple[()], parts: Set[str]) -> list[bool]:
    return [not parts.isdisjoint((g.name, g.character, f"gid{g.id}")) for g in glyphs]


def _without_characters(
    finding: Finding, parts: Set[str], find: Callable[[Options], list[Finding]], options: Options
) -> list[Finding]:
    """Check again with those forms skipped, since the message and the advice depend on them."""
    named = zip(finding.glyphs, _named(finding.glyphs, parts), strict=True)
    of_glyphs = [glyph.character or "" for glyph, is_named in named if is_named]
    skipped = "".join([*of_glyphs, *(part for part in parts if len(part) == 1)])
    again = find(replace(options, skip_forms=options.skip_forms + skipped))
    return [each for each in again if (each.code, each.level) == (finding.code, finding.level)]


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
