"""The lists of features and lookups, which GSUB and GPOS share.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

import struct
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Buffer, Ints
from .binary import Record, array, u16, u32
from .context_lookups import context_rules
from .glyph_sets import decode_coverage

_HEADER = Record(version="L", scriptListOffset="H", featureListOffset="H", lookupListOffset="H")
_FEATURE_LIST = Record(featureCount="H")
_FEATURE_RECORD = np.dtype([("featureTag", "S4"), ("featureOffset", ">u2")])
_FEATURE = Record(featureParamsOffset="H", lookupIndexCount="H")
_LOOKUP_LIST = Record(lookupCount="H")
_LOOKUP = Record(lookupType="H", lookupFlag="H", subTableCount="H")
_EXTENSION = Record(format="H", extensionLookupType="H", extensionOffset="L")
_FEATURE_VARIATIONS = Record(version="L", count="L")
_VARIATION = Record(conditionSetOffset="L", featureTableSubstitutionOffset="L")
_SUBTABLE = Record(format="H", coverageOffset="H")  # of every type but the contextual ones
# Lookup types, by table:
_CONTEXT_TYPE = {"GSUB": 5, "GPOS": 7}
_CHAINED_CONTEXT_TYPE = {"GSUB": 6, "GPOS": 8}
_EXTENSION_TYPE = {"GSUB": 7, "GPOS": 9}
_AXIS_RANGE = 1  # the format of a condition
_F2DOT14 = 1 << 14


def feature_tags(table: Buffer) -> set[str]:
    """Return the features that GSUB or GPOS lists."""
    feature_list = _HEADER.follow(table, "featureListOffset")
    tags = _feature_records(table, feature_list)["featureTag"].tolist() if feature_list else []
    return {tag.decode("ascii") for tag in tags if tag.isalnum()}


def _feature_records(table: Buffer, feature_list: int) -> NDArray[np.void]:
    count = _FEATURE_LIST.get(table, "featureCount", feature_list)
    return np.frombuffer(table, _FEATURE_RECORD, count, feature_list + _FEATURE_LIST.size)


def feature_lookups(table: Buffer, feature_tag: str) -> list[tuple[int, ...]]:
    """Return where the lookups of a feature begin, as one tuple for each distinct Feature table.

    A feature has several Feature tables if the language systems give it different lookups.
    """
    feature_list = _HEADER.follow(table, "featureListOffset")
    if not feature_list or not (lookups := lookup_list(table)):
        return []
    records = _feature_records(table, feature_list)
    offsets = records["featureOffset"][records["featureTag"] == feature_tag.encode()]
    # A font with many language systems repeats one Feature table, which is then decoded once.
    starts = {
        _feature_bytes(table, start): start
        for start in (feature_list + offsets.astype(int)).tolist()
    }
    found = []
    for start in starts.values():
        indices = set(_FEATURE.array(table, "lookupIndexCount", start).tolist())
        found.append(tuple(lookups[index] for index in sorted(indices) if index < len(lookups)))
    return list(dict.fromkeys(found))


def _feature_bytes(table: Buffer, start: int) -> bytes:
    (count,) = struct.unpack_from(">H", table, start + 2)
    return bytes(table[start + 2 : start + _FEATURE.size + 2 * count])


def lookups_of(table: Buffer, feature_tag: str) -> list[int]:
    """Return where each lookup begins that a feature has in any language system."""
    return list(dict.fromkeys(chain.from_iterable(feature_lookups(table, feature_tag))))


def has_feature(table: Buffer, feature_tag: str) -> bool:
    """Say whether GSUB or GPOS has a feature with a lookup. Engines drop a damaged table."""
    try:
        return bool(table) and any(feature_lookups(table, feature_tag))
    except (struct.error, ValueError):
        return False


def lookup_list(table: Buffer) -> list[int]:
    """Return where each lookup begins."""
    start = _HEADER.follow(table, "lookupListOffset")
    return (_LOOKUP_LIST.array(table, "lookupCount", start) + start).tolist() if start else []


def has_feature_variations(table: Buffer) -> bool:
    """Say whether GSUB or GPOS has the version that can vary its features."""
    return len(table) >= _HEADER.size and _HEADER.get(table, "version") > 0x00010000


def lookup_subtables(table: Buffer, tag: str, lookups: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Yield the lookup type of each subtable of some lookups, and where the subtable begins.

    `tag` is "GSUB" or "GPOS". An extension gives the subtable that it wraps.
    """
    for lookup in dict.fromkeys(lookups):
        kind = _LOOKUP.get(table, "lookupType", lookup)
        for subtable in (_LOOKUP.array(table, "subTableCount", lookup) + lookup).tolist():
            if kind == _EXTENSION_TYPE[tag]:
                extended = _EXTENSION.get(table, "extensionLookupType", subtable)
                yield extended, subtable + _EXTENSION.get(table, "extensionOffset", subtable)
            else:
                yield kind, subtable


def is_contextual(tag: str, kind: int) -> bool:
    """Say whether a lookup type of GSUB or GPOS is a context or a chained context."""
    return kind in (_CONTEXT_TYPE[tag], _CHAINED_CONTEXT_TYPE[tag])


def subtable_calls(
    table: Buffer, tag: str, kind: int, subtable: int
) -> Iterator[tuple[Ints, list[int]]]:
    """Yield some glyphs of a contextual subtable, with the lookups that it calls for them."""
    return context_rules(table, subtable, chained=kind == _CHAINED_CONTEXT_TYPE[tag])


def subtable_coverages(table: Buffer, tag: str, kind: int, subtable: int) -> list[Ints]:
    """Return the glyphs that a subtable can change. A contextual one gives several arrays."""
    if is_contextual(tag, kind):
        return [glyphs for glyphs, _ in subtable_calls(table, tag, kind, subtable)]
    return [first_coverage(table, subtable)]


def first_coverage(table: Buffer, subtable: int) -> Ints:
    """Return the glyphs of the Coverage table with which a subtable begins."""
    return decode_coverage(table, _SUBTABLE.follow(table, "coverageOffset", subtable))


def decode_condition_sets(table: Buffer) -> list[list[tuple[int, float, float]]]:
    """Return where GSUB or GPOS varies its features.

    Each condition set is a list of rows: an axis's index, and a normalised minimum and maximum.
    """
    start = u32(table, _HEADER.size) if has_feature_variations(table) else 0
    if not start:
        return []
    sets = []
    for record in _FEATURE_VARIATIONS.items(table, "count", _VARIATION, start):
        conditions = start + _VARIATION.get(table, "conditionSetOffset", record)
        count = u16(table, conditions) if conditions != start else 0
        offsets = conditions + array(table, conditions + 2, count, ">u4")
        rows = (array(table, offset, 4, ">i2").tolist() for offset in offsets.tolist())
        sets.append(
            [
                (axis, low / _F2DOT14, high / _F2DOT14)
                for kind, axis, low, high in rows
                if kind == _AXIS_RANGE
            ]
        )
    return sets
