"""Write the spacing of punctuation as feature code."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fontTools.feaLib import ast

from ...shaping.text_style import DEFAULT_SYSTEM, LanguageSystem
from .code import Block
from .languages import has_fallback, register
from .reading import Features

ValueRecord: TypeAlias = tuple[int, ...]  # the placement in x and y, and then the advance


class SpacingRule(NamedTuple):
    """A rule that adjusts glyphs: anywhere, or where `before` precedes or `after` follows."""

    values: Mapping[str, ValueRecord]
    before: Sequence[str] = ()
    after: Sequence[str] = ()


SpacingLookup: TypeAlias = Sequence[SpacingRule]  # the first rule that matches applies


@dataclass(frozen=True)
class Spacing:
    """The lookups that GPOS gains, and what a compiler will add to GPOS by itself."""

    lookups: Mapping[str, Sequence[SpacingLookup]] = field(default_factory=dict)  # by feature
    kerned: Collection[LanguageSystem] = ()
    has_mark_anchors: bool = False


def spacing_blocks(
    features: Features, spacing: Spacing, may_add_default_script: bool
) -> Iterator[Block]:
    """Yield the feature blocks for the spacing, under the systems that GPOS will have anyway.

    A new script in GPOS would hide the features that its text has fallen back on.
    """
    systems = set(features.tables["GPOS"])
    if spacing.has_mark_anchors and _is_generated("mark", features):
        systems |= features.defaults
    if _is_generated("kern", features):
        scripts = {system.script for system in spacing.kerned}
        systems.update(spacing.kerned)
        systems.update(system for system in features.declared if system.script in scripts)
    systems = systems or set(features.defaults)
    if may_add_default_script and not has_fallback(systems):
        systems.add(DEFAULT_SYSTEM)
    for tag, lookups in spacing.lookups.items():
        # A system that lacks the feature gets the designer's values too, and not ours alone.
        with_feature = [
            system for system in sorted(systems) if features.lookups("GPOS", system, tag)
        ]
        without_feature = systems.difference(with_feature)
        old = []
        if with_feature and without_feature:
            names = features.names_of(features.lookups("GPOS", with_feature[0], tag))
            old = [(without_feature, name) for name in names]
        new = [(systems, list(_rules(lookup))) for lookup in lookups]
        yield from register(tag, "GPOS", [*old, *new], features)


def _is_generated(tag: str, features: Features) -> bool:
    """Say whether a compiler writes a feature: if the code lacks it, or a comment asks for it."""
    blocks = [
        statement
        for statement in features.statements
        if isinstance(statement, ast.FeatureBlock) and statement.name == tag
    ]
    for block in blocks:
        for statement in block.statements:
            if isinstance(statement, ast.Comment) and "Automatic Code" in statement.text:
                return True
    return not blocks


def _rules(lookup: SpacingLookup) -> Iterator[str]:
    # One lookup cannot mix plain rules with contextual ones.
    is_contextual = any(rule.before or rule.after for rule in lookup)
    for rule in lookup:
        if is_contextual:
            yield from _in_context(rule)
        else:
            for glyph, value in rule.values.items():
                yield f"pos {ast.asFea(glyph)} {_value_record(value)};"


def _in_context(rule: SpacingRule) -> Iterator[str]:
    by_value: dict[ValueRecord, list[str]] = {}
    for glyph, value in rule.values.items():
        by_value.setdefault(value, []).append(glyph)
    for value, glyphs in by_value.items():
        adjusted = f"{_class(glyphs)}' {_value_record(value)}"
        words = ("pos", _class(rule.before), adjusted, _class(rule.after))
        yield " ".join(filter(None, words)) + ";"


def _value_record(value: ValueRecord) -> str:
    return f"<{' '.join(map(str, value))}>"


def _class(glyphs: Iterable[str]) -> str:
    names = " ".join(map(ast.asFea, glyphs))
    return f"[{names}]" if names else ""
