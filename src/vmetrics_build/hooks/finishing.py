"""Where a post-processor gets the finished font, with its glyphs' source names."""

from fontTools.ttLib import TTFont
from ufo2ft.postProcessor import PostProcessor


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
