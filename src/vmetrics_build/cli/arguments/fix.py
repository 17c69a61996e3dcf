"""The arguments of `vmetrics fix`."""

from pathlib import Path

from .paths import as_typed
from .shared import (
    Commands,
    add_command,
    add_fonts,
    add_jobs,
    add_location,
    add_metric_options,
    add_report_forms,
    finding_codes,
)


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
    parser.add_argument(
        "--source",
        type=as_typed,
        metavar="SOURCE",
        help="take the values from a UFO, a designspace, a Glyphs source or a compiled font",
    )
    add_location(parser, "of the font in that source")
    parser.add_argument("--reset", action="store_true", help="ignore the values the font stores")
    parser.add_argument(
        "--horizontal", action="store_true", help="recalculate hhea, hmtx, head too"
    )
    parser.add_argument(
        "--accept",
        action="extend",
        default=[],
        type=finding_codes,
        metavar="CODE",
        help="take the values that this warning offers for --overrides",
    )
    add_metric_options(parser)
    add_jobs(parser)
    add_report_forms(parser)
