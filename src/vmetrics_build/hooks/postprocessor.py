"""The hook for `ufo2ft.compileTTF` and its kin, and the plan for a font that we have prepared."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from fontTools.ttLib import TTFont
from ufo2ft.postProcessor import PostProcessor

from ..compiled.faces import CompiledFont
from ..forms.apply.step import edit_glyphs, edit_layout
from ..model.em_box import BaseAxes
from ..model.metrics import PartialMetrics, SourceValues
from ..options import Options
from ..pipeline.in_memory import fix_ttfont
from ..pipeline.plan import Planner
from ..pipeline.request import Request, load_overrides
from ..pipeline.steps import FurtherSteps
from ..sources.family.masters import Member
from ..sources.family.positioning import FamilyPositioning
from ..sources.family.values import LoneUfo
from ..sources.master import Master, SourceSettings, logger
from ..sources.ufo.source import layer_glyphs, read_layer, read_ufo
from .positioning import UfoPositioning, with_unfiltered_positioning
from .prepare import prepared_master


def built_planner(
    master: Master,
    names: Sequence[str | None],
    settings: SourceSettings,
    positioning: UfoPositioning | None,
) -> Planner:
    """Return the planner for a font that was compiled from a master.

    `names` has each glyph's name in that master.
    """
    rows, known = master.rows_of(names)
    overrides = settings.overrides
    values = SourceValues(
        # vhea stays as it was compiled: a variable font's `public.fontInfo` may have changed it.
        replace(master.metrics.take(rows), header={}),
        settled=known,  # others were added since, such as ttfautohint's
        overridden=replace(
            PartialMetrics.blank(len(names)), header=overrides.header if overrides else {}
        ),
        unmatched=np.zeros(len(names), bool),
        base=BaseAxes({}, {}),
        is_right_everywhere=True,
        names=[name if is_known else None for name, is_known in zip(names, known, strict=True)],
    )

    def values_for(font: CompiledFont, _: SourceSettings) -> SourceValues:
        if positioning is None:
            return values
        return replace(values, positioning=positioning.for_font(font, names, settings.options))

    return Request(replace(settings.options, reset=False), overrides, values_for).plan


class FinishingPostProcessor(PostProcessor):
    """A ufo2ft post-processor that calls `_finish` last."""

    # ufo2ft passes on only the arguments that this signature names.
    def process(
        self,
        useProductionNames: bool | None = None,
        optimizeCFF: int = True,
        cffVersion: int | None = None,
        subroutinizer: str | None = None,
    ) -> TTFont:
        """Run ufo2ft's own steps, and then ours."""
        names = list(self.otf.getGlyphOrder())  # before they become production names
        font = super().process(useProductionNames, optimizeCFF, cffVersion, subroutinizer)
        # A sparse master has no header tables, and needs no more than it has been given.
        return self._finish(font, names) if "hhea" in font else font

    def _finish(self, font: TTFont, names: list[str]) -> TTFont:
        """Return the font to hand on. `names` are its glyphs' names in the source."""
        raise NotImplementedError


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
        steps = FurtherSteps(edit_glyphs, edit_layout)  # no checks: only the notices are read
        planner = self._planner(names, is_variable="fvar" in font)
        report = fix_ttfont(font, planner, self.options, steps)
        for notice in report.notices:
            logger.warning("%s", notice)
        return font

    def _planner(self, names: list[str], *, is_variable: bool) -> Planner:
        ufo, overrides = self.ufo, load_overrides(self.options)
        glyph_set = None if self.glyphSet is ufo else self.glyphSet
        if master := prepared_master(ufo, glyph_set):
            member = Member(with_unfiltered_positioning(master.source, ufo, is_variable), {})
            positioning = UfoPositioning(FamilyPositioning([member], member))
            settings = SourceSettings(self.options, overrides)
            return built_planner(master, names, settings, positioning)
        glyph_set = dict(glyph_set or layer_glyphs(ufo))
        if ".notdef" not in ufo:  # ufo2ft made it up, height and all
            glyph_set.pop(".notdef", None)
        source = read_ufo(ufo, glyph_set, read_layer(ufo, None), on_missing_include=logger.debug)
        source = with_unfiltered_positioning(source, ufo, is_variable)
        return Request(self.options, overrides, LoneUfo(source, names).values_for).plan
