"""`vmetrics add-forms`"""

import contextlib
import sys
import textwrap
import threading
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from ..authoring.add_forms import STEPS, Addition, plan_addition
from ..authoring.features.joining import CannotJoinError
from ..reporting.terminal import columns, print_message, printable
from ..reporting.text_report import form_rows
from ..reporting.wording import plural

_SAVING = "saving"
_TICK = 0.5  # seconds


def run(arguments: Namespace) -> int:
    """Add the forms, and return the exit code."""
    path = Path(arguments.source)
    try:
        with _progress([*STEPS, _SAVING]) as begin_step:
            addition = plan_addition(path, arguments.options, arguments.output, begin_step)
            begin_step(_SAVING)
            saved = path if arguments.dry_run else addition.source.save()
    except CannotJoinError as error:
        print(f"# The feature code that {printable(path)} needs:")
        print("\n".join(map(printable, error.code.splitlines())))
        raise
    for line in _summary(path, saved, addition, arguments.dry_run):
        print(printable(line))
    for notice in addition.notices:
        print_message(f"warning: {notice}")
    return 0


def _summary(path: Path, saved: Path, addition: Addition, is_dry_run: bool) -> Iterator[str]:
    source = addition.source
    title = str(path) if saved == path else f"{path} → {saved}"
    if not source.files:
        yield f"{title}: nothing to add"
        return
    counts = f"{plural(len(addition.glyphs), 'glyph')} and {plural(len(source.new_rules), 'rule')}"
    verb = "would add" if is_dry_run else "added"
    yield f"{title}: {verb} {counts}"
    rows = list(dict.fromkeys(row for report in addition.reports for row in form_rows(report)))
    names = textwrap.wrap(" ".join(addition.glyphs), 88, break_on_hyphens=False)
    files = [str(file.path) for file in source.files if file.original is not None]
    rows += _labelled("glyphs", names)
    if is_dry_run:
        rows += _labelled("rules", source.new_rules)
    if saved == path:
        rows += _labelled("files", files)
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
