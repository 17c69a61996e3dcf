"""Coverage, class, feature and lookup tables, which GSUB, GPOS and GDEF share.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Buffer, Ints
from .binary import Record, array, expand_ranges, u16, u32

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
_FEATURE_VARIATIONS = Record(version="L", count="L")
_VARIATION = Record(conditionSetOffset="L", featureTableSubstitutionOffset="L")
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
    """Return where the lookups of a feature begin, once for each form that languages give it."""
    feature_list = _HEADER.follow(table, "featureListOffset")
    if not feature_list or not (lookups := lookup_list(table)):
        return []
    records = _feature_records(table, feature_list)
    offsets = records["featureOffset"][records["featureTag"] == feature_tag.encode()]
    features = dict.fromkeys(feature_list + offset for offset in offsets.tolist())
    forms = (set(_FEATURE.array(table, "lookupIndexCount", at).tolist()) for at in features)
    return list(
        dict.fromkeys(tuple(lookups[i] for i in sorted(form) if i < len(lookups)) for form in forms)
    )


def lookup_list(table: Buffer) -> list[int]:
    """Return where each lookup begins."""
    start = _HEADER.follow(table, "lookupListOffset")
    return (_LOOKUP_LIST.array(table, "lookupCount", start) + start).tolist() if start else []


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


def context_rules(table: Buffer, subtable: int, chained: bool) -> Iterator[tuple[Ints, list[int]]]:
    """Yield the glyphs that may stand at one place of a rule, and the lookups that it calls there.

    https://learn.microsoft.com/typography/opentype/spec/chapter2#common-formats-for-contextual-lookup-subtables
    """
    table_format = u16(table, subtable)
    if table_format == 3:
        coverages, calls = _context_rule(table, subtable + 2, chained, skipped=0)
        for place, called in calls.items():
            yield decode_coverage(table, subtable + coverages[place]), called
        return
    covered = decode_coverage(table, subtable + u16(table, subtable + 2))
    sets = subtable + (4 if table_format == 1 else 10 if chained else 6)
    classes = subtable + u16(table, subtable + (6 if chained else 4))
    for index, offset in enumerate(array(table, sets + 2, u16(table, sets)).tolist()):
        rule_set = subtable + offset
        for rule in array(table, rule_set + 2, u16(table, rule_set)).tolist() if offset else ():
            rest, calls = _context_rule(table, rule_set + rule, chained, skipped=1)
            for place, called in calls.items():
                if table_format == 1:
                    glyphs = np.array([rest[place - 1]]) if place else covered[index : index + 1]
                else:
                    glyphs = decode_class(table, classes, rest[place - 1] if place else index)
                    glyphs = glyphs if place else np.intersect1d(glyphs, covered)
                yield glyphs, called


def _context_rule(
    table: Buffer, at: int, chained: bool, skipped: int
) -> tuple[list[int], dict[int, list[int]]]:
    """Return a rule's input, without the `skipped` first item, and its lookups for each place."""
    if chained:
        at += 2 + 2 * u16(table, at)  # the backtrack
    length = u16(table, at)
    first = at + (2 if chained else 4)
    after = first + 2 * (length - skipped)
    count_at = after + 2 + 2 * u16(table, after) if chained else at + 2  # past the lookahead
    records = array(table, count_at + 2 if chained else after, 2 * u16(table, count_at))
    calls: dict[int, list[int]] = {}
    for place, lookup in records.reshape(-1, 2).tolist():
        if place < length:
            calls.setdefault(place, []).append(lookup)
    return array(table, first, max(length - skipped, 0)).tolist(), calls


def decode_coverage(table: Buffer, start: int) -> Ints:
    """Return the glyphs of a Coverage table, in the order of their coverage indices."""
    if _COVERAGE_1.get(table, "format", start) == 1:
        return _COVERAGE_1.array(table, "glyphCount", start)
    first, last, _ = _ranges(table, start)
    return expand_ranges(first, last, GLYPH_IDS)[0]


def decode_classes(table: Buffer, start: int) -> Ints:
    """Return the class that a ClassDef table gives each glyph ID."""
    first, last, values = _class_ranges(table, start)
    glyphs, ranges = expand_ranges(first, last, GLYPH_IDS)
    classes = np.zeros(GLYPH_IDS, np.int64)
    classes[glyphs[glyphs < GLYPH_IDS]] = values[ranges[glyphs < GLYPH_IDS]]
    return classes


def decode_class(table: Buffer, start: int, wanted: int) -> Ints:
    """Return the glyphs that a ClassDef table puts in one class. Class 0 has all the others."""
    first, last, classes = _class_ranges(table, start)
    chosen = classes == wanted if wanted else classes != 0
    glyphs = expand_ranges(first[chosen], last[chosen], GLYPH_IDS)[0]
    glyphs = glyphs[glyphs < GLYPH_IDS]
    return glyphs if wanted else np.delete(np.arange(GLYPH_IDS), glyphs)


def _class_ranges(table: Buffer, start: int) -> tuple[Ints, Ints, Ints]:
    if _CLASS_DEF_1.get(table, "format", start) == 1:
        classes = _CLASS_DEF_1.array(table, "glyphCount", start)
        glyphs = np.arange(len(classes)) + _CLASS_DEF_1.get(table, "startGlyphID", start)
        return glyphs, glyphs, classes
    first, last, classes = _ranges(table, start)
    return first, last, classes


def _ranges(table: Buffer, start: int) -> Ints:
    """Return three rows: each range's first glyph, its last glyph and its value."""
    return _RANGES.array(table, "rangeCount", start, words=3).reshape(-1, 3).T


def decode_condition_sets(table: Buffer) -> list[list[tuple[int, float, float]]]:
    """Return where GSUB or GPOS varies its features: for each set, ranges on some axes."""
    start = u32(table, _HEADER.size) if has_feature_variations(table) else 0
    sets = []
    for record in _FEATURE_VARIATIONS.items(table, "count", _VARIATION, start) if start else ():
        conditions = start + _VARIATION.get(table, "conditionSetOffset", record)
        count = u16(table, conditions) if conditions != start else 0
        offsets = conditions + array(table, conditions + 2, count, ">u4")
        rows = (array(table, at, 4, ">i2").tolist() for at in offsets.tolist())
        sets.append(
            [
                (axis, low / _F2DOT14, high / _F2DOT14)
                for kind, axis, low, high in rows
                if kind == _AXIS_RANGE
            ]
        )
    return sets
