"""Append glyphs to the faces of a file."""

import re
from collections.abc import Iterator, Sequence

from ..compiled.containers.sfnt import table_identity
from ..compiled.faces import CompiledFont
from ..errors import reading
from ..model.arrays import Buffer
from ..model.glyphs import Bounds
from ..model.outline import NewGlyph
from .glyph_tables import extend_tables


def append_glyphs(
    fonts: Sequence[CompiledFont], glyphs: Sequence[NewGlyph]
) -> tuple[list[dict[str, Buffer]], Bounds]:
    """Return the new tables of each face, and the glyphs' boxes.

    The faces must share their outlines, and they go on sharing them.
    """
    names = list(_unused_names([glyph.name for glyph in glyphs], fonts))
    with reading("an outline"):
        if fonts[0].face.is_cff:
            from .cff import append_to_cff

            outlines, bounds = append_to_cff(fonts[0], glyphs, names)
        else:
            from .glyf import append_to_glyf

            outlines, bounds = append_to_glyf(fonts[0], glyphs)
    loca = outlines.get("loca")
    return [outlines | extend_tables(font, glyphs, bounds, names, loca) for font in fonts], bounds


def _unused_names(wanted: Sequence[str], fonts: Sequence[CompiledFont]) -> Iterator[str]:
    """Yield each wanted name, with a number at its end if a font may have that name already."""
    # Searching the bytes is much faster than reading 65,535 names, and misses no name.
    tables = {}
    for font in fonts:
        for tag in ("post", "CFF "):
            if table := font.tables.get(tag):
                tables[table_identity(table)] = table
    suffixes = {"." + name.rpartition(".")[2] for name in wanted}
    pattern = re.compile("|".join(map(re.escape, suffixes)).encode())
    stored = [bytes(table) for table in tables.values() if pattern.search(table)]
    given: set[str] = set()
    for stem in wanted:
        name, number = stem, 1
        while name in given or any(name.encode() in table for table in stored):
            number += 1
            name = f"{stem}{number}"
        given.add(name)
        yield name
