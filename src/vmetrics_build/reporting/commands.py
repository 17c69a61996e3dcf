"""The commands that `check` prints. Each one runs as it is printed."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..findings import OVERRIDES, Finding
from ..model.em_box import RequestedEmBox
from ..options import flag, off_flag, options_of
from .shell import quote


class Repair(NamedTuple):
    """What `fix` must be told, besides the fonts; or `build`, besides the sources."""

    options: frozenset[str]  # each with its argument
    em_box: RequestedEmBox | None = None
    given: tuple[str, ...] = ()  # the options of `check` that the command must have too
    is_of_source: bool = False

    @classmethod
    def of(
        cls, findings: Iterable[Finding], em_box: RequestedEmBox | None, given: Sequence[str] = ()
    ) -> "Repair | None":
        """Return what repairs all findings that have a remedy, or None if none has one."""
        findings = list(findings)
        remedies = {remedy for remedy in map(_remedy, findings) if remedy is not None}
        if not remedies:
            return None
        is_of_source = any(finding.is_of_source for finding in findings)
        return cls(frozenset(remedies - {""}), em_box, tuple(given), is_of_source)

    def command(self, paths: Iterable[str]) -> str:
        """Return the command that fixes these files or folders in place, or builds them."""
        files = list(map(_as_file, paths))
        words = ["build", *files] if self.is_of_source else ["fix", *files, "--in-place"]
        box = ["--em-box", _as_typed(self.em_box)] if self.em_box else []
        opposites = {f"--no-{option.removeprefix('--')}" for option in self.options}
        given = [option for option in self.given if option not in opposites | self.options]
        return " ".join(["vmetrics", *words, *given, *box, *sorted(self.options)])


def remake_command(
    findings: Iterable[Finding], path: str, em_box: RequestedEmBox | None, given: Sequence[str]
) -> str | None:
    """Return the command that draws the forms of some findings again, or None if none needs it."""
    characters = "".join(dict.fromkeys("".join(finding.remake for finding in findings)))
    if not characters:
        return None
    names = options_of("add-forms")
    flags = {"--config", "--no-config", *map(flag, names), *map(off_flag, names)}
    options = [option for option in given if re.split("[ =]", option)[0] in flags]
    options += ["--em-box", _as_typed(em_box)] if em_box else []
    remake = with_argument("--remake", characters)
    return " ".join(["vmetrics add-forms", _as_file(path), "--in-place", *options, remake])


def _as_file(path: str) -> str:
    return quote(f"./{path}" if path.startswith("-") else path)


def _remedy(finding: Finding) -> str | None:
    """Return the options that repair a finding without a file that the user must write."""
    if finding.fix_options == OVERRIDES:
        return f"--accept {finding.code}" if finding.offered else None
    return finding.fix_options


def typed_options(choices: Mapping[str, Any]) -> list[str]:
    """Spell some choices for the command line. Each option is one item, with its argument."""
    options = []
    for name, value in choices.items():
        if value is True:
            options.append(flag(name))
        elif value:
            argument = "".join(value) if name == "skip_forms" else value
            options.append(with_argument(flag(name), argument))
        elif opposite := off_flag(name):
            options.append(opposite)
    return options


def with_argument(option: str, value: object) -> str:
    """Return an option with its argument: `--config a.toml`, but `--config=-a.toml`."""
    separator = "=" if str(value).startswith("-") else " "
    return f"{option}{separator}{_as_typed(value)}"


def _as_typed(value: object) -> str:
    return quote(",".join(map(str, value)) if isinstance(value, list | tuple) else str(value))


def batch_commands(
    repairs: Mapping[str, Repair | None],
    everything: Sequence[str] | None,
    em_box: RequestedEmBox | None,
    given: Sequence[str] = (),
) -> list[str]:
    """Return the commands for many files, to be run in order. No file gets another's options.

    Args:
        repairs: What each file needs.
        everything: The files and folders that the user named, if `fix` can take them all.
        em_box: The em-box that the user gave.
        given: The user's other options that `fix` must have too.
    """
    needed = [repair.options if repair else frozenset() for repair in repairs.values()]
    common = frozenset.intersection(*needed) if everything and needed else None
    groups = defaultdict(list)
    for path, repair in repairs.items():
        if repair:
            groups[repair].append(path)
    commands = [
        repair.command(paths) for repair, paths in groups.items() if repair.options != common
    ]
    if everything and common is not None and len(commands) < len(groups):
        commands.insert(0, Repair(common, em_box, tuple(given)).command(everything))
    return commands
