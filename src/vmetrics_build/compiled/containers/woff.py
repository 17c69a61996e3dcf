"""WOFF fonts, through fontTools.

https://www.w3.org/TR/WOFF/
"""

from dataclasses import dataclass
from io import BytesIO

from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter, WOFFFlavorData

from ...errors import reading
from ...model.arrays import Buffer, Tables
from ...tables.binary import Record
from .sfnt import Sfnt, require_table_count, require_unpacked_size

_HEADER = Record(
    signature="4s", flavor="4s", length="L", numTables="H", reserved="H", totalSfntSize="L"
)


@dataclass(frozen=True, eq=False)
class Woff:
    """A WOFF file, and the font in it."""

    font: Sfnt
    _extras: WOFFFlavorData

    def pack(self, tables: Tables) -> bytes:
        """Return the same file with these tables. It keeps its metadata and private data."""
        stream = BytesIO()
        with reading("a table that the WOFF container compresses"):
            version = self.font.version.decode("latin-1")
            writer = SFNTWriter(stream, len(tables), version, "woff", self._extras)
            for tag, table in tables.items():
                writer[tag] = bytes(table)
            writer.close()
        return stream.getvalue()


def read_woff(data: Buffer) -> Woff:
    """Read a WOFF file."""
    with reading("the WOFF file"):
        require_table_count(_HEADER.get(data, "numTables"))
        require_unpacked_size(_HEADER.get(data, "totalSfntSize"))
        reader = SFNTReader(BytesIO(data))  # never unpacks more than the directory declares
        require_unpacked_size(sum(entry.origLength for entry in reader.tables.values()))
        tables = {str(tag): reader[tag] for tag in reader.tables}
        return Woff(Sfnt(_HEADER.tag(data, "flavor").encode("latin-1"), tables), reader.flavorData)
