"""What feature code does in each language system, as feaLib understands it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, count
from pathlib import Path
from typing import Any, TypeAlias

from fontTools.feaLib import ast

from ...forms.shape.alternates import ALWAYS_ON
from ...shaping.text_style import DEFAULT_SYSTEM, LanguageSystem
from ...sources.features.blocks import LayoutCode
from ...sources.features.layout import LenientParser
from .lookups import (
    FeatureKey,
    features_in_text_order,
    feeds_aalt,
    has_context,
    is_aalt,
    read_lookups,
    walk,
)

Lookup: TypeAlias = int  # its place among all lookups, which is the order in which they apply
_Table: TypeAlias = dict[LanguageSystem, dict[str, set[Lookup]]]  # by system, and then by feature

# These need a font's other tables, and register no lookup under a language system.
_LEFT_OUT = ast.TableBlock, ast.ConditionsetStatement, ast.VariationBlock


class Features:
    """Parsed feature code. Its rules are never compiled, which would take far longer.

    Attributes:
        statements: The statements at the top level.
        declared: The systems of the `languagesystem` statements.
        tables: The lookups of each feature, as in `tables["GSUB"][system]["vert"]`.
        named: The lookup that each name stands for, or None if its block has no rule.
    """

    def __init__(self, text: str, names: Sequence[str]) -> None:
        """`names` are the font's glyphs. Raise `FeatureLibError` if feaLib cannot read the code."""
        parser = LenientParser(LayoutCode(text, "the feature code", Path()), names)
        self.statements: list[Any] = parser.parse().statements
        layout = [
            statement for statement in self.statements if not isinstance(statement, _LEFT_OUT)
        ]
        self._lookups = read_lookups(layout)
        self.declared = {
            LanguageSystem(statement.script, statement.language)
            for statement in layout
            if isinstance(statement, ast.LanguageSystemStatement)
        }
        self.tables = self._lookups_of_features(layout)
        if _generates_aalt(layout):  # which every declared system gets
            for system in self.defaults:
                self.tables["GSUB"].setdefault(system, {})
        numbers = {lookup.name: number for number, lookup in enumerate(self._lookups)}
        self.named = {
            block.name: numbers.get(block.name)
            for block in walk(layout)
            if isinstance(block, ast.LookupBlock)
        }

    def _lookups_of_features(self, layout: Sequence[Any]) -> dict[str, _Table]:
        """Return `tables`. They keep the order of the text, which decides that of new rules."""
        by_feature: dict[FeatureKey, list[Lookup]] = {
            feature: [] for feature in features_in_text_order(layout, self._lookups)
        }
        for number, lookup in enumerate(self._lookups):
            for feature in lookup.features:
                by_feature.setdefault(feature, []).append(number)
        tables: dict[str, _Table] = {"GSUB": {}, "GPOS": {}}
        for (system, tag), numbers in by_feature.items():
            for number in numbers:
                table = tables[self._lookups[number].table]
                table.setdefault(system, {}).setdefault(tag, set()).add(number)
        return tables

    @property
    def defaults(self) -> set[LanguageSystem]:
        """The systems of a rule that no `script` or `language` statement precedes."""
        return self.declared or {DEFAULT_SYSTEM}

    def add_system(self, system: LanguageSystem, is_declared: bool) -> None:
        """Note a new language system, which has the features of its script's default one."""
        tables = ["GSUB"]
        if is_declared:
            self.declared = self.defaults | {system}
            tables.append("GPOS")
        for table in tables:
            if system.default in self.tables[table]:
                self.tables[table].setdefault(system, dict(self.tables[table][system.default]))

    def leave_out(self, feature: FeatureKey, lookup: Lookup) -> None:
        """Note that a feature of GSUB no longer uses a lookup."""
        of_system = self.tables["GSUB"][feature.system]
        of_system[feature.tag] = of_system[feature.tag] - {lookup}

    def lookups(self, table: str, system: LanguageSystem, tag: str) -> list[Lookup]:
        """Return the lookups of a feature, in the order in which they apply."""
        return sorted(self.tables[table].get(system, {}).get(tag, ()))

    def unused_name(self, proposal: str) -> str:
        """Return a name for a new lookup, and keep later calls from giving the same one."""
        numbered = (f"{proposal}_{number}" for number in count(2))
        name = next(name for name in chain([proposal], numbered) if name not in self.named)
        self.named[name] = None
        return name

    def name_of(self, lookup: Lookup) -> str | None:
        """Return a lookup's name, if it has one."""
        return self._lookups[lookup].name

    def code_of(self, lookup: Lookup) -> list[str]:
        """Return a lookup's rules as feature code."""
        return [rule.asFea() for rule in self._lookups[lookup].rules]

    def substitutions(self, system: LanguageSystem, tag: str) -> dict[str, str]:
        """Return what a feature makes of each glyph that it replaces without any context."""
        result: dict[str, str] = {}
        for lookup in self.lookups("GSUB", system, tag):
            step = self.single_substitutions(lookup)
            result = step | {glyph: step.get(form, form) for glyph, form in result.items()}
        return result

    def brought_in_later(self, system: LanguageSystem, tag: str) -> set[str]:
        """Return the glyphs that other features put out after `tag`'s last rule for them."""
        features = self.tables["GSUB"].get(system, {})
        applied: set[Lookup] = set()
        for name in features.keys() - {"aalt", "vrt2"}:
            applied |= features[name]
        glyphs: set[str] = set()
        for lookup in sorted(applied):
            rules = self.single_substitutions(lookup)
            if lookup in features.get(tag, ()):
                glyphs -= rules.keys()
            else:
                glyphs.update(rules.values(), self._alternates(lookup))
        return glyphs

    def single_substitutions(self, lookup: Lookup) -> dict[str, str]:
        """Return a lookup's rules that replace one glyph with one, in the order of the text."""
        mapping: dict[str, str] = {}
        for rule in filter(is_single_substitution, self._lookups[lookup].rules):
            glyphs, replacements = rule.glyphs[0].glyphSet(), rule.replacements[0].glyphSet()
            if len(replacements) == 1:  # as in `sub [a b] by c;`
                replacements = replacements * len(glyphs)
            mapping.update(zip(glyphs, replacements, strict=False))
        return mapping

    def _alternates(self, lookup: Lookup) -> Iterator[str]:
        """Yield the glyphs that a lookup offers in rules such as `sub a from [b c];`."""
        for rule in self._lookups[lookup].rules:
            if isinstance(rule, ast.AlternateSubstStatement) and not has_context(rule):
                yield from rule.replacement.glyphSet()

    def plain_rules(self, lookup: Lookup) -> list[Any]:
        """Return the single substitutions that begin a lookup, or none if it has a lookup flag."""
        if self._lookups[lookup].has_flag:
            return []
        first_rule = self._lookups[lookup].rules[0]
        blocks = (statement for statement in self.walk() if isinstance(statement, ast.Block))
        block = next(block for block in blocks if first_rule in block.statements)
        rules = []
        for statement in block.statements[block.statements.index(first_rule) :]:
            if is_single_substitution(statement):
                rules.append(statement)
            elif not isinstance(statement, ast.Comment):
                break
        return rules

    def is_plain(self, lookup: Lookup) -> bool:
        """Say whether a lookup has nothing besides its `plain_rules`."""
        return self.plain_rules(lookup) == self._lookups[lookup].rules

    def blocks(self, tag: str) -> list[Any]:
        """Return the blocks of a feature."""
        return [
            statement
            for statement in self.statements
            if isinstance(statement, ast.FeatureBlock) and statement.name == tag
        ]

    def walk(self) -> Iterator[Any]:
        """Yield every statement, in the order of the text."""
        return walk(self.statements)

    @cached_property
    def called_from_contexts(self) -> set[Lookup | None]:
        """The lookups that contextual rules call."""
        called: set[Lookup | None] = set()
        for statement in self.walk():
            if isinstance(statement, ast.ChainContextSubstStatement):
                # A rule has a list of lookup blocks, or None, for each glyph of its input.
                for blocks in filter(None, statement.lookups):
                    called.update(self.named.get(block.name) for block in blocks)
        return called

    def glyphs_substituted_after(self, rule: Any) -> set[str]:
        """Return every glyph that is named in a substitution which applies after a rule."""
        # aalt comes first wherever it is written, and an engine uses either `vert` or `vrt2`.
        statements = [
            statement
            for statement in self.statements
            if not (isinstance(statement, ast.FeatureBlock) and statement.name in ("aalt", "vrt2"))
        ]
        glyphs: set[str] = set()
        for statement in walk(statements):
            if "Subst" in type(statement).__name__ and statement.location > rule.location:
                glyphs.update(_glyphs_in(list(vars(statement).values())))
        return glyphs

    def glyphs_always_substituted_after(self, lookup: Lookup) -> set[str]:
        """Return every glyph that is named in a later lookup of a feature that is always on."""
        later = {
            other
            for features in self.tables["GSUB"].values()
            for tag in features.keys() & ALWAYS_ON
            for other in features[tag]
            if other > lookup
        }
        rules = (rule for other in later for rule in self._lookups[other].rules)
        return set(_glyphs_in([list(vars(rule).values()) for rule in rules]))


def is_single_substitution(statement: Any) -> bool:
    """Say whether a statement replaces one glyph with one, whatever is around that glyph."""
    return isinstance(statement, ast.SingleSubstStatement) and not has_context(statement)


def _generates_aalt(statements: Sequence[Any]) -> bool:
    """Say whether the code has an `aalt` that names a feature or an alternate."""
    for block in filter(is_aalt, statements):
        for statement in filter(feeds_aalt, block.statements):
            is_single = isinstance(statement, ast.SingleSubstStatement)
            if not is_single or statement.glyphs[0].glyphSet():
                return True
    return False


def _glyphs_in(value: Any) -> Iterator[str]:
    """Yield the glyphs in a field of a statement: a name, a class, or nested lists of those."""
    if isinstance(value, str):
        yield value
    elif hasattr(value, "glyphSet"):
        yield from value.glyphSet()
    elif isinstance(value, list | tuple):
        for element in value:
            yield from _glyphs_in(element)
