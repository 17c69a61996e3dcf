"""Resolve one master's metrics from its source alone, before it is compiled."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace

import numpy as np
from fontTools.feaLib import ast
from fontTools.feaLib.error import IncludedFeaNotFound
from ufo2ft.featureCompiler import parseLayoutFeatures

from ..errors import VMetricsError, naming
from ..model.arrays import Mask, is_set
from ..model.em_box import LineMetrics
from ..model.glyphs import Glyphs
from ..model.letter_ink import LetterInk
from ..model.metrics import MetricsByProvenance, PartialMetrics, Provenance, ResolvedMetrics
from ..model.ufo import GlyphSet, Ufo
from ..options import Options
from ..rules.em_box import choose_em_box, em_box_notices, first_base
from ..rules.field_ranges import require_vertical_fit
from ..rules.precedence import resolve_metrics
from ..rules.rebasing import Rebasing
from .features.blocks import VerticalFeatures
from .features.glyph_names import aliases, feature_values
from .glyphs.own_values import glyphs_master, own_values
from .ufo.geometry import source_glyphs, source_line_metrics
from .ufo.source import Source, layer_glyphs, read_ufo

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
    skipped: frozenset[str] = frozenset()  # glyphs that are still there, but will not be exported
    is_truetype: bool = False
    is_variable_cff: bool | None = None  # None if that is not known


@dataclass(frozen=True, eq=False)  # defcon compares what goes into a lib, and arrays refuse
class MasterInput:
    """All that one master says. Its arrays follow `names`, not the compiled glyph order."""

    ufo: Ufo
    names: list[str]
    source: Source
    glyphs: Glyphs
    lines: LineMetrics
    candidates: MetricsByProvenance
    rebasing: Rebasing | None

    def rows_of(self, names: Sequence[str | None]) -> tuple[list[int], Mask]:
        """Return each glyph's row in the arrays, and whether it has one at all; if not, row 0."""
        index: dict[str | None, int] = {name: row for row, name in enumerate(self.names)}
        known = np.array([name in index for name in names], bool)
        return [index.get(name, 0) for name in names], known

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
    ufo: Ufo,
    glyph_set: GlyphSet,
    settings: SourceSettings,
    default: MasterInput | None = None,
    layer: str | None = None,
) -> MasterInput:
    """Read one master. If it has no features, it shares those of the `default` master."""
    source = read_source(ufo, glyph_set, settings)
    features = source.features
    layout_owner, layout_features = ufo, features
    if default:
        features = features.completed_by(default.source.features)
        if features.is_blank:
            layout_owner, layout_features = default.ufo, default.source.features
    names = list(glyph_set)
    ids = aliases(names, ufo.lib)
    absent = {*ufo.keys(), *(default.ufo.keys() if default else ())}
    candidates = {Provenance.FEATURES: feature_values(features, ids, len(names), absent)}
    if settings.overrides:
        overridden = feature_values(settings.overrides, ids, len(names), absent)
        candidates[Provenance.OVERRIDES] = overridden
    lines = master_lines(ufo, features, settings)
    values, rebasing = read_glyph_values(ufo, layer, source, names, lines, settings.options)
    candidates[Provenance.SOURCE] = values

    categories = (
        settings.categories
        or ufo.lib.get("public.openTypeCategories")
        or settings.guessed_categories
    )
    marks = [name for name, category in categories.items() if category == "mark"]
    chosen = rebasing.own[0] if rebasing and rebasing.own else is_set(values.advance)
    layout = None
    if layout_features.has_layout and not chosen.all():
        layout = _parse_layout(layout_owner, layout_features, settings)
    glyphs = source_glyphs(source, names, glyph_set, marks, layout)
    if rebasing and glyphs.is_for_another_script and not settings.options.rebase:
        rebasing = None
    return MasterInput(ufo, names, source, glyphs, lines, candidates, rebasing)


def resolve_master(
    read: MasterInput, options: Options, family_ink: LetterInk | None = None
) -> Master:
    """Choose a master's em-box, and then every glyph's advance and origin."""
    ink = read.glyphs.letter_ink if family_ink is None else family_ink
    em_box = choose_em_box(read.lines, ink, options.em_box)
    metrics = resolve_metrics(
        read.glyphs, em_box, read.candidates, read.rebasing, center_latin=options.center_latin
    )
    notices = (*read.source.notices, *em_box_notices(em_box), *metrics.notices)
    return with_metrics(read, replace(metrics, notices=notices))


def with_metrics(read: MasterInput, metrics: ResolvedMetrics) -> Master:
    """Return the master with these values, if they fit their fields."""
    # Here, or fontTools would meet the value first and fail without naming the glyph.
    with naming(read.source.label):
        require_vertical_fit(read.glyphs, metrics)
    return Master(**{**vars(read), "metrics": metrics})


def read_source(ufo: Ufo, glyph_set: GlyphSet, settings: SourceSettings) -> Source:
    """Read a UFO's vertical data, with a warning for each include that cannot be found."""
    # feaLib may know an include folder that we were not told of; if not, it stops the build.
    return read_ufo(ufo, glyph_set, settings.include_dir, logger.warning)


def master_lines(ufo: Ufo, features: VerticalFeatures, settings: SourceSettings) -> LineMetrics:
    """Return the lines that a master's em-box is chosen from."""
    lines = source_line_metrics(ufo.info, features)
    if settings.overrides:
        lines = replace(lines, base=first_base(settings.overrides.base, lines.base))
    noted = glyphs_master(ufo)
    return replace(lines, script_box=noted.script_box) if noted else lines


def read_glyph_values(
    ufo: Ufo,
    layer: str | None,
    source: Source,
    names: Sequence[str],
    lines: LineMetrics,
    options: Options,
) -> tuple[PartialMetrics, Rebasing | None]:
    """Return the glyphs' heights and origins, and how to rebase them if that is wanted."""
    values, noted = source.values(names), glyphs_master(ufo)
    if noted is None:
        return values, Rebasing(lines.fallback, lines.units_per_em) if options.rebase else None
    own = own_values(layer_glyphs(ufo, layer), names)
    # In a UFO, a height of 0 is unset. In a Glyphs source, it is meant.
    values = replace(values, advance=np.where(own[0] & ~is_set(values.advance), 0, values.advance))
    if options.no_rebase:
        return values, None
    header = {name: v for name, v in values.header.items() if name not in noted.filled_header}
    return replace(values, header=header), Rebasing(noted.fallback, lines.units_per_em, own)


def _parse_layout(
    ufo: Ufo, features: VerticalFeatures, settings: SourceSettings
) -> ast.FeatureFile:
    text = ufo.features.text if features.remainder is None else features.remainder
    view = SimpleNamespace(features=SimpleNamespace(text=text), path=ufo.path, keys=ufo.keys)
    try:
        return parseLayoutFeatures(view, settings.include_dir)
    except IncludedFeaNotFound as error:
        raise VMetricsError(
            f"{error}; give its folder as --fea-include-dir, and to the filter as include_dir"
        ) from None
