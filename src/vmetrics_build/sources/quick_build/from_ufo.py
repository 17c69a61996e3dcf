"""Open UFOs on disk for a quick build. A boxed letter never goes through ufoLib's slow parser."""

import re
from collections.abc import Sequence, Set
from pathlib import Path
from xml.etree import ElementTree

import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ufoLib import UFOReader
from ufoLib2.objects import Glyph, Layer

from ...errors import VMetricsError
from ..ufo.glifs import glif_reader, read_glif
from ..ufo.source import GlyphReader
from .boxes import HANDLE, Box, Boxing, Node, box_contour, ink_box

_COLOR_PALETTES_KEY = "com.github.googlei18n.ufo2ft.colorPalettes"
_HINTS_KEY = "public.truetype.instructions"
# A glif with one of these says more than a box can.
_MORE_THAN_CONTOURS = b"<component", b"<anchor"
_USUAL_POINT = re.compile(r'<point x="([^"]*)" y="([^"]*)"(?: ?/>| type="(.))')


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
    label, boxes = str(ufo.path), {}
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
                glyph = Glyph(name, values.width, values.height or 0, list(values.unicodes))
                glyph.verticalOrigin = values.origin
                glyph.contours.append(box_contour(box))
                boxes[name] = glyph
    return boxes


def _glif_box(data: bytes) -> Box | None:
    """Return the box around a glif's ink.

    Return None without ink, and also for an odd glif, which ufoLib will then read or refuse.
    """
    try:
        return ink_box(_usual_contours(data) or _contours(data))
    except (ElementTree.ParseError, ValueError, LookupError):
        return None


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
