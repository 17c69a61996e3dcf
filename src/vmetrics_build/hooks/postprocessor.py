"""The hook for `ufo2ft.compileTTF` and its kin."""

from dataclasses import replace

from fontTools.ttLib import TTFont

from ..options import Options
from ..pipeline.in_memory import fix_ttfont
from ..pipeline.request import Request, load_overrides
from ..sources.source import read_ufo
from .finishing import FinishingPostProcessor
from .master import logger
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
        glyph_set = None if self.glyphSet is self.ufo else self.glyphSet
        if master := prepared_master(self.ufo, glyph_set):
            report = fix_ttfont(
                font, lambda read: plan_from_master(read, master, names), self.options
            )
        else:
            source = read_ufo(self.ufo, glyph_set, on_missing_include=logger.debug)
            if glyph_set and ".notdef" not in self.ufo:  # ufo2ft made it up, height and all
                drawn = {name: g for name, g in source.glyphs.items() if name != ".notdef"}
                source = replace(source, glyphs=drawn)
            request = Request(self.options, load_overrides(self.options), source)
            report = fix_ttfont(font, lambda read: request.plan(read, names), self.options)
        for notice in report.notices:
            logger.warning("%s", notice)
        return font
