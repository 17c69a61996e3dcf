"""Read a file's faces into the model. Whatever faces share is read once, and read alike."""

import struct
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..borrowing import Borrowing, find_pinned
from ..errors import DamagedFontError, VMetricsError, reading
from ..face import Face, Horizontal
from ..model import Baselines, Bounds, Glyphs, Ints, Lines, Roles, Tables, is_set
from ..roles import classify
from ..stored import VERTICAL_TABLES, read_stored
from ..tables import header
from ..tables.cmap import decode_cmap
from ..tables.glyf import USE_MY_METRICS, Components, decode_glyf
from ..tables.layout import decode_baselines, decode_marks, decode_vrt2
from ..tables.metrics import decode_metrics
from ..tables.raw import i16, u16
from .names import GlyphNames
from .variations import Variations

_UNSUPPORTED = {
    "VARC": "variable composite glyphs (VARC)",
    **dict.fromkeys(("GLYF", "MAXP", "HMTX"), "more than 65,535 glyphs (GLYF, MAXP, HMTX)"),
}
OUTLINES = ("glyf", "CFF2", "CFF ")
_HEAD_SIZE = 54
_END_OF_TYPO_METRICS = 72  # in OS/2; Apple's oldest version stops short of them


@dataclass(frozen=True)
class FontFace:
    """A face, and what writing it back takes."""

    face: Face
    tables: Tables
    names: GlyphNames
    components: Components | None
    variations: Variations | None


def read_faces(faces: Sequence[Tables], threads: int = 1) -> list[FontFace]:
    for tables in faces:
        _require_supported(tables)
    read: dict[int, FontFace] = {}
    for indices in _sharing(faces, (*OUTLINES, "loca")):
        group = [faces[index] for index in indices]
        read.update(zip(indices, _read_sharing_outlines(group, threads), strict=True))
    return [read[index] for index in range(len(faces))]


def reread(face: Face, tables: Tables, cleared: Ints) -> Face:
    """The face as its new tables have it, without measuring the outlines again."""
    return replace(
        face,
        stored=read_stored(tables, face.glyphs.bounds, face.is_cff),
        horizontal=_horizontal(tables),
        borrowing=face.borrowing.without(cleared),
    )


def _read_sharing_outlines(faces: Sequence[Tables], threads: int) -> list[FontFace]:
    count = _glyph_count(faces[0])
    names: dict[int, GlyphNames] = {}
    for indices in _sharing(faces, () if "CFF " in faces[0] else ("post", "cmap")):
        names.update(dict.fromkeys(indices, GlyphNames(faces[indices[0]], count)))
    bounds, components = _measure(faces[0], names[0], threads)
    horizontals = [_horizontal(tables) for tables in faces]
    variations = [Variations(tables, count) if "fvar" in tables else None for tables in faces]

    # Faces that share their metrics pool their characters, so that their new tables agree too.
    roles: dict[int, Roles] = {}
    for indices in _sharing(faces, ("hmtx", "vmtx")):
        roles.update(dict.fromkeys(indices, _roles([faces[index] for index in indices])))

    borrowing = _borrowing(components, bounds, horizontals, variations[0])
    is_cff = components is None
    alike: dict[object, Face] = {}  # one object for equal faces, so that it is judged once
    read = []
    for index, tables in enumerate(faces):
        horizontal, motion = horizontals[index], variations[index]
        lines = _lines(tables, horizontal.header)
        parts = (roles[index], names[index], motion, *map(tables.get, VERTICAL_TABLES))
        key = (*map(id, parts), lines, horizontal.header, horizontal.box, horizontal.italic_angle)
        if key not in alike:
            glyphs = Glyphs(horizontal.advance, bounds, roles[index], names[index])
            stored = read_stored(tables, bounds, is_cff)
            alike[key] = Face(glyphs, lines, is_cff, stored, horizontal, borrowing, motion)
        read.append(FontFace(alike[key], tables, names[index], components, motion))
    return read


def _sharing(faces: Sequence[Tables], tags: tuple[str, ...]) -> list[list[int]]:
    """Indices of the faces, grouped where they have the very same tables and read them alike."""
    groups = defaultdict(list)
    for index, tables in enumerate(faces):
        shape = (_glyph_count(tables), _units_per_em(tables), _has_long_offsets(tables))
        groups[shape, *(id(tables.get(tag)) for tag in tags)].append(index)
    return list(groups.values())


def _require_supported(tables: Tables) -> None:
    for tag, what in _UNSUPPORTED.items():
        if tag in tables:
            raise VMetricsError(f"fonts with {what} are not supported")
    if not any(len(tables.get(tag, b"")) for tag in OUTLINES) and (
        "glyf" not in tables or any(tag in tables for tag in ("CBDT", "EBDT", "sbix"))
    ):
        raise VMetricsError(
            "the font has no outlines (glyf, CFF or CFF2) to measure; bitmaps are not supported"
        )
    sizes = {"head": _HEAD_SIZE, "maxp": 6, "hhea": header.SIZE, "hmtx": 4}
    for tag, size in (sizes | ({"loca": 4} if "glyf" in tables else {})).items():
        if len(tables.get(tag, b"")) < size:
            raise DamagedFontError(f"the {tag} table is {'short' if tag in tables else 'missing'}")
    if not _glyph_count(tables):
        raise DamagedFontError("maxp says that the font has no glyphs")
    if not 16 <= _units_per_em(tables) <= 16384:
        raise DamagedFontError(f"head's unitsPerEm of {_units_per_em(tables)} is not 16 to 16384")


def _glyph_count(tables: Tables) -> int:
    return u16(tables["maxp"], 4)


def _units_per_em(tables: Tables) -> int:
    return u16(tables["head"], 18)


def _has_long_offsets(tables: Tables) -> bool:
    return bool(u16(tables["head"], 50))


def _measure(tables: Tables, names: GlyphNames, threads: int) -> tuple[Bounds, Components | None]:
    count = _glyph_count(tables)
    if "glyf" in tables:
        return decode_glyf(tables["glyf"], tables["loca"], _has_long_offsets(tables), count, names)
    from .cff_bounds import measure_cff

    tag = "CFF2" if "CFF2" in tables else "CFF "
    return measure_cff(tables, tag, count, _units_per_em(tables), names, threads), None


def _horizontal(tables: Tables) -> Horizontal:
    hhea, count = header.decode_header(tables["hhea"]), _glyph_count(tables)
    if not hhea.long_count:
        raise DamagedFontError("hhea says that hmtx has no widths")
    advance, bearing = decode_metrics(tables["hmtx"], count, min(hhea.long_count, count))
    if not is_set(bearing).all():
        raise DamagedFontError(f"the hmtx table is too short for {count:,} glyphs")
    post = tables.get("post", b"")
    return Horizontal(
        header=hhea,
        advance=advance.astype(np.int64),
        bearing=bearing.astype(np.int64),
        box=struct.unpack_from(">4h", tables["head"], 36),
        italic_angle=struct.unpack_from(">l", post, 4)[0] / 0x10000 if len(post) >= 8 else None,
    )


def _roles(faces: Sequence[Tables]) -> Roles:
    count = _glyph_count(faces[0])
    maps: list[tuple[Ints, Ints]] = []
    marks = [np.zeros(0, np.int64)]
    vrt2: dict[int, int] = {}
    for tables in faces:
        with reading("the cmap table"):
            maps.append(decode_cmap(tables.get("cmap"), count))
        if "GDEF" in tables:
            with reading("the GDEF table"):
                marks.append(decode_marks(tables["GDEF"], count))
        if "GSUB" in tables:
            with reading("the GSUB table"):
                vrt2 = decode_vrt2(tables["GSUB"], count) | vrt2
    characters, glyphs = map(np.concatenate, zip(*maps, strict=True))
    return classify(count, characters, glyphs, np.concatenate(marks), vrt2)


def _lines(tables: Tables, hhea: header.Header) -> Lines:
    base = Baselines(), Baselines()
    if "BASE" in tables:
        with reading("the BASE table"):
            base = decode_baselines(tables["BASE"])
    os2 = tables.get("OS/2", b"")
    if len(os2) >= _END_OF_TYPO_METRICS and i16(os2, 68) > i16(os2, 70):
        return Lines(_units_per_em(tables), i16(os2, 68), i16(os2, 70), "sTypo", *base)
    return Lines(_units_per_em(tables), hhea.ascender, hhea.descender, "hhea", *base)


def _borrowing(
    components: Components | None,
    bounds: Bounds,
    horizontals: Sequence[Horizontal],
    variations: Variations | None,
) -> Borrowing:
    lenders: dict[int, int] = {}
    if components:
        flagged = components.flags & USE_MY_METRICS != 0
        pairs = components.composite[flagged].tolist(), components.glyph[flagged].tolist()
        lenders = dict(zip(*pairs, strict=True))  # of several flags, engines obey the last
    composite, lender = np.array([list(lenders), list(lenders.values())], np.int64)

    pinned = varies_apart = np.zeros(len(composite), bool)
    if variations:
        pinned, varies_apart = variations.move_apart(composite, lender)
    for horizontal in horizontals:  # the flag is in glyf, so every face must be able to spare it
        left_edge = bounds.x_min - horizontal.bearing
        pinned = pinned | find_pinned(composite, lender, horizontal.advance, left_edge)
    return Borrowing(composite, lender, pinned, varies_apart)
