"""The arguments that several commands have."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

from ...errors import VMetricsError
from ...options import (
    BUILD_OPTIONS,
    Declaration,
    flag,
    is_only_for_sources,
    off_flag,
    options_of,
)
from .paths import as_typed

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


def add_fonts(parser: argparse.ArgumentParser, metavar: str = "FONT|DIR") -> None:
    """Add the fonts and folders to read."""
    parser.add_argument("fonts", nargs="+", metavar=metavar)


def add_options(parser: argparse.ArgumentParser, command: str) -> None:
    """Add every option that is declared for a command.

    An option that is not typed is left out of the result, so that `settle` can fill it in.
    """
    for_fonts = parser.add_argument_group("font options")
    for_sources = parser.add_argument_group("options for a source, as `build` takes them")
    for name, declaration in options_of(command).items():
        if is_only_for_sources(name, command):
            _add_option(for_sources, name, declaration)
        else:
            _add_option(for_fonts if name in BUILD_OPTIONS else parser, name, declaration)
    _add_settings_options(parser)


def _add_settings_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "settings",
        "Options can be set in vmetrics.toml, or under [tool.vmetrics] in pyproject.toml.\n"
        "The command line wins, and --no-NAME turns the setting NAME off.",
    )
    which = group.add_mutually_exclusive_group()
    which.add_argument("--config", type=Path, metavar="FILE", help="read these settings instead")
    which.add_argument("--no-config", action="store_true", help="read no settings")


class _TurnOff(argparse.Action):
    """Forgets what was typed for an option so far, and notes that its setting does not count."""

    def __call__(
        self, parser: object, namespace: argparse.Namespace, values: object, flag: object = None
    ) -> None:
        vars(namespace).pop(self.dest, None)
        namespace.turned_off = {*getattr(namespace, "turned_off", ()), self.dest}


def _add_option(group: _Arguments, name: str, declaration: Declaration) -> None:
    flags = [declaration.short, flag(name)] if declaration.short else [flag(name)]
    keywords: dict[str, Any] = {"action": "store_true"}
    if declaration.parse:
        keywords = {
            "action": "extend" if declaration.adds_up else "store",
            "type": as_typed if declaration.is_path else _checked(declaration.parse),
            "metavar": declaration.metavar,
        }
    group.add_argument(*flags, default=argparse.SUPPRESS, help=declaration.help, **keywords)
    if opposite := off_flag(name):
        hidden = argparse.SUPPRESS
        group.add_argument(
            opposite, action=_TurnOff, nargs=0, dest=name, default=hidden, help=hidden
        )


def _checked(parse_value: Callable[[str], object]) -> Callable[[str], object]:
    """Make argparse print the message of our own error."""

    def checked(text: str) -> object:
        try:
            return parse_value(text)
        except VMetricsError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked
