"""JSTF, which names lookups of GSUB by their indices.

https://learn.microsoft.com/typography/opentype/spec/jstf
"""

from collections.abc import Mapping

from fontTools.ttLib import newTable
from fontTools.ttLib.tables.otTraverse import dfs_base_table

from ..compiled.names import layout_font
from ..model.arrays import Buffer


def with_gsub_lookups_renumbered(jstf: Buffer, new_indices: Mapping[int, int]) -> bytes:
    """Return the table for a GSUB whose lookups have moved."""
    opened = newTable("JSTF")
    opened.decompile(bytes(jstf), layout_font())
    for path in dfs_base_table(opened.table):
        owner = path[-1].value
        if indices := getattr(owner, "GSUBLookupIndex", None):
            owner.GSUBLookupIndex = sorted(new_indices.get(index, index) for index in indices)
    return bytes(opened.compile(layout_font()))
