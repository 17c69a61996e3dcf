"""WOFF and WOFF2, through fontTools."""

from io import BytesIO
from typing import Any

from fontTools.ttLib.sfnt import SFNTReader, SFNTWriter

from .. import limits
from ..errors import VMetricsError, reading
from ..tables.raw import u32
from .sfnt import COLLECTION, Sfnt

_FLAVORS = {b"wOFF": "woff", b"wOF2": "woff2"}


def read_woff(data: bytes) -> tuple[Sfnt, Any]:
    """The font, and the metadata and private data that `write_woff` puts back."""
    if data[4:8] == COLLECTION:
        raise VMetricsError("WOFF2 collections are not supported; fix the .ttc, then compress it")
    with reading(f"the {_FLAVORS[data[:4]].upper()} file"):
        _require_size(u32(data, 16))
        reader = SFNTReader(BytesIO(data))  # never unpacks more than the directory declares
        _require_size(sum(entry.origLength for entry in reader.tables.values()))
        tables = {str(tag): reader[tag] for tag in reader.tables}
        return Sfnt(data[4:8], tables), reader.flavorData


def write_woff(font: Sfnt, signature: bytes, extras: Any) -> bytes:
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
