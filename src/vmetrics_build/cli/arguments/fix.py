"""The arguments of `vmetrics fix`."""

from pathlib import Path

from .shared import Commands, add_command, add_fonts, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "fix",
        "add or repair the vertical tables of compiled fonts",
        "vmetrics fix fonts/ --output-dir fixed/",
    )
    add_fonts(parser)
    where = parser.add_argument_group("output (choose one)").add_mutually_exclusive_group(
        required=True
    )
    where.add_argument("-o", "--output", type=Path, metavar="FILE", help="for a single font")
    where.add_argument("--output-dir", type=Path, metavar="DIR", help="mirrors a folder's layout")
    where.add_argument("--in-place", action="store_true", help="replace each font that changes")
    where.add_argument("--dry-run", action="store_true", help="report, and write nothing")
    add_options(parser, "fix")
