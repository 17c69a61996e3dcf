"""The arguments of `vmetrics proof`."""

from pathlib import Path

from .shared import Commands, add_command, add_options


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "proof",
        "draw vertical text in a self-contained page",
        "vmetrics proof before.otf after.otf -o proof.html",
    )
    parser.add_argument(
        "fonts", nargs="+", metavar="FONT", help="fonts or sources; exactly two are also compared"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE.html",
        help="the page; or FILE.svg for the drawn columns alone",
    )
    add_options(parser, "proof")
