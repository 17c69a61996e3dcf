"""Tight bounds of CFF and CFF2 glyphs.

FreeType measures them all, on threads. It truncates fractional coordinates and applies the
FontMatrix, so the glyphs where either matters are traced again with a pen, 20 times as slowly.
"""

import ctypes
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from threading import Event
from typing import Any

import freetype
import numpy as np
from freetype import raw as ft
from numpy.typing import NDArray

from ..errors import DamagedFontError, reading
from ..model import Bounds, Mask, Namer, Tables
from ..tables.cff import CffLayout, decode_cff_layout
from ..tables.charstrings import INFLATED, Code, find_divisions, inflate_fractions
from .sfnt import Sfnt, write_sfnt

_Boxes = NDArray[np.float64]
_Draw = Callable[[int, Any], None]

_LOAD_FLAGS = freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP
_SMALL_FONT = 2000  # glyphs: few enough to trace them all on a mere suspicion
_TRUNCATION = 1.1  # units by which FreeType may be off
_BLOCK = 512  # glyphs between looks at whether to stop


def measure_cff(
    tables: Tables, tag: str, glyph_count: int, units_per_em: int, name_of: Namer, threads: int
) -> Bounds:
    with reading(f"the {tag.strip()} table"):
        layout = decode_cff_layout(tables[tag], units_per_em)
    if len(layout.glyphs) - 1 != glyph_count:
        raise DamagedFontError(
            f"maxp counts {glyph_count:,} glyphs, but {tag.strip()} has {len(layout.glyphs) - 1:,}"
        )

    # Only the outlines go in, so that damage elsewhere cannot put FreeType or HarfBuzz off.
    needed = {name: tables[name] for name in (tag, "head", "maxp", "hhea", "hmtx")}
    pieces = write_sfnt(Sfnt(b"OTTO", needed))
    probe = bytearray().join(pieces)
    code = np.frombuffer(probe, np.uint8, len(tables[tag]), offset=len(pieces[0]))
    suspect = _screen(code, layout, units_per_em)

    boxes, failed = _measure(probe, range(glyph_count), units_per_em, threads)
    del code, probe
    suspect |= failed | (abs(boxes) > INFLATED / 4).any(axis=1)
    if suspect.any():
        glyphs = np.flatnonzero(suspect).tolist()
        boxes[suspect] = _measure_exactly(bytearray().join(pieces), glyphs, units_per_em, name_of)
    return Bounds.around(boxes)


def _measure_exactly(
    font: bytearray, glyphs: list[int], units_per_em: int, name_of: Namer
) -> _Boxes:
    rough, failed = _measure(font, glyphs, units_per_em, threads=1)
    if failed.any():
        name = name_of(glyphs[failed.argmax()])
        raise DamagedFontError(f"the outline of glyph '{name}' cannot be read")
    boxes = _trace(glyphs, _harfbuzz_outlines(font))
    # HarfBuzz gives up on arithmetic operators without a word; fontTools is slower still.
    if len(odd := np.flatnonzero((abs(boxes - rough) > _TRUNCATION).any(axis=1))):
        with reading("a CFF outline"):
            boxes[odd] = _trace([glyphs[index] for index in odd], _fonttools_outlines(font))
    return boxes


def _screen(code: Code, layout: CffLayout, units_per_em: int) -> Mask:
    """Make fractions show in `code`'s bounds; return the glyphs to trace whatever those say."""
    suspect = np.full(len(layout.glyphs) - 1, layout.transformed)
    suspect[inflate_fractions(code, layout.glyphs, units_per_em)] = True
    suspect[find_divisions(code, layout.glyphs)[0]] = True
    for offsets in layout.subroutines:
        doubtful = inflate_fractions(code, offsets, units_per_em)
        dividing, certain = find_divisions(code, offsets)
        if certain or (len(doubtful) + len(dividing) and len(suspect) <= _SMALL_FONT):
            suspect[:] = True  # we cannot tell which glyphs call it
    return suspect


def _measure(
    font: bytearray, glyphs: Sequence[int], units_per_em: int, threads: int
) -> tuple[_Boxes, Mask]:
    """FreeType's boxes for the glyphs, and which of them it could not load."""
    boxes = (freetype.FT_BBox * len(glyphs))()
    failed = np.zeros(len(glyphs), bool)
    blocks = iter(range(0, len(glyphs), _BLOCK))
    stop = Event()

    def work(face: freetype.FT_Face) -> None:
        # The raw calls release the GIL; freetype-py's wrappers would triple the time under it.
        load, measure, at = ft.FT_Load_Glyph, ft.FT_Outline_Get_BBox, ctypes.byref
        outline, size = at(face.contents.glyph.contents.outline), ctypes.sizeof(freetype.FT_BBox)
        for start in blocks:
            if stop.is_set():
                return
            for index, glyph in enumerate(glyphs[start : start + _BLOCK], start):
                if load(face, glyph, _LOAD_FLAGS):
                    failed[index] = True
                else:
                    measure(outline, at(boxes, index * size))

    memory = (ctypes.c_ubyte * len(font)).from_buffer(font)
    library = freetype.FT_Library()
    ft.FT_Init_FreeType(ctypes.byref(library))
    try:
        # A face serves one thread, and faces must be opened one at a time.
        faces = [freetype.FT_Face() for _ in range(min(threads, len(glyphs) // _BLOCK + 1))]
        for face in faces:
            size = ctypes.c_long(len(font))
            if ft.FT_New_Memory_Face(
                library, memory, size, ctypes.c_long(0), ctypes.byref(face)
            ) or ft.FT_Set_Pixel_Sizes(face, units_per_em, units_per_em):
                raise DamagedFontError("the CFF outlines cannot be read")
        with ThreadPoolExecutor(len(faces)) as pool:
            try:
                list(pool.map(work, faces))
            finally:
                stop.set()  # on Ctrl-C
    finally:
        ft.FT_Done_FreeType(library)
    return np.frombuffer(boxes, ctypes.c_long).reshape(-1, 4) / 64, failed


def _trace(glyphs: Sequence[int], draw: _Draw) -> _Boxes:
    from fontTools.pens.boundsPen import BoundsPen

    boxes = np.zeros((len(glyphs), 4))
    for index, glyph in enumerate(glyphs):
        pen = BoundsPen(None)
        draw(glyph, pen)
        boxes[index] = pen.bounds or 0
    return boxes


def _harfbuzz_outlines(font: bytearray) -> _Draw:
    import uharfbuzz

    draw: _Draw = uharfbuzz.Font(uharfbuzz.Face(bytes(font))).draw_glyph_with_pen
    return draw


def _fonttools_outlines(data: bytearray) -> _Draw:
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(data))
    names, glyph_set = font.getGlyphOrder(), font.getGlyphSet()

    def draw(glyph: int, pen: Any) -> None:
        pen.glyphSet = glyph_set  # for seac
        glyph_set[names[glyph]].draw(pen)

    return draw
