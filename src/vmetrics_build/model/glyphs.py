"""What is known about each glyph: its width, its ink and what it is for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import NONE, GlyphNamer, Ints, Mask, commonest
from .letter_ink import ENOUGH_LETTERS, LetterInk

_NEARLY_ALL = 0.9


@dataclass(frozen=True, eq=False)
class Bounds:
    """Ink boxes. An empty glyph's is all zeros."""

    x_min: Ints
    y_min: Ints
    x_max: Ints
    y_max: Ints
    inked: Mask

    @classmethod
    def around(cls, boxes: NDArray[np.float64]) -> Bounds:
        """Round rows of exact (xMin, yMin, xMax, yMax) outwards."""
        # Without this, arithmetic noise on a whole number would cost a whole unit.
        boxes = np.round(boxes * 64) / 64
        low = np.floor(boxes[:, :2]).astype(np.int64).T.copy()
        high = np.ceil(boxes[:, 2:]).astype(np.int64).T.copy()
        return cls(low[0], low[1], high[0], high[1], np.asarray(boxes.any(axis=1)))

    @classmethod
    def empty(cls, count: int) -> Bounds:
        """Return the boxes of so many glyphs without ink."""
        zeros = np.zeros(count, np.int64)
        return cls(zeros, zeros, zeros, zeros, np.zeros(count, bool))

    def replacing(self, ids: Ints, boxes: Bounds) -> Bounds:
        """Return the boxes, with new ones for some glyphs."""
        columns = {field.name: getattr(self, field.name).copy() for field in fields(self)}
        for name, column in columns.items():
            column[ids] = getattr(boxes, name)
        return Bounds(**columns)

    def take(self, ids: Ints) -> Bounds:
        """Return the boxes of some glyphs."""
        return Bounds(*(getattr(self, field.name)[ids] for field in fields(self)))

    def followed_by(self, others: Bounds) -> Bounds:
        """Return these boxes, and then those of some new glyphs."""
        names = (field.name for field in fields(self))
        return Bounds(*(np.append(getattr(self, name), getattr(others, name)) for name in names))

    @property
    def width(self) -> Ints:
        """The width of each glyph's ink."""
        return self.x_max - self.x_min

    @cached_property
    def height(self) -> Ints:
        """The height of each glyph's ink."""
        return self.y_max - self.y_min

    @property
    def x_centre(self) -> NDArray[np.float64]:
        """The horizontal centre of each glyph's ink."""
        return (self.x_min + self.x_max) / 2

    @cached_property
    def y_centre(self) -> NDArray[np.float64]:
        """The vertical centre of each glyph's ink."""
        return (self.y_min + self.y_max) / 2

    def overshoot(self, advance: Ints | int, origin: Ints | int) -> Ints:
        """Return how far each glyph's ink passes the top or the bottom of its cell."""
        farthest: Ints = np.maximum(self.y_max - origin, origin - advance - self.y_min)
        farthest[~self.inked] = 0
        return farthest

    @cached_property
    def union(self) -> tuple[int, int, int, int]:
        """The box around all glyphs: xMin, yMin, xMax and yMax."""
        if not self.inked.any():
            return 0, 0, 0, 0
        x_min, y_min = (int(edge[self.inked].min()) for edge in (self.x_min, self.y_min))
        x_max, y_max = (int(edge[self.inked].max()) for edge in (self.x_max, self.y_max))
        return x_min, y_min, x_max, y_max


class Layout(NamedTuple):
    """What GDEF, GSUB and GPOS say about vertical text, in all language systems."""

    marks: Ints
    # Without GPOS or without glyph classes, shapers find the marks by Unicode instead.
    trusts_classes: bool
    vert: Ints  # a row for each substitution: the glyph, and its substitute
    vrt2: Ints
    vert_reduction: Ints  # for every glyph, how much advance the `vert` feature in GPOS takes off
    # Few fonts need these two, so they are read only when they are called.
    closure: Callable[[Mask], Mask]  # some glyphs, and all that GSUB makes of them
    placed: Callable[[], Mask]  # the glyphs that GPOS moves in `vert`, or attaches as marks


class LetterSample(NamedTuple):
    """The letters that stand for a font wherever ink is pooled."""

    ids: Ints
    ideograph: Mask

    def ink(self, width: Ints, boxes: Bounds) -> LetterInk:
        """Return the ink of these letters, given their widths and their boxes."""
        kept = boxes.inked & (width > 0)
        return LetterInk(boxes.y_min[kept], boxes.y_max[kept], self.ideograph[kept])


@dataclass(frozen=True, eq=False)
class GlyphClasses:
    """What the character map and the layout tables say each glyph is for."""

    code_point: Ints  # one of its characters, or NONE
    spacing_character: Mask
    ideograph: Mask
    wide_letter: Mask  # category Lo and East Asian Width W: Han, kana, Hangul, Yi and others
    other_letter: Mask  # the rest of category Lo, such as Mongolian and Arabic
    mark: Mask
    undeclared_mark: Mask  # a mark or its form, which GDEF's glyph classes do not call one
    vowel_or_final: Mask  # the conjoining jamo that follow a syllable's first one
    tile: Mask  # box-drawing and block characters, and their forms
    vert: Ints  # a row for each glyph that `vert` replaces, with its form
    vert_form: Mask  # the glyphs that `vert` puts in the place of others
    vrt2_input: Ints  # the glyph that vrt2 replaces with this one, or NONE
    vert_reduction: Ints  # how much advance the `vert` feature in GPOS takes off
    letter_sample: LetterSample
    closure: Callable[[Mask], Mask]  # as in `Layout`
    placed: Callable[[], Mask]


@dataclass(frozen=True, eq=False)
class Glyphs:
    """All glyphs of a compiled font or of a source."""

    width: Ints
    bounds: Bounds
    classes: GlyphClasses
    name_of: GlyphNamer

    def __len__(self) -> int:
        return len(self.width)

    def has_outline(self, glyph: int) -> bool:
        """Say whether a glyph exists and has an outline. A reader takes .notdef for none."""
        return 0 < glyph < len(self) and self.bounds.inked.item(glyph)

    def is_encoded(self, glyph: int) -> bool:
        """Say whether a glyph exists and has a character."""
        return 0 < glyph < len(self) and self.classes.code_point.item(glyph) != NONE

    def with_ink(self, measured: Ints, boxes: Bounds) -> Glyphs:
        """Return the glyphs with new boxes for some. Only those count as letters afterwards."""
        is_measured = np.zeros(len(self), bool)
        is_measured[measured] = True
        classes = replace(self.classes, wide_letter=self.classes.wide_letter & is_measured)
        return replace(self, bounds=self.bounds.replacing(measured, boxes), classes=classes)

    def first_of(self, ids: Ints) -> str:
        """Name some glyphs in a message, such as "glyph 'a' (and 12 more)"."""
        others = f" (and {len(ids) - 1:,} more)" if len(ids) > 1 else ""
        return f"glyph '{self.name_of(int(ids[0]))}'{others}"

    @cached_property
    def known_defaults(self) -> dict[tuple[int, int], tuple[Ints, Ints]]:
        """The default values so far, by the em-box's top and bottom. Many checks ask for them."""
        return {}

    @cached_property
    def spacing(self) -> Mask:
        """The glyphs that take up room in a line: they have a width and are not marks."""
        return (self.width > 0) & ~self.classes.mark

    @cached_property
    def in_column(self) -> Mask:
        """The spacing glyphs whose ink is in the column. Hangul tone marks stand beside it."""
        return self.spacing & (self.bounds.x_max > 0) & (self.bounds.x_min < self.width)

    @cached_property
    def trailing_jamo(self) -> Mask:
        """The vowel and final jamo that draw back over their consonant in horizontal text only.

        They have no width, and GPOS does not move them up in a column. With advance 0 they would
        print on the next syllable.
        """
        classes = self.classes
        if not classes.vowel_or_final.any():
            return classes.vowel_or_final
        draws_back = (self.width == 0) & self.bounds.inked & (self.bounds.x_min < 0)
        draws_back &= classes.vert_reduction == 0
        draws_back &= classes.vowel_or_final | (classes.code_point == NONE)
        if not draws_back.any():
            return np.asarray(draws_back)
        return np.asarray(draws_back & classes.closure(classes.vowel_or_final) & ~classes.placed())

    @cached_property
    def loose_marks(self) -> Mask:
        """The marks without width that shapers take for letters, and that GPOS does not place.

        Like `trailing_jamo`, they would print on the next character with advance 0.
        """
        classes = self.classes
        marks: Mask = classes.undeclared_mark & (self.width == 0) & self.bounds.inked
        marks &= classes.vert_reduction == 0
        return marks & ~classes.placed() if marks.any() else marks

    @cached_property
    def letters(self) -> Mask:
        """The encoded, inked and spacing CJK letters, which are drawn to fill the em-box."""
        return self.classes.wide_letter & self.bounds.inked & self.spacing

    @cached_property
    def letter_ink(self) -> LetterInk:
        """How high and how low the letters reach."""
        ids, bounds = np.flatnonzero(self.letters), self.bounds
        return LetterInk(bounds.y_min[ids], bounds.y_max[ids], self.classes.ideograph[ids])

    @cached_property
    def letter_width(self) -> int | None:
        """The width that nearly all letters share, if there is one."""
        return shared_width(self.width[self.letters])

    @property
    def is_for_another_script(self) -> bool:
        """Whether the font is made for a script that has no em-box, such as Mongolian."""
        return not self.letters.any() and bool(self.classes.other_letter.any())


def shared_width(widths: Ints) -> int | None:
    """Return the width that nearly all of some letters share, if there is one."""
    if len(widths) < ENOUGH_LETTERS:
        return None
    usual = commonest(widths)
    return usual if np.count_nonzero(widths == usual) >= _NEARLY_ALL * len(widths) else None
