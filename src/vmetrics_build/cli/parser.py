"""Parse the command line."""

import argparse
import re
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from .. import __version__
from ..options import Options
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
    return arguments


def options_from(arguments: argparse.Namespace) -> Options:
    """Collect the metric options from a parsed command line."""
    given = vars(arguments)
    return Options(**{f.name: given[f.name] for f in fields(Options) if f.name in given})


def _join_em_box(argv: Sequence[str]) -> list[str]:
    """argparse takes a value that starts with a minus, such as -120,880, for an option."""
    joined: list[str] = []
    for word in argv:
        if joined[-1:] == ["--em-box"] and re.match(r"-\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
