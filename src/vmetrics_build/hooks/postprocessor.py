"""The hook for `ufo2ft.compileTTF` and its kin."""

from dataclasses import replace
from functools import partial

from fontTools.ttLib import TTFont

from ..options import Options
from ..pipeline.fix import Planner
from ..pipeline.in_memory import fix_ttfont
from ..pipeline.request import Request, load_overrides
from ..sources.glyphs.own_values import glyphs_master, guess_own_values
from ..sources.master import SourceSettings, logger, read_master, resolve_master
from ..sources.ufo.source import layer_glyphs, read_ufo
from .finishing import FinishingPostProcessor
from .master_plan import plan_from_master
from .prepare import prepared_master


class VerticalMetricsPostProcessor(FinishingPostProcessor):
    """A ufo2ft post-processor that gives the compiled font its vertical metrics.

    A variable font needs `VerticalMetricsFilter` too.

    Attributes:
        options: The metric options. To change them, make a subclass.

    Raises:
        VMetricsError: A value in the source cannot be used.

    Example:
        >>> font = ufo2ft.compileOTF(ufo, postProcessorClass=VerticalMetricsPostProcessor)
    """

    options: Options = Options()

    def _finish(self, font: TTFont, names: list[str]) -> TTFont:
        report = fix_ttfont(font, self._planner(names), self.options)
        for notice in report.notices:
            logger.warning("%s", notice)
        return font

    def _planner(self, names: list[str]) -> Planner:
        glyph_set = None if self.glyphSet is self.ufo else self.glyphSet
        settings = SourceSettings(self.options, load_overrides(self.options))
        master = prepared_master(self.ufo, glyph_set)
        if master is None:
            guess_own_values(self.ufo)
            if glyphs_master(self.ufo):
                read = read_master(self.ufo, glyph_set or layer_glyphs(self.ufo), settings)
                master = resolve_master(read, self.options)
        if master:
            return partial(plan_from_master, master=master, source_names=names, settings=settings)
        source = read_ufo(self.ufo, glyph_set, on_missing_include=logger.debug)
        if glyph_set and ".notdef" not in self.ufo:  # ufo2ft made it up, height and all
            drawn = {name: glyph for name, glyph in source.glyphs.items() if name != ".notdef"}
            source = replace(source, glyphs=drawn)
        return partial(Request(self.options, settings.overrides, source).plan, source_names=names)
