"""The hook for `ufo2ft.compileTTF` and its kin."""

from dataclasses import replace
from typing import Any

from ..in_memory import fix_ttfont
from ..options import Options
from ..request import Request, load_overrides
from ..sources.source import read_ufo
from .carry import carry_over
from .finishing import FinishingPostProcessor
from .master import logger
from .settle import settled_master


class VerticalMetricsPostProcessor(FinishingPostProcessor):
    """Pass as `postProcessorClass`. For options, subclass it and set `options`."""

    options: Options = Options()

    def _finish(self, font: Any, names: list[str]) -> None:
        glyph_set = None if self.glyphSet is self.ufo else self.glyphSet
        if master := settled_master(self.ufo, glyph_set):
            report = fix_ttfont(font, lambda read: carry_over(read, master, names), self.options)
        else:
            source = read_ufo(self.ufo, glyph_set, on_missing_include=logger.debug)
            if glyph_set and ".notdef" not in self.ufo:  # ufo2ft made it up, height and all
                drawn = {name: g for name, g in source.glyphs.items() if name != ".notdef"}
                source = replace(source, glyphs=drawn)
            request = Request(self.options, load_overrides(self.options), source)
            report = fix_ttfont(font, lambda read: request.decide(read, names), self.options)
        for notice in report.notices:
            logger.warning("%s", notice)
