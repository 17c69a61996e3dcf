"""The contextual subtables of GSUB and GPOS: which glyphs they hand to which lookups.

https://learn.microsoft.com/typography/opentype/spec/chapter2#common-formats-for-contextual-lookup-subtables
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..model.arrays import Buffer, Ints
from .binary import Record, array, u16
from .glyph_sets import decode_class, decode_coverage

_BY_GLYPH, _BY_COVERAGE = 1, 3  # formats. Format 2 is by class.
_GLYPH_CONTEXT = Record(format="H", coverageOffset="H", ruleSetCount="H")  # chained or not
_CLASS_CONTEXT = Record(format="H", coverageOffset="H", inputClassDefOffset="H", ruleSetCount="H")
_CHAINED_CLASS_CONTEXT = Record(
    format="H",
    coverageOffset="H",
    backtrackClassDefOffset="H",
    inputClassDefOffset="H",
    lookaheadClassDefOffset="H",
    ruleSetCount="H",
)
_RULE_SET = Record(ruleCount="H")


class _Rule(NamedTuple):
    inputs: list[int]  # glyphs, classes or offsets of Coverage tables
    calls: dict[int, list[int]]  # the indices of the lookups, by position in the input


def context_rules(table: Buffer, subtable: int, chained: bool) -> Iterator[tuple[Ints, list[int]]]:
    """Yield the glyphs that may stand at one position of a rule, and the lookups called there."""
    table_format = u16(table, subtable)
    if table_format == _BY_COVERAGE:
        rule = _decode_rule(table, subtable + 2, chained, lists_first_input=True)
        for position, called in rule.calls.items():
            yield decode_coverage(table, subtable + rule.inputs[position]), called
        return

    covered = decode_coverage(table, _GLYPH_CONTEXT.follow(table, "coverageOffset", subtable))
    if table_format == _BY_GLYPH:
        for index, rule in _rules(table, subtable, _GLYPH_CONTEXT, chained):
            for position, called in rule.calls.items():
                if position == 0:
                    yield covered[index : index + 1], called
                else:
                    yield np.array([rule.inputs[position - 1]]), called
        return

    header = _CHAINED_CLASS_CONTEXT if chained else _CLASS_CONTEXT
    classes = subtable + header.get(table, "inputClassDefOffset", subtable)
    for index, rule in _rules(table, subtable, header, chained):
        for position, called in rule.calls.items():
            if position == 0:
                yield np.intersect1d(decode_class(table, classes, index), covered), called
            else:
                yield decode_class(table, classes, rule.inputs[position - 1]), called


def _rules(
    table: Buffer, subtable: int, header: Record, chained: bool
) -> Iterator[tuple[int, _Rule]]:
    """Yield each rule with the index of its rule set, which stands for the first input."""
    for index, offset in enumerate(header.array(table, "ruleSetCount", subtable).tolist()):
        if offset:
            rule_set = subtable + offset
            for start in (_RULE_SET.array(table, "ruleCount", rule_set) + rule_set).tolist():
                yield index, _decode_rule(table, start, chained, lists_first_input=False)


def _decode_rule(table: Buffer, start: int, chained: bool, *, lists_first_input: bool) -> _Rule:
    if chained:
        start += 2 + 2 * u16(table, start)  # past the backtrack
    length = u16(table, start)
    listed = length if lists_first_input else length - 1
    if chained:
        inputs_at = start + 2
        lookahead_at = inputs_at + 2 * listed
        count_at = lookahead_at + 2 + 2 * u16(table, lookahead_at)
        records_at = count_at + 2
    else:
        count_at, inputs_at = start + 2, start + 4
        records_at = inputs_at + 2 * listed
    records = array(table, records_at, 2 * u16(table, count_at)).reshape(-1, 2)
    calls: dict[int, list[int]] = {}
    for position, lookup in records.tolist():
        if position < length:
            calls.setdefault(position, []).append(lookup)
    return _Rule(array(table, inputs_at, max(listed, 0)).tolist(), calls)
