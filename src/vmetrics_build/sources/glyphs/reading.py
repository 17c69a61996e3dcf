"""Read a Glyphs source through glyphsLib, without the outlines that are nearly all of it.

glyphsLib takes about a millisecond for each glyph. So glyphsLib gets the glyphs without their
nodes, and only one of the ideographs that are alike apart from their outlines. That ideograph is
the template, from which the others are copied. If these savings could change the result, glyphsLib
gets the whole source.
https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

import marshal
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import glyphsLib
import openstep_plist
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from ...model.positioning import ANCHORS
from ...model.ufo import GlyphSet
from ..ufo.source import Source, layer_glyphs, read_ufo
from .file_format import require_known_format
from .own_values import noting_own_values
from .positioning import KERNING_KEYS

Plist: TypeAlias = dict[str, Any]

_NAMED_BY_CODE = re.compile(r"uni([0-9A-F]{4})|u([0-9A-F]{5})")
# glyphsLib's glyph data treats all of these alike: the unified ideographs, and Hangul syllables.
_ALIKE_BLOCKS = (0x3400, 0x4DBF), (0x4E00, 0x9FFF), (0xAC00, 0xD7A3), (0x20000, 0x3FFFF)
# Feature code such as `${a:width}` and `$[name contains "a"]` may ask anything about any glyph.
_GLYPH_TOKEN = re.compile(r"\$\[|\$\{[^}]*:")
_PARAMETERS_THAT_CHANGE_GLYPHS = {"Reencode Glyphs", "Rename Glyphs"}
_SPECIAL_NAME = re.compile(r"[][{]|^Color ")  # of a layer, in Glyphs 2
_PLAIN_KEYS = {"glyphname", "layers", "unicode", "lastChange", "color", "note", "tags", "locked"}
_LAYER_VALUES = "layerId", "width", "vertWidth", "vertOrigin"
_PLAIN_LAYER_KEYS = {
    *_LAYER_VALUES,
    *("paths", "shapes", "anchors", "hints", "name", "visible", "color"),
    *("background", "backgroundImage", "annotations", "guideLines", "guides"),
}
_ONE_NODE = {2: {"closed": 1, "nodes": ["0 0 LINE"]}, 3: {"closed": 1, "nodes": [[0, 0, "l"]]}}


class GlyphsFile:
    """A `.glyphs` file or a `.glyphspackage` folder, as fontmake would convert it."""

    def __init__(self, path: Path) -> None:
        self._include_dir = path.parent
        self._packed: dict[str, bytes] = {}  # a tenth of the memory that their objects take
        self._components: dict[str, set[str]] = {}
        self._copies: dict[str, tuple[str, int]] = {}  # each one's template, and its own code point
        self._converted: dict[tuple[str, str | None], GlyphSet] = {}
        self._font, glyphs = read_package(path) if path.is_dir() else read_file(path)
        self._font = without_horizontal_kerning(self._font)
        self._is_converted_whole = needs_every_glyph(self._font)
        to_convert = list(glyphs) if self._is_converted_whole else self._without_outlines(glyphs)
        self.document = self._convert(to_convert)

    def sources(self) -> list[Source]:
        """Return what each source of `document` says, in the order of `document.sources`."""
        sources: list[Source] = []
        for descriptor in self.document.sources:
            ufo = descriptor.font
            features = next((other.features for other in sources if other.info is ufo.info), None)
            glyph_set = layer_glyphs(ufo, descriptor.layerName)
            source = read_ufo(ufo, glyph_set, include_dir=self._include_dir, features=features)
            if self._is_converted_whole:
                sources.append(source)
                continue
            glyphs = dict(source.glyphs)
            for name, (template, code) in self._copies.items():
                if template in glyphs:
                    glyphs[name] = glyphs[template]._replace(unicodes=(code,))
            lib = {**source.lib, "public.glyphOrder": self._glyph_order(ufo.glyphOrder)}
            outlines = partial(self._outlines, (descriptor.name, descriptor.layerName))
            sources.append(
                replace(source, glyphs=glyphs, unfiltered=glyphs, lib=lib, outlines=outlines)
            )
        return sources

    def _without_outlines(self, glyphs: Iterable[Plist]) -> list[Plist]:
        """Return the glyphs that glyphsLib must see, without their nodes.

        Keep every whole glyph for `_outlines`, and note which glyphs are copies of a template.
        """
        version, master_count = self._font.get(".formatVersion", 2), len(self._font["fontMaster"])
        templates: dict[object, Plist] = {}
        without_nodes: dict[str, Plist] = {}
        for glyph in glyphs:
            name, layers = str(glyph["glyphname"]), glyph.get("layers", [])
            if "partsSettings" not in glyph:  # any layer of a smart component may be a pole
                layers = glyph["layers"] = [layer for layer in layers if not is_backup(layer)]
            self._packed[name] = marshal.dumps(glyph)
            light_layers = [_without_nodes(layer, version) for layer in layers]
            without_nodes[name] = glyph | {"layers": light_layers}
            self._components[name] = {base for layer in layers for base in component_names(layer)}
            code = _code_in_name(name)
            if code and _is_plain(glyph, code, master_count, version):
                values = [
                    [*map(layer.get, _LAYER_VALUES), _has_shapes(layer)] for layer in light_layers
                ]
                template = templates.setdefault(marshal.dumps(values, 0), glyph)["glyphname"]
                if template != name:
                    self._copies[name] = template, int(code, 16)
        used_as_components = set().union(*self._components.values())
        self._copies = {
            name: copy for name, copy in self._copies.items() if name not in used_as_components
        }
        return [glyph for name, glyph in without_nodes.items() if name not in self._copies]

    def _glyph_order(self, converted: list[str]) -> list[str]:
        """Return the glyph order, with the glyphs that glyphsLib has not seen in their places."""
        return list(dict.fromkeys([*stated_glyph_order(self._font), *self._packed, *converted]))

    def _outlines(self, key: tuple[str, str | None], names: Collection[str]) -> GlyphSet:
        """Return a glyph set that has at least these glyphs and their components, with outlines.

        `key` is the name of a source of `document`, and the name of its layer.
        """
        glyph_set = self._converted.setdefault(key, {})
        # glyphsLib makes such glyphs as `a.BRACKET.varAlt01` and `a.color0` from layers of `a`.
        wanted = [self._parent(name) for name in names if name not in glyph_set]
        needed: set[str] = set()
        for name in wanted:
            if name in self._packed and name not in needed:
                needed.add(name)
                wanted += self._components[name]
        if needed:
            glyphs = [marshal.loads(data) for name, data in self._packed.items() if name in needed]
            for descriptor in self._convert(glyphs).sources:
                converted = self._converted.setdefault((descriptor.name, descriptor.layerName), {})
                converted.update(layer_glyphs(descriptor.font, descriptor.layerName))
        return glyph_set

    def _parent(self, name: str) -> str:
        while name not in self._packed and "." in name:
            name = name.rpartition(".")[0]
        return name

    def _convert(self, glyphs: list[Plist]) -> DesignSpaceDocument:
        font = parse_font(self._font, glyphs)
        with noting_own_values():
            return glyphsLib.to_designspace(
                font,
                ufo_module=ufoLib2,
                write_skipexportglyphs=True,
                minimal=True,
                generate_GDEF=False,
                propagate_anchors=False,
            )


def without_horizontal_kerning(font: Plist) -> Plist:
    """Return a font without the kerning that only lines use, and that is slow to convert."""
    return {
        key: value
        for key, value in font.items()
        if key in KERNING_KEYS or not key.startswith("kerning")
    }


def _enabled_parameters(owner: Plist) -> list[Plist]:
    return [
        parameter
        for parameter in owner.get("customParameters", [])
        if not parameter.get("disabled")
    ]


def stated_glyph_order(font: Plist) -> list[str]:
    """Return the glyphs that the font's `glyphOrder` parameter lists."""
    names: list[str] = []
    for parameter in _enabled_parameters(font):
        if parameter["name"] == "glyphOrder":
            names += map(str, parameter["value"])
    return names


def needs_every_glyph(font: Plist) -> bool:
    """Say whether glyphsLib would read the font otherwise if it saw only a part of its glyphs."""
    code = (
        str(block.get("code"))
        for key in ("features", "classes", "featurePrefixes")
        for block in font.get(key, [])
    )
    parameters = {
        parameter["name"]
        for owner in (font, *font["fontMaster"])
        for parameter in _enabled_parameters(owner)
    }
    return any(map(_GLYPH_TOKEN.search, code)) or bool(parameters & _PARAMETERS_THAT_CHANGE_GLYPHS)


def _code_in_name(name: str) -> str | None:
    """Return the hexadecimal code that an ideograph or a syllable is named after."""
    named = _NAMED_BY_CODE.fullmatch(name)
    if named is None:
        return None
    code = named[1] or named[2]
    return code if any(first <= int(code, 16) <= last for first, last in _ALIKE_BLOCKS) else None


def parse_font(font: Plist, glyphs: list[Plist]) -> glyphsLib.GSFont:
    """Return glyphsLib's object for a font with these glyphs. `font` is left as it is."""
    parsed, data = glyphsLib.GSFont(), marshal.loads(marshal.dumps(font)) | {"glyphs": glyphs}
    glyphsLib.parser.Parser(current_type=glyphsLib.GSFont).parse_into_object(parsed, data)
    return parsed


def read_file(path: Path) -> tuple[Plist, Iterable[Plist]]:
    """Return the font of a `.glyphs` file without its glyphs, and the glyphs."""
    require_known_format(path)
    font = _read_plist(path)
    return font, font.pop("glyphs", [])


def read_package(path: Path) -> tuple[Plist, Iterator[Plist]]:
    """Return the font of a `.glyphspackage` without its glyphs, and the glyphs in their order.

    The glyphs are packed as they are read, because they must all be sorted before use.
    """
    font, glyphs = read_unsorted_package(path)
    order = path / "order.plist"
    packed = [(str(glyph["glyphname"]), marshal.dumps(glyph)) for glyph in glyphs]
    packed.sort(key=package_order(order.read_bytes() if order.exists() else None))
    return font, (marshal.loads(data) for _, data in packed)


def read_unsorted_package(path: Path) -> tuple[Plist, Iterator[Plist]]:
    """Return what `read_package` does, but the glyphs in any order."""
    require_known_format(path)
    glyphs = map(_read_plist, (path / "glyphs").glob("*.glyph"))
    return _read_plist(path / "fontinfo.plist"), glyphs


def package_order(order_plist: bytes | None) -> Callable[[tuple[str, object]], tuple[int, str]]:
    """Return the key by which a package sorts its glyphs. Each glyph is a pair with its name."""
    listed = [] if order_plist is None else openstep_plist.loads(order_plist.decode())
    position = {name: index for index, name in enumerate(listed)}
    return lambda glyph: (position.get(glyph[0], len(position)), glyph[0])


def parse_plist(data: bytes) -> Plist:
    """Return the values of a file of a Glyphs source."""
    text = data.decode()
    if "\r" in text:  # as when glyphsLib opens the file as text
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    plist: Plist = openstep_plist.loads(text, use_numbers=True)
    return plist


def _read_plist(path: Path) -> Plist:
    with open(path, "rb", buffering=0) as stream:  # a package has thousands of small files
        return parse_plist(stream.readall())


def is_backup(layer: Plist) -> bool:
    """Say whether a layer is no master, and no intermediate, alternate or colour layer either."""
    is_master = layer.get("associatedMasterId", layer["layerId"]) == layer["layerId"]
    return not (is_master or layer.get("attr") or _SPECIAL_NAME.search(str(layer.get("name"))))


def _without_nodes(layer: Plist, version: int) -> Plist:
    """Return a layer in which one node stands for all its paths."""
    light = {key: value for key, value in layer.items() if key not in ("background", "hints")}
    key = "paths" if version < 3 else "shapes"
    others = [shape for shape in layer.get(key, []) if "nodes" not in shape]
    if len(others) < len(layer.get(key, [])):
        light[key] = [dict(_ONE_NODE[min(version, 3)]), *others]
    return light


def _has_shapes(layer: Plist) -> bool:
    return bool(layer.get("paths") or layer.get("shapes"))


def component_names(layer: Plist) -> Iterator[str]:
    """Yield the glyphs that a layer uses as components."""
    yield from (str(component["name"]) for component in layer.get("components", []))
    yield from (str(shape["ref"]) for shape in layer.get("shapes", []) if "ref" in shape)


def _is_plain(glyph: Plist, code: str, master_count: int, version: int) -> bool:
    """Say whether a glyph has the code in its name, and only paths, in the masters alone."""
    layers, unicode = glyph.get("layers", []), glyph.get("unicode")
    anchors = (anchor for layer in layers for anchor in layer.get("anchors", []))
    return (
        glyph.keys() <= _PLAIN_KEYS
        and (str(unicode) == code if version < 3 else unicode == int(code, 16))
        and len(layers) == master_count
        and all(layer.keys() <= _PLAIN_LAYER_KEYS for layer in layers)
        and not any(any(component_names(layer)) for layer in layers)
        and not any(anchor.get("name") in ANCHORS for anchor in anchors)
    )
