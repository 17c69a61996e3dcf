"""Decide which of a face's stored values can be trusted, and what replaces the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import Ints, Mask, OptionalInts, commonest, is_set
from ..model.em_box import Cell, EmBox, RequestedEmBox
from ..model.face import Face
from ..model.letter_ink import sticks_out
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics
from ..model.variations import Location
from ..options import VHEA_VERSIONS, Options
from .defaults import default_values
from .em_box import choose_em_box, with_stored_cell
from .fitted_cells import cells_follow_ink, is_fitted
from .precedence import has_every_value, resolve_metrics
from .variable_fonts import require_right_everywhere

_FILLS_CELL = 0.8  # of the advance
_CRAMPED = 1.25  # advances


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """A face and its em-box, with the judgements that `check` and `fix` share."""

    face: Face
    em_box: EmBox
    at_default: "Diagnosis | None" = None  # if this is a variable font at another location

    @cached_property
    def defaults(self) -> tuple[Ints, Ints]:
        """Every glyph's default advance and origin."""
        return default_values(self.face.glyphs, self.em_box)

    @cached_property
    def zero_advance(self) -> Mask:
        """The glyphs whose advance of 0 is a fault.

        A glyph that text does not reach may have advance 0 on purpose, so it counts only if an
        encoded glyph has that fault too. A mark that has a width and ink counts only if most
        glyphs have advance 0.
        """
        glyphs = self.face.glyphs
        zero: Mask = self.face.stored.values.advance == 0
        if _is_most(zero):
            zero &= (glyphs.width > 0) & (glyphs.bounds.inked | ~glyphs.classes.mark)
        else:
            zero &= glyphs.spacing
        if not zero.any():
            return zero
        default_advance, _ = self.defaults
        zero &= default_advance > 0  # the rotated form of a glyph without width has 0 by right
        if (zero & glyphs.classes.spacing_character).any():
            return zero
        return zero & glyphs.classes.vert_form & glyphs.in_column

    @cached_property
    def cramped(self) -> Mask:
        """The glyphs whose values were made for a smaller em, as the letters' advances show.

        In such a font, a glyph is spared only if its cell holds it and is no shorter than the
        em-box.
        """
        if self.at_default:
            return self.at_default.cramped
        glyphs, stored = self.face.glyphs, self.face.stored.values
        bounds, letters = glyphs.bounds, glyphs.letters & (stored.advance > 0)
        room = bounds.height[letters] / _CRAMPED
        is_cramped = len(room) > 1 and _is_most(room > stored.advance[letters])
        # Under an em-box that is as short, the defaults would be no repair.
        if not is_cramped or _is_most(room > self.em_box.height):
            return np.zeros(len(glyphs), bool)
        em = self.face.line_metrics.units_per_em
        outside = sticks_out(bounds.y_min, bounds.y_max, stored.advance, stored.origin, em)
        return np.asarray((stored.advance < self.em_box.height) | (outside & bounds.inked))

    @cached_property
    def runs_backwards(self) -> Mask:
        """The glyphs that store advance 0, although GPOS `vert` takes advance off them."""
        taken = self.face.glyphs.classes.vert_reduction
        backwards: Mask = (self.face.stored.values.advance == 0) & (taken > 0)
        return backwards

    @cached_property
    def overprinting_jamo(self) -> Mask:
        """The trailing jamo that store advance 0, and so print in the next syllable's cell."""
        glyphs, stored = self.face.glyphs, self.face.stored.values
        if not glyphs.trailing_jamo.any():
            return glyphs.trailing_jamo
        is_below_pen = stored.origin > glyphs.bounds.y_centre  # a low origin lifts the ink back
        return np.asarray(glyphs.trailing_jamo & (stored.advance == 0) & is_below_pen)

    @cached_property
    def misplaced(self) -> Mask:
        """The glyphs outside their cells, if they are most and the defaults would do better."""
        if not self.face.stored.sizes:
            return np.zeros(len(self.face.glyphs), bool)
        # Judged with the other repairs made, or making them could tip the count afterwards.
        stored = self.face.stored.values.without(self.cramped)
        advance, origin = stored.advance, stored.origin
        if not has_every_value(stored) or self.zero_advance.any():
            default_advance, default_origin = self.defaults
            advance = np.where(is_set(advance) & ~self.zero_advance, advance, default_advance)
            origin = np.where(is_set(origin) & ~self._filled_in, origin, default_origin)
        half = np.count_nonzero(self.face.glyphs.bounds.inked & (advance > 0)) / 2
        outside = self.outside_cell(advance, origin)
        if np.count_nonzero(outside) > half:
            _, default_origin = self.defaults
            if self.outside_cell(advance, default_origin).sum() <= half:
                return outside
        return np.zeros(len(outside), bool)

    @cached_property
    def zero_bearing(self) -> Mask:
        """The glyphs that a top side bearing of 0 has lifted from their place in the usual cell."""
        face, cell = self.face, self._shared_cell
        if cell is None:
            return np.zeros(len(face.glyphs), bool)
        bounds, stored = face.glyphs.bounds, face.stored.values
        lifted: Mask = (
            bounds.inked
            & (face.stored.top_side_bearing == 0)
            & (abs(stored.origin - bounds.y_max) <= face.bounds_tolerance)
            & (stored.advance == cell.advance)
            & (bounds.y_max < cell.origin)
            & (bounds.y_min >= cell.origin - cell.advance)
        )
        lifted[0] = False  # .notdef is no character
        # Ink that fills its cell has a bearing of 0 when it is centred, which may be deliberate.
        if not (lifted & (bounds.height < _FILLS_CELL * cell.advance)).any():
            return np.zeros(len(lifted), bool)
        return lifted & ~face.variations.vertical.origin.varying if face.variations else lifted

    @cached_property
    def zero_at_a_master(self) -> Mask:
        """The glyphs whose advance is 0 by mistake at a master, and whose repair needs deltas."""
        face = self.face
        if face.variations is None:
            return np.zeros(len(face.glyphs), bool)
        # One value would do for any other glyph. But a glyph without width is right to have 0.
        needs_deltas = face.variations.vertical.advance.varying
        is_rightly_zero = (face.stored.values.advance == 0) & (face.glyphs.width == 0)
        if is_rightly_zero.any():
            needs_deltas = needs_deltas | (is_rightly_zero & face.variations.width.varying)
        if not needs_deltas.any():
            return needs_deltas
        zero = self.zero_advance.copy()
        for location in face.variations.locations:
            zero |= Diagnosis(face.at(location, np.zeros(0, np.int64)), self.em_box).zero_advance
        return zero & needs_deltas

    @cached_property
    def at_locations(self) -> list[tuple[Location | None, "Diagnosis"]]:
        """The face at its default location, and then at each master and named instance."""
        face = self.face
        if face.variations is None or not face.stored.is_complete:
            return [(None, self)]
        advance, origin = face.variations.vertical
        varying = np.flatnonzero((advance.varying | origin.varying) & ~face.glyphs.letters)
        measured = np.concatenate((face.glyphs.classes.letter_sample.ids, varying))
        diagnoses: list[tuple[Location | None, Diagnosis]] = [(None, self)]
        for location in face.variations.locations:
            diagnoses.append((location, Diagnosis(face.at(location, measured), self.em_box, self)))
        return diagnoses

    @cached_property
    def _shared_cell(self) -> Cell | None:
        """The stored cell that most glyphs with ink have, if there is one and it is usable."""
        stored, inked = self.face.stored.values, self.face.glyphs.bounds.inked
        known = inked & (stored.advance > 0) & is_set(stored.origin) & ~self.cramped
        if not (known & (self.face.stored.top_side_bearing == 0)).any() or self.misplaced.any():
            return None  # only `zero_bearing` needs it
        advance, origin = stored.advance[known], stored.origin[known]
        cell = Cell(commonest(advance), commonest(origin))
        sharing = (advance == cell.advance) & (origin == cell.origin)
        return cell if _is_most(sharing) else None

    @cached_property
    def trusted(self) -> PartialMetrics:
        """The stored values, less those that an error finding rejects."""
        stored = self.face.stored.values
        header = dict(stored.header)
        if header.get("version") not in VHEA_VERSIONS.values():
            header.pop("version", None)
        if header.get("caret_slope_rise") == header.get("caret_slope_run") == 0:
            del header["caret_slope_rise"], header["caret_slope_run"]
        origin = np.where(self._filled_in | self.misplaced.any(), np.nan, stored.origin)
        if self._shared_cell:
            origin[self.zero_bearing] = self._shared_cell.origin
        advance = np.where(self.zero_advance | self.runs_backwards, np.nan, stored.advance)
        return PartialMetrics(advance, origin, header).without(
            self.cramped | self.overprinting_jamo
        )

    @cached_property
    def repaired(self) -> ResolvedMetrics:
        """What `fix` would write, given no options."""
        return resolve_metrics(self.face.glyphs, self.em_box, {Provenance.FONT: self.trusted})

    @cached_property
    def is_fitted(self) -> bool:
        """Whether the font stores the cells that `--fit-cells` gives."""
        face = self.face
        em = face.line_metrics.units_per_em
        return bool(face.stored.sizes) and is_fitted(face.glyphs, self.repaired, em)

    @cached_property
    def cells_follow_ink(self) -> bool:
        """Whether the font `is_fitted`, or has letters whose fitted cell is one em anyway."""
        face = self.face
        em = face.line_metrics.units_per_em
        return bool(face.stored.sizes) and cells_follow_ink(face.glyphs, self.repaired, em)

    @cached_property
    def letters_cell(self) -> Cell | None:
        """The commonest cell of the letters after `fix`, or None unless the font stores one."""
        if not self.face.stored.sizes or self.is_fitted:
            return None
        letters, repaired = self.face.glyphs.letters, self.repaired
        letters = letters & (
            np.minimum(repaired.advance_from, repaired.origin_from) == Provenance.FONT
        )
        if not letters.any():
            return None
        return Cell(commonest(repaired.advance[letters]), commonest(repaired.origin[letters]))

    def can_write(self, metrics: ResolvedMetrics, options: Options) -> bool:
        """Say whether `fix` can give the face these values. A variable font may need its source."""
        try:
            require_right_everywhere(
                self.face, metrics, options, zero_advances=self.zero_at_a_master
            )
        except VMetricsError:
            return False
        return True

    @cached_property
    def _filled_in(self) -> Mask:
        """Origins that came with a zero advance: a compiler's fallback, or a record of zeros."""
        if not self.zero_advance.any():
            return self.zero_advance
        stored = self.face.stored
        fallback = stored.values.origin == self.face.line_metrics.ascender
        zeros = (stored.top_side_bearing == 0) & (
            stored.values.origin == self.face.glyphs.bounds.y_max
        )
        no_advance = stored.values.advance == 0
        if zeros.all() or _is_most(zeros & no_advance):  # nobody designed this table
            return np.asarray(zeros | no_advance)
        return np.asarray(self.zero_advance & (fallback | zeros))

    def outside_cell(self, advance: OptionalInts | Ints, origin: OptionalInts | Ints) -> Mask:
        """Return the glyphs whose ink is centred outside the cell that these values give."""
        bounds = self.face.glyphs.bounds
        depth = origin - bounds.y_centre
        outside: Mask = bounds.inked & (advance > 0) & ((depth < 0) | (depth > advance))
        return outside


def _is_most(which: Mask) -> bool:
    return bool(2 * np.count_nonzero(which) > len(which))


def diagnose(face: Face, em_box: RequestedEmBox | None = None) -> Diagnosis:
    """Choose a face's em-box, unless the user gave one, and return its diagnosis."""
    chosen = choose_em_box(face.line_metrics, face.glyphs, face.letter_ink, em_box)
    return Diagnosis(face, with_stored_cell(chosen, face))
