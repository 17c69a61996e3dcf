"""A request to fix compiled fonts: the options, with the files they name read once."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .binary.faces import FontFace
from .decide import Decision, Supplied, decide
from .errors import VMetricsError
from .model import Provenance
from .options import Options

# The sources package brings in feaLib and ufoLib, which a plain `fix` should not wait for.
if TYPE_CHECKING:
    from .sources.features import VerticalFeatures
    from .sources.source import Source


@dataclass(frozen=True)
class Request:
    options: Options
    overrides: VerticalFeatures | None = None
    source: Source | None = None

    @classmethod
    def load(cls, options: Options, source: Any = None) -> Request:
        """`source` is a UFO's path, or a ufoLib2 or defcon font."""
        return cls(options, load_overrides(options), _load_source(source))

    def decide(self, font: FontFace, source_names: Sequence[str] | None = None) -> Decision:
        """`source_names` spares matching, where each glyph's name in the source is known."""
        supplied = Supplied()
        if self.overrides or self.source:
            supplied = self._supply(font, source_names)
        return decide(font.face, self.options, supplied)

    def _supply(self, font: FontFace, source_names: Sequence[str | None] | None) -> Supplied:
        from .sources.matching import match_glyphs
        from .sources.naming import aliases, feature_values

        face, source, count = font.face, self.source, len(font.face.glyphs)
        ids = aliases(font.names.order, {})
        if source is None:
            assert self.overrides
            return Supplied({Provenance.OVERRIDES: feature_values(self.overrides, ids, count)})

        names = source_names or match_glyphs(
            source, face.glyphs, font.names.order, face.lines.units_per_em
        )
        ids |= aliases(names, source.lib)
        layers = {
            Provenance.SOURCE: source.values(names),
            Provenance.FEATURES: feature_values(source.features, ids, count, source.glyphs),
        }
        if self.overrides:
            layers[Provenance.OVERRIDES] = feature_values(self.overrides, ids, count, source.glyphs)
        in_source = np.array([name is not None for name in names])
        return Supplied(layers, in_source, source.features.baselines, source.notices)


def load_overrides(options: Options) -> VerticalFeatures | None:
    if options.overrides is None:
        return None
    from .sources.features import read_overrides

    return read_overrides(Path(options.overrides))


def _load_source(source: Any) -> Source | None:
    if source is None:
        return None
    if isinstance(source, str | os.PathLike):
        from .sources.glifs import scan_ufo

        return scan_ufo(Path(source))
    if not hasattr(source, "layers"):
        raise VMetricsError(
            f"expected a UFO or its path as the source, not {type(source).__name__}"
        )
    from .sources.source import read_ufo

    return read_ufo(source)
