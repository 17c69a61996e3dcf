"""Every error the package raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class VMetricsError(Exception):
    """An input or request that cannot be processed; the message says why and what to do."""


class DamagedFontError(VMetricsError):
    """A table we depend on, but cannot rebuild, is unreadable."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"{cause}; rebuild the font or get an intact copy")


@contextmanager
def reading(what: str) -> Iterator[None]:
    """Name the part of a font that a parser failed on.

    fontTools reports damage with whatever exception it happens to meet, so all are caught.
    """
    try:
        yield
    except VMetricsError:
        raise
    except Exception as error:
        raise DamagedFontError(f"{what} is damaged ({describe(error)})") from error


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Put a file's name in front of any error."""
    try:
        yield
    except VMetricsError as error:
        raise VMetricsError(f"{file}: {error}") from None


def describe(error: BaseException) -> str:
    """The cause of another library's error, in words."""
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error) or type(error).__name__
