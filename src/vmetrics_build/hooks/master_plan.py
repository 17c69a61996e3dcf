"""Plan a compiled font's metrics from the master that it was compiled from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..checks.diagnosis import Diagnosis
from ..compiled.faces import CompiledFont
from ..model.metrics import Provenance
from ..pipeline.plan import Plan
from .master import Master


def plan_from_master(
    font: CompiledFont, master: Master, source_names: Sequence[str | None]
) -> Plan:
    """Give each glyph its master's values. `source_names` has its name in the master."""
    metrics = master.metrics
    rows, known = master.rows_of(source_names)
    diagnosis = Diagnosis(font.face, metrics.em_box)
    own = diagnosis.repaired  # for glyphs added since, such as ttfautohint's
    return Plan(
        diagnosis,
        replace(
            metrics,
            advance=np.where(known, metrics.advance[rows], own.advance),
            origin=np.where(known, metrics.origin[rows], own.origin),
            advance_from=np.where(known, metrics.advance_from[rows], own.advance_from),
            origin_from=np.where(known, metrics.origin_from[rows], own.origin_from),
            # A variable font's `public.fontInfo` may have changed vhea since; overrides win still.
            header={**own.header, **_overridden(master)},
        ),
    )


def _overridden(master: Master) -> dict[str, int]:
    overrides = master.candidates.get(Provenance.OVERRIDES)
    return dict(overrides.header) if overrides else {}
