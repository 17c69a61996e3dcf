"""Plan a fix: collect the values that exist for a compiled face, and resolve them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..checks.diagnosis import Diagnosis
from ..model.arrays import Mask
from ..model.em_box import BaseAxes
from ..model.face import Face
from ..model.metrics import MetricsByProvenance, Provenance, ResolvedMetrics
from ..options import Options
from ..rules.em_box import Baselines, choose_baselines, choose_em_box
from ..rules.precedence import resolve_metrics
from ..rules.variable_fonts import require_right_everywhere


@dataclass(frozen=True, eq=False)
class ExternalMetrics:
    """The values from an overrides file and from a source, by the face's glyph IDs."""

    candidates: MetricsByProvenance = field(default_factory=dict)
    in_source: Mask | None = None
    base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Plan:
    """The metrics that a face will get."""

    diagnosis: Diagnosis  # the face as it was
    metrics: ResolvedMetrics
    keep_rounding: bool = False
    unmatched: tuple[str, ...] = ()


def plan_fix(face: Face, options: Options, external: ExternalMetrics) -> Plan:
    """Choose the em-box, and every glyph's advance and origin."""
    lines = face.line_metrics
    if all(choose_baselines(axis) == Baselines() for axis in lines.base):
        lines = replace(lines, base=external.base)
    diagnosis = Diagnosis(face, choose_em_box(lines, face.glyphs, options.em_box))

    stored, unmatched = diagnosis.trusted, []
    if external.in_source is not None:
        stored = stored.without(external.in_source)
        unmatched = np.flatnonzero(~external.in_source).tolist()
    if options.reset:
        version = {name: value for name, value in stored.header.items() if name == "version"}
        stored = replace(stored.without(np.ones(len(face.glyphs), bool)), header=version)

    fallback = (lines.ascender, lines.descender) if options.rebase else None
    candidates = {**external.candidates, Provenance.FONT: stored}
    metrics = resolve_metrics(face.glyphs, diagnosis.em_box, candidates, fallback)
    notices = require_right_everywhere(face, metrics, options)
    return Plan(
        diagnosis,
        replace(metrics, notices=external.notices + notices),
        keep_rounding=external.in_source is None and not options.reset,
        unmatched=tuple(map(face.glyphs.name_of, unmatched)),
    )
