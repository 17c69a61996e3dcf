"""Carry metrics that were settled in the source over to the compiled font."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..binary.faces import FontFace
from ..checks.case import Case
from ..decide import Decision
from ..model import Provenance
from .master import Master


def carry_over(font: FontFace, master: Master, source_names: Sequence[str | None]) -> Decision:
    """`source_names` has each compiled glyph's name in the master."""
    metrics = master.metrics
    rows, known = master.rows_of(source_names)
    case = Case(font.face, metrics.em_box)
    own = case.repaired  # for glyphs added since, such as ttfautohint's
    return Decision(
        case,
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
    overrides = master.layers.get(Provenance.OVERRIDES)
    return dict(overrides.header) if overrides else {}
