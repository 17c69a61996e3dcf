"""What one UFO says about vertical metrics, however it was read."""

import math
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...errors import VMetricsError
from ...model.em_box import Cell
from ...model.metrics import PartialMetrics
from ...model.ufo import GlyphSet, Ufo, UfoGlyph, UfoInfo
from ..features.blocks import VerticalFeatures, read_source_features
from ..features.glyph_names import CID_MAP_KEY, PRODUCTION_NAMES_KEY
from ..features.lexer import FeatureFile
from .numbers import checked_integer
from .positioning import LayerPositioning, kerning_of, read_positioning

ORIGIN_KEY = "public.verticalOrigin"
FILTERS_KEY = "com.github.googlei18n.ufo2ft.filters"
SKIP_EXPORT_KEY = "public.skipExportGlyphs"
FINGERPRINT_KEY = "vmetrics_build.fingerprint"  # in the lib or user data of a made form
INFO_KEYS = {
    "ascender": "openTypeVheaVertTypoAscender",
    "descender": "openTypeVheaVertTypoDescender",
    "line_gap": "openTypeVheaVertTypoLineGap",
    "caret_slope_rise": "openTypeVheaCaretSlopeRise",
    "caret_slope_run": "openTypeVheaCaretSlopeRun",
    "caret_offset": "openTypeVheaCaretOffset",
}
# While glyphsLib makes a UFO, we note under these keys of `tempLib` what the UFO cannot say.
GLYPHS_MASTER_KEY = "vmetrics_build.glyphs_master"
OWN_VALUES_KEY = "vmetrics_build.own_values"

_MTI_FEATURES = "com.github.googlei18n.ufo2ft.mtiFeatures"
_LIB_TYPES: dict[str, tuple[Any, type]] = {
    "public.glyphOrder": (list, str),
    SKIP_EXPORT_KEY: (list, str),
    FILTERS_KEY: (list, dict),
    PRODUCTION_NAMES_KEY: (dict, str),
    CID_MAP_KEY: (dict, int),
}

# A function from glyph names to a glyph set that has at least those glyphs and their components.
Outlines: TypeAlias = Callable[[Collection[str]], Mapping[str, UfoGlyph]]


class Drawing(Enum):
    """What a glyph is made of. One that has contours and components counts as a composite."""

    EMPTY = 0
    CONTOURS = 1
    COMPOSITE = 2

    @staticmethod
    def of(*, has_contours: bool, has_components: bool) -> "Drawing":
        """Return the kind of a glyph that has these parts."""
        if has_components:
            return Drawing.COMPOSITE
        return Drawing.CONTOURS if has_contours else Drawing.EMPTY


class SourceGlyph(NamedTuple):
    """One glyph of a source. None means that the value is not set."""

    width: int
    unicodes: tuple[int, ...]
    height: int | None
    origin: int | None
    drawing: Drawing = Drawing.EMPTY
    own: tuple[bool, bool] = False, False  # whether a Glyphs layer sets vertWidth, vertOrigin


class GlyphsMaster(NamedTuple):
    """What glyphsLib filled in for one master."""

    fallback: Cell
    filled_header: tuple[str, ...]  # fields of `Vhea`
    script_box: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class Source:
    """The vertical data of one layer of a UFO. Outlines are read only when they are asked for."""

    label: str
    units_per_em: int
    info: UfoInfo | SimpleNamespace
    header: Mapping[str, int]
    lib: Mapping[str, Any]
    features: VerticalFeatures  # the very same object for all layers of a UFO
    glyphs: Mapping[str, SourceGlyph]
    unfiltered: Mapping[str, SourceGlyph]  # before ufo2ft has added, moved or decomposed any
    outlines: Outlines
    notices: tuple[str, ...]
    skipped: Set[str] = frozenset()  # those of `glyphs` that will not be exported
    is_saved: bool = True
    glyphs_master: GlyphsMaster | None = None
    positioning: LayerPositioning = field(default_factory=LayerPositioning)

    def values(self, names: Sequence[str | None]) -> PartialMetrics:
        """Return the heights and origins of the named glyphs, in that order."""
        blank = SourceGlyph(0, (), None, None)
        glyphs = [self.glyphs.get(name or "", blank) for name in names]
        rows = [(glyph.height, glyph.origin) for glyph in glyphs]
        height, origin = np.array(rows, float).reshape(-1, 2).T
        return PartialMetrics(height, origin, self.header)

    def drawn_as(self, drawing: Drawing) -> set[str]:
        """Return the glyphs that the designer drew in this way."""
        return {name for name, glyph in self.unfiltered.items() if glyph.drawing is drawing}


class GlyphReader:
    """Checks glyphs' raw values, and remembers which were numbers written as text."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._textual: list[str] = []

    def read(
        self,
        name: str,
        width: object,
        unicodes: Sequence[int],
        height: object,
        origin: object,
        drawing: Drawing,
        own: tuple[bool, bool] = (False, False),
    ) -> SourceGlyph:
        """Check and round one glyph's values."""
        owner = f"{self._label}: glyph '{name}'"
        if isinstance(origin, str):
            self._textual.append(name)
        return SourceGlyph(
            checked_integer(width or 0, owner, "width", -math.inf, math.inf),
            tuple(unicodes),
            checked_integer(height or 0, owner, "height", 0, 0xFFFF) or None,
            None if origin is None else checked_integer(origin, owner, ORIGIN_KEY, -0x8000, 0x7FFF),
            drawing,
            own,
        )

    def read_all(self, glyph_set: GlyphSet) -> dict[str, SourceGlyph]:
        """Read glyphs that are in memory."""
        glyphs = {}
        for name, glyph in glyph_set.items():
            origin = glyph.lib.get(ORIGIN_KEY)
            drawing = Drawing.of(has_contours=len(glyph) > 0, has_components=bool(glyph.components))
            own = getattr(glyph, "tempLib", {}).get(OWN_VALUES_KEY, (False, False))
            glyphs[name] = self.read(
                name, glyph.width, glyph.unicodes, glyph.height, origin, drawing, own
            )
        return glyphs

    @property
    def notices(self) -> tuple[str, ...]:
        """A warning about the numbers that were written as text, if there were any."""
        if not self._textual:
            return ()
        others = f" and {len(self._textual) - 1:,} more" if len(self._textual) > 1 else ""
        return (
            f"{self._label}: {ORIGIN_KEY} of '{self._textual[0]}'{others} is a string; "
            "it was read as a number, but store it as one",
        )


def layer_glyphs(ufo: Ufo, layer: str | None = None) -> GlyphSet:
    """Return the glyphs of a layer, or of the default one, by name."""
    glyphs = ufo.layers.defaultLayer if layer is None else ufo.layers[layer]
    return {glyph.name or "": glyph for glyph in glyphs}


def read_layer(ufo: Ufo, layer: str | None) -> dict[str, SourceGlyph]:
    """Read the glyphs of a layer as they are now, which may be before ufo2ft's filters run."""
    return GlyphReader(ufo_label(ufo)).read_all(layer_glyphs(ufo, layer))


def read_ufo(
    ufo: Ufo,
    glyph_set: GlyphSet,
    unfiltered: Mapping[str, SourceGlyph] | None = None,
    include_dir: str | os.PathLike[str] | None = None,
    on_missing_include: Callable[[str], None] | None = None,
    features: VerticalFeatures | None = None,
) -> Source:
    """Read a ufoLib2 or defcon font, whose `glyph_set` is to be compiled.

    `features` saves reading them again, for another layer of a UFO that has been read.
    """
    path, label = Path(os.path.normpath(ufo.path)) if ufo.path else None, ufo_label(ufo)
    reader = GlyphReader(label)
    glyphs = reader.read_all(glyph_set)
    if features is None:
        on_disk = path and path / "features.fea"
        text = "" if has_mti_features(ufo.data.fileNames) else ufo.features.text
        root = FeatureFile(text or "", f"{label}/features.fea", on_disk)
        folder = Path(include_dir or (path.parent if path else ""))
        features = read_source_features(root, folder, on_missing_include)
    return Source(
        label,
        *checked_info(label, ufo.info, ufo.lib),
        features,
        glyphs,
        glyphs if unfiltered is None else unfiltered,
        lambda names: glyph_set,
        reader.notices,
        is_saved=path is not None,
        glyphs_master=ufo.tempLib.get(GLYPHS_MASTER_KEY),
        positioning=read_positioning(kerning_of(ufo), glyph_set, label),
    )


def ufo_label(ufo: Ufo) -> str:
    """Return what messages call a UFO in memory."""
    if ufo.path:
        return os.path.normpath(ufo.path)
    return f"{ufo.info.familyName or 'source'} {ufo.info.styleName or ''}".strip()


def has_mti_features(data_files: Iterable[str]) -> bool:
    """Say whether a UFO's data folder has MTI features. ufo2ft then never reads features.fea."""
    return any(name.startswith(_MTI_FEATURES) and name.endswith(".mti") for name in data_files)


def checked_info(
    label: str, info: UfoInfo | SimpleNamespace, lib: Mapping[str, Any]
) -> tuple[int, UfoInfo | SimpleNamespace, dict[str, int], Mapping[str, Any]]:
    """Check a UFO's font info and lib. Return its em, the info, vhea's fields and the lib."""
    header = {
        name: checked_integer(value, label, key, -0x8000, 0x7FFF)
        for name, key in INFO_KEYS.items()
        if (value := getattr(info, key, None)) is not None
    }
    em = checked_integer(getattr(info, "unitsPerEm", None) or 1000, label, "unitsPerEm", 1, 0xFFFF)
    for key, (container, element_type) in _LIB_TYPES.items():
        value = lib.get(key, container())
        elements = value.values() if isinstance(value, dict) else value
        fits = isinstance(value, dict if container is dict else list | tuple | set)
        if not fits or not all(isinstance(element, element_type) for element in elements):
            kind = f"{container.__name__} of {element_type.__name__}"
            raise VMetricsError(f"{label}: the lib key {key} must be a {kind}")
    return em, info, header, lib


def info_number(source: Source, *keys: str) -> int | None:
    """Return the first of these keys of the font info that has a value."""
    for key in keys:
        if (value := getattr(source.info, key, None)) is not None:
            return checked_integer(value, source.label, key, -math.inf, math.inf)
    return None
