"""The arguments of `vmetrics diff`."""

from pathlib import Path

from .shared import Commands, add_command


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "diff",
        "say what changes for a reader of vertical text; exit 1 if anything does",
        "vmetrics diff old/ new/ --only-worse",
    )
    parser.add_argument("old", type=Path, metavar="OLD")
    parser.add_argument("new", type=Path, metavar="NEW")
