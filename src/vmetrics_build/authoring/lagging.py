"""Give the masters that lacked some forms the feature code of the master that had them.

Rules that we write anew might differ in their order, and fontc refuses features that differ at all.
"""

import re
from collections.abc import Mapping, Set
from dataclasses import replace

from ..sources.family.masters import Member
from .change import FontChange
from .text.files import TextFile

_FEATURE = re.compile(r"\s*feature\s+(\w+)\s*\{")
_VERTICAL_FEATURES = {"vert", "vrt2", "vhal", "vchw", "vpal", "vkrn"}
# A line without a rule: a comment, a language statement, or the start or the end of a block.
_NO_RULE = re.compile(r"\s*(#|$|\}|(feature|lookup|table)\b.*\{\s*$|(script|language\w*)\b)")


def share_code(
    change: FontChange, files: Mapping[Member, TextFile]
) -> tuple[list[Member], FontChange]:
    """Let each features.fea that only lags behind another follow that one.

    Return the masters that follow, and the change that the code of the others needs.
    """
    gains = {
        member: {glyph.name for glyph in change.glyphs if member in glyph.layers}
        for member in files
        if not member.is_sparse(change.default)
    }
    leader = min(gains, key=lambda member: (len(gains[member]), member is not change.default))
    complete, followers = files[leader], []
    for member, forms in gains.items():
        file, lacked = files[member], forms - gains[leader]
        includes_alike = file.path.parents[1] == complete.path.parents[1]
        may_follow = lacked and includes_alike and file is not complete
        if may_follow and _lags_behind(file.text, complete.text, lacked):
            file.follow(complete)
            followers.append(member)
    if change.default not in followers:
        return followers, change
    # The plan was made for the default master, so it has spacing that the leader has already.
    present = {*_FEATURE.findall(complete.text)} - {*_FEATURE.findall(files[change.default].text)}
    spacing = {tag: lookups for tag, lookups in change.rules.spacing.items() if tag not in present}
    return followers, replace(change, rules=replace(change.rules, spacing=spacing))


def _lags_behind(code: str, complete_code: str, forms: Set[str]) -> bool:
    """Say whether `complete_code` is `code` with more lines, all of them about vertical text."""
    remaining, feature = code.splitlines()[::-1], ""
    for line in complete_code.splitlines():
        if opening := _FEATURE.match(line):
            feature = opening[1]
        elif re.match(rf"\s*\}}\s*{feature}\s*;", line):
            feature = ""
        names_form = not forms.isdisjoint(re.findall(r"[\w.-]+", line))
        if remaining and line == remaining[-1]:
            remaining.pop()
        elif not (feature in _VERTICAL_FEATURES or names_form or _NO_RULE.match(line)):
            return False
    return not remaining
