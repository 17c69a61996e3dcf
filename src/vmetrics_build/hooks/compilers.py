"""ufo2ft's compile functions, made to settle the sources first and finish the files they yield."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import ufo2ft
from ufo2ft import preProcessor

from ..options import Options
from ..request import load_overrides
from ..sources.features import VerticalFeatures
from .filter import VerticalMetricsFilter
from .finishing import FinishingPostProcessor
from .instances import INTERPOLATED_KEY
from .master import Settings
from .outputs import Outputs
from .settle import settle_family, settle_font, settled_master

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
    options: Options
    outputs: Outputs
    from_glyphs: bool = False
    _overrides: dict[object, VerticalFeatures | None] = field(default_factory=dict)  # by path

    def settings(self, filters: Iterable[Any], include_dir: str | None) -> Settings:
        """Where a source names our filter, its arguments stand in for the options not given."""
        options = self.options
        for plugin in filters:
            if isinstance(plugin, VerticalMetricsFilter):
                given = {name: value for name, value in vars(self.options).items() if value}
                options = replace(plugin.metric_options, **given)
        if options.overrides not in self._overrides:
            self._overrides[options.overrides] = load_overrides(options)
        return Settings(options, self._overrides[options.overrides], include_dir, self.from_glyphs)

    def compile(self, function: str, source: Any, **kwargs: Any) -> Any:
        """Call the ufo2ft function of that name."""
        build, options = self, self.options

        pre_processor: Any = PRE_PROCESSORS[function]

        class Settling(pre_processor):
            def process(self) -> Any:
                nonlocal options
                settings = build.settings(_take_our_filters(self), kwargs.get("feaIncludeDir"))
                options = settings.options
                glyph_sets = super().process()
                _settle(self, glyph_sets, settings, function == "compileVariableCFF2s")
                return glyph_sets

        class Finishing(FinishingPostProcessor):
            def _finish(self, font: Any, names: list[str]) -> None:
                if master := settled_master(self.ufo):
                    build.outputs.finish_on_save(font, master, names, options)

        hooks = {"preProcessorClass": Settling, "postProcessorClass": Finishing}
        return getattr(ufo2ft, function)(source, **kwargs, **hooks)


def _take_our_filters(processor: Any) -> list[Any]:
    """Remove them from a pre-processor, as the build does their work itself."""
    taken = []
    for filters in processor.postFilters if hasattr(processor, "ufos") else [processor.postFilters]:
        taken += [each for each in filters if isinstance(each, VerticalMetricsFilter)]
        filters[:] = [each for each in filters if each not in taken]
    return taken


def _settle(processor: Any, glyph_sets: Any, settings: Settings, is_variable_cff: bool) -> None:
    settings = replace(settings, guessed_categories=processor.preliminaryOpenTypeCategories or {})
    if hasattr(processor, "ufos"):
        settings = replace(settings, categories=processor.openTypeCategories or {})
        ufos, instantiator = processor.ufos, processor.instantiator
        settle_family(ufos, glyph_sets, instantiator, settings, variable_cff=is_variable_cff)
        return
    if INTERPOLATED_KEY in processor.ufo.tempLib:  # its masters were rebased already
        options = replace(settings.options, rebase=False)
        settings = replace(settings, options=options, from_glyphs=False)
    settle_font(processor.ufo, glyph_sets, settings)
