"""Read a Glyphs source through glyphsLib, without the outlines that are nearly all of it.

glyphsLib takes about a millisecond for each glyph. It is shown the glyphs without their nodes, and
only one of the ideographs that are alike apart from their outlines. A source in which that could
change the result is shown whole.
https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

import marshal
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import glyphsLib
import openstep_plist
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from ...model.ufo import GlyphSet
from ..ufo.source import Source, layer_glyphs, read_ufo
from .file_format import require_known_format
from .own_values import noting_own_values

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
        self._alike: dict[str, tuple[str, int]] = {}  # the glyph that stands for it, and its code
        self._converted: dict[tuple[str, str | None], GlyphSet] = {}
        self._font, glyphs = read_package(path) if path.is_dir() else read_file(path)
        self._font = {key: v for key, v in self._font.items() if not key.startswith("kerning")}
        self._is_shown_whole = needs_every_glyph(self._font)
        shown = list(glyphs) if self._is_shown_whole else self._without_outlines(glyphs)
        self.document = self._convert(shown)

    def sources(self) -> list[Source]:
        """Return each source of `document`."""
        read: list[Source] = []
        for each in self.document.sources:
            ufo = each.font
            features = next((other.features for other in read if other.info is ufo.info), None)
            glyph_set = layer_glyphs(ufo, each.layerName)
            source = read_ufo(ufo, glyph_set, include_dir=self._include_dir, features=features)
            if self._is_shown_whole:
                read.append(source)
                continue
            glyphs = dict(source.glyphs)
            for name, (model, code) in self._alike.items():
                if model in glyphs:
                    glyphs[name] = glyphs[model]._replace(unicodes=(code,))
            lib = {**source.lib, "public.glyphOrder": self._glyph_order(ufo.glyphOrder)}
            outlines = partial(self._outlines, (each.name, each.layerName))
            read.append(
                replace(source, glyphs=glyphs, unfiltered=glyphs, lib=lib, outlines=outlines)
            )
        return read

    def _without_outlines(self, glyphs: Iterable[Plist]) -> list[Plist]:
        version, masters = self._font.get(".formatVersion", 2), len(self._font["fontMaster"])
        models: dict[object, Plist] = {}
        shown: dict[str, Plist] = {}
        for glyph in glyphs:
            name, layers = str(glyph["glyphname"]), glyph.get("layers", [])
            if "partsSettings" not in glyph:  # any layer of a smart component may be a pole
                layers = glyph["layers"] = [each for each in layers if not is_backup(each)]
            self._packed[name] = marshal.dumps(glyph)
            shown[name] = glyph | {"layers": [_without_nodes(each, version) for each in layers]}
            self._components[name] = {base for each in layers for base in component_names(each)}
            code = _code_in_name(name)
            if code and _is_plain(glyph, code, masters, version):
                drawn = shown[name]["layers"]
                values = [[*map(each.get, _LAYER_VALUES), _has_shapes(each)] for each in drawn]
                model = models.setdefault(marshal.dumps(values, 0), glyph)["glyphname"]
                if model != name:
                    self._alike[name] = model, int(code, 16)
        used = set().union(*self._components.values())
        self._alike = {name: like for name, like in self._alike.items() if name not in used}
        return [glyph for name, glyph in shown.items() if name not in self._alike]

    def _glyph_order(self, converted: list[str]) -> list[str]:
        """Put the glyphs that glyphsLib was not shown into their places."""
        return list(dict.fromkeys([*stated_glyph_order(self._font), *self._packed, *converted]))

    def _outlines(self, key: tuple[str, str | None], names: Collection[str]) -> GlyphSet:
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
            for each in self._convert(glyphs).sources:
                converted = self._converted.setdefault((each.name, each.layerName), {})
                converted.update(layer_glyphs(each.font, each.layerName))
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


def _enabled_parameters(owner: Plist) -> list[Plist]:
    return [each for each in owner.get("customParameters", []) if not each.get("disabled")]


def stated_glyph_order(font: Plist) -> list[str]:
    """Return the glyphs that the font's `glyphOrder` parameter lists."""
    orders = (each["value"] for each in _enabled_parameters(font) if each["name"] == "glyphOrder")
    return [str(name) for order in orders for name in order]


def needs_every_glyph(font: Plist) -> bool:
    """Say whether glyphsLib would read the font otherwise if it saw only a part of its glyphs."""
    code = (
        str(each.get("code"))
        for key in ("features", "classes", "featurePrefixes")
        for each in font.get(key, [])
    )
    parameters = {
        each["name"] for owner in (font, *font["fontMaster"]) for each in _enabled_parameters(owner)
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
    """The glyphs are packed as they are read, because they must all be sorted before use."""
    require_known_format(path)
    order = path / "order.plist"
    listed = openstep_plist.loads(order.read_text("utf-8")) if order.exists() else []
    position = {name: index for index, name in enumerate(listed)}
    glyphs = map(_read_plist, (path / "glyphs").glob("*.glyph"))
    packed = [(str(glyph["glyphname"]), marshal.dumps(glyph)) for glyph in glyphs]
    packed.sort(key=lambda each: (position.get(each[0], len(position)), each[0]))
    return _read_plist(path / "fontinfo.plist"), (marshal.loads(data) for _, data in packed)


def _read_plist(path: Path) -> Plist:
    plist: Plist = openstep_plist.loads(path.read_text("utf-8"), use_numbers=True)
    return plist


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
    return (
        glyph.keys() <= _PLAIN_KEYS
        and (str(unicode) == code if version < 3 else unicode == int(code, 16))
        and len(layers) == master_count
        and all(each.keys() <= _PLAIN_LAYER_KEYS for each in layers)
        and not any(any(component_names(each)) for each in layers)
    )
