"""Look at a face quickly, to find its family and a sample of its letters' ink."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import reading
from ..model.arrays import Ints, Tables
from ..model.em_box import Cell
from ..model.glyphs import Bounds
from ..model.letter_ink import LetterInk, stored_cell
from ..rules.em_box import FamilyKey, family_key
from ..rules.glyph_classes import sample_letters
from ..tables.glyf import decode_boxes
from ..tables.head import has_long_offsets
from ..tables.maxp import MAXP
from ..tables.vhea_hhea import decode_hhea
from ..tables.vmtx_hmtx import decode_metrics
from .faces import pooled_characters, read_line_metrics
from .harfbuzz import COLOR_TABLES, FAMILY_NAMES, STYLE_NAMES, NameId, font_name, measure, open_font
from .layout import read_forms
from .stored_metrics import read_stored_metrics
from .variations.font_variations import FontVariations


def read_family_key(tables: Tables) -> FamilyKey | None:
    """Return what the fonts of one family have in common, or None for a font without a name."""
    lines = read_line_metrics(tables)
    _, family_name, _ = read_font_names(tables)
    return family_key(family_name, lines) if family_name else None


def read_font_names(tables: Tables) -> tuple[str | None, str | None, str | None]:
    """Return a face's PostScript name, its family name and its style name."""
    postscript = font_name(tables, NameId.POSTSCRIPT_NAME)
    return postscript, font_name(tables, *FAMILY_NAMES), font_name(tables, *STYLE_NAMES)


def sample_letter_ink(faces: Sequence[Tables]) -> list[LetterInk]:
    """Measure a sample of the letters of faces that share their glyphs, at each master."""
    tables = faces[0]
    count = MAXP.get(tables["maxp"], "numGlyphs")
    with reading("the font"):
        vert = np.concatenate([read_forms(face, "vert", count) for face in faces])
        sample = sample_letters(*pooled_characters(faces), vert)
        ids = sample.ids
        long_count = min(max(decode_hhea(tables["hhea"]).number_of_h_metrics, 1), count)
        advances, _ = decode_metrics(tables["hmtx"], count, long_count)
        width = advances[ids].astype(np.int64)
        if "glyf" in tables:
            long_offsets = has_long_offsets(tables["head"])
            boxes = decode_boxes(tables["glyf"], tables["loca"], long_offsets, count, ids)
        else:
            boxes = measure(open_font(tables, without=COLOR_TABLES), ids)
        inks = [replace(sample.ink(width, boxes), cell=_stored_cell(tables, count, ids, boxes))]
    if "fvar" in tables:
        variations = FontVariations(tables, count)
        for master in variations.masters_quickly():
            inks.append(sample.ink(width, variations.measure(ids, master.coordinates)))
    return inks


def _stored_cell(tables: Tables, count: int, ids: Ints, boxes: Bounds) -> Cell | None:
    if "vmtx" not in tables:
        return None
    bounds = Bounds.empty(count).replacing(ids, boxes)
    stored = read_stored_metrics(tables, bounds, is_cff=False, color_ink=None).values
    inked = ids[boxes.inked]
    return stored_cell(stored.advance[inked], stored.origin[inked])
