"""Right vertical-writing metrics (vhea, vmtx, VORG) for fonts."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import apply, check
    from .comparison.api import diff
    from .comparison.changes import Change, Comparison
    from .errors import VMetricsError
    from .findings import Finding
    from .hooks.filter import VerticalMetricsFilter
    from .hooks.postprocessor import VerticalMetricsPostProcessor
    from .options import Options
    from .report import Report
    from .settings import read_settings

__version__ = "1.1.0"

__all__ = [
    "Change",
    "Comparison",
    "Finding",
    "Options",
    "Report",
    "VMetricsError",
    "VerticalMetricsFilter",
    "VerticalMetricsPostProcessor",
    "apply",
    "check",
    "diff",
    "read_settings",
]

# Loaded on first use: importing ufo2ft takes longer than fixing most fonts.
_HOMES = {
    "Change": ".comparison.changes",
    "Comparison": ".comparison.changes",
    "Finding": ".findings",
    "Options": ".options",
    "Report": ".report",
    "VMetricsError": ".errors",
    "VerticalMetricsFilter": ".hooks.filter",
    "VerticalMetricsPostProcessor": ".hooks.postprocessor",
    "apply": ".api",
    "check": ".api",
    "diff": ".comparison.api",
    "read_settings": ".settings",
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
