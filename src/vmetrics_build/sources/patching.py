"""Replace a name inside another library, where that library has no hook."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def replacing(owner: object, name: str, value: object) -> Iterator[None]:
    """Give an attribute of a module or a class another value for a while."""
    original = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, original)
