"""Shipped fonts from Debian's packages, which `.ci/run` lists."""

from pathlib import Path


def installed(name):
    found = sorted(Path("/usr/share/fonts").rglob(name))
    assert found, f"{name} is not installed; .ci/run lists the packages"
    return found[0]
