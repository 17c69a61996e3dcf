"""The arguments of `vmetrics proof`."""

from pathlib import Path

from .shared import Commands, add_command, add_face, add_location


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "proof",
        "draw vertical text in a self-contained page",
        "vmetrics proof before.otf after.otf -o proof.html",
    )
    parser.add_argument("font", type=Path, metavar="FONT")
    parser.add_argument("after", type=Path, nargs="?", metavar="FONT", help="to compare with it")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE.html",
        help="the page; or FILE.svg for the drawn columns alone",
    )
    add_face(parser)
    add_location(parser, "of a variable font")
    parser.add_argument("--text", help="each line starts a column (default: suits the font)")
