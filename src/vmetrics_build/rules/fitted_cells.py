"""`--fit-cells`: take the cells of one master from its ink, so that small letters do not float."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.arrays import NONE, Ints, Mask, commonest, round_half_up
from ..model.em_box import LineMetrics
from ..model.glyphs import Bounds, Glyphs
from ..model.letter_ink import are_centred_one_by_one, median
from ..model.metrics import Provenance, ResolvedMetrics
from .defaults import centring_origins, default_values, rotated_forms

SPACING_FEATURES = ("valt", "vchw", "vhal", "vpal")  # their values are made for one cell
NO_LETTERS = "no cell was fitted, because the font has no CJK letters"

_LEAST_GAP = 0.12  # of an em
# Of the median letter's width or cell. Designers' `vpal` gives the flattest kana 0.49 to 0.77 em.
_FLOOR = 0.7
_LEAST_SPACE = 2  # gaps
_NEARLY_ALL = 0.9
_THIN = 0.35  # of an em: narrower ink that fills its cell is a line, which may join the next one
_LEADING_JAMO = ((0x1100, 0x115F), (0xA960, 0xA97F))


class LetterSizes(NamedTuple):
    """What the letters of one master say about all its cells.

    Attributes:
        gap: The room between the ink of two letters.
        advance: The cell of the median letter.
        width: The advance width of the median letter.
    """

    gap: int
    advance: int
    width: int

    def of_letters(self, bounds: Bounds) -> tuple[Ints, Ints]:
        """Return the advances and the origins of letters that have this ink."""
        floor = round_half_up(_FLOOR * min(self.width, self.advance))
        advance = np.maximum(bounds.height + self.gap, floor)
        return advance, centring_origins(bounds, np.arange(len(advance)), advance)


def gap_in_a_line(glyphs: Glyphs) -> float:
    """Return the median room between the ink of two letters in horizontal text."""
    return median((glyphs.width - glyphs.bounds.width)[glyphs.letters])


def letter_sizes(glyphs: Glyphs, em: int) -> LetterSizes:
    """Measure the letters. There must be some."""
    gap = round_half_up(max(gap_in_a_line(glyphs), _LEAST_GAP * em))
    height, width = glyphs.bounds.height[glyphs.letters], glyphs.width[glyphs.letters]
    return LetterSizes(gap, round_half_up(median(height)) + gap, round_half_up(median(width)))


def is_fitted(glyphs: Glyphs, metrics: ResolvedMetrics, em: int) -> bool:
    """Say whether the letters have the cells that `--fit-cells` gives, and so no em-box cell."""
    if not cells_follow_ink(glyphs, metrics, em):
        return False
    # Square letters of one size may have as much room in a cell of one em as they have in a line.
    advances = metrics.advance[glyphs.letters]
    return bool(2 * np.count_nonzero(advances == em) <= len(advances))


def cells_follow_ink(glyphs: Glyphs, metrics: ResolvedMetrics, em: int) -> bool:
    """Say whether most letters have the cells that `--fit-cells` gives."""
    letters, bounds = glyphs.letters, glyphs.bounds
    if not letters.any():
        return False
    advance, origin = metrics.advance[letters], metrics.origin[letters]
    if are_centred_one_by_one(glyphs.letter_ink, advance, origin):
        return True
    # The letters of a pixel font may all be as tall, and then they still share one cell.
    gaps = advance - bounds.height[letters]
    gap = commonest(gaps)
    is_regular = (gaps == gap) & (origin == centring_origins(bounds, letters.nonzero()[0], advance))
    is_most = bool(2 * np.count_nonzero(is_regular) > len(gaps))
    return is_most and gap == letter_sizes(glyphs, em).gap


class Fittable(NamedTuple):
    """The glyphs whose cells may follow their ink, and the glyphs that count as letters."""

    glyphs: Mask
    letters: Mask

    def only(self, glyphs: Mask) -> "Fittable":
        """Return the same, less the glyphs that are not among these."""
        return self._replace(glyphs=self.glyphs & glyphs)


def fittable_glyphs(glyphs: Glyphs, metrics: ResolvedMetrics) -> Fittable:
    """Find the glyphs that stand alone in a column. Any alternate of a letter is a letter too."""
    classes, inked = glyphs.classes, glyphs.bounds.inked
    alone = glyphs.in_column | (glyphs.spacing & ~inked)
    alone &= ~classes.tile & ~rotated_forms(glyphs, metrics.em_box)
    # These are placed by fixed distances, which were made for the cells that they have.
    alone &= ~classes.placed() & ~_conjoining_jamo(glyphs)
    alternates = classes.closure(glyphs.letters) & (classes.code_point == NONE) & inked
    return Fittable(alone, glyphs.letters | alternates)


def fit_cells(
    glyphs: Glyphs,
    metrics: ResolvedMetrics,
    lines: LineMetrics,
    sizes: LetterSizes,
    fittable: Fittable,
) -> ResolvedMetrics:
    """Return the metrics with fitted cells. A glyph that has a value of its own keeps its cell.

    Args:
        glyphs: The glyphs of one master.
        metrics: Their cells so far.
        lines: The font's lines, which give the compiler's fallback.
        sizes: The sizes of the letters in that master.
        fittable: The glyphs that may change.
    """
    advance, origin = sizes.of_letters(glyphs.bounds)
    others = np.flatnonzero(~fittable.letters)
    advance[others], origin[others] = _following_letters(glyphs, metrics, others, sizes)
    is_thin = glyphs.bounds.width <= _THIN * lines.units_per_em
    is_line = ~fittable.letters & is_thin & (glyphs.bounds.height + sizes.gap > metrics.advance)

    changed = fittable.glyphs & ~is_line & _are_filled_in(glyphs, metrics, lines)
    changed &= (advance != metrics.advance) | (origin != metrics.origin)
    return replace(
        metrics,
        advance=np.where(changed, advance, metrics.advance),
        origin=np.where(changed, origin, metrics.origin),
        advance_from=np.where(changed, Provenance.DEFAULT, metrics.advance_from),
        origin_from=np.where(changed, Provenance.DEFAULT, metrics.origin_from),
    )


def _following_letters(
    glyphs: Glyphs, metrics: ResolvedMetrics, ids: Ints, sizes: LetterSizes
) -> tuple[Ints, Ints]:
    """Return the advances and origins of spaces, punctuation and other signs.

    Such a glyph takes the share of a letter's room that it takes in a line. Its spare room stays
    above and below its ink in the old proportion, so that 。 is still near the letter before it.
    """
    bounds, old_advance = glyphs.bounds.take(ids), metrics.advance[ids]
    share = np.minimum(glyphs.width[ids] / sizes.width, 1)
    advance = round_half_up(share * sizes.advance)
    advance = np.where(bounds.inked, advance, np.maximum(advance, _LEAST_SPACE * sizes.gap))
    advance = np.minimum(advance, np.minimum(old_advance, sizes.advance))
    advance = np.where(bounds.inked, np.maximum(advance, bounds.height + sizes.gap), advance)

    room, old_room = advance - bounds.height, old_advance - bounds.height
    old_above = metrics.origin[ids] - bounds.y_max
    above = round_half_up(old_above * room / np.maximum(old_room, 1))
    above = np.clip(above, sizes.gap // 2, room - sizes.gap // 2)
    return advance, np.where(bounds.inked, bounds.y_max + above, metrics.origin[ids])


def _are_filled_in(glyphs: Glyphs, metrics: ResolvedMetrics, lines: LineMetrics) -> Mask:
    """Return the glyphs whose advance and origin are no choice that was made for them alone."""
    box = metrics.em_box
    default_advance, default_origin = default_values(glyphs, box)

    def is_filled_in(values: Ints, came_from: Ints, *usual: Ints | int) -> Mask:
        of_letters = values[glyphs.letters]
        shared = commonest(of_letters)
        if np.count_nonzero(of_letters == shared) >= _NEARLY_ALL * len(of_letters):
            usual = (*usual, shared)
        # A form that we have made or moved counts by its values, as it will in the finished font.
        filled_in: Mask = (came_from == Provenance.DEFAULT) & ~glyphs.classes.vert_form
        for value in usual:
            filled_in |= (values == value) & (came_from > Provenance.FEATURES)
        return filled_in

    span, ascender = lines.fallback
    advances = is_filled_in(
        metrics.advance, metrics.advance_from, default_advance, box.height, span
    )
    origins = is_filled_in(metrics.origin, metrics.origin_from, default_origin, box.top, ascender)
    return advances & origins


def _conjoining_jamo(glyphs: Glyphs) -> Mask:
    """Return the jamo and their alternates, of which two or three share one cell."""
    classes = glyphs.classes
    if not classes.vowel_or_final.any():
        return classes.vowel_or_final
    jamo = classes.vowel_or_final.copy()
    for first, last in _LEADING_JAMO:
        jamo |= (classes.code_point >= first) & (classes.code_point <= last)
    return np.asarray(jamo | (classes.closure(jamo) & (classes.code_point == NONE)))
