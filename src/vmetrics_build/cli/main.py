"""The entry point."""

import atexit
import contextlib
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from ..errors import VMetricsError, describe
from ..reporting.terminal import print_message
from .choices import name_settings
from .parser import parse

_INTERRUPTED = 128 + signal.SIGINT
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def run() -> NoReturn:
    """Run as a process of its own, which may tune what a library must leave alone."""
    # We multiply no large matrices, and starting BLAS's threads doubles NumPy's import time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A build makes millions of objects that all stay alive; rescanning them is wasted time.
    gc.set_threshold(200_000, 20, 100)
    _keep_freed_memory()
    statuses: list[int] = []
    atexit.register(_exit_at_once, statuses)  # it runs after each handler that comes later
    _clean_up_when_ended()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = main()
        sys.stdout.flush()
    except OSError as error:  # files are dealt with where they are opened, so this is stdout
        if not isinstance(error, BrokenPipeError):  # as from `| head`
            print_message(f"error: cannot print the result ({describe(error)})")
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 2
    statuses.append(status)
    sys.exit(status)


def _exit_at_once(statuses: list[int]) -> None:
    """End a finished run without freeing each module and object, which takes milliseconds."""
    if statuses:
        with contextlib.suppress(OSError, ValueError, AttributeError):  # it is closed, or None
            sys.stderr.flush()
        os._exit(statuses[0])


def _clean_up_when_ended() -> None:
    """Unwind when we are killed or the terminal closes, so that no temporary file stays."""
    names = "SIGTERM", "SIGHUP", "SIGBREAK"  # each system lacks one of the last two
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]

    def unwind(number: int, frame: object) -> None:
        # A closing terminal may send its signal twice, and the second would cut the cleaning short.
        signal.signal(number, signal.SIG_IGN)
        sys.exit(128 + number)

    for number in numbers:
        if signal.getsignal(number) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(number, unwind)


def _keep_freed_memory() -> None:
    """Stop glibc from giving each freed array back to the system, and asking for it again.

    Those page faults took a third of the time of a batch.
    https://man7.org/linux/man-pages/man3/mallopt.3.html
    """
    if sys.platform == "linux" and sys.argv[1:2] in (["fix"], ["check"], ["diff"]):
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 8 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    try:
        arguments = parse(argv)
        name_settings(arguments)
        module = arguments.command.replace("-", "_")
        status: int = import_module(f".{module}", __package__).run(arguments)
    except VMetricsError as error:
        print_message(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        print_message("interrupted; each file is either as it was or complete")
        return _INTERRUPTED
    return status
