"""Plan a fix: take what a source has settled, and resolve the other glyphs from the font."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..compiled.faces import CompiledFont
from ..model.arrays import Mask
from ..model.em_box import BaseAxes, EmBox, LineMetrics
from ..model.face import Face
from ..model.metrics import PartialMetrics, Provenance, ResolvedMetrics, SourceValues
from ..model.variations import VerticalDeltas
from ..model.varying import VaryingCell, varying_cell
from ..options import Options
from ..rules.defaults import neighbours_box, proportional_forms
from ..rules.diagnosis import Diagnosis
from ..rules.em_box import choose_em_box, em_box_notices, first_base, with_stored_cell
from ..rules.precedence import resolve_metrics
from ..rules.rebasing import requested_rebasing
from ..rules.variable_fonts import following_a_width, require_right_everywhere
from .new_deltas import following_gpos, new_deltas, with_source_deltas

if TYPE_CHECKING:
    from ..model.positioning import SourcePositioning


def _no_overrides(font: CompiledFont) -> PartialMetrics:
    return PartialMetrics.blank(len(font.face.glyphs))


class Fitting(NamedTuple):
    """The glyphs whose cells were fitted to their ink, and the gap between two letters."""

    glyphs: Mask
    gap: int


@dataclass(frozen=True, eq=False)
class Plan:
    """The metrics that a face will get."""

    diagnosis: Diagnosis  # the face as it was
    metrics: ResolvedMetrics
    keep_rounding: bool = False  # a stored value stays if it differs only by rounding
    unmatched: tuple[str, ...] = ()
    deltas: VerticalDeltas | None = None  # if a variable font gets new ones
    source_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    overrides_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    source_names: Sequence[str | None] = ()  # of each glyph, if the font comes with its source
    positioning: "SourcePositioning | None" = None  # that source's vertical kerning and anchors
    # It reads the overrides for the forms that are yet to be made, from the font that has them.
    new_forms_overrides: Callable[[CompiledFont], PartialMetrics] = _no_overrides
    fitting: Fitting | None = None

    @property
    def final_deltas(self) -> VerticalDeltas | None:
        """How the cells are going to vary: by the new deltas, or by the font's own."""
        variations = self.diagnosis.face.variations
        return self.deltas or (variations.vertical if variations else None)

    def cell_of(self, glyph: int) -> VaryingCell:
        """Return the cell that a glyph is going to have, at all locations."""
        return varying_cell(self.metrics.cell_of(glyph), self.final_deltas, glyph)


Planner: TypeAlias = Callable[[CompiledFont], Plan]


def plan_fix(
    face: Face,
    options: Options,
    overridden: PartialMetrics,
    overrides_base: BaseAxes,
    source: SourceValues | None = None,
) -> Plan:
    """Choose the em-box, and every glyph's advance and origin.

    `overridden` and `overrides_base` are the values in the user's overrides file.
    """
    lines = face.line_metrics
    if source:
        em_box = source.metrics.em_box
    else:
        lines = replace(lines, base=first_base(overrides_base, lines.base))
        em_box = _choose_em_box(face, lines, options)
    diagnosis = Diagnosis(face, em_box)
    metrics = _choose_cells(diagnosis, lines, options, overridden, source)
    if not source:
        metrics = replace(metrics, notices=metrics.notices + em_box_notices(em_box))
    metrics, deltas = _choose_deltas(diagnosis, metrics, options, source)
    unmatched = np.flatnonzero(source.unmatched).tolist() if source else []
    return Plan(
        diagnosis,
        metrics,
        keep_rounding=not (source or options.reset),
        unmatched=tuple(map(face.glyphs.name_of, unmatched)),
        deltas=deltas,
        source_base=source.base if source else BaseAxes({}, {}),
        overrides_base=overrides_base,
        source_names=source.names if source else (),
        positioning=source.positioning if source else None,
    )


def _choose_em_box(face: Face, lines: LineMetrics, options: Options) -> EmBox:
    em_box = choose_em_box(lines, face.glyphs, face.letter_ink, options.em_box)
    if not options.reset:
        em_box = with_stored_cell(em_box, face)
    if options.rebase and em_box.letters_cell == lines.fallback:  # the letters will leave it
        em_box = replace(em_box, letters_cell=None)
    return em_box


def _choose_cells(
    diagnosis: Diagnosis,
    lines: LineMetrics,
    options: Options,
    overridden: PartialMetrics,
    source: SourceValues | None,
) -> ResolvedMetrics:
    """Take each value from the overrides, the source or the font, or else give it a default."""
    glyphs, stored, box = diagnosis.face.glyphs, diagnosis.trusted, diagnosis.em_box
    if options.reset:
        version = {name: value for name, value in stored.header.items() if name == "version"}
        dropped = np.ones(len(glyphs), bool)
        if options.makes_forms:  # it would not make these again, so they keep their cells
            dropped &= ~proportional_forms(glyphs, stored)
        stored = replace(stored.without(dropped), header=version)
    if source:  # a glyph without values joins the source's letters
        box = neighbours_box(glyphs, box, source.metrics.values.without(~source.settled))
        stored = stored.without(source.settled)
    candidates = {Provenance.OVERRIDES: overridden, Provenance.FONT: stored}
    rebasing = requested_rebasing(lines, options)
    metrics = resolve_metrics(glyphs, box, candidates, rebasing, options=options)
    if source:
        metrics = replace(metrics, em_box=diagnosis.em_box).keeping(source.metrics, source.settled)
    return metrics


def _choose_deltas(
    diagnosis: Diagnosis, metrics: ResolvedMetrics, options: Options, source: SourceValues | None
) -> tuple[ResolvedMetrics, VerticalDeltas | None]:
    """Return the final metrics, with the new deltas if the face is variable and needs any."""
    face = diagnosis.face
    zero_advances = diagnosis.zero_at_a_master & (metrics.advance_from >= Provenance.FONT)
    following = following_a_width(face, metrics, options)
    if source and source.is_right_everywhere:
        zero_advances &= ~source.settled
        following &= ~source.settled
    else:
        notices = require_right_everywhere(face, metrics, options, zero_advances=zero_advances)
        metrics = replace(metrics, notices=metrics.notices + notices)
    deltas = new_deltas(face, metrics, zero_advances, following, options)
    if source and source.deltas:
        deltas = with_source_deltas(face, metrics, deltas, source)
    return following_gpos(face, metrics, deltas)
