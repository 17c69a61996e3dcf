"""Build the subtables of GPOS that have kerning pairs, and give glyphs the pairs of others.

https://learn.microsoft.com/typography/opentype/spec/gpos#lookup-type-2-pair-adjustment-positioning-subtable
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from fontTools.otlLib.builder import buildPairPosClassesSubtable, buildPairPosGlyphsSubtable

from ..model.positioning import Kerning
from ..model.varying import Varying
from .layout import coverage, new

_GLYPH_PAIRS = 1  # the format; the other one has classes


def build_pairs(kerning: Kerning, records: Mapping[Varying, Any]) -> list[Any]:
    """Return the subtables of one lookup. `records` has the two ValueRecords for each value.

    fontTools splits a subtable whose offsets overflow.
    """
    glyph_pairs = {
        (str(first), str(second)): records[value]
        for (first, second), value in kerning.glyph_pairs.items()
    }
    names = {side: tuple(map(str, side)) for pair in kerning.class_pairs for side in pair}
    class_pairs = {
        (names[first], names[second]): records[value]
        for (first, second), value in kerning.class_pairs.items()
    }
    ids = {name: int(name) for glyphs in (*glyph_pairs, *names.values()) for name in glyphs}
    pair_subtables = [buildPairPosGlyphsSubtable(glyph_pairs, ids)] if glyph_pairs else []
    if class_pairs:  # last, because this subtable matches every pair whose first glyph it covers
        pair_subtables.append(buildPairPosClassesSubtable(class_pairs, ids))
    return pair_subtables


def copy_pairs(pair_subtables: Sequence[Any], originals: Mapping[int, int]) -> bool:
    """Let each glyph kern as its original does, on each side on which it has no pairs of its own.

    The subtables are those of one lookup. Say whether any has changed.
    """
    firsts = _lacking(originals, (subtable.Coverage.glyphs for subtable in pair_subtables))
    seconds = _lacking(originals, map(_second_glyphs, pair_subtables))
    for subtable in pair_subtables:
        if subtable.Format == _GLYPH_PAIRS:
            _copy_glyph_pairs(subtable, firsts, seconds)
        else:
            _copy_class_pairs(subtable, firsts, seconds)
    return bool(firsts or seconds)


def _lacking(originals: Mapping[int, int], glyph_lists: Iterable[Iterable[str]]) -> dict[str, str]:
    """Return the glyphs that no list has, each with its original, if a list has that."""
    listed = {glyph for glyphs in glyph_lists for glyph in glyphs}
    named = ((str(glyph), str(original)) for glyph, original in originals.items())
    return {
        glyph: original for glyph, original in named if original in listed and glyph not in listed
    }


def _second_glyphs(subtable: Any) -> Iterable[str]:
    if subtable.Format != _GLYPH_PAIRS:
        return list(subtable.ClassDef2.classDefs if subtable.ClassDef2 else ())
    return [pair.SecondGlyph for pairs in subtable.PairSet for pair in pairs.PairValueRecord]


def _copy_glyph_pairs(subtable: Any, firsts: Mapping[str, str], seconds: Mapping[str, str]) -> None:
    for pair_set in subtable.PairSet:
        pairs = {pair.SecondGlyph: pair for pair in pair_set.PairValueRecord}
        for glyph, original in seconds.items():
            if original in pairs:
                pairs[glyph] = copy(pairs[original])
                pairs[glyph].SecondGlyph = glyph
        if not seconds.keys().isdisjoint(pairs):
            pair_set.PairValueRecord = [pairs[glyph] for glyph in sorted(pairs, key=int)]

    pair_sets = dict(zip(map(int, subtable.Coverage.glyphs), subtable.PairSet, strict=False))
    added = {
        int(glyph): new("PairSet", PairValueRecord=list(pair_sets[int(original)].PairValueRecord))
        for glyph, original in firsts.items()
        if int(original) in pair_sets
    }
    if added:  # the sets go in the order of the Coverage table, which is sorted
        pair_sets |= added
        subtable.Coverage = coverage(pair_sets)
        subtable.PairSet = [pair_sets[glyph] for glyph in sorted(pair_sets)]


def _copy_class_pairs(subtable: Any, firsts: Mapping[str, str], seconds: Mapping[str, str]) -> None:
    covered = set(subtable.Coverage.glyphs)
    firsts = {glyph: original for glyph, original in firsts.items() if original in covered}
    if firsts:
        subtable.Coverage = coverage([int(glyph) for glyph in covered.union(firsts)])
    for definition, originals in ((subtable.ClassDef1, firsts), (subtable.ClassDef2, seconds)):
        classes = definition.classDefs if definition else {}
        for glyph, original in originals.items():
            if original in classes:
                classes[glyph] = classes[original]
            else:
                classes.pop(glyph, None)  # it is in class 0, as its original is
