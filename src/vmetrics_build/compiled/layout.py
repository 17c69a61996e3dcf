"""Read what the layout tables say about vertical text. Sources use this reader too."""

import contextlib
from collections.abc import Iterable, Sequence

import numpy as np

from ..errors import DamagedFontError, reading
from ..model.arrays import Buffer, Ints, Mask, Tables
from ..model.glyphs import Layout
from ..tables.gdef import MARK_CLASS, decode_glyph_class, has_glyph_classes
from ..tables.gpos import decode_placed_in_column, decode_vert_reduction
from ..tables.gsub import closure, decode_single_substitutions, decode_substitutions
from ..tables.layout_common import feature_tags
from ..tables.lookup_coverage import covered_glyphs
from .containers.sfnt import table_identity

VERTICAL_FEATURES = ("vert", "vrt2", "vrtr")


def read_layout(faces: Sequence[Tables], glyph_count: int) -> Layout:
    """Return the rules of faces that share their glyphs, as those of one font."""
    marks, reduction = [np.zeros(0, np.int64)], np.zeros(glyph_count, np.int64)
    trusts_classes = False
    for tables in faces:
        if "GDEF" in tables:
            with reading("the GDEF table"):
                marks.append(decode_glyph_class(tables["GDEF"], MARK_CLASS, glyph_count))
                trusts_classes |= "GPOS" in tables and has_glyph_classes(tables["GDEF"])
        if "GPOS" in tables:
            # Engines drop a damaged GPOS, and then it takes nothing off.
            with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                taken = decode_vert_reduction(tables["GPOS"], glyph_count)
                reduction = np.maximum(reduction, taken)
    vert, vrt2 = (
        np.concatenate([read_forms(tables, feature, glyph_count) for tables in faces])
        for feature in ("vert", "vrt2")
    )
    later = _ReadLater(faces, glyph_count)
    return Layout(
        np.concatenate(marks), trusts_classes, vert, vrt2, reduction, later.closure, later.placed
    )


class _ReadLater:
    """What few fonts need of GSUB and GPOS. Engines drop a damaged table, and so does this."""

    def __init__(self, faces: Sequence[Tables], glyph_count: int) -> None:
        self._faces, self._count = faces, glyph_count
        self._placed: Mask | None = None  # each location of a variable font asks again

    def closure(self, glyphs: Mask) -> Mask:
        forms = glyphs.copy()
        for gsub in _distinct(self._faces, "GSUB"):
            with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
                forms |= closure(decode_substitutions(gsub, len(glyphs)), glyphs)
        return forms

    def placed(self) -> Mask:
        if self._placed is None:
            self._placed = np.zeros(self._count, bool)
            for gpos in _distinct(self._faces, "GPOS"):
                with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                    self._placed |= decode_placed_in_column(gpos, self._count)
        return self._placed.copy()


def _distinct(faces: Sequence[Tables], tag: str) -> Iterable[Buffer]:
    return {table_identity(tables[tag]): tables[tag] for tables in faces if tag in tables}.values()


def read_forms(tables: Tables, feature: str, glyph_count: int) -> Ints:
    """Return a row for each glyph that a feature of GSUB replaces, with its substitute."""
    if "GSUB" not in tables:
        return np.zeros((0, 2), np.int64)
    with reading("the GSUB table"):
        return decode_single_substitutions(tables["GSUB"], feature, glyph_count)


def horizontal_features(tables: Tables) -> list[str]:
    """Return the features of GSUB that horizontal text can have. Engines drop a damaged table."""
    if "GSUB" in tables:
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
            return sorted(feature_tags(tables["GSUB"]).difference(VERTICAL_FEATURES))
    return []


def features_that_replace(tables: Tables, glyphs: set[int]) -> list[str]:
    """Return those `horizontal_features` that have a rule for one of these glyphs."""
    found = []
    for tag in horizontal_features(tables):
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
            if covered_glyphs(tables["GSUB"], "GSUB", tag) & glyphs:
                found.append(tag)
    return found
