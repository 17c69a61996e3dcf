"""Apple's mort and morx, for what their subtables are and for making room in them.

https://developer.apple.com/fonts/TrueType-Reference-Manual/RM06/Chap6morx.html
https://developer.apple.com/fonts/TrueType-Reference-Manual/RM06/Chap6mort.html
"""

import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer
from .binary import Record, u16, u32

_HEADER = Record(version="L", nChains="L")
_FEATURE_ENTRY_SIZE = 12
_CONTEXTUAL, _NONCONTEXTUAL = 1, 4
_SIMPLE_ARRAY = 0  # the format of a lookup that has an entry for each glyph


class _Layout(NamedTuple):
    """The two tables differ in the size of their fields."""

    chain: Record
    subtable: Record
    vertical: int  # the bits of `coverage`
    any_direction: int
    kind: int


def _layout(size: str, vertical: int, kind: int) -> _Layout:
    chain = Record(defaultFlags="L", chainLength="L", nFeatureEntries=size, nSubtables=size)
    subtable = Record(length=size, coverage=size, subFeatureFlags="L")
    return _Layout(chain, subtable, vertical, vertical >> 2, kind)


_LAYOUTS = {"mort": _layout("H", 0x8000, 0x7), "morx": _layout("L", 0x80000000, 0xFF)}


def holds_only_vertical_forms(tag: str, table: Buffer) -> bool:
    """Say whether each subtable is for vertical text alone, and replaces single glyphs."""
    layout = _LAYOUTS[tag]
    looked_at = layout.vertical | layout.any_direction | layout.kind
    try:
        starts = [start for _, start in _subtables(layout, table)]
        coverages = [layout.subtable.get(table, "coverage", start) for start in starts]
    except (struct.error, ValueError):
        return False
    wanted = layout.vertical | _NONCONTEXTUAL
    return all(coverage & looked_at == wanted for coverage in coverages)


def with_more_glyphs(tag: str, table: Buffer, count: int, added: int) -> Buffer:
    """Return the table with room for new glyphs. HarfBuzz drops it if a lookup is too short.

    Only GSUB reaches the new glyphs, so no rule needs a value for them.
    """
    try:
        return _with_more_glyphs(tag, table, count, added)
    except (struct.error, ValueError):
        return table  # it is damaged, so engines drop it anyway


def _with_more_glyphs(tag: str, table: Buffer, count: int, added: int) -> bytes:
    layout, longer = _LAYOUTS[tag], bytearray(table)
    glyphs = np.arange(count, count + added + added % 2).clip(max=0xFFFF).astype(">u2").tobytes()
    for chain, start in reversed(list(_subtables(layout, table))):
        length, body = layout.subtable.get(table, "length", start), start + layout.subtable.size
        kind = layout.subtable.get(table, "coverage", start) & layout.kind
        if kind == _NONCONTEXTUAL and u16(table, body) == _SIMPLE_ARRAY:
            insert_at, entries = min(body + 2 + 2 * count, start + length), glyphs
        elif kind != _NONCONTEXTUAL and tag == "morx" and _may_have_array(table, body, kind):
            insert_at, entries = start + length, bytes(len(glyphs))
        else:
            continue
        longer[insert_at:insert_at] = entries
        layout.subtable.set(longer, start, length=length + len(entries))
        chain_length = layout.chain.get(bytes(longer[chain:][: layout.chain.size]), "chainLength")
        layout.chain.set(longer, chain, chainLength=chain_length + len(entries))
    return bytes(longer)


def _may_have_array(morx: Buffer, state_table: int, kind: int) -> bool:
    """Say whether a subtable may have a lookup with an entry for each glyph.

    A contextual subtable has lookups besides its class table, and does not count them.
    """
    classes = state_table + u32(morx, state_table + 4)
    return kind == _CONTEXTUAL or u16(morx, classes) == _SIMPLE_ARRAY


def _subtables(layout: _Layout, table: Buffer) -> Iterator[tuple[int, int]]:
    """Yield where each subtable's chain begins, and where it begins itself."""
    chain = _HEADER.size
    for _ in range(_HEADER.get(table, "nChains")):
        features = layout.chain.get(table, "nFeatureEntries", chain)
        start = chain + layout.chain.size + _FEATURE_ENTRY_SIZE * features
        for _ in range(layout.chain.get(table, "nSubtables", chain)):
            yield chain, start
            start += _length(layout.subtable, table, "length", start)
        chain += _length(layout.chain, table, "chainLength", chain)


def _length(record: Record, table: Buffer, name: str, start: int) -> int:
    length = record.get(table, name, start)
    if length < record.size:
        raise ValueError("a chain or a subtable is shorter than its header")
    return length
