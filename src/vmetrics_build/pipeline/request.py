"""A request to fix compiled fonts: the options, with the files they name read once."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.metrics import PartialMetrics, Provenance
from ..options import Options
from .plan import ExternalMetrics, Plan, plan_fix

# The sources package brings in feaLib and ufoLib, which a plain `fix` should not wait for.
if TYPE_CHECKING:
    from fontTools.designspaceLib import DesignSpaceDocument

    from ..model.ufo import Ufo
    from ..sources.family.source import FamilySource
    from ..sources.features.blocks import VerticalFeatures
    from ..sources.matching.donor import Donor
    from ..sources.ufo.source import Source


SourceArgument: TypeAlias = "str | os.PathLike[str] | Ufo | DesignSpaceDocument"
_FAMILY_SUFFIXES = (".designspace", ".glyphs", ".glyphspackage")


@dataclass(frozen=True, eq=False)
class Request:
    """The options of a fix, with the overrides and the source already read."""

    options: Options
    overrides: VerticalFeatures | None = None
    ufo: Source | None = None
    family: FamilySource | None = None
    donor: Donor | None = None

    @classmethod
    def load(cls, options: Options, source: SourceArgument | None = None) -> Request:
        """Read the files. `source` is a path, a ufoLib2 or defcon font, or a designspace."""
        request = cls(options, load_overrides(options))
        given: Any = Path(source) if isinstance(source, str | os.PathLike) else source
        is_path = isinstance(given, Path)
        if given.suffix.lower() in _FAMILY_SUFFIXES if is_path else hasattr(given, "findDefault"):
            return replace(request, family=request._load_family(given))
        if is_path and _is_compiled(given):
            from ..sources.matching.donor import Donor

            return replace(request, donor=Donor(given, options.location))
        if options.location:
            raise VMetricsError(
                "--location needs a designspace, a Glyphs source or a variable font as --source"
            )
        return request if source is None else replace(request, ufo=_load_ufo(given))

    def plan(self, font: CompiledFont, source_names: Sequence[str] | None = None) -> Plan:
        """Plan the fix of one face. `source_names` has each glyph's name in the UFO, if known."""
        external, source = ExternalMetrics(), self.ufo
        names: Sequence[str | None] = source_names or ()
        if self.donor:
            external = self.donor.values_for(font)
        elif self.family:
            family = self.family.values_for(font)
            names, source = family.names, family.source
            candidates = {Provenance.SOURCE: family.values}
            external = ExternalMetrics(candidates, notices=family.notices, family=family)
        elif source:
            from ..sources.matching.by_name import match_glyphs

            em = font.face.line_metrics.units_per_em
            names = names or match_glyphs(source, font.face.glyphs, font.names.order, em)
            candidates = {
                Provenance.SOURCE: source.values(names),
                Provenance.FEATURES: _feature_values(source.features, font, source, names),
            }
            external = ExternalMetrics(candidates, notices=source.notices)
        if source:
            in_source = np.array([name is not None for name in names])
            external = replace(external, in_source=in_source, source_base=source.features.base)
        if self.overrides:
            overridden = _feature_values(self.overrides, font, source, names)
            external = replace(
                external,
                candidates={**external.candidates, Provenance.OVERRIDES: overridden},
                overrides_base=self.overrides.base,
                notices=external.notices + self.overrides.notices,
            )
        return plan_fix(font.face, self.options, external)

    def _load_family(self, source: Path | DesignSpaceDocument) -> FamilySource:
        from ..sources.family.source import FamilySource
        from ..sources.features.blocks import VerticalFeatures
        from ..sources.master import SourceSettings

        # The overrides name the compiled font's glyphs, so only their BASE reaches the masters.
        base = self.overrides and VerticalFeatures(base=self.overrides.base)
        return FamilySource(source, SourceSettings(self.options, base))


def _feature_values(
    features: VerticalFeatures,
    font: CompiledFont,
    source: Source | None,
    names: Sequence[str | None],
) -> PartialMetrics:
    """Return the values of `table vmtx`. A glyph may also go by its name in the source."""
    from ..sources.features.glyph_names import aliases, feature_values

    ids = aliases(font.names.order, {}) | (aliases(names, source.lib) if source else {})
    return feature_values(features, ids, len(font.face.glyphs), source.glyphs if source else ())


def _load_ufo(source: Path | Ufo) -> Source:
    if isinstance(source, Path):
        from ..sources.ufo.glifs import scan_ufo

        return scan_ufo(source)
    if not hasattr(source, "layers"):
        raise VMetricsError(
            f"expected a UFO, a designspace or a path as the source, not {type(source).__name__}"
        )
    from ..sources.ufo.source import read_ufo

    return read_ufo(source)


def load_overrides(options: Options) -> VerticalFeatures | None:
    """Read the overrides file, if the options name one."""
    if options.overrides is None:
        return None
    from ..sources.features.blocks import read_overrides

    return read_overrides(Path(options.overrides))


def _is_compiled(path: Path) -> bool:
    from zipfile import is_zipfile

    return path.is_file() and path.suffix.lower() != ".ufoz" and not is_zipfile(path)
