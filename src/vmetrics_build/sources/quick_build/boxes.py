"""Which glyphs a box can stand for, and the box around their ink."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from fontTools.agl import toUnicode
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.pointPen import PointToSegmentPen
from ufoLib2.objects import Contour, Glyph, Point

Box: TypeAlias = tuple[float, float, float, float]  # left, bottom, right, top
# A point as Glyphs 3 writes it, such as [10, 20, "cs"]: x, y, the type, and perhaps more. Only
# the first letter of the type counts.
Node: TypeAlias = Sequence[Any]
HANDLE = "o"
_SEGMENT_TYPES = {"m": "move", "l": "line", "c": "curve", "q": "qcurve", HANDLE: None}

# Ideographs and Hangul syllables. They are nearly all of a CJK font, and no rule looks at more of
# them than their box.
_BOXED = re.compile("[\u3400-\u4dbf\u4e00-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff]+")


@dataclass(frozen=True)
class Boxing:
    """Which glyphs a quick build replaces with the box around their ink.

    Attributes:
        drawn: The characters that keep their outlines in any case.
        all_letters: Whether other letters, digits and symbols are boxed too. That is enough to
            check a lone UFO and to plan the forms, but not to draw a proof.
    """

    drawn: frozenset[str] = frozenset()
    all_letters: bool = False

    def boxed_characters(self, name: str, unicodes: Sequence[int]) -> str:
        """Return a glyph's characters if a box can stand for the glyph, and otherwise ""."""
        # A variant that is not encoded, such as uni845B.jp90, has its character in its name.
        characters: str = "".join(map(chr, unicodes)) or toUnicode(name)
        may_be_boxed = bool(_BOXED.fullmatch(characters))
        if not may_be_boxed and self.all_letters:
            may_be_boxed = all(map(_is_letter_digit_or_symbol, characters))
        return characters if may_be_boxed and self.drawn.isdisjoint(characters) else ""


def _is_letter_digit_or_symbol(character: str) -> bool:
    category = unicodedata.category(character)
    return category[0] in "LN" or category == "So"


def ink_box(contours: Iterable[Sequence[Node]]) -> Box | None:
    """Return the tight box around some contours, or None if they have no point on a curve."""
    contours = [contour for contour in contours if len(contour) > 1]  # one point has no ink
    on_curve = [node for contour in contours for node in contour if node[2] != HANDLE]
    if not on_curve:
        return None
    xs, ys = [node[0] for node in on_curve], [node[1] for node in on_curve]
    left, bottom, right, top = box = min(xs), min(ys), max(xs), max(ys)
    # A curve can leave the box of the points only where a handle does.
    bulging = {
        id(contour): contour
        for contour in contours
        for node in contour
        if not (left <= node[0] <= right and bottom <= node[1] <= top)
    }
    if not bulging:
        return box
    bounds = BoundsPen(None)
    bounds.bounds = box
    pen = PointToSegmentPen(bounds)
    for contour in bulging.values():
        pen.beginPath()
        for x, y, kind, *_ in contour:
            pen.addPoint((x, y), _SEGMENT_TYPES[kind[0]])
        pen.endPath()
    tight: Box = bounds.bounds
    return tight


def corners(box: Box) -> list[tuple[float, float]]:
    """Return a box's corners, counter-clockwise."""
    left, bottom, right, top = box
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


class BoxedGlyph(Glyph):
    """A glyph of a UFO that is nothing but one box, and that no other glyph uses."""

    __slots__ = ()

    def draw_box(self, box: Box) -> None:
        """Give the glyph its one contour."""
        self.contours.append(Contour([Point(x, y, "line") for x, y in corners(box)]))

    @property
    def box(self) -> Box:
        """The box that was drawn."""
        lower_left, _, upper_right, _ = self.contours[0].points
        return lower_left.x, lower_left.y, upper_right.x, upper_right.y
