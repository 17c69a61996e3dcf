"""What one UFO says about vertical metrics, however it was read."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ...errors import VMetricsError
from ...model.arrays import round_half_up
from ...model.metrics import PartialMetrics
from ...model.ufo import GlyphSet, Ufo, UfoInfo
from ..features.blocks import VerticalFeatures, read_source_features
from ..features.glyph_names import CID_MAP_KEY, PRODUCTION_NAMES_KEY
from ..features.lexer import FeatureFile

ORIGIN_KEY = "public.verticalOrigin"

_MTI_FEATURES = "com.github.googlei18n.ufo2ft.mtiFeatures"
INFO_KEYS = {
    "ascender": "openTypeVheaVertTypoAscender",
    "descender": "openTypeVheaVertTypoDescender",
    "line_gap": "openTypeVheaVertTypoLineGap",
    "caret_slope_rise": "openTypeVheaCaretSlopeRise",
    "caret_slope_run": "openTypeVheaCaretSlopeRun",
    "caret_offset": "openTypeVheaCaretOffset",
}

_LIB_TYPES: dict[str, tuple[Any, type]] = {
    "public.glyphOrder": (list, str),
    "public.skipExportGlyphs": (list, str),
    PRODUCTION_NAMES_KEY: (dict, str),
    CID_MAP_KEY: (dict, int),
}


class SourceGlyph(NamedTuple):
    """One glyph of a source. None means that the value is not set."""

    width: int
    unicodes: tuple[int, ...]
    height: int | None
    origin: int | None


@dataclass(frozen=True)
class Source:
    """The vertical data of one UFO."""

    label: str
    units_per_em: int
    glyphs: Mapping[str, SourceGlyph]
    header: Mapping[str, int]
    lib: Mapping[str, Any]
    features: VerticalFeatures
    notices: tuple[str, ...]

    def values(self, names: Sequence[str | None]) -> PartialMetrics:
        """The heights and origins of the named glyphs, in that order."""
        blank = SourceGlyph(0, (), None, None)
        rows = [self.glyphs.get(name or "", blank)[2:] for name in names]
        height, origin = np.array(rows, float).reshape(-1, 2).T
        return PartialMetrics(height, origin, self.header)


class GlyphReader:
    """Checks glyphs' raw values, and remembers which were numbers written as text."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._textual: list[str] = []

    def read(
        self, name: str, width: object, unicodes: Sequence[int], height: object, origin: object
    ) -> SourceGlyph:
        """Check and round one glyph's values."""
        owner = f"{self._label}: glyph '{name}'"
        if isinstance(origin, str):
            self._textual.append(name)
        return SourceGlyph(
            _whole(width or 0, owner, "width", -math.inf, math.inf),
            tuple(unicodes),
            _whole(height or 0, owner, "height", 0, 0xFFFF) or None,
            None if origin is None else _whole(origin, owner, ORIGIN_KEY, -0x8000, 0x7FFF),
        )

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


def read_ufo(
    ufo: Ufo,
    glyph_set: GlyphSet | None = None,
    include_dir: str | os.PathLike[str] | None = None,
    on_missing_include: Callable[[str], None] | None = None,
    features: VerticalFeatures | None = None,
) -> Source:
    """Read a ufoLib2 or defcon font. `glyph_set` takes the place of its default layer.

    `features` saves reading them again, for another layer of a UFO that has been read.
    """
    path = Path(os.path.normpath(ufo.path)) if ufo.path else None
    label = str(path or f"{ufo.info.familyName or 'source'} {ufo.info.styleName or ''}".strip())
    reader = GlyphReader(label)
    named = (layer_glyphs(ufo) if glyph_set is None else glyph_set).items()
    glyphs = {
        name: reader.read(name, g.width, g.unicodes, g.height, g.lib.get(ORIGIN_KEY))
        for name, g in named
    }
    if features is None:
        on_disk = path and path / "features.fea"
        text = "" if has_mti_features(ufo.data.fileNames) else ufo.features.text
        root = FeatureFile(text or "", f"{label}/features.fea", on_disk)
        folder = Path(include_dir or (path.parent if path else ""))
        features = read_source_features(root, folder, on_missing_include)
    return make_source(label, ufo.info, glyphs, ufo.lib, features, reader.notices)


def has_mti_features(data_files: Iterable[str]) -> bool:
    """Say whether a UFO's data folder has MTI features. ufo2ft then never reads features.fea."""
    return any(name.startswith(_MTI_FEATURES) and name.endswith(".mti") for name in data_files)


def make_source(
    label: str,
    info: UfoInfo | SimpleNamespace,
    glyphs: Mapping[str, SourceGlyph],
    lib: Mapping[str, Any],
    features: VerticalFeatures,
    notices: tuple[str, ...],
) -> Source:
    """Check a UFO's font info and lib, and return its vertical data."""
    header = {
        name: _whole(value, label, key, -0x8000, 0x7FFF)
        for name, key in INFO_KEYS.items()
        if (value := getattr(info, key, None)) is not None
    }
    em = _whole(getattr(info, "unitsPerEm", None) or 1000, label, "unitsPerEm", 1, 0xFFFF)
    for key, (container, item) in _LIB_TYPES.items():
        value = lib.get(key, container())
        items = value.values() if isinstance(value, dict) else value
        fits = isinstance(value, dict if container is dict else list | tuple | set)
        if not fits or not all(isinstance(each, item) for each in items):
            kind = f"{container.__name__} of {item.__name__}"
            raise VMetricsError(f"{label}: the lib key {key} must be a {kind}")
    return Source(label, em, glyphs, header, lib, features, notices)


def _whole(value: Any, owner: str, key: str, low: float, high: float) -> int:
    try:
        if isinstance(value, bool):
            raise TypeError
        number = round_half_up(float(value))
    except (TypeError, ValueError, OverflowError):
        raise VMetricsError(f"{owner}: {key} is {value!r:.40}; make it a number") from None
    if not low <= number <= high:
        raise VMetricsError(f"{owner}: {key} is {number}; make it a number from {low} to {high}")
    return number
