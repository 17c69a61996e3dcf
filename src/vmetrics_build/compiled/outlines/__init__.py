"""Read single outlines with their variations, through fontTools."""

from typing import Protocol

from ...model.outline import Outline
from ..containers.sfnt import table_identity
from ..faces import OUTLINES, CompiledFont


class OutlineReader(Protocol):
    """The outlines of a face."""

    slant: float  # by which the font leans every outline when it is drawn

    def read(self, glyph: int) -> Outline:
        """Return a glyph's contours, where engines draw them."""


def open_outlines(font: CompiledFont) -> OutlineReader:
    """Return a reader for the kind of outlines that a face has. This loads fontTools."""
    if font.face.is_cff:
        from .cff import CffOutlines

        return CffOutlines(font)
    from .glyf import GlyfOutlines

    return GlyfOutlines(font)


def outlines_identity(font: CompiledFont) -> tuple[int, ...]:
    """Return a key that is the same for the faces of a file that share their outlines."""
    tags = (*OUTLINES, "loca", "gvar")
    return len(font.face.glyphs), *(table_identity(font.tables.get(tag)) for tag in tags)
