"""The regions of a variation store that fontTools has read."""

from typing import Any

from ...model.variations import Region


def region_edges(region: Any) -> Region:
    """Return a region of fontTools as ours."""
    return tuple((axis.StartCoord, axis.PeakCoord, axis.EndCoord) for axis in region.VarRegionAxis)
