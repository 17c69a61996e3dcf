"""What feature code does in each language system, as feaLib understands it."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from fontTools.feaLib import ast
from fontTools.feaLib.builder import Builder
from fontTools.ttLib import TTFont

from ...sources.features.blocks import LayoutCode
from ...sources.features.layout import LenientParser

DEFAULT_LANGUAGE = "dflt"

Lookup: TypeAlias = int  # its place among all lookups, which is the order in which they apply


class System(NamedTuple):
    """A script and a language, by their tags."""

    script: str
    language: str

    @property
    def default(self) -> "System":
        """The system that text in this script gets if this one does not exist."""
        return System(self.script, DEFAULT_LANGUAGE)


DEFAULT_SYSTEM = System("DFLT", DEFAULT_LANGUAGE)


class Features:
    """Parsed feature code. Its tables are never built, which would take far longer."""

    def __init__(self, text: str, names: Sequence[str]) -> None:
        parser = LenientParser(LayoutCode(text, "the feature code", Path()), names)
        tree = parser.parse()
        self.statements: list[Any] = tree.statements
        font = TTFont()
        font.setGlyphOrder(list(parser.glyph_order))
        builder = Builder(font, tree)
        for statement in self.statements:
            # These need a font's other tables, and register no lookup under a language system.
            if not isinstance(
                statement, ast.TableBlock | ast.ConditionsetStatement | ast.VariationBlock
            ):
                statement.build(builder)
        self.declared = {System(*each) for each in builder.default_language_systems_}
        self._lookups: list[Any] = builder.lookups_
        numbers = {id(lookup): number for number, lookup in enumerate(self._lookups)}
        # For each table and system, the lookups of each feature.
        self.tables: dict[str, dict[System, dict[str, set[Lookup]]]] = {"GSUB": {}, "GPOS": {}}
        for (script, language, tag), lookups in builder.features_.items():
            for lookup in lookups:
                features = self.tables[lookup.table].setdefault(System(script, language), {})
                features.setdefault(tag, set()).add(numbers[id(lookup)])
        if builder.aalt_features_ or builder.aalt_alternates_:  # which every declared system gets
            for system in self.defaults:
                self.tables["GSUB"].setdefault(system, {})
        self.named = {name: numbers.get(id(each)) for name, each in builder.named_lookups_.items()}

    @property
    def defaults(self) -> set[System]:
        """The systems of a rule that no `script` or `language` statement precedes."""
        return self.declared or {DEFAULT_SYSTEM}

    @property
    def lookup_lines(self) -> list[int]:
        """The number of the line on which each lookup's first rule stands."""
        return [lookup.location[1] for lookup in self._lookups]

    def add_system(self, system: System, is_declared: bool) -> None:
        """Note a new language system, which has the features of its script's default one."""
        if is_declared:
            self.declared = self.defaults | {system}
        for table in ("GSUB", "GPOS") if is_declared else ("GSUB",):
            if system.default in self.tables[table]:
                self.tables[table].setdefault(system, self.tables[table][system.default])

    def lookups(self, table: str, system: System, tag: str) -> list[Lookup]:
        """Return the lookups of a feature, in the order in which they apply."""
        return sorted(self.tables[table].get(system, {}).get(tag, ()))

    def names_of(self, lookups: Collection[Lookup]) -> list[str]:
        """Return the names of those of some lookups that have one."""
        return [name for name, lookup in self.named.items() if lookup in lookups]

    def substitutions(self, system: System, tag: str) -> dict[str, str]:
        """Return what a feature makes of each glyph that it replaces without any context."""
        result: dict[str, str] = {}
        for lookup in self.lookups("GSUB", system, tag):
            step = self.single_substitutions(lookup)
            result = step | {glyph: step.get(form, form) for glyph, form in result.items()}
        return result

    def brought_in_later(self, system: System, tag: str) -> set[str]:
        """Return the glyphs that another feature gives after this one's last rule for them."""
        features = self.tables["GSUB"].get(system, {})
        others = {each for name in features.keys() - {"aalt", "vrt2"} for each in features[name]}
        glyphs: set[str] = set()
        for lookup in sorted(others):
            rules = self.single_substitutions(lookup)
            if lookup in features.get(tag, ()):
                glyphs -= rules.keys()
            else:
                choices = getattr(self._lookups[lookup], "alternates", {})
                glyphs.update(rules.values(), *choices.values())
        return glyphs

    def single_substitutions(self, lookup: Lookup) -> dict[str, str]:
        """Return a lookup's rules that replace one glyph with one."""
        rules = getattr(self._lookups[lookup], "mapping", {}).items()
        # feaLib keeps glyphs in tuples while a lookup may still get rules of another type.
        pairs = ((_as_tuple(glyphs), _as_tuple(forms)) for glyphs, forms in rules)
        return {glyphs[0]: forms[0] for glyphs, forms in pairs if len(glyphs) == len(forms) == 1}

    def plain_rules(self, lookup: Lookup) -> list[Any]:
        """Return the single substitutions that begin a lookup, if it passes over no glyph."""
        if self._lookups[lookup].lookupflag:
            return []
        location = self._lookups[lookup].location
        block = next(
            block
            for block in self.blocks()
            if any(each.location == location for each in block.statements)
        )
        start = next(at for at, each in enumerate(block.statements) if each.location == location)
        rules = []
        for each in block.statements[start:]:
            if is_single_substitution(each):
                rules.append(each)
            elif not isinstance(each, ast.Comment):
                break
        return rules

    def blocks(self) -> Iterator[Any]:
        """Yield every block, nested ones too."""
        return (each for each in self.walk() if isinstance(each, ast.Block))

    def walk(self, statements: Sequence[Any] | None = None) -> Iterator[Any]:
        """Yield every statement, in the order of the text."""
        for statement in self.statements if statements is None else statements:
            yield statement
            if isinstance(statement, ast.Block):
                yield from self.walk(statement.statements)

    @cached_property
    def called_from_contexts(self) -> set[Lookup | None]:
        """The lookups that contextual rules call."""
        chains = (each for each in self.walk() if isinstance(each, ast.ChainContextSubstStatement))
        calls = (call for chain in chains for at in chain.lookups for call in at or ())
        return {self.named.get(call.name) for call in calls}

    def glyphs_substituted_after(self, rule: Any) -> set[str]:
        """Return every glyph that is named in a substitution which applies after a rule."""
        # aalt comes first wherever it is written, and an engine uses either `vert` or `vrt2`.
        statements = [
            each
            for each in self.statements
            if not (isinstance(each, ast.FeatureBlock) and each.name in ("aalt", "vrt2"))
        ]
        glyphs: set[str] = set()
        for statement in self.walk(statements):
            if "Subst" in type(statement).__name__ and statement.location > rule.location:
                glyphs.update(_glyphs_in(list(vars(statement).values())))
        return glyphs


def is_single_substitution(statement: Any) -> bool:
    """Say whether a statement replaces one glyph with one, whatever is around it."""
    return isinstance(statement, ast.SingleSubstStatement) and not (
        statement.prefix or statement.suffix or statement.forceChain
    )


def _as_tuple(glyphs: str | Sequence[str]) -> tuple[str, ...]:
    return (glyphs,) if isinstance(glyphs, str) else tuple(glyphs)


def _glyphs_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif hasattr(value, "glyphSet"):
        yield from value.glyphSet()
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _glyphs_in(each)
