"""Where a post-processor gets the finished font, with its glyphs' source names."""

from typing import Any

from ufo2ft.postProcessor import PostProcessor


class FinishingPostProcessor(PostProcessor):
    # ufo2ft passes on only the arguments that this signature names.
    def process(
        self,
        useProductionNames: bool | None = None,
        optimizeCFF: Any = True,
        cffVersion: int | None = None,
        subroutinizer: str | None = None,
    ) -> Any:
        names = list(self.otf.getGlyphOrder())  # before they become production names
        font = super().process(useProductionNames, optimizeCFF, cffVersion, subroutinizer)
        # A sparse master has no header tables, and needs no more than it has been given.
        if "hhea" in font:
            self._finish(font, names)
        return font

    def _finish(self, font: Any, names: list[str]) -> None:
        raise NotImplementedError
