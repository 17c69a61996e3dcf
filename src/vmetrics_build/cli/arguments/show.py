"""The arguments of `vmetrics show`."""

from pathlib import Path

from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "show",
        "print a font's vertical metrics",
        "vmetrics show MyFont.otf --text '「あ、〱」'",
    )
    parser.add_argument("font", type=Path, metavar="FONT")
    add_options(parser, "show")
