"""Find the other glyphs that a feature, a language or a variation selector no longer gives."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..model.arrays import Ints
from ..shaping.batch import Batch
from ..shaping.text_style import UNTAGGED, TextStyle
from .columns import Difference, Found, tolerance
from .observations import ChangeKey
from .placement import horizontal_glyphs
from .repertoire import EVERY_LANGUAGE, Repertoire, TaggedTexts
from .side import Side

_LOCAL = "locl"


class _Choice(NamedTuple):
    """The glyphs of some texts on one side, without and with what may choose an alternate."""

    side: Side
    plain: Ints
    chosen: Ints


def lost_alternates(repertoire: Repertoire, old: Side, new: Side) -> Iterator[Found]:
    """Yield the texts that had an alternate, and now get their ordinary glyph instead."""
    variants = repertoire.old_variants
    before, after = (
        _Choice(side, characters.glyphs(variants), characters.selected_glyphs(variants))
        for side, characters in ((old, repertoire.old), (new, repertoire.new))
    )
    for difference in _lost(variants, before, after):
        yield EVERY_LANGUAGE, difference

    has_same_glyphs = np.array_equal(repertoire.old_glyphs, repertoire.new_glyphs)
    if has_same_glyphs and old.coverage.gsub.data == new.coverage.gsub.data:
        return
    yield from _lost_in_languages(repertoire, old, new)
    sides = (old, new)
    for feature in sorted(old.coverage.optional_features):
        for tagged, batch in _covered(repertoire, old, feature):
            style = TextStyle(tagged.tags)
            chosen = _glyphs(sides, batch, style.with_feature(feature))
            if not (has_same_glyphs and np.array_equal(chosen[0], chosen[1])):
                before, after = map(_Choice, sides, _glyphs(sides, batch, style), chosen)
                for difference in _lost(batch.texts, before, after, feature=feature):
                    yield tagged.languages, difference


def _glyphs(sides: Sequence[Side], batch: Batch, style: TextStyle) -> list[Ints]:
    return [horizontal_glyphs(side.shaper, batch, style) for side in sides]


def _lost_in_languages(repertoire: Repertoire, old: Side, new: Side) -> Iterator[Found]:
    """Compare each language with untagged text, and untagged text with the character map."""
    sides = (old, new)
    for tagged, batch in _covered(repertoire, old, _LOCAL):
        chosen = _glyphs(sides, batch, TextStyle(tagged.tags))
        if tagged.tags.language == UNTAGGED:  # which comes first in each script
            plain = [repertoire.old_glyphs[tagged.rows], repertoire.new_glyphs[tagged.rows]]
        before, after = map(_Choice, sides, plain, chosen)
        for difference in _lost(batch.texts, before, after):
            yield tagged.languages, difference
        if tagged.tags.language == UNTAGGED:
            plain = chosen


def _covered(
    repertoire: Repertoire, old: Side, feature: str
) -> Iterator[tuple[TaggedTexts, Batch]]:
    """Yield the characters that a feature of the old face may replace, tagged in each way."""
    is_covered = old.coverage.leading_to([old.coverage.gsub.of(feature).glyphs])
    rows = np.flatnonzero(is_covered[repertoire.old_glyphs[: repertoire.character_count]])
    for tagged in repertoire.by_tags(rows):
        if tagged.tags.language == UNTAGGED:  # the languages of its script have the same texts
            batch = repertoire.batch(tagged.rows)
        yield tagged, batch


def _lost(
    texts: Sequence[str], old: _Choice, new: _Choice, *, feature: str | None = None
) -> Iterator[Difference]:
    had_alternate = (old.chosen != old.plain) & old.side.inked[old.chosen]
    rows = np.flatnonzero(had_alternate & (new.chosen == new.plain)).tolist()
    if lost := [texts[row] for row in rows if _shows(old, new, row)]:
        yield Difference(ChangeKey("alternate-lost", True, feature), (), lost)


def _shows(old: _Choice, new: _Choice, row: int) -> bool:
    """A loss does not show if the alternate was a copy, or has become the ordinary glyph."""
    before, after = old.side.outlines, new.side.outlines
    alternate, plain, new_plain = old.chosen.item(row), old.plain.item(row), new.plain.item(row)
    if before.is_copy(alternate, before, plain):
        return False
    limit = tolerance(old.side, new.side)
    if abs(before.boxes[alternate] - after.boxes[new_plain]).max() > limit:
        return True
    if before.is_copy(plain, after, new_plain):  # which spares measuring
        return True
    # Variants of an ideograph may differ by less than two compilers round.
    from_alternate = before.shape_distance(alternate, after, new_plain)
    return from_alternate > limit or from_alternate > before.shape_distance(plain, after, new_plain)
