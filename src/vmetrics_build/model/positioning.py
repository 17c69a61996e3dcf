"""The vertical kerning and anchors that a source gives one font. Glyphs go by their IDs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .outline import Transformation
from .variations import Coordinates
from .varying import Varying, varying_through_masters

TSB, BSB, VHAL, LSB, RSB = ANCHORS = "TSB", "BSB", "VHAL", "LSB", "RSB"
FEATURE_OF_ANCHOR = {TSB: "vpal", BSB: "vpal", VHAL: "vhal"}

GlyphClass: TypeAlias = tuple[int, ...]


class Anchor(NamedTuple):
    """An anchor that some masters may lack. There it stands at its end of the cell.

    `weight` is the share of the masters that have the anchor, and `x` and `y` are only their part
    of its place. Halfway between a master with y 800 and a master without the anchor, `y` is 400
    and `weight` is 0.5.
    """

    x: Varying
    y: Varying
    weight: Varying

    def height(self, end_of_cell: Varying) -> Varying:
        """Return the anchor's y, given the y of its end of the cell."""
        if self.weight == Varying(1):
            return self.y

        def at(coordinates: Coordinates) -> list[float]:
            lacking = 1 - self.weight.at(coordinates)
            return [self.y.at(coordinates) + lacking * end_of_cell.at(coordinates)]

        regions = {**self.y.deltas, **self.weight.deltas, **end_of_cell.deltas}
        return varying_through_masters(regions, at)[0]

    def transformed(self, transformation: Transformation) -> Anchor:
        """Return the anchor of a glyph that has been turned or moved."""

        def at(coordinates: Coordinates) -> Sequence[float]:
            place = [value.at(coordinates) for value in self]
            return transform_anchor(place, transformation.at(coordinates))

        values = *self, transformation.right, transformation.up
        regions = [region for value in values for region in value.deltas]
        return Anchor(*varying_through_masters([*regions, *dict(transformation.matrix_deltas)], at))


def transform_anchor(anchor: Sequence[float], transform: Sequence[float]) -> list[float]:
    """Return an anchor's x, y and weight, after an affine transformation of six numbers."""
    (x, y, weight), (xx, xy, yx, yy, right, up) = anchor, transform
    return [xx * x + yx * y + right * weight, xy * x + yy * y + up * weight, weight]


class Kerning(NamedTuple):
    """What each pair adds to the advance of its first glyph. A glyph pair wins over a class pair.

    A glyph is in at most one class on each side.
    """

    glyph_pairs: Mapping[tuple[int, int], Varying]
    class_pairs: Mapping[tuple[GlyphClass, GlyphClass], Varying]

    @property
    def pair_count(self) -> int:
        """How many pairs there are of both kinds."""
        return len(self.glyph_pairs) + len(self.class_pairs)


@dataclass(frozen=True, eq=False)
class SourcePositioning:
    """What the designer set for `vkrn`, `vpal` and `vhal`. A feature that the font has wins.

    Attributes:
        kerning: The pairs, or None if there is none.
        anchors: For each of the `ANCHORS`, the glyphs that have or inherit that anchor.
        kerned_like: The glyphs that take the pairs of another, on a side on which they have none.
        kerning_notices: Warnings about the pairs that were left out.
    """

    kerning: Kerning | None = None
    anchors: Mapping[str, Mapping[int, Anchor]] = field(default_factory=dict)
    kerned_like: Mapping[int, int] = field(default_factory=dict)
    kerning_notices: tuple[str, ...] = ()

    def anchored_in(self, feature: str) -> set[int]:
        """Return the glyphs whose anchors give them a value in `vpal` or `vhal`."""
        names = (name for name, tag in FEATURE_OF_ANCHOR.items() if tag == feature)
        return {glyph for name in names for glyph in self.anchors.get(name, ())}
