"""ufo2ft's compile functions, made to prepare the sources and to finish the fonts."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import ufo2ft
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from ufo2ft import preProcessor
from ufo2ft.filters import BaseFilter

from ..model.ufo import GlyphSet, Ufo
from ..options import Options
from ..pipeline.request import load_overrides
from ..sources.features import VerticalFeatures
from .filter import VerticalMetricsFilter
from .finishing import FinishingPostProcessor
from .instances import INTERPOLATED_KEY
from .master import HookSettings
from .outputs import Outputs
from .prepare import prepare_family, prepare_font, prepared_master

PreProcessor: TypeAlias = (
    preProcessor.BasePreProcessor | preProcessor.BaseInterpolatablePreProcessor
)

PRE_PROCESSORS = {
    "compileTTF": preProcessor.TTFPreProcessor,
    "compileOTF": preProcessor.OTFPreProcessor,
    "compileInterpolatableTTFsFromDS": preProcessor.TTFInterpolatablePreProcessor,
    "compileInterpolatableOTFsFromDS": preProcessor.OTFInterpolatablePreProcessor,
    "compileVariableTTFs": preProcessor.TTFInterpolatablePreProcessor,
    "compileVariableCFF2s": preProcessor.OTFInterpolatablePreProcessor,
}


@dataclass
class Build:
    """One run of `vmetrics build`: its options, and the files that it has written."""

    options: Options
    outputs: Outputs
    from_glyphs: bool = False
    _overrides: dict[object, VerticalFeatures | None] = field(default_factory=dict)  # by path

    def settings(self, filters: Iterable[BaseFilter], include_dir: str | None) -> HookSettings:
        """Return the settings. If a source names our filter, its arguments fill in the options."""
        options = self.options
        for plugin in filters:
            if isinstance(plugin, VerticalMetricsFilter):
                given = {name: value for name, value in vars(self.options).items() if value}
                options = replace(plugin.metric_options, **given)
        if options.overrides not in self._overrides:
            self._overrides[options.overrides] = load_overrides(options)
        return HookSettings(
            options, self._overrides[options.overrides], include_dir, self.from_glyphs
        )

    def compile(self, function: str, source: Ufo | DesignSpaceDocument, **kwargs: Any) -> object:
        """Call the ufo2ft function of that name."""
        build, options = self, self.options

        pre_processor: Any = PRE_PROCESSORS[function]

        class Preparing(pre_processor):
            def process(self) -> GlyphSet | list[GlyphSet]:
                nonlocal options
                settings = build.settings(_take_our_filters(self), kwargs.get("feaIncludeDir"))
                options = settings.options
                glyph_sets: GlyphSet | list[GlyphSet] = super().process()
                _prepare(self, glyph_sets, settings, function == "compileVariableCFF2s")
                return glyph_sets

        class Finishing(FinishingPostProcessor):
            def _finish(self, font: TTFont, names: list[str]) -> TTFont:
                if master := prepared_master(self.ufo):
                    return build.outputs.finished_on_save(font, master, names, options)
                return font

        hooks = {"preProcessorClass": Preparing, "postProcessorClass": Finishing}
        return getattr(ufo2ft, function)(source, **kwargs, **hooks)


def _take_our_filters(processor: PreProcessor) -> list[VerticalMetricsFilter]:
    """Remove them from a pre-processor, as the build does their work itself."""
    taken = []
    for filters in processor.postFilters if hasattr(processor, "ufos") else [processor.postFilters]:
        taken += [each for each in filters if isinstance(each, VerticalMetricsFilter)]
        filters[:] = [each for each in filters if each not in taken]
    return taken


def _prepare(
    processor: PreProcessor,
    glyph_sets: GlyphSet | list[GlyphSet],
    settings: HookSettings,
    is_variable_cff: bool,
) -> None:
    settings = replace(settings, guessed_categories=processor.preliminaryOpenTypeCategories or {})
    if isinstance(glyph_sets, list):
        settings = replace(settings, categories=processor.openTypeCategories or {})
        ufos, instantiator = processor.ufos, processor.instantiator
        prepare_family(ufos, glyph_sets, instantiator, settings, variable_cff=is_variable_cff)
        return
    if INTERPOLATED_KEY in processor.ufo.tempLib:  # its masters were rebased already
        options = replace(settings.options, rebase=False)
        settings = replace(settings, options=options, from_glyphs=False)
    prepare_font(processor.ufo, glyph_sets, settings)
