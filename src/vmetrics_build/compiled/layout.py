"""Read what the layout tables say about vertical text. Sources use this reader too."""

import contextlib
from collections.abc import Sequence
from functools import partial

import numpy as np

from ..errors import DamagedFontError, reading
from ..model.arrays import Ints, Mask, Tables
from ..model.glyphs import Layout
from ..tables.gdef import decode_marks, has_glyph_classes
from ..tables.gpos import decode_placed_in_column, decode_vert_reduction
from ..tables.gsub import decode_closure, decode_single_substitutions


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
    unplaced_forms = partial(_unplaced_forms, faces)
    return Layout(np.concatenate(marks), has_classes, vert, vrt2, reduction, unplaced_forms)


def _unplaced_forms(faces: Sequence[Tables], glyphs: Mask) -> Mask:
    forms = glyphs.copy()
    # Engines drop a damaged table, and then it does nothing.
    for tables in faces:
        if "GSUB" in tables:
            with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
                forms |= decode_closure(tables["GSUB"], glyphs)
    for tables in faces:
        if "GPOS" in tables:
            with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                forms &= ~decode_placed_in_column(tables["GPOS"], len(glyphs))
    return forms


def read_forms(tables: Tables, feature: str, glyph_count: int) -> Ints:
    """Return a row for each glyph that a feature of GSUB replaces, with its substitute."""
    if "GSUB" not in tables:
        return np.zeros((0, 2), np.int64)
    with reading("the GSUB table"):
        return decode_single_substitutions(tables["GSUB"], feature, glyph_count)
