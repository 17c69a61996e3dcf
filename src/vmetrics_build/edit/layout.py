"""The scripts, features and lookups that GSUB and GPOS have in common, through fontTools.

https://learn.microsoft.com/typography/opentype/spec/chapter2
"""

from collections.abc import Callable, Collection, Iterator
from copy import copy, deepcopy
from typing import Any, TypeAlias

from fontTools.ttLib import newTable
from fontTools.ttLib.tables import otTables
from fontTools.ttLib.tables.otTraverse import dfs_base_table

from ..compiled.names import layout_font
from ..model.arrays import Buffer
from ..model.languages import FALLBACK_SCRIPTS, languages_to_add
from .coverage_order import keep_unsorted_coverages

# Takes a language tag and a feature's lookups in that language, and returns the new lookups.
Change: TypeAlias = Callable[[str, list[int]], list[int]]

_CONTEXT_TYPES = {"GSUB": (5, 6), "GPOS": (7, 8)}
_NO_FEATURE = 0xFFFF


class LayoutTable:
    """A GSUB or GPOS table that is being edited. Each glyph's name is its ID, as text."""

    def __init__(self, tag: str, data: Buffer | None) -> None:
        self._tag, self._font = tag, layout_font()
        self._opened = newTable(tag)
        if data:
            self._opened.decompile(bytes(data), self._font)
        else:
            self._opened.table = new(tag, Version=0x00010000)
        table = self._table = self._opened.table
        table.ScriptList = getattr(table, "ScriptList", None) or new("ScriptList", ScriptRecord=[])
        if not getattr(table, "FeatureList", None):
            table.FeatureList = new("FeatureList", FeatureRecord=[])
        table.LookupList = getattr(table, "LookupList", None) or new("LookupList", Lookup=[])
        self._scripts: list[Any] = table.ScriptList.ScriptRecord
        self._features: list[Any] = table.FeatureList.FeatureRecord
        self.lookups: list[Any] = table.LookupList.Lookup
        if data:
            every = (subtable for lookup in self.lookups for subtable in subtables(lookup))
            keep_unsorted_coverages(every, bytes(data))
        self.moved_lookups: dict[int, int] = {}  # the new index of each, once it is compiled
        self._changed_tags: set[str] = set()
        self._first_lookups: list[int] = []

    @property
    def script_tags(self) -> list[str]:
        """The scripts that the table has."""
        return [record.ScriptTag for record in self._scripts]

    def has_feature(self, tag: str) -> bool:
        """Say whether the table has a feature."""
        return any(record.FeatureTag == tag for record in self._features)

    def add_scripts(self, tags: Collection[str]) -> None:
        """Add the scripts that the table lacks.

        A new script hides the fallback script that its text has used, so it starts as a copy.
        """
        scripts = {record.ScriptTag: record.Script for record in self._scripts}
        empty = new("Script", DefaultLangSys=None, LangSysRecord=[])
        fallback = next((scripts[tag] for tag in FALLBACK_SCRIPTS if tag in scripts), empty)
        for tag in sorted(set(tags) - scripts.keys()):
            self._scripts.append(new("ScriptRecord", ScriptTag=tag, Script=deepcopy(fallback)))
        self._scripts.sort(key=lambda record: record.ScriptTag)

    def add_languages(self, tags: Collection[str]) -> None:
        """Give every script these languages. Each starts as the default that its text has had."""
        for script in (record.Script for record in self._scripts):
            records = script.LangSysRecord
            known = {record.LangSysTag for record in records}
            for tag in languages_to_add(tags, known):
                system = deepcopy(_default_system(script))
                records.append(new("LangSysRecord", LangSysTag=tag, LangSys=system))
            records.sort(key=lambda record: record.LangSysTag)

    def add_lookup(self, lookup: Any, *, first: bool = False) -> int:
        """Add a lookup that applies after all others, or before them. Return its index for now."""
        self.lookups.append(lookup)
        if first:
            self._first_lookups.append(len(self.lookups) - 1)
        return len(self.lookups) - 1

    def change_feature(
        self, tag: str, change: Change, *, everywhere: bool = True, scripts: Collection[str] = ()
    ) -> None:
        """Give a feature other lookups in each language system, or in those of some `scripts`.

        With `everywhere`, a system that lacks the feature gains it, starting from the table's first
        feature with that tag. For `vert`, HarfBuzz has been using that first feature there.
        """
        self._changed_tags.add(tag)
        with_tag = [
            index for index, record in enumerate(self._features) if record.FeatureTag == tag
        ]
        made: dict[object, int] = {}  # systems that get the same lookups share one record
        for language, system in self._systems(scripts):
            in_system = [index for index in system.FeatureIndex if index in with_tag]
            if not in_system and not everywhere:
                continue
            candidates = in_system or with_tag
            start = candidates[0] if candidates else None  # engines use only the first
            features = self._with_variations(start)
            lookups = [change(language, list(feature.LookupListIndex)) for feature in features]
            key = start, *map(tuple, lookups)
            if key not in made:
                made[key] = self._add_feature(tag, start, lookups)
            others = [index for index in system.FeatureIndex if index not in in_system]
            system.FeatureIndex = [*others, made[key]]

    def add_where_present(self, tag: str, lookup: int) -> None:
        """Add a lookup to a feature, in those language systems that have the feature."""
        self.change_feature(tag, lambda _, old: [*old, lookup], everywhere=False)

    def set_feature(self, tag: str, scripts: Collection[str], lookups: list[int]) -> None:
        """Give the default language system of some scripts a feature that it does not have yet."""
        index = self._add_feature(tag, None, [lookups])
        for record in self._scripts:
            if record.ScriptTag in scripts:
                _default_system(record.Script).FeatureIndex.append(index)

    def copy_feature(self, tag: str, new_tag: str) -> None:
        """Give each language system a new feature with the lookups of one that it has."""
        copies: dict[int, int] = {}
        for index, record in enumerate(list(self._features)):
            if record.FeatureTag == tag:
                lookups = [
                    list(feature.LookupListIndex) for feature in self._with_variations(index)
                ]
                copies[index] = self._add_feature(new_tag, index, lookups)
        for _, system in self._systems():
            copied = [copies[index] for index in system.FeatureIndex if index in copies]
            system.FeatureIndex = [*system.FeatureIndex, *copied[:1]]

    def lookups_of(self, tag: str) -> set[int]:
        """Return the lookups that a feature has, in any language system and at any location."""
        return {
            lookup
            for index, record in enumerate(self._features)
            if record.FeatureTag == tag
            for feature in self._with_variations(index)
            for lookup in feature.LookupListIndex
            if lookup < len(self.lookups)
        }

    def lookups_used_besides(self, tags: Collection[str]) -> set[int]:
        """Return the lookups that any other feature uses, or that a contextual rule calls."""
        used = {record.LookupListIndex for record in self._calls()}
        for index, record in enumerate(self._features):
            if record.FeatureTag not in tags:
                for feature in self._with_variations(index):
                    used.update(feature.LookupListIndex)
        return used

    def compile(self) -> bytes:
        """Return the table's bytes."""
        self._sort_features()
        self._move_first_lookups()
        # To split a subtable whose offsets overflow, fontTools looks the table up in the font.
        font = copy(self._font)
        font.tables = {self._tag: self._opened}
        return bytes(self._opened.compile(font))

    def _systems(self, scripts: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
        for record in self._scripts:
            if scripts and record.ScriptTag not in scripts:
                continue
            yield "dflt", _default_system(record.Script)
            for language in record.Script.LangSysRecord:
                yield language.LangSysTag, language.LangSys

    def _substitution_tables(self) -> list[Any]:
        """Return the tables that replace features in some part of a variable font."""
        variations = getattr(self._table, "FeatureVariations", None)
        records = variations.FeatureVariationRecord if variations else []
        return list(filter(None, (record.FeatureTableSubstitution for record in records)))

    def _substitutes(self, index: int | None) -> list[tuple[Any, Any]]:
        return [
            (table, record)
            for table in self._substitution_tables()
            for record in table.SubstitutionRecord
            if record.FeatureIndex == index
        ]

    def _with_variations(self, index: int | None) -> list[Any]:
        """Return a feature, and those that replace it at some locations. None is an empty one."""
        if index is None:
            return [new("Feature", FeatureParams=None, LookupListIndex=[])]
        substitutes = [record.Feature for _, record in self._substitutes(index)]
        return [self._features[index].Feature, *substitutes]

    def _add_feature(self, tag: str, model: int | None, lookups: list[list[int]]) -> int:
        """Add a copy of a feature and of its variations, with other lookups. Return its index."""
        index, features = len(self._features), list(map(copy, self._with_variations(model)))
        for feature, indices in zip(features, lookups, strict=True):
            feature.LookupListIndex = indices
        for (table, _), feature in zip(self._substitutes(model), features[1:], strict=True):
            record = new("FeatureTableSubstitutionRecord", FeatureIndex=index, Feature=feature)
            table.SubstitutionRecord.append(record)
        self._features.append(new("FeatureRecord", FeatureTag=tag, Feature=features[0]))
        return index

    def _sort_features(self) -> None:
        """Drop the records that were replaced, and sort the others by tag, as the format asks."""
        systems = [system for _, system in self._systems()]
        used: set[int] = set()
        for system in systems:
            used.update(system.FeatureIndex)
            used.add(system.ReqFeatureIndex)
        kept = [
            index
            for index, record in enumerate(self._features)
            if index in used or record.FeatureTag not in self._changed_tags
        ]
        kept.sort(key=lambda index: self._features[index].FeatureTag)
        renumbered = {old: index for index, old in enumerate(kept)}
        self._features[:] = [self._features[index] for index in kept]
        for system in systems:
            system.FeatureIndex = [
                renumbered[old] for old in system.FeatureIndex if old in renumbered
            ]
            system.ReqFeatureIndex = renumbered.get(system.ReqFeatureIndex, _NO_FEATURE)
        for table in self._substitution_tables():
            records = [
                record for record in table.SubstitutionRecord if record.FeatureIndex in renumbered
            ]
            for record in records:
                record.FeatureIndex = renumbered[record.FeatureIndex]
            table.SubstitutionRecord = sorted(records, key=lambda record: record.FeatureIndex)

    def _move_first_lookups(self) -> None:
        """Move the lookups that must apply first to the front, and renumber every reference."""
        if not self._first_lookups:
            return
        others = [index for index in range(len(self.lookups)) if index not in self._first_lookups]
        order = self._first_lookups + others
        renumbered = self.moved_lookups = {old: index for index, old in enumerate(order)}
        for index in range(len(self._features)):
            for feature in self._with_variations(index):
                indices = (renumbered[old] for old in feature.LookupListIndex if old in renumbered)
                feature.LookupListIndex = sorted(indices)
        for record in self._calls():
            record.LookupListIndex = renumbered.get(record.LookupListIndex, len(order))
        self.lookups[:] = [self.lookups[index] for index in order]

    def _calls(self) -> Iterator[Any]:
        """Yield the records with which contextual rules call other lookups."""
        for lookup in self.lookups:
            for subtable in subtables(lookup):
                if subtable.LookupType in _CONTEXT_TYPES[self._tag]:
                    for path in dfs_base_table(subtable):
                        if hasattr(path[-1].value, "SequenceIndex"):
                            yield path[-1].value


def new(kind: str, **fields: object) -> Any:
    """Return a table of fontTools with these fields."""
    table = getattr(otTables, kind)()
    vars(table).update(fields)
    return table


def new_lookup(*lookup_subtables: Any, flag: int = 0) -> Any:
    """Return a plain lookup. fontTools makes it an extension only if its offset overflows."""
    kind = lookup_subtables[0].LookupType
    return new("Lookup", LookupType=kind, LookupFlag=flag, SubTable=list(lookup_subtables))


def subtables(lookup: Any) -> list[Any]:
    """Return a lookup's subtables, also if it is an extension."""
    return [getattr(subtable, "ExtSubTable", subtable) for subtable in lookup.SubTable]


def coverage(glyphs: Collection[int]) -> Any:
    """Return a Coverage table."""
    return new("Coverage", glyphs=list(map(str, sorted(glyphs))))


def _default_system(script: Any) -> Any:
    """Return a script's default language system. One that is missing has no features."""
    if script.DefaultLangSys is None:
        script.DefaultLangSys = new(
            "DefaultLangSys", LookupOrder=None, ReqFeatureIndex=_NO_FEATURE, FeatureIndex=[]
        )
    return script.DefaultLangSys
