"""Resolve one master's metrics: from its source alone, or with a font that was compiled from it."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from ..errors import naming
from ..model.arrays import NONE, Ints, Mask, is_set
from ..model.em_box import Cell, EmBox, LineMetrics
from ..model.glyphs import Glyphs
from ..model.letter_ink import LetterInk
from ..model.metrics import MetricsByProvenance, PartialMetrics, Provenance, ResolvedMetrics
from ..options import Options
from ..rules.defaults import usual_value
from ..rules.em_box import choose_em_box, em_box_notices, first_base
from ..rules.field_ranges import require_vertical_fit
from ..rules.precedence import resolve_metrics
from ..rules.rebasing import Rebasing, letters_own_the_span, requested_rebasing
from .features.blocks import VerticalFeatures
from .features.glyph_names import aliases, feature_values
from .glyphs.own_values import is_from_glyphs, with_own_values
from .ufo.geometry import source_glyphs, source_line_metrics
from .ufo.source import Source

logger = logging.getLogger("vmetrics_build")

_COLOR_LAYERS_KEY = "com.github.googlei18n.ufo2ft.colorLayers"


@dataclass(frozen=True)
class SourceSettings:
    """The options, and what only the caller knows about a source."""

    options: Options
    overrides: VerticalFeatures | None
    include_dir: str | None = None
    guessed_categories: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, str] = field(default_factory=dict)  # the designspace's own
    is_truetype: bool = False
    is_variable_cff: bool | None = None  # None if that is not known
    is_known_match: bool = False  # another slice of the compiled font has matched the source


@dataclass(frozen=True, eq=False)
class CompiledGlyphs:
    """A compiled font's glyphs, as they are in one master."""

    names: Sequence[str | None]  # in the source
    glyphs: Glyphs
    lines: LineMetrics
    ids: Mapping[str, int]  # by the font's own names
    overridden: PartialMetrics


@dataclass(frozen=True, eq=False)  # defcon compares what goes into a lib, and arrays refuse
class MasterInput:
    """All that one master says. Its arrays follow `names`."""

    source: Source
    features: VerticalFeatures  # with what it shares of the default master's
    names: Sequence[str | None]
    glyphs: Glyphs
    lines: LineMetrics
    candidates: MetricsByProvenance
    rebasing: Rebasing | None

    def rows_of(self, names: Sequence[str | None]) -> tuple[Ints, Mask]:
        """Return each glyph's row in the arrays, and whether it has one at all; if not, row 0."""
        rows = np.array([self._row.get(name, NONE) for name in names], np.int64)
        return rows.clip(0), rows != NONE

    @cached_property
    def _row(self) -> dict[str | None, int]:
        return {name: row for row, name in enumerate(self.names) if name is not None}

    @property
    def color_glyphs(self) -> Mask:
        """The glyphs that have colour layers, and no outline of their own."""
        layered = self.source.lib.get(_COLOR_LAYERS_KEY, {})
        has_layers: Mask = np.array([name in layered for name in self.names], bool)
        return has_layers & ~self.glyphs.bounds.inked


@dataclass(frozen=True, eq=False)
class Master(MasterInput):
    """One master with its final values."""

    metrics: ResolvedMetrics


def read_master(
    source: Source,
    settings: SourceSettings,
    default: MasterInput | None = None,
    compiled: CompiledGlyphs | None = None,
) -> MasterInput:
    """Read one master. If it has no features, it shares those of the `default` master."""
    options = settings.options
    source = with_own_values(source, options.rebase)
    features = source.features.completed_by(default.features) if default else source.features
    names = compiled.names if compiled else list(source.glyphs)
    ids = {**(compiled.ids if compiled else {}), **aliases(names, source.lib)}
    absent = {*source.unfiltered, *(default.source.unfiltered if default else ())}
    lines = master_lines(source, features, settings, compiled.lines if compiled else None)
    values, rebasing = read_glyph_values(source, names, lines, options)
    candidates = {
        Provenance.FEATURES: feature_values(features, ids, len(names), absent),
        Provenance.SOURCE: values,
    }
    if compiled:
        glyphs, candidates[Provenance.OVERRIDES] = compiled.glyphs, compiled.overridden
    else:
        candidates[Provenance.OVERRIDES] = feature_values(
            settings.overrides, ids, len(names), absent
        )
        categories = (
            settings.categories
            or source.lib.get("public.openTypeCategories")
            or settings.guessed_categories
        )
        marks = {name for name, category in categories.items() if category == "mark"}
        glyphs = source_glyphs(source, features.layout, marks)
    if glyphs.is_for_another_script and not options.rebase:
        rebasing = None
    return MasterInput(source, features, names, glyphs, lines, candidates, rebasing)


def resolve_master(
    read: MasterInput, options: Options, family_ink: LetterInk | None = None
) -> Master:
    """Choose a master's em-box, and then every glyph's advance and origin."""
    ink = read.glyphs.letter_ink if family_ink is None else family_ink
    em_box = choose_em_box(read.lines, read.glyphs, ink, options.em_box)
    rebasing, values = read.rebasing, read.candidates[Provenance.SOURCE]
    stays_on_span = False
    if rebasing and letters_own_the_span(values, em_box, rebasing, read.glyphs):
        stays_on_span = not options.rebase
        rebasing = None if stays_on_span else replace(rebasing, keeps_own_span=False)
        read = replace(read, rebasing=rebasing)
    metrics = resolve_metrics(
        read.glyphs,
        em_box,
        read.candidates,
        read.rebasing,
        options=options,
        neighbours=Provenance.SOURCE if stays_on_span else Provenance.FONT,
    )
    notices = (*read.source.notices, *em_box_notices(em_box), *metrics.notices)
    if stays_on_span:
        notices += (
            f"{read.source.label}: letters have the sTypo range as their own vertWidth, so all "
            f"glyphs keep that cell; --rebase would move them to the em-box "
            f"{em_box.top}/{em_box.bottom}",
        )
    elif not (read.rebasing or options.no_rebase) and _is_on_fallback(read, em_box):
        notices += (
            f"{read.source.label}: the letters have the cell that glyphsLib fills in, not the "
            f"em-box {em_box.top}/{em_box.bottom}; --rebase would move them to it",
        )
    return with_metrics(read, replace(metrics, notices=notices))


def _is_on_fallback(read: MasterInput, em_box: EmBox) -> bool:
    if not is_from_glyphs(read.source) or not read.glyphs.letters.any():
        return False
    noted = with_own_values(read.source, rebase=True).glyphs_master
    values = read.candidates[Provenance.SOURCE]
    cell = tuple(usual_value(read.glyphs, each) for each in (values.advance, values.origin))
    return noted is not None and Cell(em_box.height, em_box.top) != cell == noted.fallback


def with_metrics(read: MasterInput, metrics: ResolvedMetrics) -> Master:
    """Return the master with these values, if they fit their fields."""
    # Here, or fontTools would meet the value first and fail without naming the glyph.
    with naming(read.source.label):
        require_vertical_fit(read.glyphs, metrics)
    return Master(**{f.name: getattr(read, f.name) for f in fields(MasterInput)}, metrics=metrics)


def master_lines(
    source: Source,
    features: VerticalFeatures,
    settings: SourceSettings,
    compiled: LineMetrics | None = None,
) -> LineMetrics:
    """Return the lines that a master's em-box is chosen from."""
    lines = source_line_metrics(source, features, compiled)
    tables = (each.base for each in (settings.overrides, lines, compiled) if each)
    return replace(lines, base=first_base(*tables))


def read_glyph_values(
    source: Source, names: Sequence[str | None], lines: LineMetrics, options: Options
) -> tuple[PartialMetrics, Rebasing | None]:
    """Return the glyphs' heights and origins, and how to rebase them if that is wanted."""
    values, noted = source.values(names), source.glyphs_master
    if noted is None:
        return values, requested_rebasing(lines, options)
    drawn = source.unfiltered
    flags = [drawn[name].own if name and name in drawn else (False, False) for name in names]
    own_height, own_origin = np.array(flags, bool).reshape(-1, 2).T
    # In a UFO, a height of 0 is unset. In a Glyphs source, it is meant.
    advance = np.where(own_height & ~is_set(values.advance), 0, values.advance)
    if options.no_rebase:
        return replace(values, advance=advance), None
    header = {name: v for name, v in values.header.items() if name not in noted.filled_header}
    rebasing = Rebasing(noted.fallback, lines.units_per_em, (own_height, own_origin))
    return replace(values, advance=advance, header=header), rebasing
