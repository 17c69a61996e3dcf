"""The arguments of `vmetrics add-forms`."""

from .paths import as_typed
from .shared import Commands, add_command


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "add-forms",
        "write the missing vertical forms into a source",
        "vmetrics add-forms MyFont.glyphs --in-place",
    )
    parser.add_argument("source", type=as_typed, metavar="SOURCE")
