"""Ask feaLib which lookups it makes of feature code, and which features use them.

To compile all rules would take long, above all the kerning. So feaLib compiles a copy of the code
in which one tiny placeholder stands for each run of similar rules. Its `Debg` table says where
each lookup begins, and the real rules from there to the next lookup are that lookup's.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field
from io import StringIO
from typing import Any, NamedTuple

from fontTools.feaLib import ast
from fontTools.feaLib.builder import Builder
from fontTools.feaLib.lookupDebugInfo import LOOKUP_DEBUG_INFO_KEY
from fontTools.feaLib.parser import Parser
from fontTools.ttLib import TTFont

from ...shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem

_NO_REQUIRED_FEATURE = 0xFFFF
_USE_MARK_FILTERING_SET = 0x10  # bits of a lookup flag
_RESERVED_BIT = 0x20
_POSITIONING_RULES = (
    ast.SinglePosStatement,
    ast.PairPosStatement,
    ast.CursivePosStatement,
    ast.MarkBasePosStatement,
    ast.MarkLigPosStatement,
    ast.MarkMarkPosStatement,
    ast.ChainContextPosStatement,
    ast.IgnorePosStatement,
)
_SUBSTITUTION_RULES = (
    ast.SingleSubstStatement,
    ast.MultipleSubstStatement,
    ast.AlternateSubstStatement,
    ast.LigatureSubstStatement,
    ast.ChainContextSubstStatement,
    ast.IgnoreSubstStatement,
    ast.ReverseChainSingleSubstStatement,
)
# These decide which features of which language systems use a lookup.
_REGISTRATIONS = ast.ScriptStatement, ast.LanguageStatement, ast.LookupReferenceStatement
_PLACEHOLDER_GLYPHS = ["a", "b"]
# feaLib lets single substitutions share a lookup with multiple ones, or else with ligatures.
_PLACEHOLDER_CODE = {
    "single": "sub a by a;",
    "multiple": "sub b by b b;",
    "ligature": "sub a a by a;",
    "other substitution": "rsub a by a;",
    "positioning": "pos a 1;",
}


class FeatureKey(NamedTuple):
    """A feature of one language system."""

    system: LanguageSystem
    tag: str


@dataclass(eq=False)
class SourceLookup:
    """A lookup of feature code.

    Adjacent unnamed lookups count as one if all of them position, or if all are alternate or
    contextual substitutions. The same features use them, so no caller needs to tell them apart.
    """

    table: str
    name: str | None
    has_flag: bool
    rules: list[Any] = field(default_factory=list)  # feaLib's statements
    features: list[FeatureKey] = field(default_factory=list)  # those that use the lookup


def read_lookups(statements: Sequence[Any]) -> list[SourceLookup]:
    """Return the lookups of code that feaLib accepts, in the order of the text.

    `statements` must hold no table, condition set or variation block. The lookups that feaLib
    makes up, for `aalt` and for the inline part of contextual rules, are left out.
    """
    tree = ast.FeatureFile()
    tree.statements = list(_Abridger().abridge(statements))
    font = TTFont()
    font.setGlyphOrder(_PLACEHOLDER_GLYPHS)
    Builder(font, tree).build(tables=["GSUB", "GPOS"], debug=True)
    by_location = _lookups_by_location(font, "GSUB") | _lookups_by_location(font, "GPOS")

    lookups: list[SourceLookup] = []
    for rule in _rules_of_lookups(statements):
        if str(rule.location) in by_location:
            lookups.append(by_location[str(rule.location)])
        lookups[-1].rules.append(rule)
    return lookups


def walk(statements: Sequence[Any]) -> Iterator[Any]:
    """Yield the statements and all that are nested in them, in the order of the text."""
    for statement in statements:
        yield statement
        if isinstance(statement, ast.Block):
            yield from walk(statement.statements)


def has_context(rule: Any) -> bool:
    """Say whether a single, multiple, alternate or ligature substitution is contextual."""
    return bool(rule.prefix or rule.suffix or getattr(rule, "forceChain", False))


def is_aalt(statement: Any) -> bool:
    """Say whether a statement is a block of the feature `aalt`."""
    return isinstance(statement, ast.FeatureBlock) and statement.name == "aalt"


def feeds_aalt(statement: Any) -> bool:
    """Say whether feaLib takes a statement inside `aalt` as input for lookups that it makes up."""
    return isinstance(
        statement,
        ast.FeatureReferenceStatement | ast.SingleSubstStatement | ast.AlternateSubstStatement,
    )


class _Abridger:
    """Copies feature code, with placeholders for its rules."""

    def __init__(self) -> None:
        self._declared: set[LanguageSystem] = set()
        self._placeholders = {kind: _parse_rule(code) for kind, code in _PLACEHOLDER_CODE.items()}

    def abridge(self, statements: Sequence[Any]) -> Iterator[Any]:
        """Yield what feaLib needs of the statements. A placeholder lies where its run begins."""
        previous_kind = None
        for statement in statements:
            if kind := _kind_of_rule(statement):
                if kind != previous_kind:
                    placeholder = copy(self._placeholders[kind])
                    placeholder.location = statement.location
                    yield placeholder
                previous_kind = kind
            elif isinstance(statement, ast.FeatureBlock | ast.LookupBlock):
                block = copy(statement)
                block.statements = list(self.abridge(_contents(statement)))
                yield block
                previous_kind = None
            elif isinstance(statement, ast.LookupFlagStatement):
                yield _compilable_flag(statement)
                previous_kind = None
            elif isinstance(statement, _REGISTRATIONS):
                yield statement
                previous_kind = None
            elif isinstance(statement, ast.LanguageSystemStatement):
                system = LanguageSystem(statement.script, statement.language)
                if system not in self._declared:  # feaLib would warn of a repeat once more
                    self._declared.add(system)
                    yield statement


def _parse_rule(code: str) -> Any:
    tree = Parser(StringIO(f"lookup rule {{ {code} }} rule;"), _PLACEHOLDER_GLYPHS).parse()
    return tree.statements[0].statements[0]


def _compilable_flag(statement: Any) -> Any:
    """`lookupflag 16;` names no mark filtering set, so feaLib would crash. Set another bit."""
    if statement.value & _USE_MARK_FILTERING_SET:
        statement = copy(statement)
        statement.value = (statement.value & ~_USE_MARK_FILTERING_SET) | _RESERVED_BIT
    return statement


def _kind_of_rule(statement: Any) -> str | None:
    """Return a key of `_PLACEHOLDER_CODE`, or None for a statement that is no rule."""
    if isinstance(statement, _POSITIONING_RULES):
        return "positioning"
    if not isinstance(statement, _SUBSTITUTION_RULES):
        return None
    if isinstance(statement, ast.MultipleSubstStatement) and not statement.glyph.glyphSet():
        return None  # feaLib begins no lookup for an empty class here
    if isinstance(statement, ast.SingleSubstStatement) and not has_context(statement):
        return "single"
    if isinstance(statement, ast.MultipleSubstStatement) and not has_context(statement):
        # A deletion, `sub a by NULL;`, shares a lookup with whatever a single substitution does.
        return "multiple" if statement.replacement else "single"
    if isinstance(statement, ast.LigatureSubstStatement) and not has_context(statement):
        return "ligature"
    return "other substitution"


def _contents(block: Any) -> Sequence[Any]:
    """Return a block's statements, without those that only feed `aalt`."""
    if is_aalt(block):
        return [statement for statement in block.statements if not feeds_aalt(statement)]
    return list(block.statements)


def _rules_of_lookups(statements: Sequence[Any]) -> Iterator[Any]:
    for statement in statements:
        if isinstance(statement, ast.Block):
            yield from _rules_of_lookups(_contents(statement))
        elif _kind_of_rule(statement):
            yield statement


def _lookups_by_location(font: TTFont, table_tag: str) -> dict[str, SourceLookup]:
    """Return the lookups of GSUB or GPOS, still without rules, by their first rule's location."""
    if table_tag not in font:
        return {}
    table = font[table_tag].table
    debug_info = font["Debg"].data[LOOKUP_DEBUG_INFO_KEY][table_tag]
    by_location: dict[str, SourceLookup] = {}
    by_index = []
    for index, compiled in enumerate(table.LookupList.Lookup):
        info = debug_info[str(index)]
        lookup = SourceLookup(table_tag, info.name, has_flag=compiled.LookupFlag != 0)
        by_index.append(by_location.setdefault(info.location, lookup))
    for system, feature_indices in _language_systems(table):
        for feature_index in feature_indices:
            record = table.FeatureList.FeatureRecord[feature_index]
            for index in record.Feature.LookupListIndex:
                by_index[index].features.append(FeatureKey(system, record.FeatureTag))
    return by_location


def _language_systems(table: Any) -> Iterator[tuple[LanguageSystem, list[int]]]:
    """Yield each language system of GSUB or GPOS, with the indices of its features."""
    for script in table.ScriptList.ScriptRecord:
        languages = {record.LangSysTag: record.LangSys for record in script.Script.LangSysRecord}
        if script.Script.DefaultLangSys:
            languages[DEFAULT_LANGUAGE] = script.Script.DefaultLangSys
        for language, lang_sys in languages.items():
            indices = list(lang_sys.FeatureIndex)
            if lang_sys.ReqFeatureIndex != _NO_REQUIRED_FEATURE:
                indices.append(lang_sys.ReqFeatureIndex)
            yield LanguageSystem(script.ScriptTag, language), indices


def features_in_text_order(
    statements: Sequence[Any], lookups: Sequence[SourceLookup]
) -> Iterator[FeatureKey]:
    """Yield a feature of a language system whenever the code names it or gives it a lookup.

    The compiled tables sort their features, and so lose this order.
    """
    first_rules = {lookup.rules[0] for lookup in lookups}
    names = {lookup.name for lookup in lookups}
    declared: set[LanguageSystem] = set()
    for block in statements:
        if isinstance(block, ast.LanguageSystemStatement):
            declared.add(LanguageSystem(block.script, block.language))
        if not isinstance(block, ast.FeatureBlock):
            continue
        systems = sorted(declared or {DEFAULT_SYSTEM})
        for statement in walk(block.statements):
            if isinstance(statement, ast.ScriptStatement):
                systems = [LanguageSystem(statement.script, DEFAULT_LANGUAGE)]
            elif isinstance(statement, ast.LanguageStatement):
                # A newer feaLib takes several languages in one statement.
                languages = getattr(statement, "languages", None) or [statement.language]
                systems = [LanguageSystem(systems[0].script, language) for language in languages]
            elif isinstance(statement, ast.LookupReferenceStatement):
                if statement.lookup.name not in names:  # the lookup is empty
                    continue
            elif statement not in first_rules:
                continue
            yield from (FeatureKey(system, block.name) for system in systems)
