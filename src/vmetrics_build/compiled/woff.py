"""WOFF and WOFF2, through fontTools.

https://www.w3.org/TR/WOFF/
https://www.w3.org/TR/WOFF2/
"""

from io import BytesIO

from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter

from ..errors import VMetricsError, reading
from ..model import limits
from ..tables.binary import Record
from .sfnt import COLLECTION, Sfnt

# Both formats begin with these fields.
_HEADER = Record(
    signature="4s", flavor="4s", length="L", numTables="H", reserved="H", totalSfntSize="L"
)
_FLAVORS = {b"wOFF": "woff", b"wOF2": "woff2"}


def read_woff(data: bytes) -> tuple[Sfnt, object]:
    """The font, and the metadata and private data that `write_woff` puts back."""
    with reading(f"the {_FLAVORS[data[:4]].upper()} file"):
        if _HEADER.tag(data, "flavor") == COLLECTION.decode():
            raise VMetricsError(
                "WOFF2 collections are not supported; fix the .ttc, then compress it"
            )
        _require_size(_HEADER.get(data, "totalSfntSize"))
        reader = SFNTReader(BytesIO(data))  # never unpacks more than the directory declares
        _require_size(sum(entry.origLength for entry in reader.tables.values()))
        tables = {str(tag): reader[tag] for tag in reader.tables}
        return Sfnt(_HEADER.tag(data, "flavor").encode("latin-1"), tables), reader.flavorData


def write_woff(font: Sfnt, signature: bytes, extras: object) -> bytes:
    """Compress a font, with the metadata and private data that `read_woff` returned."""
    stream = BytesIO()
    with reading("a table that the WOFF container compresses"):
        version = font.version.decode("latin-1")
        writer = SFNTWriter(stream, len(font.tables), version, _FLAVORS[signature], extras)
        for tag, table in font.tables.items():
            writer[tag] = bytes(table)
        writer.close()
    return stream.getvalue()


def _require_size(size: int) -> None:
    if size > limits.UNPACKED_WOFF_BYTES:
        limit = limits.UNPACKED_WOFF_BYTES // limits.MEBIBYTE
        raise VMetricsError(f"the font unpacks to {size:,} bytes, over the limit of {limit} MiB")
