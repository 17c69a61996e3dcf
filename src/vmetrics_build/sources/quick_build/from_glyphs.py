"""QuickBuild a Glyphs source.

glyphsLib is slow, so it sees only one of the boxed letters that are alike apart from their ink.
https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

import marshal
from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from ufoLib2.objects import Glyph

from ..glyphs.own_values import noting_own_values
from ..glyphs.reading import (
    Plist,
    component_names,
    is_backup,
    needs_every_glyph,
    parse_font,
    read_file,
    read_package,
    stated_glyph_order,
)
from .boxes import Box, Boxing, Node, box_contour, corners, ink_box

_MASTER_ORDER_KEY = "com.schriftgestaltung.fontMasterOrder"
# What a glyph may have and still be like another: neither changes what is compiled.
_OWN_KEYS = {"glyphname", "unicode", "layers", "lastChange", "color", "note", "tags", "locked"}
_LAYER_VALUES = "layerId", "width", "vertWidth", "vertOrigin"
_SAMPLED_FIRST_SIDES = 20


class _Letter(NamedTuple):
    """A glyph that is boxed, unless another uses it as a component."""

    packed: bytes  # the whole glyph, which takes a tenth of the memory so
    unicodes: list[int]
    boxes: dict[str, Box | None]  # by layer ID
    likeness: bytes | None  # the same for letters that differ in nothing else


def sketch_glyphs_file(path: Path, boxing: Boxing) -> DesignSpaceDocument:
    """Convert a `.glyphs` or a `.glyphspackage`."""
    font, glyphs = read_package(path) if path.is_dir() else read_file(path)
    font = _with_sample_of_kerning(font)
    version = font.get(".formatVersion", 2)
    read: dict[str, Plist | _Letter] = {}
    bases: set[str] = set()
    for glyph in glyphs:
        layers = glyph.get("layers", [])
        if "partsSettings" not in glyph:  # any layer of a smart component may be a pole
            layers = glyph["layers"] = [each for each in layers if not is_backup(each)]
        bases.update(base for layer in layers for base in component_names(layer))
        read[str(glyph["glyphname"])] = _as_letter(glyph, version, boxing) or glyph

    is_shown_whole = needs_every_glyph(font)
    shown: list[Plist] = []
    models: dict[bytes, str] = {}
    alike: dict[str, tuple[str, _Letter]] = {}
    for name, each in read.items():
        if not isinstance(each, _Letter):
            shown.append(each)
        elif name in bases:
            shown.append(marshal.loads(each.packed))
        elif (
            each.likeness and not is_shown_whole and models.setdefault(each.likeness, name) != name
        ):
            alike[name] = models[each.likeness], each
        else:
            shown.append(_boxed(each, version))

    with noting_own_values():
        document = glyphsLib.to_designspace(
            parse_font(font, shown),
            ufo_module=ufoLib2,
            write_skipexportglyphs=True,
            store_editor_state=False,
            minimal=True,
        )
    for ufo in {id(each.font): each.font for each in document.sources}.values():
        master = font["fontMaster"][ufo.lib[_MASTER_ORDER_KEY]]["id"]
        order = list(dict.fromkeys([*stated_glyph_order(font), *read, *ufo.glyphOrder]))
        _add_alike(ufo, str(master), alike)
        ufo.glyphOrder = order
    return document


def _with_sample_of_kerning(font: Plist) -> Plist:
    """Keep a few pairs of each master. They show that the real font has a GPOS table."""
    sampled = {key: value for key, value in font.items() if not key.startswith("kerning")}
    for key in font.keys() & {"kerning", "kerningLTR"}:
        sampled[key] = {
            master: dict(islice(by_first_side.items(), _SAMPLED_FIRST_SIDES))
            for master, by_first_side in font[key].items()
        }
    return sampled


def _as_letter(glyph: Plist, version: int, boxing: Boxing) -> _Letter | None:
    unicodes, layers = _unicodes(glyph.get("unicode"), version), glyph.get("layers", [])
    if not boxing.boxed_characters(str(glyph["glyphname"]), unicodes):
        return None
    if any(map(_is_more_than_its_paths, layers)):
        return None
    boxes = {
        str(layer["layerId"]): ink_box(_nodes(path, version) for path in _paths(layer))
        for layer in layers
    }
    has_peers = (
        glyph.keys() <= _OWN_KEYS
        and all(boxes.values())
        and not any(
            "associatedMasterId" in layer or "anchors" in layer or any(component_names(layer))
            for layer in layers
        )
    )
    values = [[*map(layer.get, _LAYER_VALUES)] for layer in layers]
    likeness = marshal.dumps(values, 0) if has_peers else None
    return _Letter(marshal.dumps(glyph), unicodes, boxes, likeness)


def _unicodes(value: Any, version: int) -> list[int]:
    """Glyphs 2 writes them in hexadecimal, with commas between them, and Glyphs 3 as numbers."""
    if value is None:
        return []
    if version >= 3:
        return [int(code) for code in (value if isinstance(value, list) else [value])]
    return [int(code, 16) for code in str(value).split(",") if code]


def _is_more_than_its_paths(layer: Plist) -> bool:
    """A corner component is a hint with a name. A path's attributes are colours and strokes."""
    has_corners = any("name" in hint for hint in layer.get("hints", []))
    return has_corners or any("attr" in path for path in _paths(layer))


def _paths(layer: Plist) -> list[Plist]:
    return [shape for shape in layer.get("paths") or layer.get("shapes", []) if "nodes" in shape]


def _nodes(path: Plist, version: int) -> list[Node]:
    if version >= 3:
        return list(path["nodes"])
    words = (node.split() for node in path["nodes"])  # such as "10 20 OFFCURVE"
    return [(float(x), float(y), kind[0].lower()) for x, y, kind, *_ in words]


def _boxed(letter: _Letter, version: int) -> Plist:
    """Return the glyph, with one box for the paths of each layer."""
    glyph: Plist = marshal.loads(letter.packed)
    key = "shapes" if version >= 3 else "paths"
    for layer in glyph.get("layers", []):
        layer.pop("background", None)
        layer.pop("hints", None)
        if box := letter.boxes[str(layer["layerId"])]:
            nodes = [[x, y, "l"] if version >= 3 else f"{x} {y} LINE" for x, y in corners(box)]
            components = [shape for shape in layer[key] if "nodes" not in shape]
            layer[key] = [{"closed": 1, "nodes": nodes}, *components]
    return glyph


def _add_alike(ufo: ufoLib2.Font, master: str, alike: Mapping[str, tuple[str, _Letter]]) -> None:
    """Add the letters that glyphsLib has not seen, each with the values of its model."""
    layer = ufo.layers.defaultLayer
    for name, (model_name, letter) in alike.items():
        if model_name in layer and (box := letter.boxes.get(master)):
            model = layer[model_name]
            glyph = Glyph(name, model.width, model.height, letter.unicodes)
            glyph.verticalOrigin = model.verticalOrigin
            glyph.tempLib.update(model.tempLib)
            glyph.contours.append(box_contour(box))
            layer[name] = glyph
