"""Tight bounds of CFF and CFF2 glyphs.

FreeType measures them all, on threads. It truncates fractional coordinates and applies the
FontMatrix, so the glyphs where either matters are traced again, point by point.

https://gitlab.freedesktop.org/freetype/freetype/-/blob/master/src/psaux/psobjs.c
"""

import ctypes
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import freetype
import numpy as np
from freetype import raw as ft

from ..errors import DamagedFontError, reading
from ..model.arrays import GlyphNamer, Mask, Tables
from ..model.glyphs import Bounds
from ..tables.cff import CffLayout, decode_cff_layout
from ..tables.charstrings import (
    INFLATED,
    Code,
    break_subroutines,
    find_divisions,
    inflate_fractions,
)
from ..tables.fd_select import with_narrow_fd_select
from .cff_trace import Boxes, trace_boxes, trace_cff2_boxes
from .sfnt import Sfnt, write_sfnt

_LOAD_FLAGS = freetype.FT_LOAD_NO_HINTING | freetype.FT_LOAD_NO_BITMAP
_BLOCK = 512  # glyphs between looks at whether to stop


def measure_cff(
    tables: Tables, tag: str, glyph_count: int, units_per_em: int, name_of: GlyphNamer, threads: int
) -> Bounds:
    """Return the bounds of every glyph in the table `tag`."""
    with reading(f"the {tag.strip()} table"):
        layout = decode_cff_layout(table := tables[tag], units_per_em)
        if tag == "CFF2" and layout.fd_select:
            table = with_narrow_fd_select(table, layout.fd_select)
    if len(layout.glyphs) - 1 != glyph_count:
        raise DamagedFontError(
            f"maxp counts {glyph_count:,} glyphs, but {tag.strip()} has {len(layout.glyphs) - 1:,}"
        )

    # Only the outlines go in, so that damage elsewhere cannot put FreeType or HarfBuzz off.
    needed = {tag: table} | {name: tables[name] for name in ("head", "maxp", "hhea", "hmtx")}
    pieces = write_sfnt(Sfnt(b"OTTO", needed))
    probe = np.concatenate([np.frombuffer(piece, np.uint8) for piece in pieces])
    code = probe[len(pieces[0]) :][: len(table)]
    suspect = _screen(code, layout, units_per_em)

    try:
        boxes, failed = _measure(probe, range(glyph_count), units_per_em, threads)
    except DamagedFontError:
        if tag != "CFF2":
            raise
        # FreeType opens no font with over 256 font DICTs, but CFF2 allows them.
        return Bounds.around(trace_cff2_boxes(b"".join(pieces), glyph_count, name_of))
    del code, probe
    suspect |= failed | (abs(boxes) > INFLATED / 4).any(axis=1)
    if suspect.any():
        glyphs = np.flatnonzero(suspect).tolist()
        boxes[suspect] = _measure_exactly(b"".join(pieces), glyphs, units_per_em, name_of)
    return Bounds.around(boxes)


def _measure_exactly(
    font: bytes, glyphs: list[int], units_per_em: int, name_of: GlyphNamer
) -> Boxes:
    rough, failed = _measure(np.frombuffer(font, np.uint8), glyphs, units_per_em, threads=1)
    if failed.any():
        name = name_of(glyphs[failed.argmax()])
        raise DamagedFontError(f"the outline of glyph '{name}' cannot be read")
    return trace_boxes(font, glyphs, rough)


def _screen(code: Code, layout: CffLayout, units_per_em: int) -> Mask:
    """Make fractions show in `code`'s bounds; return the glyphs to trace whatever those say."""
    suspect = np.full(len(layout.glyphs) - 1, layout.transformed)
    suspect[inflate_fractions(code, layout.glyphs, units_per_em)] = True
    suspect[find_divisions(code, layout.glyphs)] = True
    for offsets in layout.subroutines:
        doubtful = inflate_fractions(code, offsets, units_per_em)
        # Only running the glyphs tells which of them call these. Those that fail are traced.
        if not break_subroutines(code, offsets, np.append(doubtful, find_divisions(code, offsets))):
            suspect[:] = True
    return suspect


def _measure(
    font: Code, glyphs: Sequence[int], units_per_em: int, threads: int
) -> tuple[Boxes, Mask]:
    """FreeType's boxes for the glyphs, and which of them it could not load."""
    boxes = (freetype.FT_BBox * len(glyphs))()
    failed = np.zeros(len(glyphs), bool)
    blocks = iter(range(0, len(glyphs), _BLOCK))
    stop = Event()

    def work(face: freetype.FT_Face) -> None:
        # The raw calls release the GIL; freetype-py's wrappers would add work that holds it.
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

    memory = ctypes.c_void_p(font.ctypes.data)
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
