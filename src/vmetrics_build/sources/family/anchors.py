"""Find the anchors in each member of a family. A composite inherits those that it lacks."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...model.arrays import OptionalInts, is_set
from ...model.positioning import BSB, LSB, RSB, TSB, VHAL, transform_anchor
from ..ufo.positioning import Component
from .interpolation import interpolate
from .masters import Member

FULL_WEIGHT = 1 << 14  # an anchor's weight of 1, in whole numbers that interpolation may round

_LACKING = [0.0, 0.0, 0.0]
_TAKES_NO_PART = [np.nan] * 3
# For each anchor: whether it marks an x or a y, and the sign of the side that it is on.
_SIDES = {TSB: (1, 1), VHAL: (1, 1), BSB: (1, -1), LSB: (0, -1), RSB: (0, 1)}
_OPPOSITE = {TSB: BSB, BSB: TSB, LSB: RSB, RSB: LSB}


class FamilyAnchors:
    """The anchors of some members. `base` is the one at the default location."""

    def __init__(self, members: Sequence[Member], base: Member) -> None:
        self._members, self._base = members, base
        self._locations = [member.location for member in members]
        self._is_sparse = [member.is_sparse(base) for member in members]
        self._rows: dict[tuple[str, str], OptionalInts | None] = {}

    def rows_by_glyph(self, anchor: str) -> dict[str, OptionalInts]:
        """Return the glyphs that have an anchor, each with a row for every member.

        A row has the x, y and weight of a `model.positioning.Anchor`. It is unset where the member
        takes no part for that glyph.
        """
        layers = [member.source.positioning for member in self._members]
        wanted = {anchor, _OPPOSITE.get(anchor)}
        names = {
            name for layer in layers for name, own in layer.anchors.items() if wanted & own.keys()
        }
        if names:
            names.update(*(layer.composites() for layer in layers))
        found = ((name, self._rows_of(name, anchor)) for name in sorted(names))
        return {name: rows for name, rows in found if rows is not None}

    @cached_property
    def _gaps(self) -> list[set[str]]:
        return [member.gaps(self._base) for member in self._members]

    def _rows_of(self, name: str, anchor: str) -> OptionalInts | None:
        if (name, anchor) not in self._rows:
            self._rows[name, anchor] = None  # which ends a loop of components
            places = [self._place(index, name, anchor) for index in range(len(self._members))]
            if any(places) and name in self._base.source.unfiltered:
                self._rows[name, anchor] = self._completed(places, name, anchor)
        return self._rows[name, anchor]

    def _completed(
        self, places: Sequence[list[float] | None], name: str, anchor: str
    ) -> OptionalInts:
        """Return the rows, also for the members that lack the anchor."""
        lacking = _LACKING
        if anchor == VHAL:  # the top of the cell may be the half without ink
            in_default = places[self._members.index(self._base)]
            lacking = in_default or next(filter(None, places))
        rows = []
        for place, is_sparse, gaps in zip(places, self._is_sparse, self._gaps, strict=True):
            rows.append(place or (_TAKES_NO_PART if is_sparse or name in gaps else lacking))
        return np.array(rows)

    def _place(self, index: int, name: str, anchor: str) -> list[float] | None:
        """Return a member's own anchor, or else the outermost of those of the components."""
        layer, default = self._members[index].source.positioning, self._base.source.positioning
        if own := layer.anchors.get(name, {}).get(anchor):
            return [*own, FULL_WEIGHT]
        components = layer.composites().get(name)
        if self._is_sparse[index] and anchor in default.anchors.get(name, ()):
            return None
        if components is None and self._is_sparse[index]:
            components = self._components_that_follow(index, name, anchor)
        inherited = (self._inherited(index, component, anchor) for component in components or ())
        axis, sign = _SIDES[anchor]
        return max(
            filter(None, inherited), key=lambda place: sign * place[axis] / place[2], default=None
        )

    def _inherited(self, index: int, component: Component, anchor: str) -> list[float] | None:
        rows = self._component_rows(component, anchor)
        if rows is None:
            return None
        row = rows[index]
        if not is_set(row).all():
            row = interpolate(self._locations, rows, self._locations[index])
        x, y, weight = row.tolist()
        if not weight:
            return None
        return [*transform_anchor((x, y, weight / FULL_WEIGHT), component.transform)[:2], weight]

    def _component_rows(self, component: Component, anchor: str) -> OptionalInts | None:
        """Return the rows of that anchor of a component which becomes `anchor` of the composite.

        A component that is upside down gives its BSB as TSB. One that lies on its side gives none.
        """
        xx, xy, yx, yy, _, _ = component.transform
        along, across = (yy, xy) if _SIDES[anchor][0] else (xx, yx)
        in_component = anchor if along > 0 else _OPPOSITE.get(anchor)
        if in_component is None or abs(across) >= abs(along):
            return None
        return self._rows_of(component.base, in_component)

    def _components_that_follow(self, index: int, name: str, anchor: str) -> list[Component]:
        """Return the components of a glyph that a sparse member lacks, if their anchor is there.

        The outline of such a composite follows that member, and so must its anchor.
        """
        components = self._base.source.positioning.composites().get(name, ())
        anchored = (self._component_rows(component, anchor) for component in components)
        if not any(rows is not None and is_set(rows[index]).all() for rows in anchored):
            return []
        offsets = np.full((len(self._members), len(components), 2), np.nan)
        for row, member in zip(offsets, self._members, strict=True):
            theirs = member.source.positioning.composites().get(name, ())
            if len(theirs) == len(components):
                row[:] = [component.transform[4:] for component in theirs]
        here = interpolate(
            self._locations, offsets.reshape(len(offsets), -1), self._locations[index]
        )
        return [
            Component(base, (*transform[:4], *offset))
            for (base, transform), offset in zip(components, here.reshape(-1, 2), strict=True)
        ]
