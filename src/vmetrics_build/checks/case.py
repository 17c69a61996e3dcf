"""One face under examination: which stored values can be trusted, and what replaces the rest."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..face import Face
from ..findings import Affected, FieldDetail, Finding, Pair
from ..model import EmBox, Ints, Mask, Metrics, Partial, Provenance, Values, is_set
from ..options import VHEA_VERSIONS
from ..resolve import default_values, resolve
from .codes import ERRORS


@dataclass(frozen=True)
class Case:
    face: Face
    em_box: EmBox

    @cached_property
    def defaults(self) -> tuple[Ints, Ints]:
        return default_values(self.face.glyphs, self.em_box)

    @cached_property
    def zero_advance(self) -> Mask:
        """Unencoded glyphs may stand still on purpose, unless encoded ones do too."""
        zero: Mask = (self.face.stored.values.advance == 0) & (self.defaults[0] > 0)
        return zero & (zero & self.face.glyphs.roles.spacing_character).any()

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
    def trusted(self) -> Values:
        """The stored values, less those that an error finding rejects."""
        stored = self.face.stored.values
        header = dict(stored.header)
        if header.get("version") not in VHEA_VERSIONS.values():
            header.pop("version", None)
        if header.get("caret_rise") == header.get("caret_run") == 0:
            del header["caret_rise"], header["caret_run"]
        return Values(
            np.where(self.zero_advance, np.nan, stored.advance),
            np.where(self._filled_in | self.misplaced.any(), np.nan, stored.origin),
            header,
        )

    @cached_property
    def repaired(self) -> Metrics:
        """What `fix` would write, given no options."""
        return resolve(self.face.glyphs, self.em_box, {Provenance.FONT: self.trusted})

    @cached_property
    def _filled_in(self) -> Mask:
        """Origins that came with a zero advance: a compiler's fallback, or a record of zeros."""
        stored = self.face.stored
        fallback = stored.values.origin == self.face.lines.ascender
        zeros = (stored.bearing == 0) & (stored.values.origin == self.face.glyphs.bounds.y_max)
        everything = self.zero_advance.any() and bool(zeros.all())
        filled_in: Mask = (self.zero_advance & (fallback | zeros)) | everything
        return filled_in

    def outside_cell(self, advance: Partial | Ints, origin: Partial | Ints) -> Mask:
        bounds = self.face.glyphs.bounds
        depth = origin - bounds.y_centre
        outside: Mask = bounds.inked & (advance > 0) & ((depth < 0) | (depth > advance))
        return outside

    def affected(
        self, which: Mask | Ints, stored: Pair | None = None, right: Pair | None = None
    ) -> Affected:
        values = self.face.stored.values
        return Affected(
            np.flatnonzero(which) if which.dtype == bool else which.astype(np.int64),
            self.face.glyphs,
            stored or (values.advance, values.origin),
            right or (self.repaired.advance, self.repaired.origin),
        )


def finding(
    code: str,
    message: str,
    effect: str,
    *,
    fix_options: str | None = "",
    advice: str = "",
    fields: list[FieldDetail] | None = None,
    glyphs: Affected | tuple[()] = (),
) -> Finding:
    level = "error" if code in ERRORS else "warning"
    return Finding(code, level, message, effect, fix_options, advice, tuple(fields or ()), glyphs)
