"""Add to an item variation store of fontTools, as CFF2 and GDEF have one."""

from collections.abc import Sequence
from typing import Any

from ..compiled.variations.regions import region_edges
from ..model.variations import Region


def add_variation_data(store: Any, regions: Sequence[Region], rows: list[list[int]] | None) -> int:
    """Add variation data with a column for each region, and return its index."""
    from fontTools.varLib.builder import buildVarData, buildVarRegion

    known = store.VarRegionList.Region
    for region in regions:
        if region not in map(region_edges, known):
            known.append(buildVarRegion(dict(enumerate(region)), range(len(region))))
    known_edges = [region_edges(region) for region in known]
    indices = [known_edges.index(region) for region in regions]
    store.VarData.append(buildVarData(indices, rows, optimize=False))
    store.VarDataCount, store.VarRegionList.RegionCount = len(store.VarData), len(known)
    return len(store.VarData) - 1
