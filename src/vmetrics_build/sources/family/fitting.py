"""`--fit-cells` before a source is compiled. The filter has no later chance to fit the cells."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ...model.glyphs import Glyphs
from ...model.metrics import PartialMetrics, ResolvedMetrics
from ...rules.fitted_cells import (
    NO_LETTERS,
    LetterSizes,
    fit_cells,
    fittable_glyphs,
    letter_sizes,
)
from ..master import Master, with_metrics
from ..ufo.geometry import measure_source, source_widths
from ..ufo.source import Drawing, Source
from .interpolation import MasterInterpolator, NormalLocation, interpolate

_HAS_SPACING = (
    "no cell was fitted before compiling, because the feature code has vertical spacing that was "
    "made for the old cells; run `vmetrics fix --fit-cells` afterwards"
)


def fit_masters(masters: Sequence[Master]) -> list[Master]:
    """Return the whole masters of a family with fitted cells, or else with a warning."""
    obstacle = _obstacle(masters)
    results = []
    for master in masters:
        if obstacle:
            metrics = replace(master.metrics, notices=(*master.metrics.notices, obstacle))
        else:
            metrics = _fitted(master, master.glyphs, master.metrics, _sizes(master))
        results.append(with_metrics(master, metrics))
    return results


def fit_sparse(
    source: Source,
    location: NormalLocation,
    own: PartialMetrics,
    masters: Sequence[tuple[NormalLocation, Master]],
) -> PartialMetrics:
    """Return the values of a sparse source's glyphs, with fitted cells for those that it draws.

    `own` has the values that the source sets itself. `masters` begins with the default master,
    and their cells are not fitted yet.
    """
    locations, whole = zip(*masters, strict=True)
    if _obstacle(whole):
        return own
    default, names = whole[0], list(source.glyphs)
    interpolator = MasterInterpolator(default)
    for master_location, master in masters:
        interpolator.add_master(master_location, master, master.metrics.values)
    interpolator.add(location, names, own)
    cells = interpolator.at(location, default.names)

    rows, is_drawn = default.rows_of(names)
    is_drawn &= np.isin(names, list(source.drawn_as(Drawing.CONTOURS)))
    drawn, width = list(compress(names, is_drawn)), default.glyphs.width.copy()
    width[rows[is_drawn]] = source_widths(source, drawn)
    bounds = default.glyphs.bounds.replacing(rows[is_drawn], measure_source(source, drawn))
    sizes = interpolate(locations, np.array([_sizes(master) for master in whole], float), location)
    glyphs = replace(default.glyphs, width=width, bounds=bounds)
    fitted = _fitted(default, glyphs, cells, LetterSizes(*map(int, sizes)))

    changes = fitted.differs_from(cells)[rows]
    new = fitted.take(rows).values.without(~is_drawn)  # a composite follows the whole masters
    advance = np.where(changes, new.advance, own.advance)
    return PartialMetrics(advance, np.where(changes, new.origin, own.origin))


def _obstacle(masters: Sequence[Master]) -> str | None:
    if not all(master.glyphs.letters.any() for master in masters):
        return NO_LETTERS
    return _HAS_SPACING if any(master.features.has_spacing for master in masters) else None


def _sizes(master: Master) -> LetterSizes:
    return letter_sizes(master.glyphs, master.lines.units_per_em)


def _fitted(
    master: Master, glyphs: Glyphs, cells: ResolvedMetrics, sizes: LetterSizes
) -> ResolvedMetrics:
    return fit_cells(glyphs, cells, master.lines, sizes, fittable_glyphs(master.glyphs, cells))
