"""The plugin for unmodified fontmake and ufo2ft."""

from typing import Any, ClassVar

from ufo2ft.filters import BaseFilter, BaseIFilter

from ..embox import describe_em_box
from ..errors import VMetricsError
from ..model import Provenance, is_set
from ..options import Options
from ..request import load_overrides
from .master import Master, Settings, logger
from .settle import settle_family, settle_font

_GUESSED_CATEGORIES_KEY = "com.github.googlei18n.ufo2ft.__preliminaryOpenTypeCategories"


class VerticalMetricsFilter(BaseFilter):
    """Gives every glyph its height and vertical origin, and the font its vhea keys."""

    _kwargs: ClassVar[dict[str, object]] = {
        "em_box": None,
        "overrides": None,
        "rebase": None,  # None: only for a Glyphs source
        "no_vorg": False,
        "vhea_version": None,
        "include_dir": None,
    }

    def start(self) -> None:
        self.pre = False  # the outlines must be final, and no filter may meet our stand-ins
        arguments = {**vars(self.options), "rebase": bool(self.options.rebase)}
        del arguments["include_dir"]
        self.metric_options = Options(**arguments)

    def __call__(self, font: Any, glyphSet: Any = None) -> set[str]:
        if glyphSet is None:
            glyphSet = {glyph.name: glyph for glyph in font}
        settings = self._settings(font, font.lib.get(_GUESSED_CATEGORIES_KEY))
        master = settle_font(font, glyphSet, settings)
        self._log(master)
        chosen = is_set(master.layers[Provenance.SOURCE].origin).any()
        if "designspace.location" in font.lib and (chosen or master.source.features.settings):
            logger.warning(
                "%s: fontmake copies an instance's vertical origins and `table vmtx` from the "
                "default master; `vmetrics build` interpolates them",
                master.source.label,
            )
        return set()  # no outline changed

    def _settings(self, ufo: Any, guessed: Any, categories: Any = None) -> Settings:
        # glyphsLib makes its UFOs in memory; one that was saved is a source of its own.
        from_glyphs = ufo.path is None and "com.schriftgestaltung.fontMasterOrder" in ufo.lib
        return Settings(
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
        self, fonts: Any, glyphSets: Any = None, instantiator: Any = None, **kwargs: Any
    ) -> set[str]:
        guessed = kwargs.get("preliminaryOpenTypeCategories")
        settings = self._settings(fonts[0], guessed, kwargs.get("openTypeCategories"))
        if instantiator is not None:
            self._log(settle_family(fonts, glyphSets, instantiator, settings, variable_cff=None))
        elif any(getattr(glyph_set, "name", None) for glyph_set in glyphSets):
            raise VMetricsError("sparse layers need locations; compile them from a designspace")
        else:
            for font, glyph_set in zip(fonts, glyphSets, strict=True):
                self._log(settle_font(font, glyph_set, settings))
        return set()
