"""Marks for tests that need what some systems lack."""

import os
import shutil
import sys

import pytest

needs_fifo = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="patches reach only forked workers")
needs_posix = pytest.mark.skipif(
    os.name != "posix", reason="uses POSIX signals, permissions or terminals"
)
needs_any_file_name = pytest.mark.skipif(
    os.name == "nt", reason="Windows forbids <, > and control characters in file names"
)


def needs_program(name):
    """Git's sh and make on Windows do not count, as they take other paths than Python does."""
    missing = os.name != "posix" or not shutil.which(name)
    return pytest.mark.skipif(missing, reason=f"needs a POSIX {name}")
