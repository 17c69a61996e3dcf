"""The arguments of `vmetrics diff`."""

from pathlib import Path

from .paths import as_typed
from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "diff",
        "say what changes for a reader of vertical text; exit 1 if anything does",
        "vmetrics diff old/ new/ --only-worse",
    )
    parser.add_argument("old", type=path_as_typed, metavar="OLD", help="a font, source or folder")
    parser.add_argument("new", type=path_as_typed, metavar="NEW", help="the same, as it is now")
    add_options(parser, "diff")


def path_as_typed(word: str) -> Path:
    """Return the path that a word of the command line means."""
    return Path(as_typed(word))
