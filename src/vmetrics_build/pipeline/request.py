"""A request to fix compiled fonts: the options, with the files they name read once."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from ..compiled.faces import CompiledFont
from ..errors import VMetricsError, require_usable_path
from ..model.em_box import BaseAxes
from ..model.metrics import PartialMetrics, SourceValues
from ..options import Options
from .accept import accepting, with_advised_header
from .plan import Plan, plan_fix

# The sources package brings in feaLib and ufoLib, which a plain `fix` should not wait for.
if TYPE_CHECKING:
    from fontTools.designspaceLib import DesignSpaceDocument

    from ..model.ufo import Ufo
    from ..sources.features.blocks import VerticalFeatures
    from ..sources.master import SourceSettings

SourceArgument: TypeAlias = "str | os.PathLike[str] | Ufo | DesignSpaceDocument"
ValuesFor: TypeAlias = "Callable[[CompiledFont, SourceSettings], SourceValues]"
_FAMILY_SUFFIXES = (".designspace", ".glyphs", ".glyphspackage")
SOURCE_SUFFIXES = (".ufo", ".ufoz", *_FAMILY_SUFFIXES)


@dataclass(frozen=True, eq=False)
class Request:
    """The options of a fix, with the overrides and the source already read."""

    options: Options
    overrides: VerticalFeatures | None = None
    values_for: ValuesFor | None = None
    source: SourceArgument | None = None
    slices: Sequence[Path] = ()

    @classmethod
    def load(
        cls, options: Options, source: SourceArgument | None = None, slices: Sequence[Path] = ()
    ) -> Self:
        """Read the files. If the source's lib names our filter, that fills in the options.

        `slices` are all the files that are to be fixed, which may be parts of one font.
        """
        values_for, lib = _open_source(source, options.location)
        if values_for and len(slices) > 1:
            from ..sources.matching.slices import Slices

            values_for = Slices(values_for, slices).values_for
        if lib:
            from ..sources.ufo.filters import options_in_lib

            options = options.filled_in_by(options_in_lib(lib))
        return cls(options, load_overrides(options), values_for, source, slices)

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        # A worker that was not forked reads the files again.
        return self.load, (self.options, self.source, self.slices)

    @property
    def has_family_ink(self) -> bool:
        """Whether the em-box is given, or comes from a source that knows all its masters."""
        return bool(self.options.em_box) or not (self.source is None or _is_compiled(self.source))

    def plan(self, font: CompiledFont) -> Plan:
        """Plan the fix of one face."""
        plan = accepting(self._plan, self.options.accept)(font)
        return with_advised_header(plan, self._overridden_header) if self.options.all else plan

    @property
    def _overridden_header(self) -> Mapping[str, int]:
        return self.overrides.header if self.overrides else {}

    def _plan(self, font: CompiledFont) -> Plan:
        source, overrides = None, self.overrides
        overridden = PartialMetrics.blank(len(font.face.glyphs))
        if self.values_for:
            from ..sources.master import SourceSettings

            source = self.values_for(font, SourceSettings(self.options, overrides))
            overridden = source.overridden
        elif overrides:
            from ..sources.features.glyph_names import font_values

            overridden = font_values(overrides, font)
        base, notices = (overrides.base, overrides.notices) if overrides else (BaseAxes({}, {}), ())
        plan = plan_fix(font.face, self.options, overridden, base, source)
        if overrides and overrides.forms_follow:
            from ..sources.features.glyph_names import new_forms_values

            late = partial(new_forms_values, overrides, plan.source_names)
            plan = replace(plan, new_forms_overrides=late)
        return replace(plan, metrics=replace(plan.metrics, notices=notices + plan.metrics.notices))


def load_overrides(options: Options) -> VerticalFeatures | None:
    """Read the overrides file, if the options name one."""
    if options.overrides is None:
        return None
    from ..sources.features.blocks import read_overrides

    return replace(read_overrides(Path(options.overrides)), forms_follow=options.makes_forms)


def _open_source(
    source: SourceArgument | None, location: Mapping[str, float] | None
) -> tuple[ValuesFor | None, Mapping[str, Any]]:
    """Return what gives a font its values, and the lib that may name our filter."""
    given: Any = source
    if isinstance(source, str | os.PathLike):
        given = Path(require_usable_path(source))
    is_path = isinstance(given, Path)
    if given.suffix.lower() in _FAMILY_SUFFIXES if is_path else hasattr(given, "findDefault"):
        from ..sources.family.source import FamilySource

        family = FamilySource(given, location)
        return family.values_for, family.lib
    if _is_compiled(given):
        from ..sources.matching.donor import Donor

        return Donor(given, location).values_for, {}
    if location:
        raise VMetricsError(
            "--location needs a designspace, a Glyphs source or a variable font as --source"
        )
    if source is None:
        return None, {}
    if not is_path and not hasattr(given, "layers"):
        raise VMetricsError(
            f"expected a UFO, a designspace or a path as the source, not {type(source).__name__}"
        )
    from ..sources.family.values import LoneUfo

    ufo = LoneUfo.open(given)
    return ufo.values_for, ufo.source.lib


def _is_compiled(source: object) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    from zipfile import is_zipfile

    path = Path(source)
    is_text = path.suffix.lower() in _FAMILY_SUFFIXES
    return path.is_file() and not (is_text or path.suffix.lower() == ".ufoz" or is_zipfile(path))
