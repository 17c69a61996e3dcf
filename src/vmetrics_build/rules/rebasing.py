"""Move values from a compiler's fallback to the em-box."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model.arrays import Mask, is_set
from ..model.em_box import Cell, EmBox, LineMetrics
from ..model.glyphs import Glyphs
from ..model.letter_ink import ENOUGH_LETTERS
from ..model.metrics import PartialMetrics
from ..options import Options
from .defaults import centring_origins, far_off_glyphs, proportional_forms, usual_value
from .latin import full_width_latin


class OwnValues(NamedTuple):
    """The glyphs whose advance, and those whose origin, the designer has set."""

    advance: Mask
    origin: Mask


@dataclass(frozen=True, eq=False)
class Rebasing:
    """What a compiler filled in.

    For a Glyphs source, `own` says which advances and which origins its layers set themselves.
    Without `own`, every value that equals the fallback is taken as filled in. A layer's own advance
    that equals the fallback's is taken as filled in too, unless `keeps_own_span`. The span is the
    fallback's advance: the ascender minus the descender.
    """

    fallback: Cell
    units_per_em: int
    own: OwnValues | None = None
    keeps_own_span: bool = True


def requested_rebasing(lines: LineMetrics, options: Options) -> Rebasing | None:
    """Return how to rebase a font with these lines, if the user has asked for it."""
    return Rebasing(lines.fallback, lines.units_per_em) if options.rebase else None


def letters_own_the_span(
    values: PartialMetrics, em_box: EmBox, rebasing: Rebasing, glyphs: Glyphs
) -> bool:
    """Say whether a Glyphs source gives a kind of letter the fallback's advance itself.

    Moving only the other glyphs to the em-box would then leave the font with two cell heights.
    """
    if rebasing.own is None or rebasing.fallback.advance == em_box.height:
        return False
    own_advance, _ = rebasing.own
    on_span = own_advance & (values.advance == rebasing.fallback.advance)
    least = min(ENOUGH_LETTERS, int(glyphs.letters.sum()))
    for kind in (glyphs.classes.ideograph, ~glyphs.classes.ideograph):
        letters = on_span[glyphs.letters & kind]
        if len(letters) >= least and 2 * np.count_nonzero(letters) > len(letters):
            return True
    return False


def rebase(
    values: PartialMetrics, em_box: EmBox, rebasing: Rebasing, glyphs: Glyphs | None = None
) -> PartialMetrics:
    """Return the values as they are on the em-box. Those that glyphsLib filled in become unset."""
    span, ascender = rebasing.fallback
    shift = em_box.top - ascender
    if rebasing.own:
        own_advance, own_origin = rebasing.own
        if not rebasing.keeps_own_span:
            own_advance = own_advance & (values.advance != span)
        kept = own_advance
        if glyphs and _letters_hang_from_ascender(values, own_advance, em_box, rebasing, glyphs):
            own_origin = own_origin | own_advance
        if glyphs:  # U+0000 is never set as text, so it only has to be on the em-box
            kept = kept | ((glyphs.classes.code_point == 0) & (values.advance == em_box.height))
        return PartialMetrics(
            np.where(kept, values.advance, np.nan),
            # A layer that sets both values has placed its cell. An origin alone is an offset.
            np.where(own_origin, values.origin + shift * ~own_advance, np.nan),
            values.header,
        )

    on_span = (values.advance == span) & (span != em_box.height)
    if glyphs and on_span.any():  # a turned dash may be as long as the span by chance
        on_span &= ~proportional_forms(glyphs, values)
    on_ascender = (values.origin == ascender) & (shift != 0)
    if glyphs and (on_ascender & ~on_span).any():
        on_ascender &= ~_centred_latin(glyphs, em_box, values)
    origin = np.where(on_span | on_ascender, values.origin + shift, values.origin)
    # An origin that lands on the ascender would look like the fallback to a second run.
    origin -= np.sign(shift) * (on_span & (origin == ascender))
    moved = PartialMetrics(np.where(on_span, em_box.height, values.advance), origin, values.header)
    if not glyphs:
        return moved
    # A glyph that would print on its neighbour from the em-box gets its default instead.
    on_em_box = (moved.advance == em_box.height) & (origin == em_box.top)
    return moved.without((on_span | on_ascender) & on_em_box & far_off_glyphs(glyphs, em_box))


def _letters_hang_from_ascender(
    values: PartialMetrics, own_advance: Mask, em_box: EmBox, rebasing: Rebasing, glyphs: Glyphs
) -> bool:
    """Say whether the letters have their own height, and sit well where Glyphs shows them."""
    if not em_box.is_guess or not glyphs.letters.any():
        return False
    height = usual_value(glyphs, np.where(own_advance, values.advance, np.nan))
    if height is None or height == em_box.height:
        return False
    top = glyphs.letter_ink.median_centre + height / 2
    return abs(rebasing.fallback.origin - top) <= abs(em_box.top - top) + 0.01 * em_box.height


def _centred_latin(glyphs: Glyphs, em_box: EmBox, values: PartialMetrics) -> Mask:
    """Return the Latin glyphs with centred ink, whose origin may equal the ascender by chance."""
    centred = full_width_latin(glyphs, em_box)
    ids = np.flatnonzero(centred)
    advance = np.where(is_set(values.advance), values.advance, em_box.height).astype(np.int64)
    centred[ids] = abs(centring_origins(glyphs.bounds, ids, advance[ids]) - values.origin[ids]) <= 1
    return centred
