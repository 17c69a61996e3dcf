"""A font file of any kind, recognised by content and written back as the same kind."""

import os
import stat
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import VMetricsError, describe, require_usable_path
from ...model import limits
from ...model.arrays import Buffer, Tables
from .sfnt import (
    COLLECTION,
    SFNT_VERSIONS,
    Sfnt,
    collection_is_signed,
    read_sfnts,
    write_collection,
    write_sfnt,
)

_WOFF, _WOFF2 = b"wOFF", b"wOF2"
SIGNATURES = (*SFNT_VERSIONS, COLLECTION, _WOFF, _WOFF2)


@dataclass(frozen=True, eq=False)
class Container:
    """A font file: its bytes, and the tables of each face."""

    data: Buffer
    fonts: list[Sfnt]
    pack_web_font: Callable[[Tables], bytes] | None = None

    @property
    def is_collection(self) -> bool:
        """Whether it is a TTC or an OTC."""
        return self.data[:4] == COLLECTION

    @property
    def is_signed_collection(self) -> bool:
        """Whether the collection's own header holds a signature."""
        return self.is_collection and collection_is_signed(self.data)

    def pack(self, faces: Sequence[Tables]) -> list[Buffer]:
        """The same kind of file, in pieces, with these tables for its faces."""
        fonts = [Sfnt(old.version, tables) for old, tables in zip(self.fonts, faces, strict=True)]
        if self.is_collection:
            return write_collection(fonts)
        if self.pack_web_font:
            return [self.pack_web_font(faces[0])]
        return write_sfnt(fonts[0])


def open_container(path: Path, *, lazily: bool = False) -> Container:
    """Read a font file from disk. `lazily` reads only the parts that are looked at."""
    try:
        status = require_usable_path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if path.is_dir() else "a device or pipe"
            raise VMetricsError(f"this is {kind}; name a font file")
        if status.st_size > limits.FONT_FILE_BYTES:
            limit = limits.FONT_FILE_BYTES // limits.MEBIBYTE
            raise VMetricsError(f"the file is larger than the limit of {limit:,} MiB")
        # NumPy asks for huge pages, which makes a large read several times as fast.
        is_mapped = lazily and status.st_size and os.name == "posix"  # Windows would lock the file
        octets = np.memmap(path, mode="r") if is_mapped else np.fromfile(path, np.uint8)
        data = octets.data.toreadonly()
    except OSError as error:
        raise VMetricsError(f"cannot be read ({describe(error)}); check the path") from error
    return unpack(data)


def unpack(data: Buffer) -> Container:
    """Read a font file from its bytes."""
    if data[:4] not in SIGNATURES:
        raise VMetricsError(_not_a_font(bytes(data[:64])))
    if data[:4] == _WOFF:
        from .woff import read_woff

        woff = read_woff(data)
        return Container(data, [woff.font], woff.pack)
    if data[:4] == _WOFF2:
        from .woff2 import read_woff2

        woff2 = read_woff2(data)
        return Container(data, [woff2.font], woff2.pack)
    return Container(data, read_sfnts(data))


def _not_a_font(data: bytes) -> str:
    if not data:
        return "the file is empty, not a font"
    if data.startswith(b"version https://git-lfs"):
        return "this is a Git LFS pointer, not a font; run `git lfs pull`"
    return (
        "this is not a font (TTF, OTF, TTC, OTC, WOFF or WOFF2); "
        "to compile a source, use `vmetrics build`"
    )
