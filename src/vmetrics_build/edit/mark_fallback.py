"""Write into a new GPOS the places that HarfBuzz gave combining marks without that table."""

from collections.abc import Iterator

from ..compiled.mark_fallback import MarkFallback
from ..model.arrays import Ints
from ..model.positioning_plan import Adjustment
from ..model.varying import Varying
from .gpos import Gpos


def add_mark_fallback(gpos: Gpos, fallback: MarkFallback, heights: Ints) -> None:
    """Add the `mark` feature. `heights` has every glyph's advance in a column."""
    lookups = [*_without_advances(gpos, fallback, heights), *_placing(gpos, fallback)]
    gpos.add_to_feature("mark", lookups)


def _without_advances(gpos: Gpos, fallback: MarkFallback, heights: Ints) -> Iterator[int]:
    """Yield the lookups that take a mark's advance away."""

    def adjustment(glyph: int, shift: int, width: int) -> Adjustment:
        height = heights.item(glyph)
        return Adjustment(Varying(shift), y_advance=Varying(-height), x_advance=Varying(-width))

    if fallback.alone:
        alone = {glyph: adjustment(glyph, *each) for glyph, each in fallback.alone.items()}
        yield _for_marks_only(gpos, fallback, gpos.add_adjustments(alone))
    kept = fallback.keep_width
    if tall := {glyph: adjustment(glyph, 0, 0) for glyph in kept if heights[glyph]}:
        yield _for_marks_only(gpos, fallback, gpos.add_adjustments(tall))
    if not fallback.has_classes:  # HarfBuzz then knows the marks, and takes their widths itself
        return
    if wide := {glyph: Adjustment(x_advance=Varying(-by)) for glyph, by in kept.items() if by}:
        narrowing, others = gpos.add_adjustments(wide), frozenset(range(len(heights))) - set(kept)
        yield gpos.add_in_context([others], wide, [], narrowing)
        yield gpos.add_in_context([others, frozenset(kept)], wide, [], narrowing)


def _placing(gpos: Gpos, fallback: MarkFallback) -> Iterator[int]:
    """Yield the lookups that put a mark on a letter, or on the mark before it."""
    if not (letters := _letters(fallback)):
        return
    yield _for_marks_only(gpos, fallback, gpos.add_attachments(fallback.on_letters, to_marks=False))
    # A mark that GDEF does not call one takes another as a letter would.
    for to_marks in (True, False) if fallback.has_classes else (True,):
        stacking = gpos.add_attachments(fallback.on_marks, to_marks=to_marks)
        # The fallback stacks marks only on a letter.
        yield gpos.add_in_context([letters, _marks(fallback)], _marks(fallback), [], stacking)


def _for_marks_only(gpos: Gpos, fallback: MarkFallback, lookup: int) -> int:
    """A sign such as ˜ may have the same glyph as an accent, and must stay where it is."""
    if not fallback.has_classes:
        gpos.ignore_base_glyphs(lookup)
    return lookup


def _letters(fallback: MarkFallback) -> frozenset[int]:
    return frozenset(glyph for each in fallback.on_letters for glyph in each.bases.tolist())


def _marks(fallback: MarkFallback) -> frozenset[int]:
    return frozenset(glyph for each in fallback.on_marks for glyph in each.marks)
