"""Where ufo2ft looks for a filter that a lib key names `VerticalMetrics`."""

from .hooks.filter import VerticalMetricsFilter

__all__ = ["VerticalMetricsFilter"]
