"""ufo2ft's compile functions, made to prepare the sources and to finish the fonts."""

import weakref
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import ufo2ft
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from ufo2ft import preProcessor
from ufo2ft.filters import BaseFilter

from ...model.letter_ink import LetterInk
from ...model.ufo import Ufo
from ...options import Options
from ...pipeline.request import load_overrides
from ...sources.features.blocks import VerticalFeatures
from ...sources.master import SourceSettings, logger
from ...sources.ufo.filters import combined_options
from ..filter import VerticalMetricsFilter
from ..positioning import (
    UfoPositioning,
    positioning_of_family,
    positioning_of_ufo,
    warn_of_uncompiled,
)
from ..postprocessor import FinishingPostProcessor
from ..pre_processing import Processed, libs_of, process_and_prepare, take_filters
from ..prepare import InstanceMetrics, prepared_master
from .outputs import Outputs

PRE_PROCESSORS = {
    "compileTTF": preProcessor.TTFPreProcessor,
    "compileOTF": preProcessor.OTFPreProcessor,
    "compileInterpolatableTTFsFromDS": preProcessor.TTFInterpolatablePreProcessor,
    "compileInterpolatableOTFsFromDS": preProcessor.OTFInterpolatablePreProcessor,
    "compileVariableTTFs": preProcessor.TTFInterpolatablePreProcessor,
    "compileVariableCFF2s": preProcessor.OTFInterpolatablePreProcessor,
}


def warn_of_missing_forms(options: Options, outputs: str) -> None:
    """Warn if forms or spacing were asked for. Only a finished font can take them."""
    if options.form_flags:
        logger.warning(
            "vertical forms and spacing are not added to %s; run `vmetrics fix %s` on the fonts "
            "that you make from them",
            outputs,
            options.form_flags,
        )


@dataclass
class Build:
    """One run of `vmetrics build`: its options, and the files that it has written."""

    options: Options
    outputs: Outputs
    _overrides: dict[object, VerticalFeatures | None] = field(default_factory=dict)  # by path
    _families: dict[int, InstanceMetrics | LetterInk | None] = field(default_factory=dict)

    def note_family(self, ufo: Ufo, decided: InstanceMetrics | LetterInk | None) -> None:
        """Remember what its family decides for a UFO that fontmake will compile alone."""
        self._families[id(ufo)] = decided  # a UFO has no hash
        weakref.finalize(ufo, self._families.pop, id(ufo), None)

    def family_of(self, ufo: Ufo) -> InstanceMetrics | LetterInk | None:
        """Return what was noted for a UFO."""
        return self._families.get(id(ufo))

    def settings(
        self,
        filters: Iterable[BaseFilter],
        libs: Iterable[Mapping[str, Any]],
        include_dir: str | None,
    ) -> SourceSettings:
        """Return the settings. If a source names our filter, its arguments fill in the options."""
        ours = [
            ufo_filter.metric_options
            for ufo_filter in filters
            if isinstance(ufo_filter, VerticalMetricsFilter)
        ]
        of_filters = combined_options(ours, libs) if ours else Options()
        options = self.options.filled_in_by(of_filters)
        if options.overrides not in self._overrides:
            self._overrides[options.overrides] = load_overrides(options)
        return SourceSettings(options, self._overrides[options.overrides], include_dir)

    def compile(self, function: str, source: Ufo | DesignSpaceDocument, **kwargs: Any) -> object:
        """Call the ufo2ft function of that name."""
        build, settings = self, self.settings((), (), None)
        pre_processor: Any = PRE_PROCESSORS[function]
        positionings = _positionings(function, source, kwargs)

        class PreparingPreProcessor(pre_processor):
            def process(self) -> Processed:
                nonlocal settings
                our_filters = take_filters(self, VerticalMetricsFilter)
                settings = replace(
                    build.settings(our_filters, libs_of(self), kwargs.get("feaIncludeDir")),
                    is_variable_cff=function == "compileVariableCFF2s",
                )
                if "Interpolatable" in function:
                    warn_of_missing_forms(settings.options, "interpolatable masters")
                    # A sparse master is never finished, so all are fitted before they compile.
                    options = settings.options.without_forms()
                    settings = replace(settings, options=options, fits_masters=options.fit_cells)
                processed, prepared = process_and_prepare(
                    self, super().process, settings, build.family_of
                )
                masters = [master for _, master in prepared]
                if "Interpolatable" in function:  # varLib could not merge lookups that differ
                    sources = [master.source for master in masters]
                    warn_of_uncompiled(sources, "Interpolatable masters do not get {}")
                # The default master's warnings are in the font's report, so log only the others.
                others = {notice for master in masters[1:] for notice in master.metrics.notices}
                for notice in sorted(others - set(masters[0].metrics.notices)):
                    logger.warning("%s", notice)
                return processed

        class BuildPostProcessor(FinishingPostProcessor):
            def _finish(self, font: TTFont, names: list[str]) -> TTFont:
                if master := prepared_master(self.ufo):
                    positioning = positionings.get(id(self.ufo))
                    return build.outputs.finished_on_save(
                        font, master, names, settings, positioning
                    )
                return font

        hooks = {
            "preProcessorClass": PreparingPreProcessor,
            "postProcessorClass": BuildPostProcessor,
        }
        return getattr(ufo2ft, function)(source, **kwargs, **hooks)


def _positionings(
    function: str, source: Any, kwargs: Mapping[str, Any]
) -> Mapping[int, UfoPositioning | None]:
    """Return the vertical kerning and anchors for each font, by the `id` of its default UFO."""
    filters, include_dir = kwargs.get("filters"), kwargs.get("feaIncludeDir")
    if not isinstance(source, DesignSpaceDocument):
        return {id(source): positioning_of_ufo(source, filters, include_dir)}
    return positioning_of_family(source, filters, include_dir) if "Variable" in function else {}
