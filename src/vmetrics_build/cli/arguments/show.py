"""The arguments of `vmetrics show`."""

from pathlib import Path

from .paths import as_typed
from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "show",
        "print a font's vertical metrics",
        "vmetrics show MyFont.otf --text '「あ、〱」'",
    )
    parser.add_argument("font", type=lambda word: Path(as_typed(word)), metavar="FONT|SOURCE")
    add_options(parser, "show")
