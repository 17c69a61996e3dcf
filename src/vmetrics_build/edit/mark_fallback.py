"""Write into a new GPOS the places that HarfBuzz gave combining marks without that table."""

from collections.abc import Iterator, Mapping

from ..compiled.mark_fallback import MarkFallback
from ..model.arrays import Ints
from ..model.positioning_plan import Adjustment
from ..model.varying import Varying
from ..tables.mark_attachment import Attachment
from .gpos import Gpos


def add_mark_fallback(gpos: Gpos, fallback: MarkFallback, heights: Ints) -> None:
    """Add the `mark` feature. `heights` has every glyph's advance in a column."""
    lookups = [
        *_without_advances(gpos, fallback, heights),
        *_on_letters(gpos, fallback),
        *_on_marks(gpos, fallback),
    ]
    gpos.add_to_feature("mark", lookups)


def _without_advances(gpos: Gpos, fallback: MarkFallback, heights: Ints) -> Iterator[int]:
    """Yield the lookups that take a mark's advance away."""

    def adjustment(glyph: int, shift: int, width: int) -> Adjustment:
        height = heights.item(glyph)
        return Adjustment(Varying(shift), y_advance=Varying(-height), x_advance=Varying(-width))

    kept, told = fallback.keep_width, fallback.told_by_character
    alone = {glyph: adjustment(glyph, *each) for glyph, each in fallback.alone.items()}
    tall = {glyph: adjustment(glyph, 0, 0) for glyph in kept if heights[glyph]}
    yield from _adjusting(gpos, alone | tall, told)
    # HarfBuzz takes the width from the marks that it knows.
    wide = {
        glyph: Adjustment(x_advance=Varying(-width))
        for glyph, width in kept.items()
        if width and glyph not in told
    }
    if wide:
        narrowing, others = gpos.add_adjustments(wide), frozenset(range(len(heights))) - set(kept)
        yield gpos.add_in_context([others], wide, [], narrowing)
        yield gpos.add_in_context([others, frozenset(kept)], wide, [], narrowing)


def _adjusting(
    gpos: Gpos, adjustments: Mapping[int, Adjustment], told: frozenset[int]
) -> Iterator[int]:
    for is_told in (True, False):
        own = {glyph: it for glyph, it in adjustments.items() if (glyph in told) == is_told}
        if own:
            yield _sparing_signs(gpos, gpos.add_adjustments(own), is_told)


def _on_letters(gpos: Gpos, fallback: MarkFallback) -> Iterator[int]:
    """Yield the lookups that put a mark on a letter."""
    told = fallback.told_by_character
    for is_told in (True, False):
        own = []
        for marks, bases, anchors in fallback.on_letters:
            if some := {glyph: at for glyph, at in marks.items() if (glyph in told) == is_told}:
                own.append(Attachment(some, bases, anchors))
        if own:
            yield _sparing_signs(gpos, gpos.add_attachments(own, to_marks=False), is_told)


def _on_marks(gpos: Gpos, fallback: MarkFallback) -> Iterator[int]:
    """Yield the lookups that put a mark on the mark before it."""
    letters = frozenset(glyph for each in fallback.on_letters for glyph in each.bases.tolist())
    marks = frozenset(glyph for each in fallback.on_marks for glyph in each.marks)
    if not letters:
        return
    # A mark that GDEF does not call one takes another as a letter would.
    for to_marks in (True,) if fallback.told_by_character else (True, False):
        stacking = gpos.add_attachments(fallback.on_marks, to_marks=to_marks)
        # The fallback stacks marks only on a letter.
        yield gpos.add_in_context([letters, marks], marks, [], stacking)


def _sparing_signs(gpos: Gpos, lookup: int, is_told_by_character: bool) -> int:
    """A sign such as ˜ may have the same glyph as an accent, and must stay where it is."""
    if is_told_by_character:
        gpos.ignore_base_glyphs(lookup)
    return lookup
