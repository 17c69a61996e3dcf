"""Take every glyph's advance and origin from the first provenance that has one."""

import numpy as np

from ..model.arrays import is_set
from ..model.em_box import EmBox
from ..model.glyphs import Glyphs
from ..model.metrics import MetricsByProvenance, Provenance, ResolvedMetrics
from .defaults import default_values, default_vhea_fields
from .rebasing import rebase


def resolve_metrics(
    glyphs: Glyphs,
    em_box: EmBox,
    candidates: MetricsByProvenance,
    rebase_from: tuple[int, int] | None = None,
) -> ResolvedMetrics:
    """Return every glyph's final values.

    `rebase_from` is the ascender and descender that a compiler filled in. If it is given, glyphs
    are moved from those to the em-box.
    """
    advance, origin = default_values(glyphs, em_box)
    advance_from = np.full(len(glyphs), int(Provenance.DEFAULT))
    origin_from = advance_from.copy()
    header = default_vhea_fields(em_box)
    moved_advance = np.zeros(len(glyphs), bool)
    moved_origin = moved_advance.copy()

    for provenance in sorted(candidates, reverse=True):
        offered = values = candidates[provenance]
        # Nothing fills a feature file in by default, so its values are always deliberate.
        if rebase_from and provenance >= Provenance.SOURCE:
            values = rebase(offered, em_box, *rebase_from)
        for result, came_from, moved, taken, before in (
            (advance, advance_from, moved_advance, values.advance, offered.advance),
            (origin, origin_from, moved_origin, values.origin, offered.origin),
        ):
            known = is_set(taken)
            np.copyto(result, taken, where=known, casting="unsafe")
            np.copyto(came_from, int(provenance), where=known)
            np.copyto(moved, taken != before, where=known)
        header.update(values.header)

    rebased = int((moved_advance | moved_origin).sum())
    return ResolvedMetrics(em_box, advance, origin, advance_from, origin_from, header, rebased)
