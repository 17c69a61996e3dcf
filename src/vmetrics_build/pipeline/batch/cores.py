"""How many processors, and how much memory, this process may really use."""

import contextlib
import math
import os
import sys
from pathlib import Path


def usable_cores() -> int:
    """Return the number of cores, within the process's affinity and its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:  # a container's quota is often far below the cores it can see
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores or 1
    return min(cores or 1, math.ceil(quota / period))


def default_workers(memory_each: int) -> int:
    """Return a worker for each core, or as many as the free memory holds."""
    free = free_memory()
    return usable_cores() if free is None else max(1, min(usable_cores(), free // memory_each))


def free_memory() -> int | None:
    """Return the bytes that are available, within a container's limit. None if that is unknown."""
    amounts = []
    with contextlib.suppress(OSError, ValueError, IndexError):
        meminfo = Path("/proc/meminfo").read_text()
        amounts.append(1024 * int(meminfo.split("MemAvailable:")[1].split()[0]))
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):  # cgroup 2, and cgroup 1
        with contextlib.suppress(OSError, ValueError):
            amounts.append(int(Path("/sys/fs/cgroup", limit).read_text()) - _own_memory())
    if not amounts and (total := _physical_memory()):
        amounts.append(total // 2)  # other programs have the rest
    return min(amounts, default=None)


def _own_memory() -> int:
    resident_pages = int(Path("/proc/self/statm").read_text().split()[1])
    return resident_pages * os.sysconf("SC_PAGE_SIZE")


def _physical_memory() -> int:
    with contextlib.suppress(AttributeError, OSError, ValueError):
        if sys.platform == "win32":
            import ctypes

            kibibytes = ctypes.c_ulonglong()
            ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kibibytes))
            return 1024 * kibibytes.value
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return 0
