"""Read a file's faces into the model. Whatever faces share is read once, and read alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ..errors import DamagedFontError, VMetricsError, reading
from ..model.arrays import NONE, Ints, Tables, is_set
from ..model.em_box import BaseAxes, LineMetrics
from ..model.face import VERTICAL_TABLES, Face, FlaggedComposites, HorizontalMetrics
from ..model.glyphs import Bounds, GlyphClasses, Glyphs
from ..model.headers import Hhea
from ..model.variations import Location
from ..rules.glyph_classes import classify_glyphs
from ..rules.use_my_metrics import changes_width_if_cleared
from ..tables.base import decode_base
from ..tables.cmap import decode_cmap
from ..tables.glyf import USE_MY_METRICS, Components, decode_glyf
from ..tables.glyph_sets import GLYPH_IDS
from ..tables.head import HEAD, decode_font_box, has_long_offsets
from ..tables.maxp import MAXP
from ..tables.os2 import decode_typo_metrics
from ..tables.post import decode_italic_angle
from ..tables.vhea_hhea import HEADER_SIZE, decode_hhea
from ..tables.vmtx_hmtx import decode_metrics
from .containers.sfnt import table_identity
from .layout import read_layout
from .names import GlyphNames
from .stored_metrics import read_stored_metrics

if TYPE_CHECKING:  # HarfBuzz is loaded only for the fonts that need it
    from .variations.font_variations import FontVariations

_BITMAPS = ("CBDT", "EBDT", "sbix")
_UNSUPPORTED = {
    "VARC": "variable composite glyphs (VARC)",
    **dict.fromkeys(("GLYF", "MAXP", "HMTX"), "more than 65,535 glyphs (GLYF, MAXP, HMTX)"),
}
OUTLINES = ("glyf", "CFF2", "CFF ")
# All that a run may look at, besides maxp. Only these are compiled from a TTFont in memory.
READ_TABLES = (
    *(*OUTLINES, *VERTICAL_TABLES, *_UNSUPPORTED, *_BITMAPS),
    *("head", "hhea", "hmtx", "loca", "cmap", "OS/2", "post", "DSIG"),
    *("BASE", "GDEF", "GSUB", "GPOS", "COLR", "CBLC", "fvar", "avar", "gvar", "HVAR", "MVAR"),
)


@dataclass(frozen=True, eq=False)
class CompiledFont:
    """A face as the rules see it, together with the tables that it was read from."""

    face: Face
    tables: Tables
    names: GlyphNames
    components: Components | None
    variations: FontVariations | None
    location: Location | None = None  # if `face` has the values of another than the default one

    @property
    def has_gpos(self) -> bool:
        """Whether engines find a GPOS table. They pass over one that has no bytes."""
        return bool(self.tables.get("GPOS"))

    @property
    def cmap(self) -> tuple[Ints, Ints]:
        """Two parallel arrays: the code points of this face, and their glyphs."""
        return _read_cmap(self.tables)


def read_faces(
    faces: Sequence[Tables], threads: int = 1, measured: Sequence[Bounds] = ()
) -> list[CompiledFont]:
    """Read each face's tables into the model.

    `threads` may measure CFF outlines, unless `measured` has each face's boxes already.
    """
    for tables in faces:
        _require_supported(tables)
    read: dict[int, CompiledFont] = {}
    for indices in _sharing(faces, (*OUTLINES, "loca")):
        group = [faces[index] for index in indices]
        known = measured[indices[0]] if measured else None
        read.update(zip(indices, _read_sharing_outlines(group, threads, known), strict=True))
    return [read[index] for index in range(len(faces))]


def with_new_tables(font: CompiledFont, tables: Tables, cleared: Ints) -> CompiledFont:
    """Return the font as its new tables have it, without measuring the outlines again."""
    face = font.face
    variations = font.variations and font.variations.with_tables(tables)
    flagged = face.flagged_composites.without(cleared)
    if variations:
        differently = variations.vary_differently(flagged.composite, flagged.component)[1]
        flagged = replace(flagged, varies_differently=differently)
    is_kept = all(tables[tag] is font.tables[tag] for tag in ("head", "hhea", "hmtx"))
    horizontal = face.horizontal if is_kept else _horizontal(tables)
    face = replace(
        face,
        line_metrics=_line_metrics(tables, horizontal.hhea),
        stored=read_stored_metrics(tables, face.glyphs.bounds, face.is_cff, face.color_ink),
        horizontal=horizontal,
        flagged_composites=flagged,
        variations=variations,
    )
    return replace(font, face=face, tables=tables, variations=variations)


def _read_sharing_outlines(
    faces: Sequence[Tables], threads: int, known: Bounds | None
) -> list[CompiledFont]:
    count = _glyph_count(faces[0])
    names: dict[int, GlyphNames] = {}
    for indices in _sharing(faces, () if "CFF " in faces[0] else ("post", "cmap")):
        names.update(dict.fromkeys(indices, GlyphNames(faces[indices[0]], count)))
    bounds, components = _measure(faces[0], names[0], threads, known)
    horizontals = [_horizontal(tables) for tables in faces]
    variations = [_variations(tables, count) for tables in faces]

    classes: dict[int, GlyphClasses] = {}
    for indices in sharing_glyphs(faces):
        classes.update(dict.fromkeys(indices, _glyph_classes([faces[index] for index in indices])))

    flagged_composites = _flagged_composites(components, bounds, horizontals, variations[0])
    is_cff = components is None
    alike: dict[object, Face] = {}  # one object for equal faces, so that it is judged once
    read = []
    for index, tables in enumerate(faces):
        horizontal = horizontals[index]
        lines = _line_metrics(tables, horizontal.hhea)
        vertical = (table_identity(tables.get(tag)) for tag in VERTICAL_TABLES)
        shared = (classes[index], names[index], variations[index], *vertical)
        key = (*shared, lines, horizontal.hhea, horizontal.box, horizontal.italic_angle)
        if key not in alike:
            glyphs = Glyphs(horizontal.advance, bounds, classes[index], names[index])
            color_ink = _color_ink(tables, bounds)
            stored = read_stored_metrics(tables, bounds, is_cff, color_ink)
            alike[key] = Face(
                glyphs,
                lines,
                is_cff,
                stored,
                horizontal,
                flagged_composites,
                variations[index],
                color_ink,
            )
        read.append(CompiledFont(alike[key], tables, names[index], components, variations[index]))
    return read


def sharing_glyphs(faces: Sequence[Tables]) -> list[list[int]]:
    """Return the indices of the faces, grouped where they share their outlines and metrics.

    Such faces pool their characters, so that their new tables agree too. Each group is in an order
    that does not depend on that of the collection.
    """

    def content(index: int) -> list[bytes]:
        return [bytes(faces[index].get(tag, b"")) for tag in ("cmap", "GSUB")]

    groups = _sharing(faces, (*OUTLINES, "loca", "hmtx", "vmtx"))
    return [sorted(group, key=content) if len(group) > 1 else group for group in groups]


def pooled_characters(faces: Sequence[Tables]) -> tuple[Ints, Ints]:
    """Return the characters of faces that share their glyphs, and the glyph of each."""
    distinct = {table_identity(tables.get("cmap")): tables for tables in faces}
    codes, glyphs = map(np.concatenate, zip(*map(_read_cmap, distinct.values()), strict=True))
    return codes, glyphs


def _read_cmap(tables: Tables) -> tuple[Ints, Ints]:
    codes, glyphs = _decoded_cmap(bytes(tables["cmap"]) if "cmap" in tables else None)
    exists = glyphs < _glyph_count(tables)
    return codes[exists], glyphs[exists]


@lru_cache(maxsize=16)  # a face is read again after each edit, and most edits keep cmap
def _decoded_cmap(cmap: bytes | None) -> tuple[Ints, Ints]:
    with reading("the cmap table"):
        return decode_cmap(cmap, GLYPH_IDS)


def _sharing(faces: Sequence[Tables], tags: tuple[str, ...]) -> list[list[int]]:
    """Indices of the faces, grouped where they have the very same tables and read them alike."""
    groups = defaultdict(list)
    for index, tables in enumerate(faces):
        shape = (_glyph_count(tables), _units_per_em(tables), has_long_offsets(tables["head"]))
        groups[shape, *(table_identity(tables.get(tag)) for tag in tags)].append(index)
    return list(groups.values())


def _require_supported(tables: Tables) -> None:
    for tag, what in _UNSUPPORTED.items():
        if tag in tables:
            raise VMetricsError(f"fonts with {what} are not supported")
    if not any(len(tables.get(tag, b"")) for tag in OUTLINES) and (
        "glyf" not in tables or any(tag in tables for tag in _BITMAPS)
    ):
        raise VMetricsError(
            "the font has no outlines (glyf, CFF or CFF2) to measure; bitmaps are not supported"
        )
    sizes = {"head": HEAD.size, "maxp": MAXP.size, "hhea": HEADER_SIZE, "hmtx": 4}
    for tag, size in (sizes | ({"loca": 4} if "glyf" in tables else {})).items():
        if len(tables.get(tag, b"")) < size:
            raise DamagedFontError(f"the {tag} table is {'short' if tag in tables else 'missing'}")
    if not _glyph_count(tables):
        raise DamagedFontError("maxp says that the font has no glyphs")
    if not 16 <= _units_per_em(tables) <= 16384:
        raise DamagedFontError(f"head's unitsPerEm of {_units_per_em(tables)} is not 16 to 16384")


def _glyph_count(tables: Tables) -> int:
    return MAXP.get(tables["maxp"], "numGlyphs")


def _units_per_em(tables: Tables) -> int:
    return HEAD.get(tables["head"], "unitsPerEm")


def _measure(
    tables: Tables, names: GlyphNames, threads: int, known: Bounds | None
) -> tuple[Bounds, Components | None]:
    count = _glyph_count(tables)
    if "glyf" in tables:
        return decode_glyf(
            tables["glyf"], tables["loca"], has_long_offsets(tables["head"]), count, names
        )
    if known:
        return known, None
    from .cff_bounds import measure_cff

    tag = "CFF2" if "CFF2" in tables else "CFF "
    return measure_cff(tables, tag, count, _units_per_em(tables), names, threads), None


def _horizontal(tables: Tables) -> HorizontalMetrics:
    hhea, count = decode_hhea(tables["hhea"]), _glyph_count(tables)
    if not hhea.number_of_h_metrics:
        raise DamagedFontError("hhea says that hmtx has no widths")
    advance, bearing = decode_metrics(tables["hmtx"], count, min(hhea.number_of_h_metrics, count))
    # FreeType reads a missing bearing as 0. We forgive that for the last glyph.
    if not is_set(advance).all() or not is_set(bearing[:-1]).all():
        raise DamagedFontError(f"the hmtx table is too short for {count:,} glyphs")
    return HorizontalMetrics(
        hhea=hhea,
        advance=advance.astype(np.int64),
        bearing=np.nan_to_num(bearing).astype(np.int64),
        box=decode_font_box(tables["head"]),
        italic_angle=decode_italic_angle(tables.get("post", b"")),
    )


def _glyph_classes(faces: Sequence[Tables]) -> GlyphClasses:
    return classify_glyphs(*pooled_characters(faces), read_layout(faces, _glyph_count(faces[0])))


def _variations(tables: Tables, count: int) -> FontVariations | None:
    if "fvar" not in tables:
        return None
    from .variations.font_variations import FontVariations

    return FontVariations(tables, count)


def _color_ink(tables: Tables, outlines: Bounds) -> Bounds | None:
    if not any(tag in tables for tag in ("COLR", *_BITMAPS)):
        return None
    from .harfbuzz import measure_color_ink

    return measure_color_ink(tables, outlines)


def read_line_metrics(tables: Tables) -> LineMetrics:
    """Read the font-wide lines alone, without measuring any glyph."""
    _require_supported(tables)
    return _line_metrics(tables, decode_hhea(tables["hhea"]))


def _line_metrics(tables: Tables, hhea: Hhea) -> LineMetrics:
    base = _baselines(bytes(tables["BASE"])) if "BASE" in tables else BaseAxes({}, {})
    if typo := decode_typo_metrics(tables.get("OS/2", b"")):
        return LineMetrics(_units_per_em(tables), *typo, "sTypo", base)
    return LineMetrics(_units_per_em(tables), hhea.ascender, hhea.descender, "hhea", base)


@lru_cache(maxsize=4)  # the faces of a collection, and the slices of a web font, have equal tables
def _baselines(base: bytes) -> BaseAxes:
    with reading("the BASE table"):
        return decode_base(base)


def _flagged_composites(
    components: Components | None,
    bounds: Bounds,
    horizontals: Sequence[HorizontalMetrics],
    variations: FontVariations | None,
) -> FlaggedComposites:
    flagged_component = np.full(len(bounds.inked), NONE)
    if components:
        flagged = components.flags & USE_MY_METRICS != 0
        # Of several flags, engines obey the last. Records are in order, and the last is kept.
        flagged_component[components.composite[flagged]] = components.glyph[flagged]
    composite = np.flatnonzero(flagged_component != NONE)
    component = flagged_component[composite]
    needed_for_width = varies_differently = np.zeros(len(composite), bool)
    if variations:
        needed_for_width, varies_differently = variations.vary_differently(composite, component)
    for horizontal in horizontals:  # the flag is in glyf, so every face must be able to spare it
        left_edge = bounds.x_min - horizontal.bearing
        needed_for_width = needed_for_width | changes_width_if_cleared(
            composite, component, horizontal.advance, left_edge
        )
    return FlaggedComposites(composite, component, needed_for_width, varies_differently)


def font_at(font: CompiledFont, values: Mapping[str, float]) -> CompiledFont:
    """Return the whole font at a location, which is given in the user's units by axis tag."""
    if font.variations is None:
        raise VMetricsError("--location needs a variable font, and this one is static")
    location = font.variations.space.locate(values)
    if not any(location.coordinates):
        return replace(font, location=location)
    every = np.arange(len(font.face.glyphs))
    return replace(font, face=font.face.at(location, every), location=location)
