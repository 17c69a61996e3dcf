"""Tell whether a master's feature code lacks only what the forms of another master brought."""

import re
from collections.abc import Set

_FEATURE = re.compile(r"\s*feature\s+(\w+)\s*\{")
_VERTICAL_FEATURES = {"vert", "vrt2", "vhal", "vchw", "vpal", "vkrn"}
# A line without a rule: a comment, a language statement, or the start or the end of a block.
_NO_RULE = re.compile(r"\s*(#|$|\}|(feature|lookup|table)\b.*\{\s*$|(script|language\w*)\b)")


def lags_behind(code: str, complete_code: str, forms: Set[str]) -> bool:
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
