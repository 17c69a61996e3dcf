"""Interpolate the vertical kerning and anchors of a family, for one compiled font."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...compiled.faces import CompiledFont
from ...model.arrays import OptionalInts
from ...model.positioning import (
    ANCHORS,
    FEATURE_OF_ANCHOR,
    Anchor,
    Kerning,
    SourcePositioning,
)
from ...model.variations import Region
from ...model.varying import Varying
from ...options import Options
from .anchors import FULL_WEIGHT, FamilyAnchors
from .font_place import FontPlace
from .interpolation import interpolate
from .kerning import derived_glyphs, join_kerning, missing_glyph_notices
from .masters import Member


@dataclass(frozen=True, eq=False)
class FamilyPositioning:
    """The members of a family, its default one, and the font's place. A lone UFO has no place."""

    members: Sequence[Member]
    base: Member
    place: FontPlace | None = None

    @property
    def is_empty(self) -> bool:
        """Whether no member has pairs or anchors."""
        return all(member.source.positioning.is_empty for member in self.members)

    def for_font(
        self, font: CompiledFont, names: Sequence[str | None], options: Options
    ) -> SourcePositioning | None:
        """Return what the source gives a font. `names` has each glyph's name in the source."""
        if self.is_empty:
            return None
        if not font.variations and (master := self._master_at_place()):
            return FamilyPositioning([master], master).for_font(font, names, options)
        ids = {name: glyph for glyph, name in enumerate(names) if name is not None}
        # A form that is turned takes LSB and RSB as its TSB and BSB.
        anchors = self._anchors(font, ids, ANCHORS if options.makes_forms else FEATURE_OF_ANCHOR)
        kerning, notices = self._kerning(font, ids)
        if not (kerning or anchors or notices):
            return None
        kerned_like = derived_glyphs(self.base.source, ids, kerning) if kerning else {}
        return SourcePositioning(kerning, anchors, kerned_like, tuple(notices))

    def _master_at_place(self) -> Member | None:
        """Return the complete master that a static font is, which `build` compiles alone."""
        for member in self.members:
            is_there = self.place and member.location == self.place.location
            if is_there and not member.is_sparse(self.base) and not member.gaps(self.base):
                return member
        return None

    def _anchors(
        self, font: CompiledFont, ids: Mapping[str, int], names: Iterable[str]
    ) -> dict[str, dict[int, Anchor]]:
        family, anchors = FamilyAnchors(self.members, self.base), {}
        for name in names:
            found = family.rows_by_glyph(name)
            if by_glyph := {ids[glyph]: rows for glyph, rows in found.items() if glyph in ids}:
                values = self._in_font(font, self.members, np.hstack(list(by_glyph.values())))
                places = zip(by_glyph, values[0::3], values[1::3], values[2::3], strict=True)
                anchors[name] = {
                    glyph: Anchor(x, y, weight / FULL_WEIGHT) for glyph, x, y, weight in places
                }
        return anchors

    def _kerning(
        self, font: CompiledFont, ids: Mapping[str, int]
    ) -> tuple[Kerning | None, list[str]]:
        """Return the pairs, unless all are 0; and warnings."""
        members = [self.base, *filter(self._is_kerned, self.members)]
        masters = [member.source.positioning.kerning for member in members]
        notices = missing_glyph_notices(masters, self.base.source.unfiltered)
        glyph_pairs, class_pairs, rows = join_kerning(masters, ids)
        values = self._in_font(font, members, rows) if rows.any() else []
        if not any(values):
            return None, notices
        of_classes = zip(class_pairs, values[len(glyph_pairs) :], strict=True)
        kerning = Kerning(
            dict(zip(glyph_pairs, values, strict=False)),
            {pair: value for pair, value in of_classes if value},
        )
        return kerning, notices

    def _is_kerned(self, member: Member) -> bool:
        """Say whether a member besides the default one takes part. A sparse UFO needs pairs."""
        if member is self.base or member.is_layer:
            return False
        return bool(member.source.positioning.kerning.pairs) or not member.is_sparse(self.base)

    def _in_font(
        self, font: CompiledFont, members: Sequence[Member], rows: OptionalInts
    ) -> list[Varying]:
        """Return the font's value for each column. There is a row for each of the `members`."""
        locations = [member.location for member in members]
        defaults = interpolate(locations, rows, self.place.location if self.place else {})
        deltas: list[dict[Region, float]] = [{} for _ in defaults]
        if font.variations and self.place:
            by_region = self.place.deltas(font.variations.space, locations, rows).by_region
            for region, (columns, values) in by_region.items():
                for column, delta in zip(columns.tolist(), values.tolist(), strict=True):
                    deltas[column][region] = delta
        return list(map(Varying, defaults.tolist(), deltas))
