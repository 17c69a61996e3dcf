"""Append TrueType outlines, with their variations.

fontTools compiles each glyph. Its table compilers would also pack every old glyph again, which is
slow and may change it, so the new bytes are put after the old ones here.
"""

from array import array
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from fontTools.ttLib.tables import _g_l_y_f as glyf
from fontTools.ttLib.tables.ttProgram import Program

from ..compiled.faces import CompiledFont
from ..compiled.outlines.glyf import GlyfOutlines
from ..model.arrays import Buffer
from ..model.glyphs import Bounds
from ..model.outline import NewGlyph, Outline
from ..tables.gvar import GVAR_HEADER, LONG_OFFSETS, with_more_tuples
from ..tables.head import has_long_offsets

_MOST_SHORT_OFFSET = 2 * 0xFFFF


def append_to_glyf(
    font: CompiledFont, glyphs: Sequence[NewGlyph]
) -> tuple[dict[str, Buffer], Bounds]:
    """Return glyf, loca and gvar with these glyphs at the end, and the glyphs' boxes."""
    old_outlines, compiled = GlyfOutlines(font), [_compile(glyph.outline) for glyph in glyphs]
    end = int(old_outlines.offsets[-1])
    offsets = np.append(old_outlines.offsets[:-1], [*accumulate(map(len, compiled), initial=end)])
    fits_short = offsets[-1] <= _MOST_SHORT_OFFSET and not end % 2
    is_long = has_long_offsets(font.tables["head"]) or not fits_short
    loca = offsets.astype(">u4") if is_long else (offsets // 2).astype(">u2")
    table = b"".join([font.tables["glyf"][:end], *compiled])
    tables: dict[str, Buffer] = {"glyf": table, "loca": loca.tobytes()}
    if old_outlines.varies:
        tables["gvar"] = _gvar_with(
            font.tables["gvar"], len(font.face.glyphs), glyphs, old_outlines.axes
        )
    boxes = [[edge.default for edge in glyph.outline.box] for glyph in glyphs]
    return tables, Bounds.around(np.array(boxes))


def _gvar_with(gvar: Buffer, count: int, glyphs: Sequence[NewGlyph], axes: list[int]) -> bytes:
    """Give the new glyphs empty records, by repeating the last offset, and then fill those."""
    size = 4 if GVAR_HEADER.get(gvar, "flags") & LONG_OFFSETS else 2
    end = GVAR_HEADER.size + size * (count + 1)
    repeated = bytes(gvar[end - size : end]) * len(glyphs)
    longer = bytearray().join([gvar[:end], repeated, gvar[end:]])
    for name in ("sharedTuplesOffset", "glyphVariationDataArrayOffset"):
        GVAR_HEADER.set(longer, **{name: GVAR_HEADER.get(gvar, name) + len(repeated)})
    GVAR_HEADER.set(longer, glyphCount=count + len(glyphs))
    compiled = enumerate((_compile_variations(glyph, axes) for glyph in glyphs), count)
    added = {glyph: tuples for glyph, tuples in compiled if tuples}
    return with_more_tuples(memoryview(longer), count + len(glyphs), added)


def _compile(outline: Outline) -> bytes:
    glyph = glyf.Glyph()
    glyph.numberOfContours = len(outline.ends)
    glyph.coordinates = glyf.GlyphCoordinates(outline.points.astype(int).tolist())
    glyph.endPtsOfContours = [end - 1 for end in outline.ends]
    # Only the first point may say that contours overlap.
    glyph.flags = array("B", [flag & ~glyf.flagOverlapSimple for flag in outline.flags])
    glyph.flags[0] |= max(flag & glyf.flagOverlapSimple for flag in outline.flags)
    glyph.program = Program()
    glyph.program.fromBytecode(b"")
    data = bytes(glyph.compile(None))
    return data + bytes(-len(data) % 4)


def _compile_variations(glyph: NewGlyph, axes: list[int]) -> list[tuple[bytes, bytes]]:
    """Return the header and the data of each tuple variation."""
    from fontTools.ttLib.tables.TupleVariation import TupleVariation

    outline, top, bottom = glyph.outline, glyph.origin, glyph.origin - glyph.advance
    compiled = []
    for region in {**outline.deltas, **glyph.width.deltas, **bottom.deltas}:
        phantoms = [
            (0, 0),
            (glyph.width.delta(region), 0),
            (0, top.delta(region)),
            (0, bottom.delta(region)),
        ]
        moves = np.vstack((outline.deltas.get(region, 0 * outline.points), phantoms))
        if moves.any():
            deltas = list(map(tuple, moves.astype(int).tolist()))
            compiled.append(TupleVariation(dict(enumerate(region)), deltas).compile(axes))
    return compiled
