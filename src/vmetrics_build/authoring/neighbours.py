"""The other sources near a source, which a change to it must not break."""

import contextlib
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from fontTools.designspaceLib import DesignSpaceDocument

from ..errors import VMetricsError
from ..sources.features.includes import Tokens
from ..sources.features.lexer import FeatureFile

_INCLUDE = re.compile(rb"\binclude\s*\([^()\r\n]*\)")
# For each kind of source, the file in it that has feature code.
_CODE_FILES = {".ufo": "features.fea", ".glyphspackage": "fontinfo.plist", ".glyphs": ""}


def included_by_others(folder: Path, changed: Path) -> set[str]:
    """Return the real paths of the files that other sources in and just below a folder include.

    The masters of a designspace that has all those of the `changed` source change with it.
    """
    own = set(map(os.path.realpath, masters_of(changed) or [changed]))
    families = (set(map(os.path.realpath, masters_of(other))) for other in family_of(changed))
    ours = own.union(*(masters for masters in families if masters >= own))
    included: set[str] = set()
    for source in _sources_in(folder, 2, _CODE_FILES):
        if os.path.realpath(source) not in ours:
            # A source that cannot be read cannot be built either.
            with contextlib.suppress(OSError, VMetricsError):
                included.update(_includes_of(source))
    return included


def family_of(source: Path) -> list[Path]:
    """Return the sources that must change with one: the designspaces that share its masters.

    The source itself comes first. A UFO is left out if it is a master of one of the others.
    """
    family, searched = [source], set[Path]()
    nearby: dict[Path, set[str]] = {}  # each designspace, with the real paths of its masters
    for member in family:
        masters = masters_of(member) or [member]
        for folder in {part.parent for part in (member, *masters)} - searched:
            searched.add(folder)
            for path in _designspaces_near(folder):
                nearby[path] = set(map(os.path.realpath, masters_of(path)))
        # A link may give a designspace a second name, which is the longer one.
        for path in sorted(nearby, key=lambda path: (len(str(path)), path)):
            theirs = nearby[path]
            shares = not theirs.isdisjoint(map(os.path.realpath, masters))
            is_new = os.path.realpath(path) not in map(os.path.realpath, family)
            # One that lacks a master does not build now, so we cannot break it.
            if shares and is_new and all(map(os.path.exists, theirs)):
                family.append(path)
    return family[1:] if family[1:] and not masters_of(source) else family


def masters_of(source: Path) -> list[Path]:
    """Return the UFOs of a designspace. Any other source has none, nor has a damaged one."""
    if source.suffix.lower() != ".designspace":
        return []
    try:
        descriptors = DesignSpaceDocument.fromfile(source).sources
    except Exception:  # whatever the XML parser or designspaceLib raises; the build reports it
        return []
    names = dict.fromkeys(descriptor.filename for descriptor in descriptors if descriptor.filename)
    return [Path(os.path.normpath(source.parent / name)) for name in names]


def files_of(parts: Collection[Path]) -> list[Path]:
    """Return some sources together with the feature files that they include."""
    files = list(parts)
    for source in parts:
        if source.suffix.lower() in _CODE_FILES:
            with contextlib.suppress(OSError, VMetricsError):  # the build reports it
                files += map(Path, _includes_of(source))
    return files


def _designspaces_near(folder: Path) -> set[Path]:
    """Return those in a folder, in the two levels below it, and in the folders above and beside."""
    above = Path(os.path.normpath(folder / ".."))
    found = (*_sources_in(above, 1, [".designspace"]), *_sources_in(folder, 2, [".designspace"]))
    is_relative = not folder.is_absolute()
    return {Path(os.path.relpath(path)) if is_relative else path for path in found}


def _sources_in(folder: Path, depth: int, suffixes: Collection[str]) -> Iterator[Path]:
    for path in folder.glob("[!.]*"):
        if path.suffix.lower() in suffixes:
            yield path
        elif depth and path.suffix.lower() not in _CODE_FILES and os.path.isdir(path):
            yield from _sources_in(path, depth - 1, suffixes)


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
