"""The plugin for unmodified fontmake and ufo2ft."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from ufo2ft.filters import BaseFilter, BaseIFilter
from ufo2ft.instantiator import Instantiator

from ..errors import VMetricsError
from ..model.arrays import is_set
from ..model.metrics import Provenance
from ..model.ufo import GlyphSet, Ufo
from ..options import Options
from ..pipeline.request import load_overrides
from ..reporting.wording import describe_em_box
from ..sources.source import default_glyph_set
from .master import HookSettings, Master, logger
from .prepare import prepare_family, prepare_font

_GUESSED_CATEGORIES_KEY = "com.github.googlei18n.ufo2ft.__preliminaryOpenTypeCategories"


class VerticalMetricsFilter(BaseFilter):
    """A ufo2ft filter that sets every glyph's height and origin, and the font's vhea keys.

    Args:
        em_box, overrides, no_vorg, vhea_version: As in `Options`.
        rebase: As in `Options`. By default, only a Glyphs source is rebased.
        include_dir: The folder in which the feature file's includes are.

    Raises:
        VMetricsError: An argument, or a value in the source, cannot be used.

    Example:
        >>> font = ufo2ft.compileTTF(ufo, filters=[..., VerticalMetricsFilter()])
    """

    _kwargs: ClassVar[dict[str, object]] = {
        "em_box": None,
        "overrides": None,
        "rebase": None,  # None: only for a Glyphs source
        "no_vorg": False,
        "vhea_version": None,
        "include_dir": None,
    }

    def start(self) -> None:
        """Check the arguments. ufo2ft calls this once."""
        self.pre = False  # the outlines must be final, and no filter may meet our stand-ins
        arguments = {**vars(self.options), "rebase": bool(self.options.rebase)}
        del arguments["include_dir"]
        self.metric_options = Options(**arguments)

    def __call__(self, font: Ufo, glyphSet: GlyphSet | None = None) -> set[str]:
        """Prepare one font. Return the glyphs whose outlines changed: none."""
        if glyphSet is None:
            glyphSet = default_glyph_set(font)
        settings = self._settings(font, font.lib.get(_GUESSED_CATEGORIES_KEY))
        master = prepare_font(font, glyphSet, settings)
        self._log(master)
        chosen = is_set(master.candidates[Provenance.SOURCE].origin).any()
        if "designspace.location" in font.lib and (chosen or master.source.features.settings):
            logger.warning(
                "%s: fontmake copies an instance's vertical origins and `table vmtx` from the "
                "default master; `vmetrics build` interpolates them",
                master.source.label,
            )
        return set()  # no outline changed

    def _settings(
        self,
        ufo: Ufo,
        guessed: Mapping[str, str] | None,
        categories: Mapping[str, str] | None = None,
    ) -> HookSettings:
        # glyphsLib makes its UFOs in memory; one that was saved is a source of its own.
        from_glyphs = ufo.path is None and "com.schriftgestaltung.fontMasterOrder" in ufo.lib
        return HookSettings(
            self.metric_options,
            load_overrides(self.metric_options),
            self.options.include_dir,
            from_glyphs and self.options.rebase is not False,
            guessed or {},
            categories or {},
        )

    def _log(self, master: Master) -> None:
        logger.info("%s: em-box %s", master.source.label, describe_em_box(master.metrics.em_box))
        for notice in master.metrics.notices:
            logger.warning("%s", notice)
        if self.options.no_vorg or self.metric_options.vhea_version == "1.0":
            logger.warning(
                "A filter cannot drop VORG or write vhea 1.0, as it runs before the tables exist; "
                "run `vmetrics fix` with that option afterwards, or use `vmetrics build`"
            )


class VerticalMetricsIFilter(BaseIFilter, VerticalMetricsFilter):
    """What ufo2ft turns the filter into for a designspace, to see all masters at once."""

    def __call__(  # type: ignore[override]  # ufo2ft tells the two kinds apart by signature
        self,
        fonts: Sequence[Ufo],
        glyphSets: Sequence[GlyphSet] | None = None,
        instantiator: Instantiator | None = None,
        **kwargs: Any,
    ) -> set[str]:
        """Prepare all sources. Return the glyphs whose outlines changed: none."""
        glyphSets = glyphSets or [default_glyph_set(font) for font in fonts]
        guessed = kwargs.get("preliminaryOpenTypeCategories")
        settings = self._settings(fonts[0], guessed, kwargs.get("openTypeCategories"))
        if instantiator is not None:
            self._log(prepare_family(fonts, glyphSets, instantiator, settings, variable_cff=None))
        elif any(getattr(glyph_set, "name", None) for glyph_set in glyphSets):
            raise VMetricsError("sparse layers need locations; compile them from a designspace")
        else:
            for font, glyph_set in zip(fonts, glyphSets, strict=True):
                self._log(prepare_font(font, glyph_set, settings))
        return set()
