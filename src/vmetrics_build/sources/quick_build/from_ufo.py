"""Open UFOs on disk for a quick build. A boxed letter never goes through ufoLib's slow parser."""

import os
import re
from collections.abc import Sequence, Set
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.misc import plistlib
from fontTools.ufoLib import UFOReader
from fontTools.ufoLib.glifLib import readGlyphFromString
from ufoLib2.objects import Glyph, Layer

from ...errors import VMetricsError
from ..features.lexer import FeatureFile
from ..ufo.glifs import glif_reader, read_glif
from ..ufo.source import GlyphReader
from .boxes import HANDLE, Box, BoxedGlyph, Boxing, Node, ink_box
from .unsaved import UnsavedFiles

_COLOR_PALETTES_KEY = "com.github.googlei18n.ufo2ft.colorPalettes"
_HINTS_KEY = "public.truetype.instructions"
# A glif with one of these says more than a box can.
_MORE_THAN_CONTOURS = b"<component", b"<anchor"
_USUAL_POINT = re.compile(r'<point x="([^"]*)" y="([^"]*)"(?: ?/>| type="(.))')
_UNUSUAL_WORDS = b"name=", b"identifier=", b"offcurve", b'smooth="no"'
_NO_PART_OF_SKELETON = bytes(set(range(256)).difference(b"<="))
_LONE_POINT = re.compile(rb"<<=+<(?!=)")
# These tables leave only the numbers of an outline. An exponent would give one number too many.
_TO_SPACES = bytes.maketrans(b'"eE', b"   ")
_NO_PART_OF_NUMBERS = bytes(set(range(256)).difference(b'0123456789.-"eE'))


def open_ufo(path: Path, boxing: Boxing) -> ufoLib2.Font:
    """Open a `.ufo` or a `.ufoz`, with boxes for the glyphs that `boxing` chooses."""
    ufo = _open(str(path))
    _replace_with_boxes([(ufo, None)], boxing)
    return ufo


def open_designspace(path: Path, boxing: Boxing) -> DesignSpaceDocument:
    """Open a designspace and its UFOs, with boxes for the glyphs that `boxing` chooses."""
    document = DesignSpaceDocument.fromfile(path)
    document.loadSourceFonts(_open)
    layers = {(id(master.font), master.layerName): master.font for master in document.sources}
    _replace_with_boxes([(ufo, layer) for (_, layer), ufo in layers.items()], boxing)
    return document


def reopen_designspace(
    path: Path, document: DesignSpaceDocument, unsaved: UnsavedFiles
) -> DesignSpaceDocument:
    """Return an open designspace as it will be saved. Its UFOs are changed in place."""
    for ufo in {id(master.font): master.font for master in document.sources}.values():
        reopen_ufo(ufo, unsaved)
    if (data := unsaved.get(path)) is None:
        return document
    changed = DesignSpaceDocument.fromstring(data)
    for master, old in zip(changed.sources, document.sources, strict=True):
        master.font, master.path = old.font, old.path
    return changed


def reopen_ufo(ufo: ufoLib2.Font, unsaved: UnsavedFiles) -> ufoLib2.Font:
    """Read those glyphs, features and lib keys of an open UFO that will be others once saved."""
    path = Path(os.path.normpath(str(ufo.path)))
    if (lib := unsaved.get(path / "lib.plist")) is not None:
        ufo.lib = plistlib.loads(lib)
    if (code := unsaved.get(path / "features.fea")) is not None:
        ufo.features.text = code.decode("utf-8-sig")
    root = FeatureFile(ufo.features.text or "", str(path / "features.fea"), path / "features.fea")
    ufo.features.text = unsaved.with_includes(root, path.parent)
    folders = [(ufo.layers.defaultLayer.name, "glyphs")]
    if (path / "layercontents.plist").exists():
        folders = plistlib.loads(unsaved.read(path / "layercontents.plist"))
    for name, folder in folders:
        if files := unsaved.in_folder(path / folder):
            contents = plistlib.loads(unsaved.read(path / folder / "contents.plist"))
            for glyph_name in (listed for listed, file in contents.items() if file in files):
                glyph = Glyph(glyph_name)
                readGlyphFromString(files[contents[glyph_name]], glyph, glyph.getPointPen())
                ufo.layers[name][glyph_name] = glyph
    return ufo


def _open(path: str) -> ufoLib2.Font:
    if not Path(path).exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    return ufoLib2.Font.open(path, lazy=True, validate=False)


def _replace_with_boxes(masters: Sequence[tuple[ufoLib2.Font, str | None]], boxing: Boxing) -> None:
    """Box a glyph in all masters or in none, so that they stay compatible."""
    if any(_COLOR_PALETTES_KEY in ufo.lib for ufo, _ in masters):
        return
    layers = [ufo.layers[name] if name else ufo.layers.defaultLayer for ufo, name in masters]
    boxes = [_read_boxes(ufo, name, boxing) for ufo, name in masters]
    keep_outlines: set[str] = set()
    for layer, boxed in zip(layers, boxes, strict=True):
        keep_outlines |= layer.keys() - boxed.keys()
        keep_outlines |= _component_bases(layer, layer.keys() - boxed.keys())
    for layer, boxed in zip(layers, boxes, strict=True):
        for name in boxed.keys() - keep_outlines:
            layer[name] = boxed[name]
        for glyph in layer:
            glyph.lib.pop(_HINTS_KEY, None)  # which are slow to compile, and move nothing


def _component_bases(layer: Layer, names: Set[str]) -> set[str]:
    return {component.baseGlyph for name in names for component in layer[name].components}


def _read_boxes(ufo: ufoLib2.Font, layer: str | None, boxing: Boxing) -> dict[str, Glyph]:
    """Return a glyph that is drawn as a box, by name, for each glyph that may be boxed."""
    label = str(ufo.path)
    boxes: dict[str, Glyph] = {}
    reader = GlyphReader(label)
    with UFOReader(ufo.path, validate=False) as files:
        glyph_set = files.getGlyphSet(layer)
        read = glif_reader(Path(label), glyph_set)
        for name in glyph_set.contents:
            data = read(name)
            if any(tag in data for tag in _MORE_THAN_CONTOURS):
                continue
            values = read_glif(data, name, reader, label)
            if boxing.boxed_characters(name, values.unicodes) and (box := _glif_box(data)):
                glyph = BoxedGlyph(name, values.width, values.height or 0, list(values.unicodes))
                glyph.verticalOrigin = values.origin
                glyph.draw_box(box)
                boxes[name] = glyph
    return boxes


def _glif_box(data: bytes) -> Box | None:
    """Return the box around a glif's ink.

    Return None without ink, and also for an odd glif, which ufoLib will then read or refuse.
    """
    try:
        return _box_of_points(data) or ink_box(_usual_contours(data) or _contours(data))
    except (ElementTree.ParseError, ValueError, LookupError):
        return None


def _box_of_points(data: bytes) -> Box | None:
    """Return the box of a usual glif's points, if its curves have points at their extremes.

    Return None for any other glif. This parses only the numbers, and no point on its own.
    """
    outline = data[data.find(b"<outline>") : data.rfind(b"</outline>")]
    # Of `<point x="1" y="2" type="line"/>` this leaves `<===`, and of a handle `<==`.
    skeleton = outline.translate(None, _NO_PART_OF_SKELETON)
    _, *points = skeleton.split(b"<==")
    is_usual = b"!" not in data and not any(word in outline for word in _UNUSUAL_WORDS)
    if not (is_usual and 0 < len(points) == outline.count(b'<point x="')):
        return None
    if _LONE_POINT.search(skeleton):  # which has no ink
        return None
    text = outline.translate(_TO_SPACES, _NO_PART_OF_NUMBERS)
    numbers = np.fromstring(text, float if b"." in text else np.int64, sep=" ")
    if len(numbers) != 2 * len(points):
        return None
    xs, ys = numbers[::2], numbers[1::2]
    edges = []
    for values, index in (
        (xs, xs.argmin()),
        (ys, ys.argmin()),
        (xs, xs.argmax()),
        (ys, ys.argmax()),
    ):
        edges.append(edge := values.item(index))
        at_edge = (points[index] for index in (values == edge).nonzero()[0].tolist())
        if not any(point.startswith(b"=") for point in at_edge):
            return None
    left, bottom, right, top = edges
    return left, bottom, right, top


def _usual_contours(data: bytes) -> list[list[Node]] | None:
    """Return the contours of a glif whose points are written as nearly all editors do, or None.

    This takes a third of the XML parser's time.
    """
    contour_texts = data.decode("latin-1").split("<contour")[1:]
    contours = [_USUAL_POINT.findall(text) for text in contour_texts]
    if b"<!" in data or sum(map(len, contours)) != data.count(b"<point"):
        return None
    return [[(float(x), float(y), kind or HANDLE) for x, y, kind in points] for points in contours]


def _contours(data: bytes) -> list[list[Node]]:
    """Return the contours of any glif."""
    contours = []
    for contour in ElementTree.fromstring(data).iterfind("outline/contour"):
        points = (element.attrib for element in contour)
        nodes: list[Node] = [
            (float(point["x"]), float(point["y"]), point.get("type", HANDLE)[0]) for point in points
        ]
        contours.append(nodes)
    return contours
