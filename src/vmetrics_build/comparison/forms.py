"""Compare the vertical forms of texts that were shaped."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np

from ..forms.rules.vertical_orientation import RULES, Making
from ..model.arrays import Mask
from ..shaping.batch import Batch
from ..shaping.text_style import LanguageTags, TextStyle
from .cells import compare_cells
from .columns import ROUNDING, Column, Difference, tolerance
from .faults import WRONG_FORMS
from .ink_moves import ink_moves
from .observations import ChangeKey
from .outlines import INK_TOLERANCE
from .placement import horizontal_glyphs
from .repertoire import JUDGED_BY_RULES

_KEPT_UPRIGHT = "".join(rule.characters for rule in RULES if rule.making == Making.KEEP)


class _HasForm(NamedTuple):
    before: bool
    after: bool


_LOST = _HasForm(before=True, after=False)


class _Wrongness(IntEnum):
    """How wrong a text comes out."""

    NONE = 0
    INK = 1  # it points the wrong way, or is misplaced
    NO_FORM = 2  # it vanishes, or becomes another character


def compare_shaped(
    texts: Sequence[str], old: Column, new: Column, tags: LanguageTags, feature: str | None = None
) -> Iterator[Difference]:
    """Yield what differs in texts that were shaped."""
    distance, limit = abs(old.boxes - new.boxes).max(axis=1), tolerance(old.side, new.side)
    forms = _compare_forms(texts, old, new, tags, feature, distance > INK_TOLERANCE)
    # The least move, or a shorter cell, may take a mark across a limit of the judge.
    differs = (distance > limit) | (abs(old.placed.advance - new.placed.advance) > limit)
    differs[list(forms)] = True
    is_out = ink_moves(texts, old, new).is_out

    settled = np.zeros(len(texts), bool)
    for row in np.flatnonzero(differs).tolist():
        if row not in forms and texts[row][0] not in JUDGED_BY_RULES:
            continue
        wrongness = partial(_wrongness, texts[row], row, tags, feature, row in forms)
        now = wrongness(new)
        # Judging takes time, and the old face matters only if something may be worse.
        was = wrongness(old) if now or forms.get(row) == _LOST else _Wrongness.NONE
        key = _key_of_form(forms.get(row), was, now, feature)
        # `compare_cells` says how far a form has moved out of its room.
        if key and not (key.kind == "form-changed" and is_out[row].any()):
            settled[row] = True
            yield Difference(key, (), [texts[row]])
    rest = np.flatnonzero(~settled)
    yield from compare_cells(
        [texts[row] for row in rest.tolist()], old.take(rest), new.take(rest), feature
    )


def _compare_forms(
    texts: Sequence[str],
    old: Column,
    new: Column,
    tags: LanguageTags,
    feature: str | None,
    is_moved: Mask,
) -> dict[int, _HasForm]:
    """For each text that is drawn otherwise, say whether it had a form and whether it has one."""
    old_outlines, new_outlines = old.side.outlines, new.side.outlines
    before, after = old.placed.glyph, new.placed.glyph
    distance = abs(old_outlines.boxes[before] - new_outlines.boxes[after]).max(axis=1)
    # The same ink in another cell has only moved, and so has moved ink whose cell follows it.
    is_other_box = is_moved & (distance > INK_TOLERANCE)
    # A form may differ very little from its letter, and can be lost all the same.
    is_other_box |= (old.may_be_form != new.may_be_form) & (
        distance > tolerance(old.side, new.side)
    )
    rows = [
        row
        for row in np.flatnonzero(old.may_be_form | new.may_be_form).tolist()
        if is_other_box[row]
        or not old_outlines.same_shape(before.item(row), new_outlines, after.item(row))
    ]
    if not rows:
        return {}
    batch = Batch([texts[row] for row in rows])
    had, has = (
        _has_form(column.take(np.array(rows)), batch, tags, feature) for column in (old, new)
    )
    # Without a form on either side, it is a letter that was drawn anew.
    forms = dict(zip(rows, map(_HasForm, had, has), strict=True))
    return {row: either for row, either in forms.items() if any(either)}


def _has_form(column: Column, batch: Batch, tags: LanguageTags, feature: str | None) -> list[bool]:
    outlines = column.side.outlines
    # The features that choose a form must stay off for the horizontal glyph.
    style = TextStyle(tags)
    if feature in column.side.coverage.optional_features:
        style = style.with_feature(feature)
    horizontals = horizontal_glyphs(column.side.shaper, batch, style).tolist()
    rows = zip(column.nominal.tolist(), horizontals, column.placed.glyph.tolist(), strict=True)
    return [
        vertical not in (nominal, horizontal)
        and not outlines.same_drawing(vertical, horizontal, ROUNDING)
        for nominal, horizontal, vertical in rows
    ]


def _wrongness(
    text: str, row: int, tags: LanguageTags, feature: str | None, is_replaced: bool, column: Column
) -> _Wrongness:
    faults = column.side.faults
    nominal, vertical = column.nominal.item(row), column.placed.glyph.item(row)
    # In a sequence, a later character may come first, as a Hangul tone mark does.
    if (
        is_replaced
        and vertical != nominal
        and any(faults.is_no_form(character, nominal, vertical) for character in text)
    ):
        return _Wrongness.NO_FORM
    is_optional = feature in column.side.coverage.optional_features
    is_wrong = faults.is_wrong(text, vertical, tags.language, is_alternate=is_optional)
    return _Wrongness.INK if is_wrong else _Wrongness.NONE


def _key_of_form(
    forms: _HasForm | None, was: _Wrongness, now: _Wrongness, feature: str | None
) -> ChangeKey | None:
    """Name what has become of a text that looks different, unless only its cell has changed."""
    if forms == _LOST:
        return ChangeKey("form-lost", was == _Wrongness.NONE, feature)
    if now > was:
        return ChangeKey("wrong", True, feature, WRONG_FORMS)
    if forms is None:
        return None
    return ChangeKey("form-changed" if all(forms) else "form-added", False, feature)


def compare_kept_glyphs(texts: Sequence[str], old: Column, new: Column) -> Iterator[Difference]:
    """Yield the marks that `vert` no longer, or now, replaces with themselves.

    HarfBuzz shows nothing of such a rule, but without it Firefox turns the mark.
    """
    for row in (texts.index(mark) for mark in _KEPT_UPRIGHT if mark in texts):
        if not (old.may_be_form[row] or new.may_be_form[row]):
            was, now = (
                column.placed.glyph[row] in column.side.coverage.kept for column in (old, new)
            )
            if was != now:
                yield Difference(
                    ChangeKey("form-lost" if was else "form-added", was), (), [texts[row]]
                )
