"""The plugin for unmodified fontmake and ufo2ft."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from ufo2ft.filters import BaseFilter, BaseIFilter
from ufo2ft.instantiator import Instantiator

from ..model.metrics import Provenance
from ..model.ufo import GlyphSet, Ufo
from ..options import FONT_OPTIONS, Options
from ..pipeline.request import load_overrides
from ..reporting.wording import describe_em_box, how_to_pin
from ..rules.color_fonts import LEFT_WITHOUT_TABLES
from ..sources.glyphs.own_values import INSTANCE_KEY
from ..sources.master import SourceSettings, logger
from ..sources.ufo.filters import FILTER_ARGUMENTS, combined_options, filter_options
from ..sources.ufo.source import layer_glyphs
from .base_feature import add_base_block
from .positioning import warn_of_uncompiled
from .pre_processing import (
    PreProcessor,
    Processed,
    hand_over_pre_processing,
    libs_of,
    process_and_prepare,
    read_before_filters,
)
from .prepare import Prepared

_FROM_THE_SOURCE = Provenance.FEATURES, Provenance.SOURCE


class VerticalMetricsFilter(BaseFilter):
    """A ufo2ft filter that sets every glyph's height and origin, and the font's vhea keys.

    It needs the final outlines of all masters together. So making one wraps the method `process`
    of ufo2ft's pre-processors, which then run it last; they are unchanged for fonts without it.
    In the UFO in memory, it also takes `table vmtx` and `table vhea` out of the features, and may
    turn off a component's USE_MY_METRICS flag. It changes no outline.

    Args:
        em_box, overrides, center_latin, fit_cells, base, reset_header: As in `Options`.
        no_vorg, vhea_version, accept, all, vertical_forms, punctuation_spacing, language,
            skip_forms: The same, but only `vmetrics build` and `vmetrics fix --source` can carry
            them out.
        rebase: As in `Options`. By default, only a Glyphs source is rebased. False is
            `no_rebase`.
        include_dir: The folder in which the feature file's includes are.

    Raises:
        VMetricsError: An argument, or a value in the source, cannot be used.

    Example:
        >>> font = ufo2ft.compileTTF(ufo, filters=[..., VerticalMetricsFilter()])
    """

    _kwargs: ClassVar[dict[str, object]] = FILTER_ARGUMENTS

    def start(self) -> None:
        """Check the arguments. ufo2ft calls this once."""
        self.pre = False
        self.metric_options = filter_options(vars(self.options))
        hand_over_pre_processing(VerticalMetricsFilter)

    def run_last(
        self, processor: PreProcessor, process: Callable[[], Processed], filters: Sequence[Self]
    ) -> Processed:
        """Let a pre-processor run its other filters, and then prepare all its sources.

        `filters` are all its filters of this kind, since both the caller and a lib may name one.
        """
        options = combined_options((ours.metric_options for ours in filters), libs_of(processor))
        include_dir = next(filter(None, (ours.options.include_dir for ours in filters)), None)
        settings = _source_settings(options, include_dir)
        processed, masters = process_and_prepare(processor, process, settings)
        self._finish(masters, settings)
        return processed

    def __call__(self, font: Ufo, glyphSet: GlyphSet | None = None) -> set[str]:
        """Prepare one font, outside a compilation. Return the glyphs whose outlines changed."""
        glyph_set = layer_glyphs(font) if glyphSet is None else glyphSet
        settings = self._settings()
        self._finish(read_before_filters([font], [glyph_set], None)(settings), settings)
        return set()

    def _settings(self) -> SourceSettings:
        return _source_settings(self.metric_options, self.options.include_dir)

    def _finish(self, prepared: Sequence[Prepared], settings: SourceSettings) -> None:
        """Add BASE if it is wanted. Say what was done, and what a filter cannot do."""
        first, options = prepared[0].master, settings.options
        label, em_box = first.source.label, first.metrics.em_box
        pin = f". {how_to_pin(em_box)}" if em_box.is_guess else ""
        logger.info("%s: em-box %s%s", label, describe_em_box(em_box), pin)
        notices = [notice for _, master in prepared for notice in master.metrics.notices]
        if settings.overrides:
            notices += settings.overrides.notices
        if options.base:
            notices += add_base_block(prepared, settings)
        notices += _beyond_a_filter(options)
        metrics = first.metrics
        chosen = np.isin([metrics.advance_from, metrics.origin_from], _FROM_THE_SOURCE).any()
        if INSTANCE_KEY in first.source.lib and chosen:
            notices.append(
                f"{label}: fontmake copies an instance's vertical origins and `table vmtx` from "
                "the default master, and counts a missing height as 0; `vmetrics build` "
                "interpolates them"
            )
        if first.color_glyphs.any() and LEFT_WITHOUT_TABLES not in notices:
            notices.append(
                f"{label}: Chromium draws colour glyphs that have no outline too low; "
                "`vmetrics check` says how to correct the compiled font"
            )
        for notice in dict.fromkeys(notices):
            logger.warning("%s", notice)
        sources = [master.source for _, master in prepared]
        warn_of_uncompiled(sources, "A filter cannot compile {}")


def _source_settings(options: Options, include_dir: str | None) -> SourceSettings:
    overrides = load_overrides(options)
    return SourceSettings(options, overrides, include_dir, fits_masters=options.fit_cells)


def _beyond_a_filter(options: Options) -> list[str]:
    """Return a warning for each option that asks for what only a compiled font can get."""
    notices = []
    for name, value in options.choices.items():
        in_filter = FONT_OPTIONS[name].in_filter
        if value and in_filter.cannot and value != in_filter.given_anyway:
            cannot = in_filter.cannot.format(flags=options.form_flags)
            notices.append(f"A filter cannot {cannot} afterwards, or use `vmetrics build`")
    return notices


class VerticalMetricsIFilter(BaseIFilter, VerticalMetricsFilter):
    """The same filter, in the form that is called with all masters at once."""

    def __call__(  # type: ignore[override]  # ufo2ft tells the two kinds apart by signature
        self,
        fonts: Sequence[Ufo],
        glyphSets: Sequence[GlyphSet] | None = None,
        instantiator: Instantiator | None = None,
        **kwargs: Any,
    ) -> set[str]:
        """Prepare all sources. Return the glyphs whose outlines changed: none."""
        glyph_sets = glyphSets or [layer_glyphs(font) for font in fonts]
        settings = replace(
            self._settings(),
            guessed_categories=kwargs.get("preliminaryOpenTypeCategories") or {},
            categories=kwargs.get("openTypeCategories") or {},
        )
        self._finish(read_before_filters(fonts, glyph_sets, instantiator)(settings), settings)
        return set()
