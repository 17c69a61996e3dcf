"""Resolve one master's metrics from its source alone, before it is compiled."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from fontTools.feaLib.error import IncludedFeaNotFound
from ufo2ft.featureCompiler import parseLayoutFeatures

from ..embox import choose_em_box
from ..encode import require_vertical_fit
from ..errors import VMetricsError, naming
from ..model import Layers, Mask, Metrics, Provenance, Values, commonest, is_set
from ..options import Options
from ..resolve import resolve
from ..sources.features import VerticalFeatures
from ..sources.geometry import source_glyphs, source_lines
from ..sources.naming import aliases, feature_values
from ..sources.source import Source, read_ufo

logger = logging.getLogger("vmetrics_build")


@dataclass(frozen=True)
class Settings:
    options: Options
    overrides: VerticalFeatures | None
    include_dir: str | None = None
    from_glyphs: bool = False
    guessed_categories: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, str] = field(default_factory=dict)  # the designspace's own

    @property
    def rebase(self) -> bool:
        return self.options.rebase or self.from_glyphs


@dataclass(frozen=True, eq=False)  # defcon compares what goes into a lib, and arrays refuse
class Master:
    """Its arrays follow `names`, which is not the compiled glyph order."""

    ufo: Any
    names: list[str]
    source: Source
    layers: Layers
    fallback: tuple[int, int]  # the ascender and descender that a compiler fills in
    metrics: Metrics

    def rows_of(self, names: Sequence[str | None]) -> tuple[list[int], Mask]:
        """Where each glyph is in the arrays, and whether it is there at all; if not, row 0."""
        index: dict[str | None, int] = {name: row for row, name in enumerate(self.names)}
        known = np.array([name in index for name in names], bool)
        return [index.get(name, 0) for name in names], known


def resolve_master(
    ufo: Any, glyph_set: Mapping[str, Any], settings: Settings, default: Master | None = None
) -> Master:
    """A master without features shares those of the `default` master."""
    source = read_source(ufo, glyph_set, settings)
    owner, features = ufo, source.features
    if default and not (ufo.features.text or "").strip():
        owner, features = default.ufo, default.source.features

    names = list(glyph_set)
    ids = aliases(names, ufo.lib)
    absent = {*owner.keys(), *(default.ufo.keys() if default else ())}
    layers = {
        Provenance.SOURCE: source.values(names),
        Provenance.FEATURES: feature_values(features, ids, len(names), absent),
    }
    if settings.overrides:
        layers[Provenance.OVERRIDES] = feature_values(settings.overrides, ids, len(names), absent)

    categories = (
        settings.categories
        or ufo.lib.get("public.openTypeCategories")
        or settings.guessed_categories
    )
    marks = [name for name, category in categories.items() if category == "mark"]
    needs_layout = features.has_layout and not is_set(layers[Provenance.SOURCE].advance).all()
    layout = _parse_layout(owner, features, settings) if needs_layout else None
    glyphs = source_glyphs(source, names, glyph_set, marks, layout)

    lines = source_lines(ufo.info, source, features)
    fallback = lines.ascender, lines.descender
    if settings.from_glyphs:
        fallback = _glyphs_fallback(ufo.info, layers[Provenance.SOURCE], fallback)
    em_box = choose_em_box(lines, glyphs, settings.options.em_box)
    metrics = resolve(glyphs, em_box, layers, fallback if settings.rebase else None)
    # Here, or fontTools would meet the value first and fail without naming the glyph.
    with naming(source.label):
        require_vertical_fit(glyphs, metrics)
    return Master(ufo, names, source, layers, fallback, replace(metrics, notices=source.notices))


def read_source(ufo: Any, glyph_set: Mapping[str, Any], settings: Settings) -> Source:
    # feaLib may know an include folder that we were not told of; if not, it stops the build.
    return read_ufo(ufo, glyph_set, settings.include_dir, logger.warning)


def _parse_layout(ufo: Any, features: VerticalFeatures, settings: Settings) -> Any:
    text = ufo.features.text if features.remainder is None else features.remainder
    view = SimpleNamespace(features=SimpleNamespace(text=text), path=ufo.path, keys=ufo.keys)
    try:
        return parseLayoutFeatures(view, settings.include_dir)
    except IncludedFeaNotFound as error:
        raise VMetricsError(
            f"{error}; give its folder as --fea-include-dir, and to the filter as include_dir"
        ) from None


def _glyphs_fallback(info: Any, values: Values, typo: tuple[int, int]) -> tuple[int, int]:
    """glyphsLib falls back on the master's ascender when the typo metrics are font-wide."""
    known = is_set(values.origin)
    if known.any() and info.ascender is not None and info.descender is not None:
        usual = commonest(values.origin[known].astype("int64"))
        span = info.ascender - info.descender
        if usual == info.ascender != typo[0] and (values.advance == span).any():
            return round(info.ascender), round(info.descender)
    return typo
