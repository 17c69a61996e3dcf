"""Parse the command line."""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from .. import __version__
from .arguments.paths import expand, expand_sources
from .choices import settle

_COMMANDS = "build", "fix", "check", "show", "proof", "diff", "add-forms"
# argparse takes a value that starts with a minus for an option.
_NEGATIVE_VALUES = {"--em-box": r"-\d", "--features": r"-\w\w"}


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse a command line. For `build`, unknown arguments are kept for fontmake."""
    parser = argparse.ArgumentParser(
        prog="vmetrics",
        description="Get a font's vertical-writing metrics (vhea, vmtx, VORG) right.",
        epilog="example:\n  vmetrics build MyFont.ufo -o ttf\n  vmetrics check master_ttf",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vmetrics-build {__version__}")
    parser.set_defaults(turned_off=(), config=None, no_config=False)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = _join_negative_values(sys.argv[1:] if argv is None else argv)
    # Adding every command's arguments would take a twentieth of a short run.
    needed = words[:1] if words and words[0] in _COMMANDS else _COMMANDS
    for name in needed:
        import_module(f".arguments.{name.replace('-', '_')}", __package__).add(commands)

    arguments, unknown = parser.parse_known_args(words)
    arguments.fontmake_arguments = expand_sources(unknown)
    if "fonts" in arguments:
        arguments.fonts = [Path(path) for word in arguments.fonts for path in expand(word)]
    if unknown and arguments.command != "build":
        commands.choices[arguments.command].error(f"unrecognized arguments: {' '.join(unknown)}")
    settle(arguments)
    return arguments


def _join_negative_values(argv: Sequence[str]) -> list[str]:
    """Turn such words as `--features -vert` into the one word `--features=-vert`."""
    joined: list[str] = []
    for word in argv:
        pattern = _NEGATIVE_VALUES.get(joined[-1]) if joined else None
        if pattern and re.match(pattern, word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
