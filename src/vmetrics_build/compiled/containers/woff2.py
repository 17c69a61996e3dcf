"""WOFF2 fonts. Transformed tables are rebuilt for reading, and written back as they came.

fontTools would unpack every glyph in Python, and pack it again to save it.

https://www.w3.org/TR/WOFF2/#table_tranforms
"""

from dataclasses import dataclass, replace

from ...errors import reading
from ...model.arrays import Buffer, Tables
from ...tables.glyf import decode_glyf, glyph_id_name
from ...tables.head import HEAD, has_long_offsets
from ...tables.maxp import MAXP
from ...tables.vhea_hhea import decode_hhea
from ...tables.woff2_glyf import RebuiltGlyf, rebuild_glyf
from ...tables.woff2_hmtx import rebuild_hmtx
from .sfnt import Sfnt
from .woff2_file import StoredTable, Woff2File, decode_woff2_file, encode_woff2_file

_LOSSLESSLY_TRANSFORMED = 1 << 11  # in head's flags


@dataclass(frozen=True, eq=False)
class Woff2:
    """A WOFF2 file, and the font in it."""

    font: Sfnt
    _file: Woff2File
    _outlines: RebuiltGlyf | None

    def pack(self, tables: Tables) -> bytes:
        """Return the same file with these tables."""
        # The specification has encoders drop a signature, because decoding invalidates it.
        stored = {
            tag: StoredTable(data, len(data)) for tag, data in tables.items() if tag != "DSIG"
        }
        head = bytearray(tables["head"])
        HEAD.set(head, flags=HEAD.get(tables["head"], "flags") | _LOSSLESSLY_TRANSFORMED)
        old, outlines = self._file.tables, self._outlines
        glyf = outlines and self._keeps(tables, "loca") and outlines.transform(tables["glyf"])
        if outlines and _glyph_count(tables) > _glyph_count(self.font.tables):
            if extended := self._with_new_glyphs(tables, outlines):
                stored |= extended
                HEAD.set(head, indexToLocFormat=1)
        elif outlines and glyf:
            stored |= {"glyf": old["glyf"]._replace(data=glyf), "loca": old["loca"]}
            HEAD.set(head, indexToLocFormat=outlines.index_format)
        if (glyf or self._keeps(tables, "glyf", "loca")) and self._keeps(tables, "hmtx", "hhea"):
            stored["hmtx"] = old["hmtx"]
        stored["head"] = StoredTable(bytes(head), len(head))
        return encode_woff2_file(replace(self._file, tables=stored))

    def _with_new_glyphs(self, tables: Tables, outlines: RebuiltGlyf) -> dict[str, StoredTable]:
        """Return the transformed glyf and loca of a font that has gained glyphs at its end."""
        from .woff2_append import append_glyphs

        old = outlines.transform(tables["glyf"][: len(outlines.glyf)])
        count = _glyph_count(tables)
        glyf = old and append_glyphs(old, tables, outlines.glyph_count, count)
        if not glyf:
            return {}
        size = self._file.tables["glyf"].orig_length + len(tables["glyf"]) - len(outlines.glyf)
        return {
            "glyf": StoredTable(glyf, size, True),
            "loca": StoredTable(b"", 4 * count + 4, True),
        }

    def _keeps(self, tables: Tables, *tags: str) -> bool:
        return all(tables.get(tag) is self.font.tables.get(tag) for tag in tags)


def read_woff2(data: Buffer) -> Woff2:
    """Read a WOFF2 file."""
    with reading("the WOFF2 file"):
        file = decode_woff2_file(data)
        tables = {tag: table.data for tag, table in file.tables.items()}
        transformed = {tag for tag, table in file.tables.items() if table.transformed}
        outlines = None
        if transformed & {"glyf", "loca"}:
            if not transformed >= {"glyf", "loca"}:
                raise ValueError("only one of its glyf and loca tables is transformed")
            outlines = rebuild_glyf(tables["glyf"])
            tables |= _outline_tables(file, outlines)
        if "hmtx" in transformed:
            tables["hmtx"] = _hmtx(tables)
    return Woff2(Sfnt(file.flavor, tables), file, outlines)


def _glyph_count(tables: Tables) -> int:
    return MAXP.get(tables["maxp"], "numGlyphs")


def _outline_tables(file: Woff2File, outlines: RebuiltGlyf) -> Tables:
    """Return the rebuilt glyf and loca, and a head that gives this loca's format."""
    loca, entry_size = file.tables["loca"], 4 if outlines.index_format else 2
    if len(loca.data) or loca.orig_length != entry_size * (outlines.glyph_count + 1):
        raise ValueError("its loca table does not have the size that glyf implies")
    tables = {"glyf": outlines.glyf, "loca": outlines.loca}
    head = file.tables["head"].data if "head" in file.tables else b""
    if len(head) < HEAD.size:  # which is reported as in any other font
        return tables
    if HEAD.get(head, "indexToLocFormat") != outlines.index_format:
        raise ValueError("its head and glyf tables disagree on the format of loca")
    changed = bytearray(head)
    HEAD.set(changed, indexToLocFormat=outlines.long_offsets)
    return tables | {"head": bytes(changed)}


def _hmtx(tables: Tables) -> bytes:
    if missing := {"glyf", "loca", "head", "hhea", "maxp"} - tables.keys():
        raise ValueError(f"its transformed hmtx table needs the missing {min(missing)} table")
    long_offsets = has_long_offsets(tables["head"])
    count = _glyph_count(tables)
    bounds, _ = decode_glyf(tables["glyf"], tables["loca"], long_offsets, count, glyph_id_name)
    long_count = decode_hhea(tables["hhea"]).number_of_h_metrics
    return rebuild_hmtx(tables["hmtx"], long_count, bounds.x_min)
