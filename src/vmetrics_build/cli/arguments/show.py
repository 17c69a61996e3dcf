"""The arguments of `vmetrics show`."""

from pathlib import Path

from .shared import Commands, add_command, add_face, add_location


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "show",
        "print a font's vertical metrics",
        "vmetrics show MyFont.otf --text '「あ、〱」'",
    )
    parser.add_argument("font", type=Path, metavar="FONT")
    add_face(parser)
    add_location(parser, "of a variable font")
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--text", help="only these characters' glyphs, and their vertical forms")
    which.add_argument(
        "--glyphs", metavar="NAMES", help="only these, separated by commas or spaces"
    )
    parser.add_argument(
        "--format",
        choices=("table", "json", "fea", "xml"),
        default="table",
        help="fea is what --overrides reads; xml is vhea alone (default: table)",
    )
