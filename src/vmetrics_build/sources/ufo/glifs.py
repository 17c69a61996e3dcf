"""Read a UFO on disk without parsing its outlines, which are nearly all of it."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

from fontTools.ufoLib import UFOReader

from ...errors import VMetricsError, describe
from ..features.blocks import read_source_features
from ..features.includes import read_feature_file
from ..features.lexer import FeatureFile
from .source import ORIGIN_KEY, GlyphReader, Source, SourceGlyph, has_mti_features, make_source

_DECLARATION = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["'][^>]*>""")


def scan_ufo(path: Path) -> Source:
    """Read the vertical data of a `.ufo` folder or a `.ufoz` file."""
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    try:
        with UFOReader(path, validate=False) as ufo:
            return _scan(ufo, path)
    except VMetricsError:
        raise
    except Exception as error:  # ufoLib passes on what its plist and zip readers raise
        raise VMetricsError(f"{path}: cannot be read as a UFO ({describe(error)})") from error


def read_glif(data: bytes, name: str, reader: GlyphReader, label: str) -> SourceGlyph:
    """Read one glif, without its outline."""
    data = _as_utf8(data)
    start = data.find(b"<outline>")
    end = data.rfind(b"</outline>")
    # Either tag could be mere text inside a comment or CDATA, or be a lib's own XML.
    if 0 <= start < end and b"!" not in data and b"<lib" not in data[:start]:
        data = data[:start] + data[end + len(b"</outline>") :]
    try:
        glyph = ElementTree.fromstring(data)
        unicodes = [int(element.get("hex", ""), 16) for element in glyph.findall("unicode")]
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise VMetricsError(f"{label}: glyph '{name}' is not a valid glif ({error})") from None
    advance = glyph.find("advance")
    size = {} if advance is None else advance.attrib
    return reader.read(name, size.get("width"), unicodes, size.get("height"), _origin(glyph))


def _as_utf8(data: bytes) -> bytes:
    """Recode a glif that declares Shift_JIS, GBK or the like, which expat cannot read."""
    declared = _DECLARATION.match(data)
    if declared is None or declared[1].upper() == b"UTF-8":
        return data
    try:
        return data[declared.end() :].decode(declared[1].decode(), "replace").encode()
    except (LookupError, UnicodeError):  # the parser will say what is wrong
        return data


def _scan(ufo: UFOReader, path: Path) -> Source:
    layer, label = ufo.getGlyphSet(), str(path)
    if path.is_dir():
        read = _folder_reader(layer.fs.getsyspath(""), layer.contents)
    else:
        read = layer.getGLIF
    reader = GlyphReader(label)
    glyphs = {name: read_glif(read(name), name, reader, label) for name in layer.contents}

    info = SimpleNamespace()
    ufo.readInfo(info)
    on_disk = path / "features.fea"
    if has_mti_features(ufo.getDataDirectoryListing()):
        root = FeatureFile("", str(on_disk))
    elif on_disk.is_file():
        root = read_feature_file(on_disk)
    else:
        root = FeatureFile(ufo.readFeatures(), str(on_disk))
    features = read_source_features(root, Path(os.path.normpath(path / "..")))
    return make_source(label, info, glyphs, ufo.readLib(), features, reader.notices)


def _folder_reader(folder: str, files: dict[str, str]) -> Callable[[str], bytes]:
    """ufoLib's file layer costs more than the parsing does."""

    def read(name: str) -> bytes:
        try:
            with open(os.path.join(folder, files[name]), "rb", buffering=0) as stream:
                return stream.readall()
        except OSError as error:
            cause = f"glyph '{name}' cannot be read ({describe(error)})"
            raise VMetricsError(f"{error.filename}: {cause}") from error

    return read


def _origin(glyph: ElementTree.Element) -> object:
    lib = glyph.find("lib")
    entries = [] if lib is None or not len(lib) else list(lib[0])
    for key, value in zip(entries[::2], entries[1::2], strict=False):
        if key.text == ORIGIN_KEY:
            text = value.text or ""
            if value.tag not in ("integer", "real"):
                return text if value.tag == "string" else f"<{value.tag}>"
            try:
                return float(text)
            except ValueError:
                return text
    return None
