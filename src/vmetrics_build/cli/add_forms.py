"""`vmetrics add-forms`"""

import contextlib
import sys
import textwrap
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..authoring.add_forms import STEPS, Addition
from ..authoring.family import changing
from ..authoring.features.joining import CannotJoinError
from ..errors import VMetricsError
from ..options import parse_characters
from ..reporting.terminal import columns, print_warnings, printable
from ..reporting.text_report import form_rows
from ..reporting.wording import plural

_SAVING = "saving"
_TICK = 0.5  # seconds


def run(arguments: Namespace) -> int:
    """Add the forms, and return the exit code."""
    path = Path(arguments.source)
    remake = parse_characters(arguments.remake)
    if arguments.remake and not remake:
        raise VMetricsError("give --remake the characters whose forms are to be drawn again")
    is_dry_run, copy = arguments.dry_run or arguments.check, None
    try:
        with (
            _progress([*STEPS, _SAVING]) as begin_step,
            changing(
                path,
                arguments.options,
                in_place=arguments.in_place,
                output=arguments.output,
                remake=remake,
                begin_step=begin_step,
            ) as change,
        ):
            begin_step(_SAVING)
            if arguments.in_place:
                change.save_in_place()
            elif arguments.output:
                copy = change.save_copy()
    except CannotJoinError as error:
        print(f"# The feature code that {printable(path)} needs:")
        print("\n".join(map(printable, error.code.splitlines())))
        raise
    notices = list(change.notices)
    for source, addition in change.additions.items():
        for line in _summary(source, copy, addition, is_dry_run):
            print(printable(line))
        notices += addition.notices
    print_warnings(dict.fromkeys(notices))
    return 1 if arguments.check and change.files else 0


def _summary(path: Path, copy: Path | None, addition: Addition, is_dry_run: bool) -> Iterator[str]:
    source = addition.source
    title = f"{path} → {copy}" if copy else str(path)
    if not source.files:
        yield f"{title}: nothing to add{' or to redraw' if addition.remade else ''}"
        return
    added = [name for name in addition.glyphs if name not in addition.remade]
    add, remake = ("would add", "would remake") if is_dry_run else ("added", "remade")
    done = [f"{remake} {plural(len(addition.remade), 'glyph')}"] if addition.remade else []
    if added or source.new_rules or not done:
        counts = f"{plural(len(added), 'glyph')} and {plural(len(source.new_rules), 'rule')}"
        done.append(f"{add} {counts}")
    yield f"{title}: {'; '.join(done)}"
    rows = list(dict.fromkeys(row for report in addition.reports for row in form_rows(report)))
    for label, names in (("remade", addition.remade), ("glyphs", added)):
        rows += _labelled(label, textwrap.wrap(" ".join(names), 88, break_on_hyphens=False))
    if is_dry_run:
        rows += _labelled("rules", source.new_rules)
    if not copy:
        listed = (file for file in source.files if is_dry_run or file.original is not None)
        rows += _labelled("files", [str(file.path) for file in listed])
    yield from (f"  {line}" for line in columns(rows))


def _labelled(label: str, lines: Sequence[str]) -> list[tuple[str, str]]:
    """Return a row for each line. Only the first row has the label."""
    return [(label if number == 0 else "", line) for number, line in enumerate(lines)]


@contextlib.contextmanager
def _progress(steps: Sequence[str]) -> Iterator[Callable[[str], None]]:
    """Give a function that begins a step. A terminal shows the steps of a slow run."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from tqdm import tqdm

    layout = "{desc}: {n_fmt}/{total_fmt} steps |{bar}| {elapsed}"
    bar = tqdm(total=len(steps), bar_format=layout, leave=False, delay=_TICK, miniters=0)
    finished = threading.Event()

    def begin_step(step: str) -> None:
        bar.set_description_str(step, refresh=False)
        bar.update(steps.index(step) - bar.n)

    def keep_the_clock_running() -> None:
        while not finished.wait(_TICK):
            bar.update(0)

    clock = threading.Thread(target=keep_the_clock_running, daemon=True)
    clock.start()
    try:
        yield begin_step
    finally:
        finished.set()
        clock.join()
        bar.close()
