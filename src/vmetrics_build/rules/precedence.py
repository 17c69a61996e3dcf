"""Take every glyph's advance and origin from the first provenance that has one."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..model.arrays import Mask, is_set
from ..model.em_box import EmBox
from ..model.glyphs import Glyphs
from ..model.letter_ink import cells_hold, sticks_out
from ..model.metrics import MetricsByProvenance, PartialMetrics, Provenance, ResolvedMetrics
from ..options import Options
from .defaults import (
    centring_origins,
    default_values,
    default_vhea_fields,
    neighbours_box,
    ordinary_glyphs,
)
from .latin import full_width_latin
from .rebasing import Rebasing, rebase


def resolve_metrics(
    glyphs: Glyphs,
    em_box: EmBox,
    candidates: MetricsByProvenance,
    rebasing: Rebasing | None = None,
    *,
    options: Options | None = None,
    neighbours: Provenance = Provenance.FONT,
) -> ResolvedMetrics:
    """Return every glyph's final values.

    Args:
        glyphs: The glyphs of the font or the source.
        em_box: The box that the defaults are derived from.
        candidates: The values that each provenance offers.
        rebasing: If it is given, glyphs are moved from a compiler's fallback to the em-box.
        options: Of these, `center_latin` and `reset_header` count here.
        neighbours: The provenance whose letters a glyph without values joins.
    """
    options = options or Options()
    if options.reset_header:
        candidates = {
            provenance: values
            if provenance == Provenance.OVERRIDES
            else replace(values, header=without_column(values.header))
            for provenance, values in candidates.items()
        }
    plain = _take_first(glyphs, em_box, candidates, neighbours)
    if options.center_latin:
        # A compiled font stores an origin for every glyph. The usual origin is no glyph's own.
        plain = _centre_latin(glyphs, plain, candidates, neighbours)
    if rebasing is None:
        return plain
    # Nothing fills a feature file in by default, so its values are always deliberate.
    moved = {
        provenance: rebase(values, em_box, rebasing, glyphs)
        for provenance, values in candidates.items()
        if provenance >= Provenance.SOURCE
    }
    candidates = {**candidates, **moved}
    rebased = _take_first(glyphs, em_box, candidates, neighbours)
    if options.center_latin:
        # Unless a source tells its own values apart, it too has an origin for every glyph.
        filled_in = neighbours if rebasing.own else min(moved)
        rebased = _centre_latin(glyphs, rebased, candidates, filled_in)
    changed = ((plain.advance != rebased.advance) & (plain.advance_from != Provenance.DEFAULT)) | (
        (plain.origin != rebased.origin) & (plain.origin_from != Provenance.DEFAULT)
    )
    if _does_harm(glyphs, plain, rebased, changed, rebasing):
        notice = (
            f"nothing was rebased, because the em-box {em_box.top}/{em_box.bottom} would give "
            "the letters cells that do not hold them"
        )
        return replace(plain, notices=(notice,))
    return replace(rebased, rebased=int(changed.sum()))


def without_column(header: Mapping[str, int]) -> dict[str, int]:
    """Return the fields of vhea that `--reset-header` keeps."""
    return {name: value for name, value in header.items() if name in ("version", "line_gap")}


def _take_first(
    glyphs: Glyphs, em_box: EmBox, candidates: MetricsByProvenance, neighbours: Provenance
) -> ResolvedMetrics:
    if any(map(has_every_value, candidates.values())):  # so no default would be taken
        advance, origin = np.zeros(len(glyphs), np.int64), np.zeros(len(glyphs), np.int64)
    else:
        advance, origin = default_values(glyphs, _cell(glyphs, em_box, candidates.get(neighbours)))
    advance_from = np.full(len(glyphs), int(Provenance.DEFAULT))
    origin_from = advance_from.copy()
    header = default_vhea_fields(em_box)

    for provenance in sorted(candidates, reverse=True):
        values = candidates[provenance]
        for result, came_from, offered in (
            (advance, advance_from, values.advance),
            (origin, origin_from, values.origin),
        ):
            known = is_set(offered)
            np.copyto(result, offered, where=known, casting="unsafe")
            np.copyto(came_from, int(provenance), where=known)
        header.update(values.header)
    return ResolvedMetrics(em_box, advance, origin, advance_from, origin_from, header)


def has_every_value(values: PartialMetrics) -> bool:
    """Say whether every glyph has both an advance and an origin."""
    return bool(is_set(values.advance).all() and is_set(values.origin).all())


def _cell(glyphs: Glyphs, em_box: EmBox, values: PartialMetrics | None) -> EmBox:
    return neighbours_box(glyphs, em_box, values) if values else em_box


def _centre_latin(
    glyphs: Glyphs, metrics: ResolvedMetrics, candidates: MetricsByProvenance, filled_in: Provenance
) -> ResolvedMetrics:
    """Centre the Latin glyphs that have a default origin, or the usual one of `filled_in`."""
    top = _cell(glyphs, metrics.em_box, candidates.get(filled_in)).top
    usual = (metrics.origin_from == Provenance.DEFAULT) | (
        (metrics.origin_from == filled_in) & (metrics.origin == top)
    )
    centred = full_width_latin(glyphs, metrics.em_box) & usual
    origin = centring_origins(glyphs.bounds, np.arange(len(glyphs)), metrics.advance)
    return replace(
        metrics,
        origin=np.where(centred, origin, metrics.origin),
        origin_from=np.where(centred, Provenance.DEFAULT, metrics.origin_from),
        centred=centred,
    )


def _does_harm(
    glyphs: Glyphs,
    plain: ResolvedMetrics,
    rebased: ResolvedMetrics,
    changed: Mask,
    rebasing: Rebasing,
) -> bool:
    """Say whether the letters that move would not be held by their new cells."""
    bounds, em = glyphs.bounds, rebasing.units_per_em
    judged = changed & glyphs.letters
    if rebasing.own is not None:  # nobody asked for this, so it must harm no other font either
        fitted = ~sticks_out(bounds.y_min, bounds.y_max, plain.advance, plain.origin, em)
        judged |= changed & ordinary_glyphs(glyphs) & fitted & (bounds.height <= plain.advance)
        if rebased.em_box.basis == "option":  # the user has chosen the defaults
            judged &= rebasing.own.advance | rebasing.own.origin
    judged &= rebased.advance > 0  # a glyph without a cell cannot leave it
    ink = bounds.y_min[judged], bounds.y_max[judged]
    return not cells_hold(*ink, rebased.advance[judged], rebased.origin[judged], em)
