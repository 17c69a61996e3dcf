"""Write the spacing of punctuation as feature code."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from fontTools.feaLib import ast

from .code import Block
from .languages import has_fallback, register
from .lookups import DEFAULT_SYSTEM, System
from .reading import Features

ValueRecord: TypeAlias = tuple[int, ...]  # the placement in x and y, and then the advance


class Adjusted(NamedTuple):
    """One lookup. It adjusts glyphs anywhere, or else only after or only before some others."""

    values: Mapping[str, ValueRecord]
    before: Sequence[str] = ()
    after: Sequence[str] = ()


@dataclass(frozen=True)
class Spacing:
    """The lookups that GPOS gains, and what a compiler will add to GPOS by itself."""

    lookups: Mapping[str, Sequence[Adjusted]] = field(default_factory=dict)  # by feature
    kerned: Collection[System] = ()
    has_mark_anchors: bool = False


def spacing_blocks(
    features: Features, spacing: Spacing, may_add_default_script: bool
) -> Iterator[Block]:
    """Yield the features. A new script in GPOS would hide the features that it fell back on."""
    systems = set(features.tables["GPOS"])
    if spacing.has_mark_anchors and _is_generated("mark", features):
        systems |= features.defaults
    if _is_generated("kern", features):
        scripts = {system.script for system in spacing.kerned}
        systems.update(spacing.kerned, (s for s in features.declared if s.script in scripts))
    systems = systems or set(features.defaults)
    if may_add_default_script and not has_fallback(systems):
        systems.add(DEFAULT_SYSTEM)
    for tag, lookups in spacing.lookups.items():
        # A system that lacks the feature gets the designer's values too, and not ours alone.
        having = [each for each in sorted(systems) if features.lookups("GPOS", each, tag)]
        lent = features.names_of(features.lookups("GPOS", having[0], tag)) if having else []
        lacking = systems.difference(having)
        old = [(lacking, name) for name in lent if lacking]
        new = [(systems, list(_rules(each))) for each in lookups]
        yield from register(tag, "GPOS", [*old, *new], features)


def _is_generated(tag: str, features: Features) -> bool:
    """A compiler leaves a feature that the code has alone, unless a comment asks for its part."""
    blocks = [b for b in features.statements if isinstance(b, ast.FeatureBlock) and b.name == tag]
    comments = (s.text for b in blocks for s in b.statements if isinstance(s, ast.Comment))
    return not blocks or any("Automatic Code" in text for text in comments)


def _rules(lookup: Adjusted) -> Iterator[str]:
    if not (lookup.before or lookup.after):
        for glyph, value in lookup.values.items():
            yield f"pos {ast.asFea(glyph)} {_value_record(value)};"
        return
    by_value: dict[ValueRecord, list[str]] = {}
    for glyph, value in lookup.values.items():
        by_value.setdefault(value, []).append(glyph)
    for value, glyphs in by_value.items():
        adjusted = f"{_class(glyphs)}' {_value_record(value)}"
        words = ("pos", _class(lookup.before), adjusted, _class(lookup.after))
        yield " ".join(filter(None, words)) + ";"


def _value_record(value: ValueRecord) -> str:
    return f"<{' '.join(map(str, value))}>"


def _class(glyphs: Iterable[str]) -> str:
    names = " ".join(map(ast.asFea, glyphs))
    return names and f"[{names}]"
