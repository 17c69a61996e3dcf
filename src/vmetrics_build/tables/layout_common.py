"""Coverage, class, feature and lookup tables, which GSUB, GPOS and GDEF share.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, expand_ranges

GLYPH_IDS = 0x10000

_HEADER = Record(version="L", scriptListOffset="H", featureListOffset="H", lookupListOffset="H")
_FEATURE_LIST = Record(featureCount="H")
_FEATURE_RECORD = np.dtype([("featureTag", "S4"), ("featureOffset", ">u2")])
_FEATURE = Record(featureParamsOffset="H", lookupIndexCount="H")
_LOOKUP_LIST = Record(lookupCount="H")
_LOOKUP = Record(lookupType="H", lookupFlag="H", subTableCount="H")
_EXTENSION = Record(format="H", extensionLookupType="H", extensionOffset="L")
_COVERAGE_1 = Record(format="H", glyphCount="H")
_CLASS_DEF_1 = Record(format="H", startGlyphID="H", glyphCount="H")
_RANGES = Record(format="H", rangeCount="H")  # format 2 of both Coverage and ClassDef


def feature_lookups(table: Buffer, feature_tag: str) -> list[tuple[int, ...]]:
    """Return where the lookups of a feature begin, once for each form that languages give it."""
    feature_list = _HEADER.follow(table, "featureListOffset")
    lookup_list = _HEADER.follow(table, "lookupListOffset")
    if not feature_list or not lookup_list:
        return []
    count = _FEATURE_LIST.get(table, "featureCount", feature_list)
    records = np.frombuffer(table, _FEATURE_RECORD, count, feature_list + _FEATURE_LIST.size)
    offsets = records["featureOffset"][records["featureTag"] == feature_tag.encode()]
    features = dict.fromkeys(feature_list + offset for offset in offsets.tolist())
    lookups = (_LOOKUP_LIST.array(table, "lookupCount", lookup_list) + lookup_list).tolist()
    forms = (set(_FEATURE.array(table, "lookupIndexCount", at).tolist()) for at in features)
    return list(
        dict.fromkeys(tuple(lookups[i] for i in sorted(form) if i < len(lookups)) for form in forms)
    )


def has_feature_variations(table: Buffer) -> bool:
    """Say whether GSUB or GPOS has the version that can vary its features."""
    return len(table) >= _HEADER.size and _HEADER.get(table, "version") > 0x00010000


def lookup_subtables(table: Buffer, lookup: int, extension_type: int) -> Iterator[tuple[int, int]]:
    """Yield the lookup type of each subtable of a lookup, and where the subtable begins."""
    kind = _LOOKUP.get(table, "lookupType", lookup)
    for subtable in (_LOOKUP.array(table, "subTableCount", lookup) + lookup).tolist():
        if kind == extension_type:
            extended = _EXTENSION.get(table, "extensionLookupType", subtable)
            yield extended, subtable + _EXTENSION.get(table, "extensionOffset", subtable)
        else:
            yield kind, subtable


def decode_coverage(table: Buffer, start: int) -> Ints:
    """Return the glyphs of a Coverage table, in the order of their coverage indices."""
    if _COVERAGE_1.get(table, "format", start) == 1:
        return _COVERAGE_1.array(table, "glyphCount", start)
    first, last, _ = _ranges(table, start)
    return expand_ranges(first, last, GLYPH_IDS)[0]


def decode_class(table: Buffer, start: int, wanted: int) -> Ints:
    """Return the glyphs that a ClassDef table puts in one class."""
    if _CLASS_DEF_1.get(table, "format", start) == 1:
        classes = _CLASS_DEF_1.array(table, "glyphCount", start)
        return np.flatnonzero(classes == wanted) + _CLASS_DEF_1.get(table, "startGlyphID", start)
    first, last, classes = _ranges(table, start)
    return expand_ranges(first[classes == wanted], last[classes == wanted], GLYPH_IDS)[0]


def _ranges(table: Buffer, start: int) -> Ints:
    """Return three rows: each range's first glyph, its last glyph and its value."""
    return _RANGES.array(table, "rangeCount", start, words=3).reshape(-1, 3).T
