"""The arguments of `vmetrics check`."""

from .shared import (
    Commands,
    add_command,
    add_em_box,
    add_fonts,
    add_jobs,
    add_report_forms,
    finding_codes,
)


def add(commands: Commands) -> None:
    """Add the command to the parser."""
    parser = add_command(
        commands,
        "check",
        "report what is wrong with fonts' metrics; exit 1 on an error",
        "vmetrics check fonts/ --strict --ignore odd-header",
    )
    add_fonts(parser)
    add_em_box(parser)
    parser.add_argument("--strict", action="store_true", help="exit 1 on a warning too")
    parser.add_argument(
        "--ignore",
        action="extend",
        default=[],
        type=finding_codes,
        metavar="CODE",
        help="leave out a finding; repeat it, or separate codes with commas",
    )
    add_jobs(parser)
    add_report_forms(parser)
