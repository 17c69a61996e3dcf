"""The `fix` commands that `check` prints. Each one runs as it is printed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..findings import OVERRIDES, Finding
from ..model.em_box import RequestedEmBox
from .shell import quote


class Repair(NamedTuple):
    """What `fix` must be told, besides the fonts."""

    options: frozenset[str]  # each with its argument
    em_box: RequestedEmBox | None = None

    @classmethod
    def of(cls, findings: Iterable[Finding], em_box: RequestedEmBox | None) -> "Repair | None":
        """Return what repairs all findings that have a remedy, or None if none has one."""
        options = {
            f"--accept {each.code}" if each.fix_options == OVERRIDES else each.fix_options
            for each in findings
            if each.fix_options is not None
        }
        return cls(frozenset(options - {""}), em_box) if options else None

    def command(self, paths: Iterable[str]) -> str:
        """Return the command that fixes these files or folders in place."""
        fonts = (quote(f"./{path}" if path.startswith("-") else path) for path in paths)
        box = ["--em-box", quote(",".join(map(str, self.em_box)))] if self.em_box else []
        words = ["vmetrics fix", *fonts, "--in-place", *box, *sorted(self.options)]
        return " ".join(words).rstrip()


def batch_commands(
    repairs: Mapping[str, Repair | None],
    everything: Sequence[str] | None,
    em_box: RequestedEmBox | None,
) -> list[str]:
    """Return the commands for many files, to be run in order. No file gets another's options.

    Args:
        repairs: What each file needs.
        everything: The files and folders that the user named, if `fix` can take them all.
        em_box: The em-box that the user gave.
    """
    needed = [each.options if each else frozenset() for each in repairs.values()]
    common = frozenset.intersection(*needed) if everything and needed else None
    groups = defaultdict(list)
    for path, repair in repairs.items():
        if repair:
            groups[repair].append(path)
    commands = [each.command(paths) for each, paths in groups.items() if each.options != common]
    if everything and common is not None and len(commands) < len(groups):
        commands.insert(0, Repair(common, em_box).command(everything))
    return commands
