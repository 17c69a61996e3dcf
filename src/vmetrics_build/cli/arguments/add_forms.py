"""The arguments of `vmetrics add-forms`."""

from pathlib import Path

from .paths import as_typed
from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "add-forms",
        "write the missing vertical forms into a source",
        "vmetrics add-forms MyFont.glyphs --in-place",
    )
    parser.add_argument(
        "source", type=as_typed, metavar="SOURCE", help="a UFO, a designspace or a Glyphs source"
    )
    where = parser.add_argument_group("output (choose one)").add_mutually_exclusive_group(
        required=True
    )
    where.add_argument(
        "-o", "--output", type=Path, metavar="PATH", help="write a copy, or a folder that has one"
    )
    where.add_argument("--in-place", action="store_true", help="insert into the source's own files")
    where.add_argument("--dry-run", action="store_true", help="list what would be added")
    where.add_argument(
        "--check", action="store_true", help="like --dry-run, but exit 1 if there is anything"
    )
    parser.add_argument(
        "--remake",
        action="append",
        default=[],
        metavar="CHARS",
        help="draw the forms of these characters again, and overwrite their glyphs",
    )
    add_options(parser, "add-forms")
