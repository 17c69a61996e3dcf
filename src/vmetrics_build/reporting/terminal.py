"""Print text from fonts and users as text, and line it up."""

import sys
import unicodedata
from collections.abc import Container, Iterable, Sequence

_HIDDEN = ("Cc", "Cf", "Cs", "Zl", "Zp")


def print_message(message: str) -> None:
    """Print a warning or an error on stderr."""
    print(f"vmetrics: {printable(message)}", file=sys.stderr)


def print_warnings(notices: Iterable[str]) -> None:
    """Print each of some warnings on stderr."""
    for notice in notices:
        print_message(f"warning: {notice}")


def printable(text: object) -> str:
    """Escape whatever a terminal would obey rather than show."""
    return "".join(
        repr(character)[1:-1] if unicodedata.category(character) in _HIDDEN else character
        for character in str(text)
    )


def columns(rows: Sequence[Sequence[object]], right: Container[int] = ()) -> list[str]:
    """Pad cells by the width they take on screen; the columns in `right` are flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    by_column = list(zip(*cells, strict=True))
    # The last column needs no padding after it, and measuring text may mean loading wcwidth.
    padded = by_column if len(by_column) - 1 in right else by_column[:-1]
    widths = [max(map(display_width, column)) for column in padded]

    def pad(index: int, cell: str) -> str:
        space = " " * (widths[index] - display_width(cell)) if index < len(widths) else ""
        return space + cell if index in right else cell + space

    lines = []
    for row in cells:
        line = "  ".join(pad(index, cell) for index, cell in enumerate(row))
        lines.append(line.rstrip())
    return lines


def display_width(text: str) -> int:
    """Return how many terminal cells the text takes. It must be `printable` already."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth  # only now: its tables are slow to load

    return wcswidth(text)
