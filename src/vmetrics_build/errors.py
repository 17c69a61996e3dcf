"""Every error the package raises."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

_Path = TypeVar("_Path")
_BAD_DATA = (struct.error, ValueError, IndexError, StopIteration, EOFError)
_PARSERS = ("fontTools", "brotli", "_brotli", "zlib")


class VMetricsError(Exception):
    """An input or request that cannot be processed; the message says why and what to do."""


class DamagedFontError(VMetricsError):
    """A table we depend on, but cannot rebuild, is unreadable."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; rebuild the font or get an intact copy")


class WrongSourceError(VMetricsError):
    """The glyphs of a source, or of a donor, are not those of the font."""


class NoGposError(VMetricsError):
    """A font cannot gain a GPOS table, because its horizontal text would change."""


@contextmanager
def reading(what: str) -> Iterator[None]:
    """Turn a parser's failure into an error that names the part of the font and the cause."""
    try:
        yield
    except VMetricsError:
        raise
    except MemoryError as error:
        raise VMetricsError(f"ran out of memory while reading {what}; try a lower -j") from error
    except Exception as error:
        if _means_damage(error):
            raise DamagedFontError(f"{what} is damaged ({describe(error)})") from error
        raise VMetricsError(
            f"vmetrics-build failed while reading {what} ({type(error).__name__}: {error}). "
            "This is a bug, and the font may be fine; please report it"
        ) from error


def _means_damage(error: BaseException) -> bool:
    """Our readers report damage with a few exceptions, and fontTools with whichever it meets."""
    modules = [type(error).__module__]
    trace = error.__traceback__
    while trace:
        modules.append(trace.tb_frame.f_globals.get("__name__", ""))
        trace = trace.tb_next
    return isinstance(error, _BAD_DATA) or any(name.startswith(_PARSERS) for name in modules)


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Put a file's name in front of any error."""
    try:
        yield
    except VMetricsError as error:
        raise VMetricsError(f"{file}: {error}") from None


def require_usable_path(path: _Path) -> _Path:
    """Return a path, unless it has a NUL character, on which every file operation would fail."""
    if "\0" in str(path):
        raise VMetricsError(f"the path {str(path)!r} has a NUL character; remove it")
    return path


def describe(error: BaseException) -> str:
    """The cause of another library's error, in words."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error) or type(error).__name__
