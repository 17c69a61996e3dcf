"""Write into a new GPOS what HarfBuzz did with the combining marks without that table.

The `mark` feature has a contextual lookup that meets each mark in turn, and calls nested lookups
for it. An attachment overrules the place that an earlier nested lookup gave.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from fontTools.unicodedata import ot_tags_from_script

from ..model.adjustments import Adjustment
from ..model.arrays import Ints
from ..model.varying import Varying
from ..shaping.characters import COMMON_SCRIPT
from ..shaping.mark_fallback import MarkFallback, ScriptFallback
from ..shaping.mark_places import BaseBoxes, MarkBoxes, places_on_bases, places_on_marks
from ..tables.gpos_subtables import Attachment, Context, attachments_for
from .gpos import IGNORE_BASE_GLYPHS, IGNORE_LIGATURES, IGNORE_MARKS, Gpos

# Exact anchors for every ideograph and sign would take megabytes. These limits are in ems, and
# together they keep a first and a second mark within `MARK_TOLERANCE`.
_ON_A_BASE = 0.03  # by which a mark may move, unless its base is a letter
_ON_A_MARK = 0.005  # by which a second mark may move besides
_EDGE_UNIT = 0.03  # the height of a base is rounded to this, for a mark that stacks on another
_BOX_UNIT = 0.08  # the box of a base is rounded to this, after a mark outside the mark class

_FAR_EDGE = 4  # ems: on so high a base, no mark is drawn too high
_MOST_MARKS_BETWEEN = 4  # marks outside the mark class, between a base and the mark that is placed


def add_mark_fallback(gpos: Gpos, fallback: MarkFallback, widths: Ints, heights: Ints) -> None:
    """Add the `mark` feature. `widths` and `heights` have the advances of every glyph."""
    scripts: dict[ScriptFallback, list[str]] = defaultdict(list)
    for code, behaviour in fallback.scripts.items():
        scripts[behaviour] += ot_tags_from_script(code)
    usual = fallback.scripts[COMMON_SCRIPT]
    others = {tag for behaviour in scripts.keys() - {usual} for tag in scripts[behaviour]}
    scripts[usual] = [tag for tag in gpos.script_tags if tag not in others]

    writer = _NestedLookups(gpos, fallback, widths, heights)
    for behaviour, tags in scripts.items():
        if nested := writer.for_script(behaviour):
            for feature, lookups in _add_callers(gpos, fallback, nested).items():
                gpos.set_feature(feature, tags, lookups)


def _add_callers(gpos: Gpos, fallback: MarkFallback, nested: list[int]) -> dict[str, list[int]]:
    """Add the lookups that call the nested ones for each mark, and return them by feature."""

    def calling(glyphs: frozenset[int], flag: int = 0) -> list[int]:
        return [gpos.add_contexts([Context([], glyphs, [], nested)], flag)] if glyphs else []

    in_class, outside_class = fallback.mark_class, fallback.outside_mark_class
    signs = fallback.sign_alternates
    if fallback.has_gdef_classes:
        return {"mark": calling(in_class | outside_class)}
    # The flag spares a sign such as ˜ that has the glyph of a mark. Only HarfBuzz can tell the two
    # apart, so an alternate that is a sign is looked at only under the feature that gives it.
    of_marks = calling(in_class - signs, IGNORE_BASE_GLYPHS) + calling(outside_class - signs)
    of_signs = calling(in_class & signs, IGNORE_BASE_GLYPHS)
    return {"mark": of_marks} | dict.fromkeys(fallback.sign_features, of_signs)


class _NestedLookups:
    """Adds the lookups that are called for a mark."""

    def __init__(self, gpos: Gpos, fallback: MarkFallback, widths: Ints, heights: Ints) -> None:
        self._gpos, self._fallback = gpos, fallback
        self._widths, self._heights = widths, heights
        self._marks, self._em = fallback.marks, fallback.marks.units_per_em
        self._placed = frozenset(fallback.marks.glyphs.tolist())

    def for_script(self, script: ScriptFallback) -> list[int]:
        """Return the lookups that do with a mark what HarfBuzz did in some script."""
        moved_back = self._fallback.mark_class if script.moves_marks_back else frozenset()
        shifts = {glyph: -self._widths.item(glyph) for glyph in moved_back}
        nested = self._adjusting({glyph: _shift(x) for glyph, x in shifts.items()})
        if script.places_marks and self._placed:
            # On a base, a mark has no advance, and is not moved back.
            on_a_base = {
                glyph: Adjustment(
                    x_placement=Varying(-shifts.get(glyph, 0)),
                    x_advance=Varying(-self._widths.item(glyph)),
                    y_advance=Varying(-self._heights.item(glyph)),
                )
                for glyph in self._placed
            }
            nested += self._after_a_base(self._adjusting(on_a_base))
            nested += self._placing_lookups
        return nested

    @cached_property
    def _placing_lookups(self) -> list[int]:
        return [
            *self._after_marks_outside_class(),
            *self._on_bases(),
            *self._on_typed_ligatures(),
            *self._on_marks(),
        ]

    def _on_bases(self) -> list[int]:
        """Attach a mark to a letter exactly, and to any other base nearly so."""
        fallback, glyphs = self._fallback, self._marks.glyphs
        is_letter = fallback.is_letter
        on_letters = places_on_bases(self._marks, fallback.boxes.take(is_letter))
        exact = attachments_for(glyphs, fallback.bases[is_letter], on_letters, 0)
        near = self._near_attachments(fallback.bases[~is_letter], fallback.boxes.take(~is_letter))
        return [self._gpos.add_attachments([*exact, *near], to_marks=False)]

    def _near_attachments(self, bases: Ints, boxes: BaseBoxes) -> Iterator[Attachment]:
        """Yield anchors for the bases of unusual sizes, and then one anchor for all the others."""
        glyphs, tolerance = self._marks.glyphs, int(_ON_A_BASE * self._em)
        places = places_on_bases(self._marks, boxes)
        middles = np.column_stack((boxes.left + boxes.width // 2, np.zeros_like(boxes.left)))
        usual = np.median(places - middles, axis=1).astype(np.int64)
        is_unusual = (abs(places - middles - usual[:, np.newaxis]) > tolerance).any(axis=2)
        varied = is_unusual.any(axis=1)
        for marks, _, anchors in attachments_for(glyphs[varied], bases, places[varied], tolerance):
            needed = is_unusual[np.isin(glyphs, list(marks))].any(axis=0)
            yield Attachment(marks, bases[needed], anchors[needed])
        anchors_of_marks = map(tuple, (-usual).tolist())
        yield Attachment(dict(zip(glyphs.tolist(), anchors_of_marks, strict=True)), bases, middles)

    def _on_typed_ligatures(self) -> list[int]:
        """Attach a mark to the middle of a ligature that was typed as one character, such as ﬁ.

        After the two characters f and i, the mark goes on the i, though the glyph may be the same.
        Without GDEF's classes, HarfBuzz calls the glyph a ligature only in that case.
        """
        fallback = self._fallback
        rows = np.flatnonzero(fallback.boxes.width != fallback.whole_boxes.width)
        if fallback.has_gdef_classes or not len(rows):
            return []
        places = places_on_bases(self._marks, fallback.whole_boxes.take(rows))
        attachments = attachments_for(self._marks.glyphs, fallback.bases[rows], places, 0)
        attaching = [self._gpos.add_attachments(attachments, to_marks=False)]
        rule = Context([fallback.bases[rows].tolist()], self._placed, [], attaching)
        return [self._gpos.add_contexts([rule], IGNORE_LIGATURES | IGNORE_MARKS)]

    def _on_marks(self) -> list[int]:
        """Stack the marks of one combining class."""
        marks, boxes = self._marks, self._fallback.boxes
        everywhere: list[int] = []
        by_height: list[Context] = []
        for combining_class in np.unique(marks.classes[marks.is_above | marks.is_below]).tolist():
            alike = marks.take(np.flatnonzero(marks.classes == combining_class))
            is_above = alike.is_above[0]
            usual = places_on_marks(alike, (1 if is_above else -1) * _FAR_EDGE * self._em)
            everywhere += self._stacking(alike, usual)
            edges = _rounded(boxes.top if is_above else boxes.bottom, _EDGE_UNIT * self._em)
            by_height += self._stacking_by_height(alike, usual, edges)
        return self._after_a_base(everywhere) + self._in_contexts(by_height)

    def _stacking_by_height(self, marks: MarkBoxes, usual: Ints, edges: Ints) -> Iterator[Context]:
        """Yield a rule for each height of base on which marks do not stack as `usual`.

        On a low base, the fallback leaves more room between two accents than the usual gap.
        """
        distinct, which = np.unique(edges, return_inverse=True)
        places = np.array([places_on_marks(marks, edge) for edge in distinct.tolist()])
        glyphs = marks.glyphs.tolist()
        for places_there, bases in self._bases_by_value(places, which):
            if abs(places_there - usual).max() > _ON_A_MARK * self._em:
                yield Context([bases, glyphs], glyphs, [], self._stacking(marks, places_there))

    def _stacking(self, marks: MarkBoxes, places: Ints) -> list[int]:
        """Attach a mark to the one before it, which the lookup may take for a base."""
        is_in_class = np.isin(marks.glyphs, list(self._fallback.mark_class))
        lookups = []
        for to_marks in (False, True):
            first = is_in_class == to_marks
            if first.any():
                tolerance = int(_ON_A_MARK * self._em)
                attachments = attachments_for(
                    marks.glyphs, marks.glyphs[first], places[:, first], tolerance
                )
                lookups.append(self._gpos.add_attachments(attachments, to_marks=to_marks))
        return lookups

    def _after_marks_outside_class(self) -> list[int]:
        """Place a mark that follows one outside the mark class.

        No anchor can attach it past such a mark, so its place is counted from the pen.
        """
        fallback = self._fallback
        if not fallback.outside_mark_class:
            return []
        from_pen = fallback.boxes._replace(left=fallback.boxes.left - self._widths[fallback.bases])
        right = _rounded(from_pen.left + from_pen.width, _BOX_UNIT * self._em)
        left, _, top, bottom = (_rounded(edge, _BOX_UNIT * self._em) for edge in from_pen)
        rows = np.column_stack((left, right - left, top, bottom))
        distinct, which = np.unique(rows, axis=0, return_inverse=True)
        places = places_on_bases(self._marks, BaseBoxes(*distinct.T)).swapaxes(0, 1)
        rules = []
        for placements, bases in self._bases_by_value(places, which.ravel()):
            moving = [self._gpos.add_placements(self._marks.glyphs, placements)]
            for between in ([fallback.outside_mark_class], [fallback.outside_mark_class] * 2):
                rules.append(Context([bases, *between], self._placed, [], moving))
        return self._in_contexts(rules, IGNORE_MARKS) + self._after_a_base(self._past_advances())

    def _past_advances(self) -> list[int]:
        """Move a mark back by the advance of an enclosing mark, which keeps its advance."""
        by_width = defaultdict(list)
        for glyph in sorted(self._fallback.outside_mark_class - self._placed):
            by_width[self._widths.item(glyph)].append(glyph)
        rules = []
        for width, glyphs in by_width.items():
            if moving := self._adjusting(dict.fromkeys(self._placed, _shift(-width))):
                rules.append(Context([glyphs], self._placed, [], moving))
        return self._in_contexts(rules, IGNORE_MARKS)

    def _bases_by_value(self, values: Ints, which: Ints) -> Iterator[tuple[Ints, list[int]]]:
        """Yield each distinct value with its bases. `values[which[row]]` is that of a base."""
        rows_by_value = defaultdict(list)
        for row, value in enumerate(values):
            rows_by_value[value.tobytes()].append(row)
        for rows in rows_by_value.values():
            yield values[rows[0]], self._fallback.bases[np.isin(which, rows)].tolist()

    def _after_a_base(self, nested: list[int]) -> list[int]:
        """Call some lookups, unless only marks stand before the mark in its line.

        The flag makes the backtrack pass over marks. HarfBuzz does not test the mark itself against
        the flags of a nested lookup.
        """
        bases, outside_class = self._fallback.bases.tolist(), self._fallback.outside_mark_class
        counts = range(_MOST_MARKS_BETWEEN + 1 if outside_class else 1)
        rules = []
        for count in counts:
            between = [outside_class] * count
            rules.append(Context([bases, *between], self._placed, [], nested))
        return self._in_contexts(rules, IGNORE_MARKS) if nested else []

    def _in_contexts(self, rules: Sequence[Context], flag: int = 0) -> list[int]:
        return [self._gpos.add_contexts(rules, flag)] if rules else []

    def _adjusting(self, adjustments: dict[int, Adjustment]) -> list[int]:
        changed = {glyph: value for glyph, value in sorted(adjustments.items()) if any(value)}
        return [self._gpos.add_adjustments(changed)] if changed else []


def _shift(x: int) -> Adjustment:
    return Adjustment(x_placement=Varying(x))


def _rounded(values: Ints, unit: float) -> Ints:
    return np.asarray(np.round(np.round(values / unit) * unit), np.int64)
