"""The arguments that several commands have."""

import argparse
from collections.abc import Callable
from typing import TypeAlias

from ...errors import VMetricsError
from ...options import VHEA_VERSIONS, parse_em_box, parse_location

# For type checking only: argparse has no public names for these.
Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"  # noqa: SLF001
_Arguments: TypeAlias = "argparse._ActionsContainer"  # noqa: SLF001


def add_command(
    commands: Commands, name: str, summary: str, example: str, usage: str | None = None
) -> argparse.ArgumentParser:
    """Add a command, with its summary and an example in the help."""
    return commands.add_parser(
        name,
        help=summary,
        usage=usage,
        description=summary[0].upper() + summary[1:],
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # which would swallow some of fontmake's options
    )


def add_metric_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `fix` and `build` share."""
    group = parser.add_argument_group("metric options")
    add_em_box(group)
    group.add_argument(
        "--overrides",
        metavar="FILE.fea",
        help="take values from this file's `table vmtx` and `table vhea`",
    )
    group.add_argument(
        "--rebase",
        action="store_true",
        help="move glyphs from the compiler's sTypo values to the em-box",
    )
    group.add_argument(
        "--no-rebase",
        action="store_true",
        help="keep a Glyphs source's values as glyphsLib wrote them",
    )
    group.add_argument(
        "--center-latin",
        action="store_true",
        help="centre full-width Latin letters and digits in their cells",
    )
    group.add_argument("--base", action="store_true", help="write the em-box into a BASE table")
    group.add_argument(
        "--vertical-forms",
        action="store_true",
        help="make brackets, dashes and stops turn or move in vertical text; may add glyphs",
    )
    group.add_argument(
        "--reset-header",
        action="store_true",
        help="give the ascender, descender and caret of vhea their defaults",
    )
    group.add_argument("--no-vorg", action="store_true", help="leave VORG out of a CFF font")
    group.add_argument("--vhea-version", choices=VHEA_VERSIONS, help="default: the font's, or 1.1")


def add_em_box(parser: _Arguments) -> None:
    """Add `--em-box`."""
    parser.add_argument(
        "--em-box",
        type=_checked(parse_em_box),
        metavar="TOP,BOTTOM[,WIDTH]",
        help="such as 880,-120",
    )


def _checked(parse_value: Callable[[str], object]) -> Callable[[str], object]:
    """Make argparse print the message of our own error."""

    def checked(text: str) -> object:
        try:
            return parse_value(text)
        except VMetricsError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


def add_fonts(parser: argparse.ArgumentParser) -> None:
    """Add the fonts and folders to read."""
    parser.add_argument("fonts", nargs="+", metavar="FONT|DIR")


def add_face(parser: argparse.ArgumentParser) -> None:
    """Add `--face`."""
    parser.add_argument("--face", type=int, default=0, metavar="N", help="of a collection, from 0")


def add_location(parser: argparse.ArgumentParser, purpose: str) -> None:
    """Add `--location`."""
    parser.add_argument(
        "--location",
        type=_checked(parse_location),
        metavar="TAG=VALUE,...",
        help=f"{purpose}, such as wght=700",
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    """Add `--jobs`."""

    def count(text: str) -> int:
        if not text.isdecimal() or int(text) < 1:
            raise argparse.ArgumentTypeError(f"expected a number from 1 up, not {text}")
        return int(text)

    parser.add_argument(
        "-j",
        "--jobs",
        type=count,
        metavar="N",
        help="cores to use (default: all that memory allows)",
    )


def add_report_forms(parser: argparse.ArgumentParser) -> None:
    """Add `--json` and `--verbose`."""
    parser.add_argument("--json", action="store_true", help="print a report that lists every glyph")
    parser.add_argument("--verbose", action="store_true", help="print each file, also of over five")


def finding_codes(text: str) -> list[str]:
    """Split a list of finding codes, and refuse an unknown one."""
    from ...checks.run import all_checks

    known = [check.code for check in all_checks()]
    codes = [code.strip() for code in text.split(",")]
    for code in codes:
        if code not in known:
            raise argparse.ArgumentTypeError(f"no finding '{code}'; choose from {', '.join(known)}")
    return codes
