"""Break a text into columns, as CJK typesetting does.

https://www.w3.org/TR/jlreq/#characters_not_starting_a_line
"""

import unicodedata

from ..rules.glyph_classes import has_mark_category

COLUMN_LENGTH = 16  # characters
_OPENING, _CLOSING = ("Ps", "Pi"), ("Pe", "Pf", "Po")
_NOT_FIRST = "ー〜～ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮ"
_DOUBLED = "—―"


def break_into_columns(text: str) -> list[str]:
    """Start a column at each line of the text, and wherever one is full."""
    columns: list[str] = []
    for line in text.splitlines():
        clusters = _clusters(line)
        while clusters:
            end = len(clusters)
            if end > COLUMN_LENGTH:
                ends = range(COLUMN_LENGTH, COLUMN_LENGTH // 2, -1)
                allowed = (at for at in ends if _may_break(clusters[at - 1][0], clusters[at][0]))
                end = next(allowed, COLUMN_LENGTH)
            columns.append("".join(clusters[:end]))
            del clusters[:end]
            if clusters[:1] == [" "]:  # the break stands for it
                del clusters[0]
    return columns


def _clusters(line: str) -> list[str]:
    """Keep each character with the marks, selectors and jamo that follow it."""
    clusters: list[str] = []
    for character in line:
        is_part = has_mark_category(character) or "\u1160" <= character <= "\u11ff"
        if clusters and is_part:
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


def _may_break(before: str, after: str) -> bool:
    if unicodedata.category(before) in _OPENING or unicodedata.category(after) in _CLOSING:
        return False
    return after not in _NOT_FIRST and not (before == after and after in _DOUBLED)
