"""The command line's grammar and help."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import TypeAlias

from .. import __version__
from ..errors import VMetricsError
from ..options import VHEA_VERSIONS, Options, parse_em_box, parse_location

# For type checking only: argparse has no public names for these.
_Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"  # noqa: SLF001
_Arguments: TypeAlias = "argparse._ActionsContainer"  # noqa: SLF001


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse a command line. For `build`, unknown arguments are kept for fontmake."""
    parser = argparse.ArgumentParser(
        prog="vmetrics",
        description="Get a font's vertical-writing metrics (vhea, vmtx, VORG) right.",
        epilog="example:\n  vmetrics build MyFont.ufo -o ttf\n  vmetrics check master_ttf",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vmetrics-build {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_build, _fix, _check, _show, _proof):
        add(commands)

    arguments, unknown = parser.parse_known_args(
        _join_em_box(sys.argv[1:] if argv is None else argv)
    )
    arguments.fontmake_arguments = expand_sources(unknown)
    if "fonts" in arguments:
        arguments.fonts = [Path(path) for word in arguments.fonts for path in expand(word)]
    if unknown and arguments.command != "build":
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(unknown)}")
    return arguments


def options_from(arguments: argparse.Namespace) -> Options:
    """Collect the metric options from a parsed command line."""
    given = vars(arguments)
    return Options(**{f.name: given[f.name] for f in fields(Options) if f.name in given})


def _build(commands: _Commands) -> None:
    parser = _command(
        commands,
        "build",
        "compile sources with fontmake, with right vertical metrics",
        "vmetrics build MyFont.designspace -o variable --output-dir fonts",
        usage="vmetrics build SOURCE... [any fontmake option] [metric options] [-j N]",
    )
    parser.description = (
        f"{parser.description}.\n"
        "SOURCE is a .ufo, .ufoz, .designspace, .glyphs or .glyphspackage. Every other option\n"
        "goes to fontmake, whose output paths and defaults apply: see `fontmake --help`."
    )
    _metric_options(parser)
    _jobs(parser)


def _fix(commands: _Commands) -> None:
    parser = _command(
        commands,
        "fix",
        "add or repair the vertical tables of compiled fonts",
        "vmetrics fix fonts/ --output-dir fixed/",
    )
    _fonts(parser)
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
    _location(parser, "of the font in that source")
    parser.add_argument("--reset", action="store_true", help="ignore the values the font stores")
    parser.add_argument(
        "--horizontal", action="store_true", help="recalculate hhea, hmtx, head too"
    )
    parser.add_argument(
        "--accept",
        action="extend",
        default=[],
        type=_codes,
        metavar="CODE",
        help="take the values that this warning offers for --overrides",
    )
    _metric_options(parser)
    _jobs(parser)
    _report_forms(parser)


def _check(commands: _Commands) -> None:
    parser = _command(
        commands,
        "check",
        "report what is wrong with fonts' metrics; exit 1 on an error",
        "vmetrics check fonts/ --strict --ignore odd-header",
    )
    _fonts(parser)
    _em_box(parser)
    parser.add_argument("--strict", action="store_true", help="exit 1 on a warning too")
    parser.add_argument(
        "--ignore",
        action="extend",
        default=[],
        type=_codes,
        metavar="CODE",
        help="leave out a finding; repeat it, or separate codes with commas",
    )
    _jobs(parser)
    _report_forms(parser)


def _show(commands: _Commands) -> None:
    parser = _command(
        commands,
        "show",
        "print a font's vertical metrics",
        "vmetrics show MyFont.otf --text '「あ、〱」'",
    )
    parser.add_argument("font", type=Path, metavar="FONT")
    _face(parser)
    _location(parser, "of a variable font")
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


def _proof(commands: _Commands) -> None:
    parser = _command(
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
    _face(parser)
    _location(parser, "of a variable font")
    parser.add_argument("--text", help="each line starts a column (default: suits the font)")


def _command(
    commands: _Commands, name: str, summary: str, example: str, usage: str | None = None
) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=summary,
        usage=usage,
        description=summary[0].upper() + summary[1:],
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # which would swallow some of fontmake's options
    )


def _metric_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("metric options")
    _em_box(group)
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


def _em_box(parser: _Arguments) -> None:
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


def _fonts(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fonts", nargs="+", metavar="FONT|DIR")


def _face(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--face", type=int, default=0, metavar="N", help="of a collection, from 0")


def _location(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--location",
        type=_checked(parse_location),
        metavar="TAG=VALUE,...",
        help=f"{purpose}, such as wght=700",
    )


def _jobs(parser: argparse.ArgumentParser) -> None:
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


def _report_forms(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print a report that lists every glyph")
    parser.add_argument("--verbose", action="store_true", help="print each file, also of over five")


def _codes(text: str) -> list[str]:
    from ..checks.run import all_checks

    known = [check.code for check in all_checks()]
    codes = [code.strip() for code in text.split(",")]
    for code in codes:
        if code not in known:
            raise argparse.ArgumentTypeError(f"no finding '{code}'; choose from {', '.join(known)}")
    return codes


def _join_em_box(argv: Sequence[str]) -> list[str]:
    """argparse takes a value that starts with a minus, such as -120,880, for an option."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] == ["--em-box"] and re.match(r"-\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


_SOURCE = re.compile(r"(?i)(.*\.(?:ufoz?|designspace|glyphs|glyphspackage))[/\\\"]*")


def as_typed(word: str) -> str:
    """Remove what tab completion leaves after a folder's name on Windows.

    That is a backslash; and in `"My Font.ufo\\"`, the backslash makes the quote part of the name.
    """
    trimmed = word.rstrip('\\"')
    return trimmed if not os.path.lexists(word) and os.path.lexists(trimmed) else word


def expand(word: str) -> list[str]:
    """Expand `*` and `?`. Brackets stay as they are, as in MyFont[wght].ttf."""
    word = as_typed(word)
    if os.path.lexists(word) or not {"*", "?"} & set(word):
        return [word]
    import glob

    return sorted(glob.glob(word.replace("[", "[[]"))) or [word]


def expand_sources(words: Sequence[str]) -> list[str]:
    """Expand the sources in a fontmake command. A final slash would hide their type from it."""
    sources = ((word, _SOURCE.fullmatch(word)) for word in words)
    return [each for word, source in sources for each in (expand(source[1]) if source else [word])]
