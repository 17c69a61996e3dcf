"""Carry the vertical kerning and anchors of a Glyphs source over to glyphsLib's UFOs.

glyphsLib gives vertical kerning to no UFO. It keeps a key that it does not know, such as
`vertKerning`, as an attribute of that name.
https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from ...model.ufo import Ufo, UfoGlyph
from ..ufo.positioning import KERNING_KEY, OWN_ANCHORS_KEY, checked_kerning

if TYPE_CHECKING:
    from glyphsLib.classes import GSFont, GSFontMaster, GSLayer

# The keys of Glyphs 3 and of Glyphs 2. The first glyph of a pair kerns with its bottom.
KERNING_KEYS = "kerningVertical", "vertKerning"
_GROUP_KEYS = ("kernBottom", "bottomKerningGroup"), ("kernTop", "topKerningGroup")
_GROUP_PREFIXES = "@MMK_T_", "@MMK_B_"


def note_kerning(ufo: Ufo, master: "GSFontMaster") -> None:
    """Note a master's vertical kerning on its UFO. A master with linked metrics has another's."""
    font = master.font
    by_master = _first_value(font, KERNING_KEYS)
    if by_master and (pairs := by_master.get((master.metricsSource or master).id)):
        groups = list(map(_groups, (font, font), _GROUP_KEYS, _GROUP_PREFIXES))
        label = f"the vertical kerning of {font.familyName} {master.name}"
        ufo.tempLib[KERNING_KEY] = checked_kerning(pairs, groups, _GROUP_PREFIXES, label)


def _groups(font: "GSFont", keys: tuple[str, str], prefix: str) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for glyph in font.glyphs:
        if (name := _first_value(glyph, keys)) is not None:
            groups[f"{prefix}{name}"].append(str(glyph.name))
    return dict(groups)


def _first_value(owner: object, keys: tuple[str, str]) -> Any:
    values = (getattr(owner, key, None) for key in keys)
    return next((value for value in values if value or value == 0), None)  # a group may be named 0


class OwnAnchors:
    """The anchors that the designer gave each composite, before glyphsLib adds its components'."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], set[str]] = {}  # by glyph and layer ID

    def read(self, font: "GSFont") -> None:
        """Remember the anchors of a font that is about to be converted."""
        self._names = {
            (glyph.name, layer.layerId): {anchor.name for anchor in layer.anchors}
            for glyph in font.glyphs
            for layer in glyph.layers
            if layer.components
        }

    def note(self, glyph: UfoGlyph, layer: "GSLayer") -> None:
        """Note them on a UFO's glyph. A layer that glyphsLib has made has those of its master."""
        for layer_id in (layer.associatedMasterId, layer.layerId):
            if (names := self._names.get((layer.parent.name, layer_id))) is not None:
                glyph.tempLib[OWN_ANCHORS_KEY] = names
