"""Settle each option of a command: from the command line, else the settings, else its default."""

from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from ..errors import naming
from ..options import (
    DECLARATIONS,
    FONT_OPTIONS,
    Options,
    layered,
    options_of,
    refuse_contradictions,
)
from ..reporting.terminal import print_message, printable
from ..settings import Settings, find_settings, load_settings, shown_path


def settle(arguments: Namespace) -> None:
    """Give a parsed command line a value for each option that is declared for its command.

    `arguments` also gains three attributes:
        options: The font options, as an `Options`.
        typed: The choices that the command line made, by option name.
        settings: The path of the settings file, or None if no setting applies to this command.
    """
    declared = options_of(arguments.command)
    typed = {name: DECLARATIONS[name].default for name in arguments.turned_off}
    typed |= {name: getattr(arguments, name) for name in declared if name in arguments}
    refuse_contradictions(typed)
    _require_known_codes(typed)

    settings = _read_settings(arguments)
    stored = {}
    if settings:
        stored = {name: value for name, value in settings.choices.items() if name in declared}
        with naming(shown_path(settings.path)):
            _require_known_codes(stored)
    choices = layered(typed, stored)
    for name in typed.keys() & stored.keys() - set(arguments.turned_off):
        if declared[name].adds_up:
            choices[name] = [*stored[name], *typed[name]]

    for name, declaration in declared.items():
        setattr(arguments, name, choices.get(name, declaration.default))
    arguments.options = Options(**{name: choices[name] for name in choices.keys() & FONT_OPTIONS})
    arguments.typed = typed
    arguments.settings = shown_path(settings.path) if settings and stored else None


def name_settings(arguments: Namespace) -> None:
    """Print which settings file is in use: on stderr if stdout is meant for a program."""
    if arguments.settings is None:
        return
    is_for_people = (
        arguments.command != "proof"  # which prints only the path that it wrote
        and not getattr(arguments, "json", False)
        and getattr(arguments, "format", "table") == "table"
    )
    if is_for_people:
        print(f"Settings from {printable(arguments.settings)}", flush=True)
    else:
        print_message(f"settings from {arguments.settings}")


def _read_settings(arguments: Namespace) -> Settings | None:
    if arguments.no_config:
        return None
    return load_settings(arguments.config) if arguments.config else find_settings()


def _require_known_codes(choices: Mapping[str, Any]) -> None:
    """Refuse a wrong code now, rather than for each font or after minutes of compiling."""
    if choices.get("ignore"):
        from ..checks.ignoring import Ignored
        from ..checks.run import all_checks
        from ..forms.findings import FORM_CHECKS

        with naming("ignore"):
            Ignored(choices["ignore"], all_checks(FORM_CHECKS))
    if choices.get("accept"):
        from ..pipeline.accept import require_offering

        require_offering(choices["accept"])
