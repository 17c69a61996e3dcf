"""Plan a compiled font's metrics from the master that it was compiled from."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..compiled.faces import CompiledFont
from ..pipeline.plan import Plan
from ..rules.diagnosis import Diagnosis
from ..sources.features.blocks import VerticalFeatures
from ..sources.master import Master, SourceSettings


def plan_from_master(
    font: CompiledFont, master: Master, source_names: Sequence[str | None], settings: SourceSettings
) -> Plan:
    """Give each glyph its master's values. `source_names` has its name in the master."""
    metrics = master.metrics
    rows, known = master.rows_of(source_names)
    diagnosis = Diagnosis(font.face, metrics.em_box)
    own = diagnosis.repaired  # for glyphs added since, such as ttfautohint's
    overrides = settings.overrides or VerticalFeatures()
    return Plan(
        diagnosis,
        replace(
            metrics,
            advance=np.where(known, metrics.advance[rows], own.advance),
            origin=np.where(known, metrics.origin[rows], own.origin),
            advance_from=np.where(known, metrics.advance_from[rows], own.advance_from),
            origin_from=np.where(known, metrics.origin_from[rows], own.origin_from),
            # A variable font's `public.fontInfo` may have changed vhea since; overrides win still.
            header={**own.header, **overrides.header},
            notices=(*metrics.notices, *overrides.notices),
            centred=None,
        ),
        overrides_base=overrides.base,
    )
