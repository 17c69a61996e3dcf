"""Give a new form the pairs that the feature code of `vkrn` gives its original."""

from collections.abc import Iterator, Mapping
from copy import copy
from itertools import product
from typing import Any

from fontTools.feaLib import ast

from .code import CodeChange, FeatureCode, Insertion
from .marks import NamedDerivation
from .reading import Features


def copy_vertical_kerning(
    code: FeatureCode, features: Features, derivations: Mapping[str, NamedDerivation]
) -> CodeChange:
    """Return the pairs of new forms, each after the rule that it repeats.

    There a pair has the same language, lookup and rank among exceptions as that rule.
    """
    insertions = []
    blocks = features.blocks("vkrn")
    for rule in dict.fromkeys(rule for block in blocks for rule in _pair_rules(block)):
        if lines := tuple(_for_forms(rule, derivations)):
            start = code.offset_of(rule.location)
            insertions.append(Insertion(code.end_of_statement(start), lines, start))
    return CodeChange(insertions=insertions)


def _pair_rules(block: Any) -> Iterator[Any]:
    for statement in block.statements:
        if isinstance(statement, ast.PairPosStatement):
            yield statement
        elif isinstance(statement, ast.LookupBlock):
            yield from _pair_rules(statement)
        elif isinstance(statement, ast.LookupReferenceStatement):
            yield from _pair_rules(statement.lookup)


def _for_forms(rule: Any, derivations: Mapping[str, NamedDerivation]) -> Iterator[str]:
    sides = ([side, *_forms_of(side, derivations)] for side in (rule.glyphs1, rule.glyphs2))
    _, *pairs = product(*sides)  # the first is the rule itself
    for first, second in pairs:
        repeated = copy(rule)
        repeated.glyphs1, repeated.glyphs2 = first, second
        yield repeated.asFea()


def _forms_of(side: Any, derivations: Mapping[str, NamedDerivation]) -> list[Any]:
    """Return the forms of a glyph one by one, or those of a class as one class."""
    members = set(side.glyphSet())
    forms = [
        ast.GlyphName(form)
        for form, derivation in derivations.items()
        if derivation.original in members
    ]
    return forms if isinstance(side, ast.GlyphName) or not forms else [ast.GlyphClass(forms)]
