"""QuickBuild UFOs that are on disk. A letter that is boxed never goes through ufoLib's slow parser."""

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


def sketch_ufo(path: Path, boxing: Boxing) -> ufoLib2.Font:
    """Open a `.ufo` or a `.ufoz`."""
    ufo = _open(str(path))
    _put_boxes([(ufo, None)], boxing)
    return ufo


def sketch_designspace(path: Path, boxing: Boxing) -> DesignSpaceDocument:
    """Open a designspace with its UFOs."""
    document = DesignSpaceDocument.fromfile(path)
    document.loadSourceFonts(_open)
    layers = {(id(each.font), each.layerName): each.font for each in document.sources}
    _put_boxes([(ufo, layer) for (_, layer), ufo in layers.items()], boxing)
    return document


def _open(path: str) -> ufoLib2.Font:
    if not Path(path).exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    return ufoLib2.Font.open(path, lazy=True, validate=False)


def _put_boxes(masters: Sequence[tuple[ufoLib2.Font, str | None]], boxing: Boxing) -> None:
    """Box a glyph in all masters or in none, so that they stay compatible."""
    if any(_COLOR_PALETTES_KEY in ufo.lib for ufo, _ in masters):
        return
    layers = [ufo.layers[name] if name else ufo.layers.defaultLayer for ufo, name in masters]
    boxes = [_read_boxes(ufo, name, boxing) for ufo, name in masters]
    real: set[str] = set()
    for layer, boxed in zip(layers, boxes, strict=True):
        real |= layer.keys() - boxed.keys()
        real |= _bases(layer, layer.keys() - boxed.keys())
    for layer, boxed in zip(layers, boxes, strict=True):
        for name in boxed.keys() - real:
            layer[name] = boxed[name]
        for glyph in layer:
            glyph.lib.pop(_HINTS_KEY, None)  # which are slow to compile, and move nothing


def _bases(layer: Layer, names: Set[str]) -> set[str]:
    return {component.baseGlyph for name in names for component in layer[name].components}


def _read_boxes(ufo: ufoLib2.Font, layer: str | None, boxing: Boxing) -> dict[str, Glyph]:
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
    """Return None also for a glif that is odd, which ufoLib will then read or refuse."""
    try:
        return ink_box(_usual_contours(data) or _contours(data))
    except (ElementTree.ParseError, ValueError, LookupError):
        return None


def _usual_contours(data: bytes) -> list[list[Node]] | None:
    """Read points that are written as nearly all editors do, in a third of the parser's time."""
    found = [_USUAL_POINT.findall(each) for each in data.decode("latin-1").split("<contour")[1:]]
    if b"<!" in data or sum(map(len, found)) != data.count(b"<point"):
        return None
    return [[(float(x), float(y), kind or HANDLE) for x, y, kind in each] for each in found]


def _contours(data: bytes) -> list[list[Node]]:
    return [
        [
            (float(point["x"]), float(point["y"]), point.get("type", HANDLE)[0])
            for point in (element.attrib for element in contour)
        ]
        for contour in ElementTree.fromstring(data).iterfind("outline/contour")
    ]
