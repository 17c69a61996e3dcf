"""Plan a fix: collect the values that exist for a compiled face, and resolve them."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..model.arrays import Mask
from ..model.em_box import BaseAxes
from ..model.face import Face
from ..model.metrics import MetricsByProvenance, Provenance, ResolvedMetrics
from ..model.variations import VerticalDeltas
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..rules.em_box import choose_em_box, em_box_notices, first_base
from ..rules.precedence import resolve_metrics
from ..rules.rebasing import Rebasing
from ..rules.variable_fonts import require_right_everywhere
from .new_deltas import deltas_from_family, new_deltas

if TYPE_CHECKING:
    from ..sources.family.source import FamilyValues


@dataclass(frozen=True, eq=False)
class ExternalMetrics:
    """The values from an overrides file and from a source, by the face's glyph IDs."""

    candidates: MetricsByProvenance = field(default_factory=dict)
    in_source: Mask | None = None
    source_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    overrides_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    notices: tuple[str, ...] = ()
    is_donor: bool = False  # the source is a compiled font, and the other glyphs join its letters
    family: "FamilyValues | None" = None  # if the source is a family, which has resolved its values


@dataclass(frozen=True, eq=False)
class Plan:
    """The metrics that a face will get."""

    diagnosis: Diagnosis  # the face as it was
    metrics: ResolvedMetrics
    keep_rounding: bool = False
    unmatched: tuple[str, ...] = ()
    deltas: VerticalDeltas | None = None  # if a variable font gets new ones
    source_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    overrides_base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))


def plan_fix(face: Face, options: Options, external: ExternalMetrics) -> Plan:
    """Choose the em-box, and every glyph's advance and origin."""
    lines = face.line_metrics
    lines = replace(
        lines, base=first_base(external.overrides_base, lines.base, external.source_base)
    )
    family = external.family
    em_box = family.em_box if family else choose_em_box(lines, face.letter_ink, options.em_box)
    diagnosis = Diagnosis(face, em_box)

    stored, unmatched = diagnosis.trusted, []
    if external.in_source is not None:
        stored = stored.without(external.in_source | external.is_donor)
        unmatched = np.flatnonzero(~external.in_source).tolist()
    if options.reset:
        version = {name: value for name, value in stored.header.items() if name == "version"}
        stored = replace(stored.without(np.ones(len(face.glyphs), bool)), header=version)

    metrics = resolve_metrics(
        face.glyphs,
        diagnosis.em_box,
        {**external.candidates, Provenance.FONT: stored},
        Rebasing(lines.fallback, lines.units_per_em) if options.rebase and not family else None,
        center_latin=options.center_latin and not family,
        reset_header=options.reset_header,
        neighbours=Provenance.SOURCE if external.is_donor else Provenance.FONT,
    )
    notices = (*external.notices, *metrics.notices)
    if family:
        deltas = family.deltas and deltas_from_family(face, metrics, family.deltas)
        metrics = metrics.with_source_provenance(*family.provenance)
    else:
        zero_advances = diagnosis.zero_at_a_master & (metrics.advance_from >= Provenance.FONT)
        notices += em_box_notices(em_box) + require_right_everywhere(
            face,
            metrics,
            options,
            source_is_one_master=not external.is_donor,
            zero_advances=zero_advances,
        )
        deltas = new_deltas(face, metrics, zero_advances)
    return Plan(
        diagnosis,
        replace(metrics, notices=notices),
        keep_rounding=external.in_source is None and not options.reset,
        unmatched=tuple(map(face.glyphs.name_of, unmatched)),
        deltas=deltas,
        source_base=external.source_base,
        overrides_base=external.overrides_base,
    )
