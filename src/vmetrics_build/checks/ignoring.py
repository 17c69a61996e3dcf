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


def require_known_codes(codes: Iterable[str]) -> None:
    """Raise an error that lists the findings, if one of these codes is not among them."""
    known = [check.code for check in all_checks()]
    for code in codes:
        if code not in known:
            raise VMetricsError(f"no finding '{code}'; choose from {', '.join(known)}")


class Ignored:
    """What the user does not want to hear of. Each entry is CODE or CODE:WHAT."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._codes: set[str] = set()
        self._parts: dict[str, set[str]] = defaultdict(set)  # characters and glyph names
        for entry in entries:
            code, colon, what = entry.partition(":")
            require_known_codes([code])
            if not colon:
                self._codes.add(code)
            elif not what:
                raise VMetricsError(f"give a character or a glyph's name after '{entry}'")
            else:
                self._parts[code].add(_character_or_name(what))

    def others(self, find: Callable[[Options], list[Finding]], options: Options) -> list[Finding]:
        """Return the findings that are not ignored. `find` checks the face with some options."""
        kept = []
        for finding in find(options):
            parts = self._parts.get(finding.code)
            if finding.code in self._codes:
                continue
            if not parts:
                kept.append(finding)
            elif finding.characters:
                kept += _without_characters(finding, parts, find, options)
            else:
                kept += _without_glyphs(finding, parts)
        return kept


def _character_or_name(what: str) -> str:
    return parse_characters(what) or what if re.match(r"(?i)U\+", what) else what


def _named(glyphs: Affected | tuple[()], parts: Set[str]) -> list[bool]:
    return [not parts.isdisjoint((g.name, g.character, f"gid{g.id}")) for g in glyphs]


def _without_characters(
    finding: Finding, parts: Set[str], find: Callable[[Options], list[Finding]], options: Options
) -> list[Finding]:
    """Check again with those forms skipped, since the message and the advice depend on them."""
    named = zip(finding.glyphs, _named(finding.glyphs, parts), strict=True)
    of_glyphs = {glyph.character for glyph, is_named in named if is_named}
    skipped = "".join(each for each in finding.characters if each in parts or each in of_glyphs)
    if not skipped:
        return [finding]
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
