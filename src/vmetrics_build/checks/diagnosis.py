"""Decide which of a face's stored values can be trusted, and what replaces the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..findings import AdvancesAndOrigins, Affected
from ..model.arrays import Ints, Mask, OptionalInts, is_set
from ..model.em_box import EmBox, RequestedEmBox
from ..model.face import Face
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics
from ..options import VHEA_VERSIONS
from ..rules.defaults import default_values
from ..rules.em_box import choose_em_box
from ..rules.precedence import resolve_metrics


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A face and its em-box, with the judgements that `check` and `fix` share."""

    face: Face
    em_box: EmBox

    @cached_property
    def defaults(self) -> tuple[Ints, Ints]:
        """Every glyph's default advance and origin."""
        return default_values(self.face.glyphs, self.em_box)

    @cached_property
    def zero_advance(self) -> Mask:
        """The glyphs whose advance of 0 is a fault.

        An unencoded glyph may have it on purpose, so it counts only if an encoded one has it too.
        """
        glyphs = self.face.glyphs
        zero: Mask = (
            (self.face.stored.values.advance == 0) & (self.defaults[0] > 0) & glyphs.spacing
        )
        return zero & (zero & glyphs.classes.spacing_character).any()

    @cached_property
    def runs_backwards(self) -> Mask:
        """The glyphs that store advance 0, although GPOS `vert` takes advance off them."""
        taken = self.face.glyphs.classes.vert_reduction
        backwards: Mask = (self.face.stored.values.advance == 0) & (taken > 0)
        return backwards

    @cached_property
    def misplaced(self) -> Mask:
        """The glyphs outside their cells, if they are most and the defaults would do better."""
        # Judged with the other repairs made, or making them could tip the count afterwards.
        stored, (advance, origin) = self.face.stored.values, self.defaults
        advance = np.where(is_set(stored.advance) & ~self.zero_advance, stored.advance, advance)
        origin = np.where(is_set(stored.origin) & ~self._filled_in, stored.origin, origin)
        most = (self.face.glyphs.bounds.inked & (advance > 0)).sum() / 2
        outside = self.outside_cell(advance, origin)
        if outside.sum() > most >= self.outside_cell(advance, self.defaults[1]).sum():
            return outside
        return np.zeros(len(outside), bool)

    @cached_property
    def trusted(self) -> PartialMetrics:
        """The stored values, less those that an error finding rejects."""
        stored = self.face.stored.values
        header = dict(stored.header)
        if header.get("version") not in VHEA_VERSIONS.values():
            header.pop("version", None)
        if header.get("caret_slope_rise") == header.get("caret_slope_run") == 0:
            del header["caret_slope_rise"], header["caret_slope_run"]
        return PartialMetrics(
            np.where(self.zero_advance | self.runs_backwards, np.nan, stored.advance),
            np.where(self._filled_in | self.misplaced.any(), np.nan, stored.origin),
            header,
        )

    @cached_property
    def repaired(self) -> ResolvedMetrics:
        """What `fix` would write, given no options."""
        return resolve_metrics(self.face.glyphs, self.em_box, {Provenance.FONT: self.trusted})

    @cached_property
    def _filled_in(self) -> Mask:
        """Origins that came with a zero advance: a compiler's fallback, or a record of zeros."""
        stored = self.face.stored
        fallback = stored.values.origin == self.face.line_metrics.ascender
        zeros = (stored.top_side_bearing == 0) & (
            stored.values.origin == self.face.glyphs.bounds.y_max
        )
        everything = self.zero_advance.any() and bool(zeros.all())
        filled_in: Mask = (self.zero_advance & (fallback | zeros)) | everything
        return filled_in

    def outside_cell(self, advance: OptionalInts | Ints, origin: OptionalInts | Ints) -> Mask:
        """Return the glyphs whose ink is centred outside the cell that these values give."""
        bounds = self.face.glyphs.bounds
        depth = origin - bounds.y_centre
        outside: Mask = bounds.inked & (advance > 0) & ((depth < 0) | (depth > advance))
        return outside

    def affected(
        self,
        which: Mask | Ints,
        stored: AdvancesAndOrigins | None = None,
        right: AdvancesAndOrigins | None = None,
    ) -> Affected:
        """Describe glyphs for a finding: by default, as stored and as `fix` would write them."""
        values = self.face.stored.values
        return Affected(
            np.flatnonzero(which) if which.dtype == bool else which.astype(np.int64),
            self.face.glyphs,
            stored or (values.advance, values.origin),
            right or (self.repaired.advance, self.repaired.origin),
        )


def diagnose(face: Face, em_box: RequestedEmBox | None = None) -> Diagnosis:
    """Choose a face's em-box, unless the user gave one, and return its diagnosis."""
    return Diagnosis(face, choose_em_box(face.line_metrics, face.letter_ink, em_box))
