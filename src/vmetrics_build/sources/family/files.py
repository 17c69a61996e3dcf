"""Open a designspace or a Glyphs source, with its masters, as fontmake does."""

from functools import partial
from pathlib import Path

import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from ...errors import VMetricsError, describe
from ..glyphs.own_values import noting_own_values


def open_family(path: Path) -> DesignSpaceDocument:
    """Return the designspace with its fonts loaded. Nothing is written to disk."""
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    try:
        if path.suffix.lower() == ".designspace":
            return with_fonts(DesignSpaceDocument.fromfile(path))
        return _from_glyphs(path)
    except (VMetricsError, MemoryError):
        raise
    except Exception as error:  # these libraries pass on whatever their parsers raise
        raise VMetricsError(f"{path}: cannot be read as a source ({describe(error)})") from error


def with_fonts(document: DesignSpaceDocument) -> DesignSpaceDocument:
    """Return a copy of the designspace in which every source has its font."""
    document = document.deepcopyExceptFonts()
    document.loadSourceFonts(partial(ufoLib2.Font.open, validate=False))
    return document


def _from_glyphs(path: Path) -> DesignSpaceDocument:
    import glyphsLib

    with noting_own_values():
        return glyphsLib.to_designspace(
            glyphsLib.GSFont(path), ufo_module=ufoLib2, write_skipexportglyphs=True, minimal=True
        )
