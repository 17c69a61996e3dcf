"""A process pool that outlives its workers. The standard ones fail every task when one dies."""

import contextlib
import gc
import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")

_GRACE_SECONDS = 2
_MOST_ON_WINDOWS = 61  # it waits on at most 64 handles, and Python needs some of them
# Forking spares each worker the imports, but is safe only on Linux.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"


class _Worker(Generic[Task, Result]):
    def __init__(self, function: Callable[[Task], Result]) -> None:
        context: Any = multiprocessing.get_context(_START_METHOD)
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(function, theirs), daemon=True)
        self.process.start()
        theirs.close()
        self.index: int | None = None  # of the task in hand


def map_in_processes(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    count: int,
    abandon: Callable[[Task, int, int], Result],
) -> Iterator[tuple[int, Result]]:
    """Yield (index, result) as tasks end. `abandon(task, pid, exit code)` answers for the dead."""
    if sys.platform == "win32":
        count = min(count, _MOST_ON_WINDOWS)
    waiting = list(reversed(range(len(tasks))))
    workers: list[_Worker[Task, Result]] = []
    try:
        while waiting or any(worker.index is not None for worker in workers):
            while waiting and len(workers) < count:
                workers.append(_Worker(function))
            for worker in workers:
                if worker.index is None and waiting:
                    worker.index = waiting.pop()
                    with contextlib.suppress(OSError):  # if it has died, receiving will tell
                        worker.connection.send(tasks[worker.index])
            busy = [worker for worker in workers if worker.index is not None]
            ready = wait([worker.connection for worker in busy])
            for worker in busy:
                if worker.connection in ready and (index := worker.index) is not None:
                    try:
                        result = worker.connection.recv()
                    except (EOFError, OSError):
                        worker.process.join()
                        workers.remove(worker)
                        result = abandon(tasks[index], worker.process.pid, worker.process.exitcode)
                    worker.index = None
                    yield index, result
    finally:
        for worker in workers:
            worker.process.terminate()
        for worker in workers:
            worker.process.join(_GRACE_SECONDS)
            worker.process.kill()
            worker.process.join()
            if worker.index is not None:
                abandon(tasks[worker.index], worker.process.pid, worker.process.exitcode)


def _serve(function: Callable[[Any], Any], connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends us, in good order
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    parent = multiprocessing.parent_process()
    assert parent
    gc.freeze()
    with contextlib.suppress(EOFError, BrokenPipeError):
        while parent.sentinel not in wait([connection, parent.sentinel]):
            result = function(connection.recv())
            # Or a reference cycle would keep each whole font in memory. All generations count,
            # because a cache may hold a font past one collection. We collect before sending: after
            # the last result the parent's signal may come, and a finalizer would print an error.
            gc.collect()
            connection.send(result)
