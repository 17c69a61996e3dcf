"""Check the numbers that a source has."""

from typing import Any

from ...errors import VMetricsError
from ...model.arrays import round_half_up


def checked_integer(value: Any, owner: str, key: str, low: float, high: float) -> int:
    """Return a value as a rounded number from `low` to `high`, or raise an error that names it."""
    try:
        if isinstance(value, bool):
            raise TypeError
        number = round_half_up(float(value))
    except (TypeError, ValueError, OverflowError):
        raise VMetricsError(f"{owner}: {key} is {value!r:.40}; make it a number") from None
    if not low <= number <= high:
        raise VMetricsError(f"{owner}: {key} is {number}; make it a number from {low} to {high}")
    return number
