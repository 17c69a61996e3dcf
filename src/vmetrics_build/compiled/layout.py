"""Read what the layout tables say about vertical text. Sources use this reader too."""

import contextlib
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from ..errors import DamagedFontError, reading
from ..model.arrays import Buffer, Ints, Mask, Tables
from ..model.glyphs import Layout
from ..tables.gdef import decode_marks, has_glyph_classes
from ..tables.gpos import decode_placed_in_column, decode_vert_reduction
from ..tables.gsub import decode_closure, decode_single_substitutions
from .containers.sfnt import table_identity


def read_layout(faces: Sequence[Tables], glyph_count: int) -> Layout:
    """Return the rules of faces that share their glyphs, as those of one font."""
    marks, reduction = [np.zeros(0, np.int64)], np.zeros(glyph_count, np.int64)
    has_classes = False
    for tables in faces:
        if "GDEF" in tables:
            with reading("the GDEF table"):
                marks.append(decode_marks(tables["GDEF"], glyph_count))
                has_classes |= has_glyph_classes(tables["GDEF"])
        if "GPOS" in tables:
            # Engines drop a damaged GPOS, and then it takes nothing off.
            with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                taken = decode_vert_reduction(tables["GPOS"], glyph_count)
                reduction = np.maximum(reduction, taken)
    vert, vrt2 = (
        np.concatenate([read_forms(tables, feature, glyph_count) for tables in faces])
        for feature in ("vert", "vrt2")
    )
    closure, placed = partial(_closure, faces), partial(_placed, faces, glyph_count)
    return Layout(np.concatenate(marks), has_classes, vert, vrt2, reduction, closure, placed)


def _closure(faces: Sequence[Tables], glyphs: Mask) -> Mask:
    forms = glyphs.copy()
    for gsub in _distinct(faces, "GSUB"):
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):  # as engines do
            forms |= decode_closure(gsub, glyphs)
    return forms


def _placed(faces: Sequence[Tables], glyph_count: int) -> Mask:
    placed = np.zeros(glyph_count, bool)
    for gpos in _distinct(faces, "GPOS"):
        with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
            placed |= decode_placed_in_column(gpos, glyph_count)
    return placed


def _distinct(faces: Sequence[Tables], tag: str) -> Iterable[Buffer]:
    return {table_identity(tables[tag]): tables[tag] for tables in faces if tag in tables}.values()


def read_forms(tables: Tables, feature: str, glyph_count: int) -> Ints:
    """Return a row for each glyph that a feature of GSUB replaces, with its substitute."""
    if "GSUB" not in tables:
        return np.zeros((0, 2), np.int64)
    with reading("the GSUB table"):
        return decode_single_substitutions(tables["GSUB"], feature, glyph_count)
