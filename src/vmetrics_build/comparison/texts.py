"""Compare the cell and the form of every text that two faces have."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints, Mask
from ..rules.vertical_orientation import RULES, Making
from .changes import Kind
from .ink import INK_TOLERANCE
from .observations import Amount, Topic
from .side import Side
from .typesetter import EM, Batch, Floats, Placed, Run
from .verdicts import WRONG_FORMS

# In thousandths of an em. Compilers round CFF bounds and the deltas of a variable font differently.
_ROUNDING = 2
_KEPT_UPRIGHT = "".join(rule.characters for rule in RULES if rule.making == Making.KEEP)


class Difference(NamedTuple):
    """Some texts that differ in the same way."""

    topic: Topic
    amount: Amount
    texts: list[str]


class Column(NamedTuple):
    """Some texts as one side sets them. `nominal` has the glyphs of the character map."""

    side: Side
    nominal: Ints
    placed: Placed

    def take(self, rows: Ints) -> "Column":
        """Return some of the texts."""
        return Column(self.side, self.nominal[rows], self.placed.take(rows))

    @property
    def inked(self) -> Mask:
        """The texts that begin with a glyph that draws something."""
        return np.asarray(self.side.inked[self.placed.glyph])

    @property
    def may_be_form(self) -> Mask:
        """The texts whose first glyph may be a vertical form."""
        glyph = self.placed.glyph
        return np.asarray((glyph != self.nominal) & self.side.reach.may_be_form[glyph])


def tolerance(old: Side, new: Side) -> float:
    """Return by how many thousandths of an em two lengths may differ and still be the same."""
    scales = old.typesetter.scale, new.typesetter.scale
    return _ROUNDING if scales[0] == scales[1] else max(_ROUNDING, sum(scales))


def compare_shaped(
    texts: Sequence[str], old: Column, new: Column, run: Run, feature: str | None = None
) -> Iterator[Difference]:
    """Yield what differs in texts that were shaped."""
    distance = abs(old.side.boxes(old.placed) - new.side.boxes(new.placed)).max(axis=1)
    looks_different = distance > INK_TOLERANCE
    forms = _compare_forms(texts, old, new, run, feature, looks_different)
    looks_different[list(forms)] = True

    settled = np.zeros(len(texts), bool)
    for row in np.flatnonzero(looks_different).tolist():
        text, glyphs = texts[row], (old.nominal.item(row), old.placed.glyph.item(row))
        was_wrong, is_wrong = (
            text in each.side.verdicts.set_wrongly(run.language) for each in (old, new)
        )
        if row in forms and forms[row][0]:
            # In a sequence, a later character may come first, as a Hangul tone mark does.
            was_wrong |= any(old.side.verdicts.is_no_form(each, *glyphs) for each in text)
        if topic := _topic_of_form(forms.get(row), was_wrong, is_wrong, feature):
            settled[row] = True
            yield Difference(topic, (), [text])
    rest = np.flatnonzero(~settled)
    yield from compare_cells(
        [texts[row] for row in rest.tolist()], old.take(rest), new.take(rest), feature
    )


def _compare_forms(
    texts: Sequence[str], old: Column, new: Column, run: Run, feature: str | None, is_moved: Mask
) -> dict[int, tuple[bool, bool]]:
    """For each text that is drawn otherwise, say whether it had a form and whether it has one."""
    old_inks, new_inks = old.side.inks, new.side.inks
    before, after = old.placed.glyph, new.placed.glyph
    distance = abs(old_inks.boxes[before] - new_inks.boxes[after]).max(axis=1)
    # The same ink in another cell has only moved, and so has moved ink whose cell follows it.
    is_other_box = is_moved & (distance > INK_TOLERANCE)
    # A form may differ very little from its letter, and can be lost all the same.
    is_other_box |= (old.may_be_form != new.may_be_form) & (
        distance > tolerance(old.side, new.side)
    )
    rows = [
        row
        for row in np.flatnonzero(old.may_be_form | new.may_be_form).tolist()
        if is_other_box[row] or not old_inks.same_shape(before.item(row), new_inks, after.item(row))
    ]
    if not rows:
        return {}
    batch = Batch([texts[row] for row in rows])
    had, has = (_has_form(each.take(np.array(rows)), batch, run, feature) for each in (old, new))
    # Without a form on either side, it is a letter that was drawn anew.
    forms = dict(zip(rows, zip(had, has, strict=True), strict=True))
    return {row: either for row, either in forms.items() if any(either)}


def _has_form(column: Column, batch: Batch, run: Run, feature: str | None) -> list[bool]:
    inks = column.side.inks
    # The features that choose a form must stay off for the upright glyph.
    kept = feature if feature in column.side.reach.optional_features else None
    uprights = column.side.typesetter.upright_glyphs(batch, run, kept).tolist()
    return [
        shown != upright and not inks.same_drawing(shown, inks, upright, _ROUNDING)
        for shown, upright in zip(column.placed.glyph.tolist(), uprights, strict=True)
    ]


def _topic_of_form(
    forms: tuple[bool, bool] | None, was_wrong: bool, is_wrong: bool, feature: str | None
) -> Topic | None:
    """Name what has become of a text that looks different, unless only its cell has changed."""
    if forms == (True, False):
        return Topic("form-lost", not was_wrong, feature)
    if is_wrong and not was_wrong and not feature:
        return Topic("wrong", True, finding=WRONG_FORMS)
    if forms is None:
        return None
    return Topic("form-changed" if all(forms) else "form-added", False, feature)


def compare_kept_glyphs(texts: Sequence[str], old: Column, new: Column) -> Iterator[Difference]:
    """Yield the marks that `vert` no longer, or now, replaces with themselves.

    HarfBuzz shows nothing of such a rule, but without it Firefox turns the mark.
    """
    for row in (texts.index(mark) for mark in _KEPT_UPRIGHT if mark in texts):
        if not (old.may_be_form[row] or new.may_be_form[row]):
            was, now = (each.placed.glyph[row] in each.side.reach.kept for each in (old, new))
            if was != now:
                yield Difference(Topic("form-lost" if was else "form-added", was), (), [texts[row]])


def compare_cells(
    texts: Sequence[str], old: Column, new: Column, feature: str | None = None
) -> Iterator[Difference]:
    """Yield the texts whose advance has changed, or whose ink has moved or vanished."""
    before, after, limit = old.placed, new.placed, tolerance(old.side, new.side)
    if (is_blank := old.inked & ~new.inked).any():
        blank = [texts[row] for row in np.flatnonzero(is_blank).tolist()]
        yield Difference(Topic("blank", True, feature), (), blank)

    resized = abs(after.advance - before.advance) > limit
    topic = Topic("advance", feature=feature)
    advances = before.advance, after.advance
    is_loose = _marks_that_take_a_cell(texts, before, after)
    yield from _by_amount(topic._replace(is_worse=True), texts, is_loose, advances)
    yield from _judged(topic, texts, old, new, resized & ~is_loose, *advances)

    # An outline and its origin may move together, and then nothing shows.
    is_visible = old.inked & new.inked & ~resized
    ink_moves = abs(old.side.boxes(before) - new.side.boxes(after)).max(axis=1) > limit
    is_same_run = (before.glyph_count == after.glyph_count) & (after.glyph_count > 1)
    moves: dict[Kind, tuple[Floats, Floats]] = {
        "origin": (after.drop - before.drop, after.last_drop - before.last_drop),
        "shift": (after.shift - before.shift, after.last_shift - before.last_shift),
    }
    for kind, (first, last) in moves.items():
        distance = np.where((abs(first) > limit) & ink_moves, first, last * is_same_run)
        moved = is_visible & (abs(distance) > limit)
        yield from _judged(Topic(kind, False, feature), texts, old, new, moved, distance)


def _marks_that_take_a_cell(texts: Sequence[str], before: Placed, after: Placed) -> Mask:
    """Return the texts whose combining mark has left its letter, as when GDEF has lost it."""
    grown: Mask = after.advance - before.advance > EM / 2
    for row in np.flatnonzero(grown).tolist():
        grown[row] = unicodedata.combining(texts[row][-1]) > 0
    return grown


def _judged(
    topic: Topic, texts: Sequence[str], old: Column, new: Column, which: Mask, *lengths: Floats
) -> Iterator[Difference]:
    """Group some texts by their amounts, and by the finding that their cells have earned."""
    if not which.any():
        return
    for code, is_faulty in new.side.verdicts.of_cells.items():
        was_faulty = old.side.verdicts.of_cells[code]
        is_new = which & is_faulty[new.placed.glyph] & ~was_faulty[old.placed.glyph]
        yield from _by_amount(topic._replace(is_worse=True, finding=code), texts, is_new, lengths)
        which = which & ~is_new
    yield from _by_amount(topic, texts, which, lengths)


def _by_amount(
    topic: Topic, texts: Sequence[str], which: Mask, lengths: Sequence[Floats]
) -> Iterator[Difference]:
    rows = np.flatnonzero(which)
    amounts = zip(*(np.rint(each[rows]).astype(int).tolist() for each in lengths), strict=True)
    groups = defaultdict(list)
    for row, amount in zip(rows.tolist(), amounts, strict=True):
        groups[amount].append(texts[row])
    return (Difference(topic, amount, alike) for amount, alike in groups.items())
