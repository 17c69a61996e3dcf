"""A request to fix compiled fonts: the options, with the files they name read once."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.metrics import Provenance
from ..options import Options
from .plan import ExternalMetrics, Plan, plan_fix

# The sources package brings in feaLib and ufoLib, which a plain `fix` should not wait for.
if TYPE_CHECKING:
    from ..model.ufo import Ufo
    from ..sources.features import VerticalFeatures
    from ..sources.source import Source


SourceArgument: TypeAlias = "str | os.PathLike[str] | Ufo"


@dataclass(frozen=True, eq=False)
class Request:
    """The options of a fix, with the overrides and the source already read."""

    options: Options
    overrides: VerticalFeatures | None = None
    source: Source | None = None

    @classmethod
    def load(cls, options: Options, source: SourceArgument | None = None) -> Request:
        """Read the files. `source` is a UFO's path, or a ufoLib2 or defcon font."""
        return cls(options, load_overrides(options), _load_source(source))

    def plan(self, font: CompiledFont, source_names: Sequence[str] | None = None) -> Plan:
        """Plan the fix of one face. `source_names` has each glyph's source name, if known."""
        external = ExternalMetrics()
        if self.overrides or self.source:
            external = self._external_metrics(font, source_names)
        return plan_fix(font.face, self.options, external)

    def _external_metrics(
        self, font: CompiledFont, source_names: Sequence[str | None] | None
    ) -> ExternalMetrics:
        from ..sources.features import VerticalFeatures
        from ..sources.matching import match_glyphs
        from ..sources.naming import aliases, feature_values

        face, source, count = font.face, self.source, len(font.face.glyphs)
        ids = aliases(font.names.order, {})
        if source is None:
            assert self.overrides
            return ExternalMetrics(
                {Provenance.OVERRIDES: feature_values(self.overrides, ids, count)},
                overrides_base=self.overrides.base,
                notices=self.overrides.notices,
            )

        names = source_names or match_glyphs(
            source, face.glyphs, font.names.order, face.line_metrics.units_per_em
        )
        ids |= aliases(names, source.lib)
        candidates = {
            Provenance.SOURCE: source.values(names),
            Provenance.FEATURES: feature_values(source.features, ids, count, source.glyphs),
        }
        if self.overrides:
            candidates[Provenance.OVERRIDES] = feature_values(
                self.overrides, ids, count, source.glyphs
            )
        in_source = np.array([name is not None for name in names])
        overrides = self.overrides or VerticalFeatures()
        notices = source.notices + overrides.notices
        return ExternalMetrics(candidates, in_source, source.features.base, overrides.base, notices)


def load_overrides(options: Options) -> VerticalFeatures | None:
    """Read the overrides file, if the options name one."""
    if options.overrides is None:
        return None
    from ..sources.features import read_overrides

    return read_overrides(Path(options.overrides))


def _load_source(source: SourceArgument | None) -> Source | None:
    if source is None:
        return None
    if isinstance(source, str | os.PathLike):
        from ..sources.glifs import scan_ufo

        return scan_ufo(Path(source))
    if not hasattr(source, "layers"):
        raise VMetricsError(
            f"expected a UFO or its path as the source, not {type(source).__name__}"
        )
    from ..sources.source import read_ufo

    return read_ufo(source)
