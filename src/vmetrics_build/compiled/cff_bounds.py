"""Tight bounds of CFF and CFF2 glyphs.

FreeType measures them all, on threads. It truncates fractional coordinates and applies the
FontMatrix, so the glyphs where either matters are traced again, point by point.

https://gitlab.freedesktop.org/freetype/freetype/-/blob/master/src/psaux/psobjs.c
"""

import ctypes
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from threading import Event

import freetype
import numpy as np
from freetype import raw as ft
from numpy.typing import NDArray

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
from .containers.sfnt import Sfnt, write_sfnt

Boxes = NDArray[np.float64]

_TRUNCATION = 1.1  # units by which FreeType may be off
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
    """Overwrite the fractions in `code`, so that they show in the bounds that FreeType gives.

    Return the glyphs that must be traced whatever their bounds are.
    """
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
        load, measure, byref = ft.FT_Load_Glyph, ft.FT_Outline_Get_BBox, ctypes.byref
        outline, size = byref(face.contents.glyph.contents.outline), ctypes.sizeof(freetype.FT_BBox)
        for start in blocks:
            if stop.is_set():
                return
            for index, glyph in enumerate(glyphs[start : start + _BLOCK], start):
                if load(face, glyph, _LOAD_FLAGS):
                    failed[index] = True
                else:
                    measure(outline, byref(boxes, index * size))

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


def trace_boxes(font: bytes, glyphs: Sequence[int], rough: Boxes) -> Boxes:
    """Return the glyphs' exact boxes. `rough` is what FreeType gave for them."""
    boxes = _by_harfbuzz(font, glyphs)
    # HarfBuzz gives up on arithmetic operators without a word; fontTools is far slower.
    if len(odd := np.flatnonzero((abs(boxes - rough) > _TRUNCATION).any(axis=1))):
        with reading("a CFF outline"):
            boxes[odd] = _by_fonttools(font, [glyphs[index] for index in odd.tolist()])
    return boxes


def trace_cff2_boxes(font: bytes, glyph_count: int, name_of: GlyphNamer) -> Boxes:
    """Return every glyph's exact box, without FreeType. CFF2 has no arithmetic operators."""
    import uharfbuzz as hb

    engine = hb.Font(hb.Face(font))
    for glyph in range(glyph_count):
        if engine.get_glyph_extents(glyph) is None:  # drawing it would fail without a word
            raise DamagedFontError(f"the outline of glyph '{name_of(glyph)}' cannot be read")
    return _by_harfbuzz(font, range(glyph_count))


def _by_harfbuzz(data: bytes, glyphs: Sequence[int]) -> Boxes:
    import uharfbuzz as hb

    def on_curve(x: float, y: float, _: None) -> None:
        xs.append(x)
        ys.append(y)

    def curve(x1: float, y1: float, x2: float, y2: float, x: float, y: float, _: None) -> None:
        for values, first, second, last in ((xs, x1, x2, x), (ys, y1, y2, y)):
            start = values[-1]
            low, high = (start, last) if start < last else (last, start)
            if not (low <= first <= high and low <= second <= high):
                values += _turning_values(start, first, second, last)
            values.append(last)

    font, pen = hb.Font(hb.Face(data)), hb.DrawFuncs()
    pen.set_move_to_func(on_curve)
    pen.set_line_to_func(on_curve)
    pen.set_cubic_to_func(curve)
    boxes = np.zeros((len(glyphs), 4))
    for index, glyph in enumerate(glyphs):
        xs: list[float] = []
        ys: list[float] = []
        font.draw_glyph(glyph, pen)
        if xs:
            boxes[index] = min(xs), min(ys), max(xs), max(ys)
    return boxes


def _turning_values(p0: float, p1: float, p2: float, p3: float) -> list[float]:
    """Where a cubic turns back along one axis. Importing fontTools' pens would cost more."""
    a, b, c = p3 - p0 + 3 * (p1 - p2), 2 * (p0 - 2 * p1 + p2), p1 - p0
    if abs(a) < 1e-9:
        roots = [-c / b] if b else []
    elif (discriminant := b * b - 4 * a * c) >= 0:
        roots = [(-b + sign * discriminant**0.5) / (2 * a) for sign in (1, -1)]
    else:
        roots = []
    return [p0 + t * (3 * c + t * (1.5 * b + t * a)) for t in roots if 0 < t < 1]


def _by_fonttools(data: bytes, glyphs: Sequence[int]) -> Boxes:
    from fontTools.pens.boundsPen import BoundsPen
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(data))
    names, glyph_set = font.getGlyphOrder(), font.getGlyphSet()
    boxes = np.zeros((len(glyphs), 4))
    for index, glyph in enumerate(glyphs):
        pen = BoundsPen(glyph_set)
        glyph_set[names[glyph]].draw(pen)
        boxes[index] = pen.bounds or 0
    return boxes
