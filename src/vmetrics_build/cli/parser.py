"""Parse the command line."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..errors import VMetricsError
from ..options import FONT_OPTIONS, Options, options_of, refuse_contradictions
from .arguments import add_forms, build, check, diff, fix, proof, show
from .arguments.paths import expand, expand_sources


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
    for command in (build, fix, check, show, proof, diff, add_forms):
        command.add(commands)

    arguments, unknown = parser.parse_known_args(
        _join_em_box(sys.argv[1:] if argv is None else argv)
    )
    arguments.fontmake_arguments = expand_sources(unknown)
    if "fonts" in arguments:
        arguments.fonts = [Path(path) for word in arguments.fonts for path in expand(word)]
    if unknown and arguments.command != "build":
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(unknown)}")
    _fill_in(arguments)
    return arguments


def _fill_in(arguments: argparse.Namespace) -> None:
    """Give each option that was not typed its default, and collect `arguments.options`."""
    declared = options_of(arguments.command)
    typed = {name: getattr(arguments, name) for name in declared if name in arguments}
    refuse_contradictions(typed)
    _require_known_codes([*typed.get("accept", ()), *typed.get("ignore", ())])
    for name, declaration in declared.items():
        setattr(arguments, name, typed.get(name, declaration.default))
    arguments.options = Options(**{name: typed[name] for name in typed.keys() & FONT_OPTIONS})


def _require_known_codes(codes: Sequence[str]) -> None:
    if not codes:
        return
    from ..checks.run import all_checks

    known = [check.code for check in all_checks()]
    for code in codes:
        if code not in known:
            raise VMetricsError(f"no finding '{code}'; choose from {', '.join(known)}")


def _join_em_box(argv: Sequence[str]) -> list[str]:
    """argparse takes a value that starts with a minus, such as -120,880, for an option."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] == ["--em-box"] and re.match(r"-\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
