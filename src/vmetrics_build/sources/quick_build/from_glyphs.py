"""Open a Glyphs source for a quick build.

glyphsLib is slow, so it sees only one of the boxed letters that are alike apart from their ink.
That letter is the template, from which the others are copied.
https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

import marshal
from collections.abc import Iterable, Mapping, Set
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from ..features.lexer import FeatureFile
from ..glyphs.own_values import noting_own_values
from ..glyphs.reading import (
    Plist,
    component_names,
    is_backup,
    needs_every_glyph,
    package_order,
    parse_font,
    parse_plist,
    read_file,
    read_unsorted_package,
    stated_glyph_order,
    without_horizontal_kerning,
)
from .boxes import Box, BoxedGlyph, Boxing, Node, corners, ink_box
from .unsaved import UnsavedFiles

_MASTER_ORDER_KEY = "com.schriftgestaltung.fontMasterOrder"
# The keys that a glyph may have and still be copied from a template.
_HARMLESS_KEYS = {"glyphname", "unicode", "layers", "lastChange", "color", "note", "tags", "locked"}
_LAYER_VALUES = "layerId", "width", "vertWidth", "vertOrigin"
_SAMPLED_FIRST_SIDES = 20


class _BoxedLetter(NamedTuple):
    """A glyph that is boxed, unless another uses it as a component."""

    packed: bytes  # the whole glyph, marshalled to a tenth of the memory
    unicodes: list[int]
    boxes: dict[str, Box | None]  # by layer ID
    template_key: bytes | None  # equal for letters that can share a template


class _DrawnGlyph(NamedTuple):
    """A glyph that keeps its outlines."""

    packed: bytes


_Entry: TypeAlias = _BoxedLetter | _DrawnGlyph


class BoxedGlyphsFile:
    """A Glyphs source, with boxes for the glyphs that `boxing` chooses."""

    def __init__(self, path: Path, boxing: Boxing, with_kerning: bool) -> None:
        self._path, self._boxing, self._with_kerning = path, boxing, with_kerning
        self._entries: dict[str, _Entry] = {}
        self._components: dict[str, set[str]] = {}
        self._font, glyphs = read_unsorted_package(path) if path.is_dir() else read_file(path)
        self._add(glyphs)
        self._sort(UnsavedFiles({}))

    def document(self) -> DesignSpaceDocument:
        """Convert the source with glyphsLib."""
        font = self._font if self._with_kerning else _with_sample_of_kerning(self._font)
        return _convert(font, self._entries, set().union(*self._components.values()))

    def reopen(self, unsaved: UnsavedFiles) -> DesignSpaceDocument:
        """Read the files that will be others once they are saved, and convert the source again."""
        path = self._path
        if path.is_dir():
            self._font = parse_plist(unsaved.read(path / "fontinfo.plist"))
            self._add(map(parse_plist, unsaved.in_folder(path / "glyphs").values()))
            self._sort(unsaved)
        else:
            self._font, self._entries, self._components = parse_plist(unsaved.read(path)), {}, {}
            self._add(self._font.pop("glyphs", []))
        document = self.document()
        for master in document.sources:
            root = FeatureFile(master.font.features.text or "", str(path))
            master.font.features.text = unsaved.with_includes(root, path.parent)
        return document

    def _sort(self, unsaved: UnsavedFiles) -> None:
        """Put the glyphs of a package in their order."""
        if self._path.is_dir():
            order = self._path / "order.plist"
            key = package_order(unsaved.read(order) if order.exists() else None)
            self._entries = dict(sorted(self._entries.items(), key=key))

    def _add(self, glyphs: Iterable[Plist]) -> None:
        version = self._font.get(".formatVersion", 2)
        for glyph in glyphs:
            name, layers = str(glyph["glyphname"]), glyph.get("layers", [])
            if "partsSettings" not in glyph:  # any layer of a smart component may be a pole
                layers = glyph["layers"] = [layer for layer in layers if not is_backup(layer)]
            self._components[name] = {base for layer in layers for base in component_names(layer)}
            letter = _as_letter(glyph, version, self._boxing)
            self._entries[name] = letter or _DrawnGlyph(marshal.dumps(glyph))


def _convert(
    font: Plist, entries: Mapping[str, _Entry], used_as_components: Set[str]
) -> DesignSpaceDocument:
    version = font.get(".formatVersion", 2)
    may_leave_out = not needs_every_glyph(font)
    to_convert: list[Plist] = []
    templates: dict[bytes, str] = {}
    copies: dict[str, tuple[str, _BoxedLetter]] = {}  # each with the name of its template
    for name, entry in entries.items():
        if isinstance(entry, _DrawnGlyph) or name in used_as_components:
            to_convert.append(marshal.loads(entry.packed))
        else:
            template = name
            if entry.template_key and may_leave_out:
                template = templates.setdefault(entry.template_key, name)
            if template == name:
                to_convert.append(_boxed(entry, version))
            else:
                copies[name] = template, entry

    with noting_own_values():
        document = glyphsLib.to_designspace(
            parse_font(font, to_convert),
            ufo_module=ufoLib2,
            write_skipexportglyphs=True,
            store_editor_state=False,
            minimal=True,
        )
    ufos = {id(descriptor.font): descriptor.font for descriptor in document.sources}
    for ufo in ufos.values():
        master = font["fontMaster"][ufo.lib[_MASTER_ORDER_KEY]]["id"]
        order = list(dict.fromkeys([*stated_glyph_order(font), *entries, *ufo.glyphOrder]))
        _add_copies(ufo, str(master), copies)
        ufo.glyphOrder = order
    return document


def _with_sample_of_kerning(font: Plist) -> Plist:
    """Keep a few pairs of each master. They show that the real font has a GPOS table."""
    sampled = without_horizontal_kerning(font)
    for key in font.keys() & {"kerning", "kerningLTR"}:
        sampled[key] = {
            master: dict(islice(by_first_side.items(), _SAMPLED_FIRST_SIDES))
            for master, by_first_side in font[key].items()
        }
    return sampled


def _as_letter(glyph: Plist, version: int, boxing: Boxing) -> _BoxedLetter | None:
    """Return a glyph with the boxes of its layers, or None if the glyph must keep its outlines."""
    unicodes, layers = _unicodes(glyph.get("unicode"), version), glyph.get("layers", [])
    if not boxing.boxed_characters(str(glyph["glyphname"]), unicodes):
        return None
    if any(map(_is_more_than_its_paths, layers)):
        return None
    boxes = {
        str(layer["layerId"]): ink_box(_nodes(path, version) for path in _paths(layer))
        for layer in layers
    }
    may_share_template = (
        glyph.keys() <= _HARMLESS_KEYS
        and all(boxes.values())
        and not any(
            "associatedMasterId" in layer or "anchors" in layer or any(component_names(layer))
            for layer in layers
        )
    )
    values = [[*map(layer.get, _LAYER_VALUES)] for layer in layers]
    template_key = marshal.dumps(values, 0) if may_share_template else None
    return _BoxedLetter(marshal.dumps(glyph), unicodes, boxes, template_key)


def _unicodes(value: Any, version: int) -> list[int]:
    """Return the code points in a glyph's `unicode` value.

    Glyphs 2 writes them in hexadecimal, as "0041,0061", and Glyphs 3 as numbers, as (65, 97).
    """
    if value is None:
        return []
    if version >= 3:
        return [int(code) for code in (value if isinstance(value, list) else [value])]
    return [int(code, 16) for code in str(value).split(",") if code]


def _is_more_than_its_paths(layer: Plist) -> bool:
    """Say whether a layer has corner components, colours or strokes.

    A corner component is a hint with a name. Colours and strokes are a path's attributes.
    """
    has_corners = any("name" in hint for hint in layer.get("hints", []))
    return has_corners or any("attr" in path for path in _paths(layer))


def _paths(layer: Plist) -> list[Plist]:
    return [shape for shape in layer.get("paths") or layer.get("shapes", []) if "nodes" in shape]


def _nodes(path: Plist, version: int) -> list[Node]:
    if version >= 3:
        return list(path["nodes"])
    words = (node.split() for node in path["nodes"])  # such as "10 20 OFFCURVE"
    return [(float(x), float(y), kind[0].lower()) for x, y, kind, *_ in words]


def _boxed(letter: _BoxedLetter, version: int) -> Plist:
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


def _add_copies(
    ufo: ufoLib2.Font, master: str, copies: Mapping[str, tuple[str, _BoxedLetter]]
) -> None:
    """Add the letters that glyphsLib has not seen, each with the values of its template."""
    layer = ufo.layers.defaultLayer
    for name, (template_name, letter) in copies.items():
        if template_name in layer and (box := letter.boxes.get(master)):
            template = layer[template_name]
            glyph = BoxedGlyph(name, template.width, template.height, letter.unicodes)
            glyph.verticalOrigin = template.verticalOrigin
            glyph.tempLib.update(template.tempLib)
            glyph.draw_box(box)
            layer[name] = glyph
