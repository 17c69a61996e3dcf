"""The other sources near a source, which a change to it must not break."""

import contextlib
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from xml.etree.ElementTree import ParseError

from fontTools.designspaceLib import DesignSpaceDocument, DesignSpaceDocumentError

from ..errors import VMetricsError
from ..sources.features.includes import Tokens
from ..sources.features.lexer import FeatureFile

_INCLUDE = re.compile(rb"\binclude\s*\([^()\r\n]*\)")
# For each kind of source, the file in it that has feature code.
_CODE_FILES = {".ufo": "features.fea", ".glyphspackage": "fontinfo.plist", ".glyphs": ""}


def included_by_others(folder: Path, own_parts: Collection[Path]) -> set[str]:
    """Return the real paths of the files that other sources in and just below a folder include."""
    ours = set(map(os.path.realpath, own_parts))
    included: set[str] = set()
    for source in _sources_in(folder, depth=2):
        if os.path.realpath(source) not in ours:
            # A source that cannot be read cannot be built either.
            with contextlib.suppress(OSError, VMetricsError):
                included.update(_includes_of(source))
    return included


def families_of(ufo: Path) -> Iterator[Path]:
    """Yield the designspaces beside a UFO that have it and another UFO as masters."""
    for path in sorted(ufo.parent.glob("*.designspace")):
        with contextlib.suppress(OSError, ParseError, DesignSpaceDocumentError, ValueError):
            sources = DesignSpaceDocument.fromfile(path).sources
            masters = {os.path.realpath(source.path) for source in sources if source.path}
            if len(masters) > 1 and os.path.realpath(ufo) in masters:
                yield path


def _sources_in(folder: Path, depth: int) -> Iterator[Path]:
    for path in folder.glob("[!.]*"):
        if path.suffix.lower() in _CODE_FILES:
            yield path
        elif depth and os.path.isdir(path):
            yield from _sources_in(path, depth - 1)


def _includes_of(source: Path) -> Iterator[str]:
    path = source / _CODE_FILES[source.suffix.lower()]
    text = b"\n".join(_INCLUDE.findall(path.read_bytes())).decode(errors="replace")
    files = [FeatureFile(text, str(path), path)]
    tokens = Tokens(
        files[0], source.parent, skip=lambda text: "include" not in text, on_missing=lambda _: None
    )
    list(tokens)  # reading them fills in each file's `includes`
    for file in files:
        for _, _, included in file.includes:
            files.append(included)
            yield os.path.realpath(str(included.path))
