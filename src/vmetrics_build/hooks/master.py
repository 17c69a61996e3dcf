"""Resolve one master's metrics from its source alone, before it is compiled."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace

import numpy as np
from fontTools.feaLib import ast
from fontTools.feaLib.error import IncludedFeaNotFound
from ufo2ft.featureCompiler import parseLayoutFeatures

from ..errors import VMetricsError, naming
from ..model.arrays import Mask, commonest, is_set, round_half_up
from ..model.metrics import MetricsByProvenance, PartialMetrics, Provenance, ResolvedMetrics
from ..model.ufo import GlyphSet, Ufo, UfoInfo
from ..options import Options
from ..pipeline.encode import require_vertical_fit
from ..rules.em_box import choose_em_box
from ..rules.precedence import resolve_metrics
from ..sources.features import VerticalFeatures
from ..sources.geometry import source_glyphs, source_line_metrics
from ..sources.naming import aliases, feature_values
from ..sources.source import Source, read_ufo

logger = logging.getLogger("vmetrics_build")


@dataclass(frozen=True)
class HookSettings:
    """The options, and what only the caller knows about a source."""

    options: Options
    overrides: VerticalFeatures | None
    include_dir: str | None = None
    from_glyphs: bool = False
    guessed_categories: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, str] = field(default_factory=dict)  # the designspace's own

    @property
    def rebase(self) -> bool:
        """Whether values are moved from the compiler's fallback to the em-box."""
        return self.options.rebase or self.from_glyphs


@dataclass(frozen=True, eq=False)  # defcon compares what goes into a lib, and arrays refuse
class Master:
    """One resolved master. Its arrays follow `names`, not the compiled glyph order."""

    ufo: Ufo
    names: list[str]
    source: Source
    candidates: MetricsByProvenance
    fallback: tuple[int, int]  # the ascender and descender that a compiler fills in
    metrics: ResolvedMetrics

    def rows_of(self, names: Sequence[str | None]) -> tuple[list[int], Mask]:
        """Where each glyph is in the arrays, and whether it is there at all; if not, row 0."""
        index: dict[str | None, int] = {name: row for row, name in enumerate(self.names)}
        known = np.array([name in index for name in names], bool)
        return [index.get(name, 0) for name in names], known


def resolve_master(
    ufo: Ufo, glyph_set: GlyphSet, settings: HookSettings, default: Master | None = None
) -> Master:
    """Resolve one master. If it has no features, it shares those of the `default` master."""
    source = read_source(ufo, glyph_set, settings)
    owner, features = ufo, source.features
    if default and not (ufo.features.text or "").strip():
        owner, features = default.ufo, default.source.features

    names = list(glyph_set)
    ids = aliases(names, ufo.lib)
    absent = {*owner.keys(), *(default.ufo.keys() if default else ())}
    candidates = {
        Provenance.SOURCE: source.values(names),
        Provenance.FEATURES: feature_values(features, ids, len(names), absent),
    }
    if settings.overrides:
        candidates[Provenance.OVERRIDES] = feature_values(
            settings.overrides, ids, len(names), absent
        )

    categories = (
        settings.categories
        or ufo.lib.get("public.openTypeCategories")
        or settings.guessed_categories
    )
    marks = [name for name, category in categories.items() if category == "mark"]
    needs_layout = features.has_layout and not is_set(candidates[Provenance.SOURCE].advance).all()
    layout = _parse_layout(owner, features, settings) if needs_layout else None
    glyphs = source_glyphs(source, names, glyph_set, marks, layout)

    lines = source_line_metrics(ufo.info, source, features)
    fallback = lines.ascender, lines.descender
    if settings.from_glyphs:
        fallback = _glyphs_fallback(ufo.info, candidates[Provenance.SOURCE], fallback)
    em_box = choose_em_box(lines, glyphs, settings.options.em_box)
    metrics = resolve_metrics(glyphs, em_box, candidates, fallback if settings.rebase else None)
    # Here, or fontTools would meet the value first and fail without naming the glyph.
    with naming(source.label):
        require_vertical_fit(glyphs, metrics)
    return Master(
        ufo, names, source, candidates, fallback, replace(metrics, notices=source.notices)
    )


def read_source(ufo: Ufo, glyph_set: GlyphSet, settings: HookSettings) -> Source:
    """Read a UFO's vertical data, with a warning for each include that cannot be found."""
    # feaLib may know an include folder that we were not told of; if not, it stops the build.
    return read_ufo(ufo, glyph_set, settings.include_dir, logger.warning)


def _parse_layout(ufo: Ufo, features: VerticalFeatures, settings: HookSettings) -> ast.FeatureFile:
    text = ufo.features.text if features.remainder is None else features.remainder
    view = SimpleNamespace(features=SimpleNamespace(text=text), path=ufo.path, keys=ufo.keys)
    try:
        return parseLayoutFeatures(view, settings.include_dir)
    except IncludedFeaNotFound as error:
        raise VMetricsError(
            f"{error}; give its folder as --fea-include-dir, and to the filter as include_dir"
        ) from None


def _glyphs_fallback(
    info: UfoInfo, values: PartialMetrics, typo: tuple[int, int]
) -> tuple[int, int]:
    """glyphsLib falls back on the master's ascender when the typo metrics are font-wide."""
    known = is_set(values.origin)
    if known.any() and info.ascender is not None and info.descender is not None:
        usual = commonest(values.origin[known].astype("int64"))
        span = info.ascender - info.descender
        if usual == info.ascender != typo[0] and (values.advance == span).any():
            return round_half_up(info.ascender), round_half_up(info.descender)
    return typo
