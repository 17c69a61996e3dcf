"""Read a UFO on disk without parsing its outlines, which are nearly all of it."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

from fontTools.ufoLib import UFOReader
from fontTools.ufoLib.glifLib import GlyphSet as GlifFolder
from fontTools.ufoLib.glifLib import readGlyphFromString

from ...errors import VMetricsError, describe
from ...model.ufo import GlyphSet, UfoGlyph
from ..features.blocks import VerticalFeatures, read_source_features
from ..features.includes import read_feature_file
from ..features.lexer import FeatureFile
from .positioning import (
    Component,
    LayerPositioning,
    MasterKerning,
    components_of,
    read_kerning_file,
    read_positioning,
)
from .source import (
    ORIGIN_KEY,
    Drawing,
    GlyphReader,
    Outlines,
    Source,
    SourceGlyph,
    checked_info,
    has_mti_features,
)

_PARTS = b"contour", b"component"
_DECLARATION = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["'][^>]*>""")


def scan_ufo(
    path: Path, layer: str | None = None, features: VerticalFeatures | None = None
) -> Source:
    """Read a layer of a `.ufo` folder or a `.ufoz` file. `features` saves reading them again."""
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    try:
        with UFOReader(path, validate=False) as ufo:
            return _scan(ufo, path, layer, features)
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
        # One empty tag of each kind stays, to show what the glyph is made of.
        kept = b"".join(b"<%b/>" % tag for tag in _PARTS if data.find(b"<" + tag, start, end) > 0)
        data = data[: start + len(b"<outline>")] + kept + data[end:]
    try:
        glyph = ElementTree.fromstring(data)
        unicodes = [int(element.get("hex", ""), 16) for element in glyph.findall("unicode")]
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise VMetricsError(f"{label}: glyph '{name}' is not a valid glif ({error})") from None
    advance = glyph.find("advance")
    size = {} if advance is None else advance.attrib
    parts = {part.tag for part in glyph.findall("outline/*")}
    drawing = Drawing.of(has_contours="contour" in parts, has_components="component" in parts)
    width, height = size.get("width"), size.get("height")
    return reader.read(name, width, unicodes, height, _origin(glyph), drawing)


def _as_utf8(data: bytes) -> bytes:
    """Recode a glif that declares Shift_JIS, GBK or the like, which expat cannot read."""
    declared = _DECLARATION.match(data)
    if declared is None or declared[1].upper() == b"UTF-8":
        return data
    try:
        return data[declared.end() :].decode(declared[1].decode(), "replace").encode()
    except (LookupError, UnicodeError):  # the parser will say what is wrong
        return data


def _scan(
    ufo: UFOReader, path: Path, layer_name: str | None, features: VerticalFeatures | None
) -> Source:
    layer, label = ufo.getGlyphSet(layer_name), str(path)
    read = glif_reader(path, layer)
    reader = GlyphReader(label)
    glyphs, may_have_anchors = {}, []
    for name in layer.contents:
        data = read(name)
        glyphs[name] = read_glif(data, name, reader, label)
        if _may_have_anchors(data):
            may_have_anchors.append(name)
    kerning = read_kerning_file(ufo, label, ufo.readGroups)
    ufo.readInfo(info := SimpleNamespace())
    return Source(
        label,
        *checked_info(label, info, ufo.readLib()),
        features or _features(ufo, path),
        glyphs,
        glyphs,
        _outlines(read, glyphs, label),
        reader.notices,
        positioning=_positioning(kerning, read, glyphs, may_have_anchors, label),
    )


def _may_have_anchors(data: bytes) -> bool:
    """Say whether a glif may name one of the `ANCHORS`."""
    start, end = data.find(b"<outline>"), data.rfind(b"</outline>")
    if 0 <= start < end and b'format="2"' in data[:start]:  # version 1 has them in the outline
        data = data[:start] + data[end:]
    return b"SB" in data or b"VHAL" in data


def _positioning(
    kerning: MasterKerning,
    read: Callable[[str], bytes],
    glyphs: Mapping[str, SourceGlyph],
    may_have_anchors: Iterable[str],
    label: str,
) -> LayerPositioning:
    """Parse the glifs that may have anchors. The composites wait until they are asked for."""

    @cache
    def composites() -> dict[str, list[Component]]:
        names = (name for name, glyph in glyphs.items() if glyph.drawing is Drawing.COMPOSITE)
        return {name: components_of(_parsed(read(name), name, label)) for name in names}

    anchored = {name: _parsed(read(name), name, label) for name in may_have_anchors}
    return read_positioning(kerning, anchored, label)._replace(composites=composites)


def _features(ufo: UFOReader, path: Path) -> VerticalFeatures:
    on_disk = path / "features.fea"
    if has_mti_features(ufo.getDataDirectoryListing()):
        root = FeatureFile("", str(on_disk))
    elif on_disk.is_file():
        root = read_feature_file(on_disk)
    else:
        root = FeatureFile(ufo.readFeatures(), str(on_disk))
    return read_source_features(root, Path(os.path.normpath(path / "..")))


def _outlines(read: Callable[[str], bytes], known: Collection[str], label: str) -> Outlines:
    """Return a function that parses the glifs it is asked for, each only once."""
    parsed: GlyphSet = {}

    def outlines(names: Collection[str]) -> GlyphSet:
        wanted = list(names)
        for name in wanted:
            if name in known and name not in parsed:
                glyph = parsed[name] = _parsed(read(name), name, label)
                wanted += (component.baseGlyph for component in glyph.components)
        return parsed

    return outlines


def _parsed(data: bytes, name: str, label: str) -> UfoGlyph:
    """Parse a whole glif."""
    from ufoLib2.objects import Glyph

    glyph = Glyph(name)
    try:
        readGlyphFromString(_as_utf8(data), glyph, glyph.getPointPen(), validate=False)
    except Exception as error:  # whatever the XML parser or the pen raises
        cause = f"glyph '{name}' is not a valid glif ({describe(error)})"
        raise VMetricsError(f"{label}: {cause}") from error
    return glyph


def glif_reader(path: Path, layer: GlifFolder) -> Callable[[str], bytes]:
    """Return a function that gives a glyph's glif, also after the UFO at `path` is closed."""
    if path.is_dir():
        return _folder_reader(layer.fs.getsyspath(""), layer.contents)
    return {name: layer.getGLIF(name) for name in layer.contents}.__getitem__


def _folder_reader(folder: str, files: dict[str, str]) -> Callable[[str], bytes]:
    """Return a function that reads a glyph's file. ufoLib's file layer costs more than parsing."""

    def read(name: str) -> bytes:
        try:
            with open(os.path.join(folder, files[name]), "rb", buffering=0) as stream:
                return stream.readall()
        except OSError as error:
            cause = f"glyph '{name}' cannot be read ({describe(error)})"
            raise VMetricsError(f"{error.filename}: {cause}") from error

    return read


def _origin(glyph: ElementTree.Element) -> object:
    """Return the vertical origin in a glif's lib: a number, None, or text if it is no number."""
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
