"""Give a glyph of a Glyphs source another drawing, and keep all else that it has."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import VMetricsError
from ..sources.ufo.source import FINGERPRINT_KEY
from .text.files import SourceFiles
from .text.openstep import Node, Value, parse_openstep

# The keys of a layer that belong to its drawing, in Glyphs 2 and 3.
_DRAWN = {"anchors", "components", "hints", "paths", "shapes", "vertOrigin", "vertWidth", "width"}
_GLYPH_NAME = re.compile(r'\bglyphname"?\s*=\s*"?([^";]+)')
_BRACES = re.compile(r"\{([-\d.,\s]+)\}")


class ExistingGlyphs:
    """Finds glyphs in a `.glyphs` file or a `.glyphspackage` folder."""

    def __init__(self, path: Path, font: Node, files: SourceFiles) -> None:
        self._path, self._font, self._files = path, font, files

    def node_of(self, name: str) -> Node:
        """Return the dictionary of a glyph."""
        place = self._places.get(name)
        if place is None:
            raise VMetricsError(f"{self._path}: '{name}' is generated, so it cannot be remade")
        return place if isinstance(place, Node) else parse_openstep(self._files.open(place))

    @cached_property
    def _places(self) -> Mapping[str, Node | Path]:
        if not self._path.is_dir():
            glyphs = self._font.entries["glyphs"].items
            return {str(glyph.entries["glyphname"].value): glyph for glyph in glyphs}
        paths = (self._path / "glyphs").glob("*.glyph")
        named = ((_GLYPH_NAME.search(path.read_text("utf-8")), path) for path in paths)
        return {name[1]: path for name, path in named if name}


def overwrite(glyph: Node, layers: Sequence[dict[str, Value]], fingerprint: str) -> None:
    """Put the drawings of these layers into a glyph. A layer that it lacks is added."""
    remaining = {_place_of(layer): layer for layer in layers}
    merged: list[Value] = []
    for old in glyph.entries["layers"].items if "layers" in glyph.entries else ():
        values: Any = old.value
        if new := remaining.pop(_place_of(values), None):
            kept = {key: value for key, value in old.as_written().items() if key not in _DRAWN}
            merged.append(kept | {key: new[key] for key in _DRAWN & new.keys()})
        else:
            merged.append(old.verbatim)
    user_data = glyph.entries["userData"].as_written() if "userData" in glyph.entries else {}
    user_data[FINGERPRINT_KEY] = fingerprint
    merged += remaining.values()
    glyph.replace(glyph.as_written() | {"layers": merged, "userData": user_data})


def _place_of(layer: Mapping[str, Any]) -> object:
    """Return a master's ID for its own layer, and the coordinates for an intermediate layer."""
    if layer.get("associatedMasterId", layer["layerId"]) == layer["layerId"]:
        return layer["layerId"]
    braces = _BRACES.search(str(layer.get("name")))
    coordinates = layer.get("attr", {}).get("coordinates") or (braces and braces[1].split(","))
    return tuple(map(float, coordinates)) if coordinates else None
