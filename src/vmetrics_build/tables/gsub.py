"""GSUB, for the rules that replace one glyph with one other, and for what a glyph can become.

https://learn.microsoft.com/typography/opentype/spec/gsub
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..model.arrays import Buffer, Ints, Mask
from .binary import Record, array
from .glyph_sets import GLYPH_IDS
from .layout_common import first_coverage, lookup_list, lookup_subtables, lookups_of

SINGLE_SUBSTITUTION, _MULTIPLE, _ALTERNATE, _LIGATURE = 1, 2, 3, 4
_SINGLE_1 = Record(format="H", coverageOffset="H", deltaGlyphID="h")
_SUBTABLE = Record(format="H", coverageOffset="H", count="H")  # with an entry for each glyph
_LIST = Record(count="H")  # a Sequence, or a LigatureSet
_LIGATURE_TABLE = Record(ligatureGlyph="H", componentCount="H")
_MOST_SUBSTITUTIONS = 16 * GLYPH_IDS  # subtables can share one coverage without end
_MOST_LIGATURES = 4 * GLYPH_IDS
_LONGEST_CHAIN = 8  # substitutions of one glyph, one after another


def decode_single_substitutions(gsub: Buffer, feature: str, glyph_count: int) -> Ints:
    """Return a row for each glyph that the feature replaces, with its substitute, in order."""
    found, budget = [np.zeros((0, 2), np.int64)], _MOST_SUBSTITUTIONS
    for kind, subtable in lookup_subtables(gsub, "GSUB", lookups_of(gsub, feature)):
        if kind in (SINGLE_SUBSTITUTION, _MULTIPLE, _LIGATURE):
            found.append(decode_single_rules(gsub, kind, subtable))
            if (budget := budget - len(found[-1]) - 1) < 0:
                raise ValueError(f"{feature} substitutes the same glyphs over and over")
    pairs = np.concatenate(found)
    return np.asarray(pairs[pairs.max(axis=1) < glyph_count])


def decode_single_rules(gsub: Buffer, kind: int, subtable: int) -> Ints:
    """Return a row for each glyph of a subtable, with its one substitute.

    A glyph without such a rule gets `GLYPH_IDS`, which no font has.
    """
    inputs = first_coverage(gsub, subtable)
    if kind == SINGLE_SUBSTITUTION and _SUBTABLE.get(gsub, "format", subtable) == 1:
        outputs = (inputs + _SINGLE_1.get(gsub, "deltaGlyphID", subtable)) % GLYPH_IDS
    elif kind == SINGLE_SUBSTITUTION:
        outputs = _SUBTABLE.array(gsub, "count", subtable)[: len(inputs)]
    else:  # compilers store a single substitution in the lookup of the longer rules beside it
        starts = _SUBTABLE.array(gsub, "count", subtable)[: len(inputs)] + subtable
        outputs = np.array(
            [_one_substitute(gsub, kind, start) for start in starts.tolist()], np.int64
        )
    rules = np.column_stack((inputs, np.full(len(inputs), GLYPH_IDS)))
    rules[: len(outputs), 1] = outputs
    return rules


def decode_substitutions(gsub: Buffer, glyph_count: int) -> Ints:
    """Return rows of a glyph, and of a substitute or a ligature that any lookup makes of it."""
    found, budget = [np.zeros((0, 2), np.int64)], _MOST_SUBSTITUTIONS
    for kind, subtable in lookup_subtables(gsub, "GSUB", lookup_list(gsub)):
        if kind in (SINGLE_SUBSTITUTION, _MULTIPLE, _ALTERNATE, _LIGATURE):
            for pairs in _every_substitution(gsub, kind, subtable):
                if (budget := budget - len(pairs) - 1) < 0:
                    raise ValueError("it substitutes the same glyphs over and over")
                found.append(pairs)
    pairs = np.concatenate(found)
    return np.asarray(pairs[pairs.max(axis=1) < glyph_count])


def closure(substitutions: Ints, glyphs: Mask) -> Mask:
    """Return some glyphs, and all that the substitutions make of them."""
    inputs, outputs = substitutions.T
    reached = glyphs.copy()
    for _ in range(_LONGEST_CHAIN):
        reached[outputs[reached[inputs]]] = True
    return reached


def decode_ligatures(
    gsub: Buffer, feature: str | None, glyph_count: int
) -> list[tuple[int, list[int]]]:
    """Return each ligature of a feature, or with None of any lookup, with its components."""
    lookups = lookup_list(gsub) if feature is None else lookups_of(gsub, feature)
    found: list[tuple[int, list[int]]] = []
    for kind, subtable in lookup_subtables(gsub, "GSUB", lookups):
        if kind == _LIGATURE:
            found += islice(_ligatures(gsub, subtable), _MOST_LIGATURES + 1)
        if len(found) > _MOST_LIGATURES:
            raise ValueError("it joins the same glyphs over and over")
    return [
        (ligature, components)
        for ligature, components in found
        if len(components) > 1 and max(ligature, *components) < glyph_count
    ]


def _ligatures(gsub: Buffer, subtable: int) -> Iterator[tuple[int, list[int]]]:
    firsts = first_coverage(gsub, subtable)
    sets = _SUBTABLE.array(gsub, "count", subtable) + subtable
    for first, ligature_set in zip(firsts.tolist(), sets.tolist(), strict=False):
        for start in (_LIST.array(gsub, "count", ligature_set) + ligature_set).tolist():
            count = _LIGATURE_TABLE.get(gsub, "componentCount", start)
            others = array(gsub, start + _LIGATURE_TABLE.size, max(count - 1, 0)).tolist()
            yield _LIGATURE_TABLE.get(gsub, "ligatureGlyph", start), [first, *others]


def _every_substitution(gsub: Buffer, kind: int, subtable: int) -> Iterator[Ints]:
    """Yield rows of a covered glyph, and of a glyph that takes its place."""
    if kind == SINGLE_SUBSTITUTION:
        yield decode_single_rules(gsub, kind, subtable)
        return
    starts = _SUBTABLE.array(gsub, "count", subtable) + subtable
    for glyph, start in zip(first_coverage(gsub, subtable).tolist(), starts.tolist(), strict=False):
        entries = _LIST.array(gsub, "count", start).tolist()
        if kind == _LIGATURE:
            entries = [
                _LIGATURE_TABLE.get(gsub, "ligatureGlyph", start + offset) for offset in entries
            ]
        yield np.array([(glyph, substitute) for substitute in entries], np.int64).reshape(-1, 2)


def _one_substitute(gsub: Buffer, kind: int, start: int) -> int:
    """Return the substitute in a Sequence or a LigatureSet that replaces one glyph with one."""
    items = _LIST.array(gsub, "count", start)
    if kind == _MULTIPLE:
        return int(items[0]) if len(items) == 1 else GLYPH_IDS
    # Longer ligatures are listed first.
    if len(items) and _LIGATURE_TABLE.get(gsub, "componentCount", start + int(items[-1])) == 1:
        return _LIGATURE_TABLE.get(gsub, "ligatureGlyph", start + int(items[-1]))
    return GLYPH_IDS
