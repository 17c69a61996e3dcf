"""The vertical kerning and anchors of one layer of a UFO, by glyph name.

FontForge writes vertical kerning to `vkerning.plist`, in the shape of `kerning.plist`.
https://unifiedfontobject.org/versions/ufo3/kerning.plist/
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from fontTools.misc import plistlib
from fontTools.ufoLib import UFOReader

from ...errors import VMetricsError, describe
from ...model.positioning import ANCHORS, FEATURE_OF_ANCHOR
from ...model.ufo import Ufo, UfoAnchor, UfoGlyph
from .numbers import checked_integer

KERNING_FILE = "vkerning.plist"
# We give vertical groups the prefixes of horizontal ones, which ufoLib's kerning code expects.
GROUP_PREFIXES = "public.kern1.", "public.kern2."
# While glyphsLib makes a UFO, we note under these keys of `tempLib` what the UFO cannot say.
KERNING_KEY = "vmetrics_build.vertical_kerning"
OWN_ANCHORS_KEY = "vmetrics_build.own_anchors"

_VERTICAL_PREFIXES = "public.vkern1.", "public.vkern2."

Anchors: TypeAlias = Mapping[str, tuple[int, int]]  # each one's x and y


class Component(NamedTuple):
    """A reference to another glyph, with the six numbers of its transformation."""

    base: str
    transform: Sequence[float]


class MasterKerning(NamedTuple):
    """One master's vertical kerning. A side of a pair is a glyph, or a key of `groups`."""

    pairs: Mapping[tuple[str, str], int]
    groups: Mapping[str, Sequence[str]]
    label: str = ""  # where the designer finds it


NO_KERNING = MasterKerning({}, {})


class LayerPositioning(NamedTuple):
    """What one layer sets for `vkrn`, `vpal` and `vhal`.

    Attributes:
        kerning: That of its UFO.
        anchors: The glyphs that have some of the `ANCHORS`, without the inherited ones.
        composites: Returns the components of each glyph that has any. That may parse glifs.
    """

    kerning: MasterKerning = NO_KERNING
    anchors: Mapping[str, Anchors] = {}
    composites: Callable[[], Mapping[str, Sequence[Component]]] = dict

    @property
    def is_empty(self) -> bool:
        """Whether the layer has neither pairs nor anchors."""
        return not (self.kerning.pairs or self.anchors)

    @property
    def features(self) -> set[str]:
        """The features for which the layer has values."""
        names = {name for anchors in self.anchors.values() for name in anchors}
        tags = {tag for name, tag in FEATURE_OF_ANCHOR.items() if name in names}
        return tags | {"vkrn"} if self.kerning.pairs else tags


def read_positioning(
    kerning: MasterKerning, glyphs: Mapping[str, UfoGlyph], label: str
) -> LayerPositioning:
    """Read glyphs that are in memory. The result stays as it is when filters change them."""
    anchors, composites = {}, {}
    for name, glyph in glyphs.items():
        if glyph.anchors and (own := _read_anchors(_own_anchors(glyph), name, label)):
            anchors[name] = own
        if glyph.components:
            composites[name] = components_of(glyph)
    return LayerPositioning(kerning, anchors, lambda: composites)


def _own_anchors(glyph: UfoGlyph) -> Iterable[UfoAnchor]:
    """Leave out the anchors that glyphsLib has copied from components, by rules made for marks."""
    own = getattr(glyph, "tempLib", {}).get(OWN_ANCHORS_KEY, ANCHORS)
    return (anchor for anchor in glyph.anchors if anchor.name in own)


def _read_anchors(anchors: Iterable[UfoAnchor], glyph: str, label: str) -> Anchors:
    """Check and round those anchors of a glyph that are among the `ANCHORS`."""
    places = {}
    for anchor in anchors:
        if anchor.name in ANCHORS:
            owner = f"{label}: glyph '{glyph}'"
            x, y = (
                checked_integer(value, owner, f"the anchor {anchor.name}", -0x8000, 0x7FFF)
                for value in (anchor.x, anchor.y)
            )
            places[anchor.name] = x, y
    return places


def components_of(glyph: UfoGlyph) -> list[Component]:
    """Return a copy of a glyph's components."""
    return [Component(part.baseGlyph, tuple(part.transformation)) for part in glyph.components]


def kerning_of(ufo: Ufo) -> MasterKerning:
    """Return the vertical kerning of a UFO in memory. No library loads it from the UFO's file."""
    if noted := ufo.tempLib.get(KERNING_KEY):
        kerning: MasterKerning = noted
        return kerning
    if not ufo.path:
        return NO_KERNING
    path = os.path.normpath(ufo.path)
    if not (os.path.isfile(path) or os.path.exists(os.path.join(path, KERNING_FILE))):
        return NO_KERNING
    with UFOReader(path, validate=False) as files:
        return read_kerning_file(files, path, lambda: ufo.groups)


def read_kerning_file(
    files: UFOReader, ufo_label: str, read_groups: Callable[[], Mapping[str, Sequence[str]]]
) -> MasterKerning:
    """Read `vkerning.plist`, if the UFO has that file."""
    label = os.path.join(ufo_label, KERNING_FILE)
    try:
        data = files.readBytesFromPath(KERNING_FILE)
        if data is None:
            return NO_KERNING
        by_first_side = plistlib.loads(data)
    except Exception as error:  # whatever the file layer or the XML parser raises
        raise VMetricsError(
            f"{label}: cannot be read as a property list ({describe(error)})"
        ) from error
    groups = read_groups()
    return checked_kerning(by_first_side, (groups, groups), _VERTICAL_PREFIXES, label)


def checked_kerning(
    by_first_side: Any,
    groups: Sequence[Mapping[str, Sequence[str]]],
    prefixes: Sequence[str],
    label: str,
) -> MasterKerning:
    """Check kerning as a file has it, such as {"a": {"public.vkern2.b": -50}}.

    `groups` and `prefixes` have an entry for each side. A name is that of a group if it has the
    side's prefix, or if it is among the side's groups, as in a UFO 2.
    """
    if not isinstance(by_first_side, dict) or not all(
        isinstance(row, dict) for row in by_first_side.values()
    ):
        raise VMetricsError(f"{label}: must have a dictionary of values for each first glyph")
    used_groups: dict[str, Sequence[str]] = {}

    def side_of_pair(side: int, name: str) -> str:
        if not (name in groups[side] or name.startswith(prefixes[side])):
            return name
        group = GROUP_PREFIXES[side] + name
        used_groups[group] = groups[side].get(name, ())
        return group

    pairs = {}
    for first, row in by_first_side.items():
        for second, value in row.items():
            pair = side_of_pair(0, str(first)), side_of_pair(1, str(second))
            pairs[pair] = checked_integer(value, label, f"{first} {second}", -0x8000, 0x7FFF)
    return MasterKerning(pairs, {name: tuple(group) for name, group in used_groups.items()}, label)
