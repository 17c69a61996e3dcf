"""Time whole processes, taking turns so that a noisy spell hits all of them alike."""

import shutil
import statistics
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

# A child starts with its parent's peak memory, so a small process stands between us and it.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
open(sys.argv[1], "w").write(
    f"{time.perf_counter() - start} {usage.ru_utime + usage.ru_stime} {usage.ru_maxrss}"
)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Command:
    arguments: list[object]
    output: Path  # removed before each run; stdout goes beside it, as .txt
    runs: int
    exit_codes: tuple[int, ...] = (0,)

    @property
    def stdout(self) -> Path:
        return self.output.with_suffix(".txt")


@dataclass(frozen=True)
class Timing:
    seconds: float  # the median
    megabytes: float  # the largest process's peak, over all runs


def race(*commands: Command) -> list[Timing]:
    samples: list[list[tuple[float, float]]] = [[] for _ in commands]
    for turn in range(max(command.runs for command in commands)):
        for command, taken in zip(commands, samples, strict=True):
            if turn < command.runs:
                taken.append(_run(command))
    return list(map(_summary, samples))


def race_side_by_side(*commands: Command) -> list[Timing]:
    """Start long commands together, so that they meet the same noise. Count processor time."""
    with ThreadPoolExecutor(len(commands)) as pool:
        run = partial(_run, processor_time=True)
        turns = [list(pool.map(run, commands)) for _ in range(commands[0].runs)]
    return list(map(_summary, zip(*turns, strict=True)))


def _summary(samples: Sequence[tuple[float, float]]) -> Timing:
    return Timing(statistics.median(s for s, _ in samples), max(m for _, m in samples))


def _run(command: Command, processor_time: bool = False) -> tuple[float, float]:
    if command.output.is_dir():
        shutil.rmtree(command.output)
    command.output.unlink(missing_ok=True)
    figures = command.output.with_suffix(".figures")
    with command.stdout.open("w") as stdout:
        launch = [sys.executable, "-S", "-c", _LAUNCHER, figures, *command.arguments]
        run = subprocess.run(list(map(str, launch)), stdout=stdout, stderr=subprocess.PIPE)
    if run.returncode not in command.exit_codes:
        sys.exit(f"{command.arguments} failed:\n{run.stderr.decode()}")
    elapsed, processor, kibibytes = map(float, figures.read_text().split())
    return processor if processor_time else elapsed, kibibytes * 1024 / 1e6
