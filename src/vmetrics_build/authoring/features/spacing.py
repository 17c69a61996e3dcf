"""Write the spacing of punctuation as feature code."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fontTools.feaLib import ast

from ...shaping.text_style import LanguageSystem
from .code import Block
from .languages import NewLookup, register, scripts_of_cjk_text, systems_to_begin_with
from .reading import Features

_LATIN = LanguageSystem("latn")

ValueRecord: TypeAlias = tuple[int, ...]  # the placement in x and y, and then the advance


class SpacingRule(NamedTuple):
    """A rule that adjusts glyphs: anywhere, or where `before` precedes or `after` follows."""

    values: Mapping[str, ValueRecord]
    before: Sequence[str] = ()
    after: Sequence[str] = ()


SpacingLookup: TypeAlias = Sequence[SpacingRule]  # the first rule that matches applies


Spacing: TypeAlias = Mapping[str, Sequence[SpacingLookup]]  # the lookups that each feature gains


def spacing_blocks(features: Features, spacing: Spacing) -> Iterator[Block]:
    """Yield the feature blocks for the spacing, under the systems that GPOS has anyway.

    A new script in GPOS would hide the features that its text has fallen back on.
    """
    in_gpos = systems_to_begin_with(features.tables["GPOS"], features, may_add_default_script=True)
    scripts = scripts_of_cjk_text(in_gpos)
    # Punctuation that follows a Latin word is shaped as Latin.
    systems = {system for system in in_gpos if system.script in scripts or system == _LATIN}
    if features.defaults <= in_gpos:  # so the rules need no statements for these systems
        systems |= features.defaults
    for tag, lookups in spacing.items():
        # A system that lacks the feature gets the designer's values too, and not ours alone.
        with_feature = [
            system for system in sorted(in_gpos) if features.lookups("GPOS", system, tag)
        ]
        without_feature = systems.difference(with_feature)
        old = []
        if with_feature and without_feature:
            for lookup in features.lookups("GPOS", with_feature[0], tag):
                name = features.name_of(lookup)
                copied = () if name else features.code_of(lookup)
                old.append(NewLookup(without_feature, copied, name or f"{tag}_copy"))
        new = [NewLookup(systems, list(_rules(lookup)), f"{tag}_spacing") for lookup in lookups]
        yield from register(tag, [*old, *new], features)


def _rules(lookup: SpacingLookup) -> Iterator[str]:
    # One lookup cannot mix plain rules with contextual ones.
    if any(rule.before or rule.after for rule in lookup):
        yield from _in_context(lookup)
        return
    for rule in lookup:
        for glyph, value in rule.values.items():
            yield f"pos {ast.asFea(glyph)} {_value_record(value)};"


def _in_context(lookup: SpacingLookup) -> Iterator[str]:
    """Yield one statement for all glyphs that have the same context and the same value."""
    alike: dict[tuple[str, ValueRecord, str], list[str]] = {}
    for rule in sorted(lookup, key=lambda rule: not (rule.before or rule.after)):
        for glyph, value in rule.values.items():
            alike.setdefault((_class(rule.before), value, _class(rule.after)), []).append(glyph)
    for (before, value, after), glyphs in alike.items():
        words = "pos", before, f"{_class(glyphs)}' {_value_record(value)}", after
        yield " ".join(filter(None, words)) + ";"


def _value_record(value: ValueRecord) -> str:
    return f"<{' '.join(map(str, value))}>"


def _class(glyphs: Sequence[str]) -> str:
    names = " ".join(map(ast.asFea, glyphs))
    return f"[{names}]" if len(glyphs) > 1 else names
