"""Add and remove the rules of GSUB that give a glyph its form.

https://learn.microsoft.com/typography/opentype/spec/gsub
"""

from collections.abc import Callable, Collection, Mapping
from copy import deepcopy
from functools import cache
from typing import Any, TypeAlias

from ..model.arrays import Buffer
from .layout import LayoutTable, new, new_lookup, subtables

Rules: TypeAlias = Mapping[int, int]
RulesByLanguage: TypeAlias = Callable[[str], Rules]  # it is given an OpenType language tag

_SINGLE = 1


class Gsub(LayoutTable):
    """A GSUB table that is being edited."""

    def __init__(self, data: Buffer | None) -> None:
        super().__init__("GSUB", data)
        self._new_lookups: dict[object, int] = {}

    def add_rules(self, feature: str, rules: RulesByLanguage, *, first: bool = False) -> None:
        """Add rules to a feature. They apply after those of all other lookups, or `first`."""

        def change(language: str, lookups: list[int]) -> list[int]:
            forms = rules(language)
            return [*lookups, self._lookup_of(forms, first)] if forms else lookups

        self.change_feature(feature, change)

    def add_ligatures(
        self, feature: str, rules: Callable[[str], Mapping[tuple[int, ...], int]]
    ) -> None:
        """Add ligatures to a feature, by language. They apply after all other lookups."""

        @cache
        def lookup_of(ligatures: frozenset[tuple[tuple[int, ...], int]]) -> int:
            by_first: dict[str, list[Any]] = {}
            # An engine takes the first ligature that matches, so the longest come first.
            for (first, *rest), glyph in sorted(ligatures, reverse=True):
                ligature = new("Ligature", LigGlyph=str(glyph), Component=list(map(str, rest)))
                by_first.setdefault(str(first), []).append(ligature)
            return self.add_lookup(new_lookup(new("LigatureSubst", ligatures=by_first)))

        def change(language: str, lookups: list[int]) -> list[int]:
            ligatures = frozenset(rules(language).items())
            return [*lookups, lookup_of(ligatures)] if ligatures else lookups

        self.change_feature(feature, change, everywhere=False)

    def extend_where_present(self, feature: str, rules: Rules) -> None:
        """Add rules to a feature, in those language systems that have it."""
        self.add_where_present(feature, self._lookup_of(rules, first=False))

    def remove_rules(
        self, features: Collection[str], unwanted: Collection[tuple[int, int]]
    ) -> None:
        """Take rules, as pairs of glyph and form, out of some features.

        A lookup that another feature uses too is copied first, so that feature keeps its rules.
        """
        shared = self.lookups_used_besides(features)

        @cache
        def cleaned(index: int) -> int:
            lookup = deepcopy(self.lookups[index]) if index in shared else self.lookups[index]
            removed = [
                _remove(subtable, *rule) for subtable in subtables(lookup) for rule in unwanted
            ]
            return self.add_lookup(lookup) if index in shared and any(removed) else index

        def change(_language: str, lookups: list[int]) -> list[int]:
            return [cleaned(index) for index in self._existing(lookups)]

        for feature in features:
            self.change_feature(feature, change, everywhere=False)

    def unwrap_extensions(self, feature: str) -> None:
        """Make a feature's single substitutions plain lookups. Wine skips the others."""

        def change(_language: str, lookups: list[int]) -> list[int]:
            for lookup in (self.lookups[index] for index in self._existing(lookups)):
                unwrapped = subtables(lookup)
                if unwrapped and all(subtable.LookupType == _SINGLE for subtable in unwrapped):
                    lookup.LookupType, lookup.SubTable = _SINGLE, unwrapped
            return lookups

        self.change_feature(feature, change, everywhere=False)

    def flatten(self, feature: str, rules: RulesByLanguage) -> None:
        """Make a feature one lookup with one subtable, in which `rules` win over its old ones.

        An old lookup that does more than replace single glyphs stays beside the new lookup.
        """

        def change(language: str, lookups: list[int]) -> list[int]:
            merged: dict[int, int] = {}
            others = []
            for index in sorted(self._existing(lookups)):
                step, has_more = _single_rules(self.lookups[index])
                merged = step | {glyph: step.get(form, form) for glyph, form in merged.items()}
                if has_more:
                    others.append(index)
            merged |= rules(language)
            return [*others, self._lookup_of(merged, first=False)] if merged else others

        self.change_feature(feature, change)

    def _existing(self, lookups: list[int]) -> list[int]:
        return [index for index in lookups if index < len(self.lookups)]

    def _lookup_of(self, rules: Rules, first: bool) -> int:
        """Return the index of a new lookup with these rules. Equal requests share one lookup."""
        key = first, frozenset(rules.items())
        if key not in self._new_lookups:
            mapping = {str(glyph): str(form) for glyph, form in rules.items()}
            lookup = new_lookup(new("SingleSubst", mapping=mapping))
            self._new_lookups[key] = self.add_lookup(lookup, first=first)
        return self._new_lookups[key]


def _single_rules(lookup: Any) -> tuple[dict[int, int], bool]:
    """Return a lookup's rules that replace one glyph with one, and whether it has other rules.

    A compiler may store such a rule as a multiple substitution with one output, or as a ligature
    of one glyph. Of a glyph's alternates, the first counts.
    """
    rules: dict[str, str] = {}
    has_more = False
    for subtable in subtables(lookup):
        candidates: list[tuple[str, list[str]]] = []
        if subtable.LookupType == _SINGLE:
            candidates = [(glyph, [form]) for glyph, form in subtable.mapping.items()]
        elif hasattr(subtable, "mapping"):
            candidates = list(subtable.mapping.items())
        elif hasattr(subtable, "alternates"):
            candidates = [(glyph, forms[:1]) for glyph, forms in subtable.alternates.items()]
        elif hasattr(subtable, "ligatures"):
            for glyph, ligatures in subtable.ligatures.items():
                candidates += [
                    (glyph, [ligature.LigGlyph, *ligature.Component]) for ligature in ligatures
                ]
        else:
            has_more = True
        for glyph, forms in candidates:
            if len(forms) == 1:
                rules.setdefault(glyph, forms[0])  # the first subtable that has a glyph wins
            else:
                has_more = True
    return {int(glyph): int(form) for glyph, form in rules.items()}, has_more


def _remove(subtable: Any, glyph_id: int, form_id: int) -> bool:
    """Remove one rule from a subtable of any type, and say whether it was there."""
    glyph, form = str(glyph_id), str(form_id)
    if getattr(subtable, "mapping", {}).get(glyph) in (form, [form], (form,)):
        del subtable.mapping[glyph]
        return True
    if getattr(subtable, "alternates", {}).get(glyph, [])[:1] == [form]:
        del subtable.alternates[glyph]
        return True
    ligatures = getattr(subtable, "ligatures", {}).get(glyph, [])
    count = len(ligatures)
    ligatures[:] = [
        ligature for ligature in ligatures if ligature.Component or ligature.LigGlyph != form
    ]
    return len(ligatures) < count
