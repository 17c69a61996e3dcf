"""Plan the forms of a source as `build` would, and work out the text that gives it them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import VMetricsError, naming
from ..options import Options
from ..report import Report
from ..sources.ufo.filters import as_transformed, designspace_filters
from ..sources.writing.source import ChangedSource
from .from_source import BuiltSource, build_source, is_source
from .source_change import PlannedFont

STEPS = ("reading the source", "drawing the forms", "joining the feature code")


@dataclass(frozen=True)
class Addition:
    """What a source gains. Nothing is written until `source.save()`."""

    source: ChangedSource
    glyphs: list[str]
    reports: list[Report]  # one for each font that the source builds
    notices: tuple[str, ...]


def plan_addition(
    path: Path, options: Options, output: Path | None, begin_step: Callable[[str], object]
) -> Addition:
    """Work out all insertions. `begin_step` is told of each of the `STEPS`."""
    if not is_source(path):
        raise VMetricsError(
            f"{path}: is no UFO, designspace or Glyphs source; for a compiled font, use "
            "`vmetrics fix --vertical-forms`"
        )
    planning, drawing, joining = STEPS
    begin_step(planning)
    built = build_source(path, replace(options, vertical_forms=True))
    begin_step(drawing)
    with naming(path):
        _require_untransformed(built)
        fonts = [PlannedFont(built, index) for index in range(len(built.fonts))]
        changes = [font.change() for font in fonts]
    begin_step(joining)
    source = ChangedSource(path, built.document, changes, output)
    glyphs = list(dict.fromkeys(glyph.name for change in changes for glyph in change.glyphs))
    notices = (*built.notices, *(each for font in fonts for each in font.notices), *source.notices)
    return Addition(source, glyphs, [font.report for font in fonts], tuple(dict.fromkeys(notices)))


def _require_untransformed(built: BuiltSource) -> None:
    filters = designspace_filters(built.document.lib, None) if built.document else None
    if any(as_transformed(source, filters) is not source for source in built.sources):
        raise VMetricsError(
            "its Transformations filter would move the new glyphs a second time; apply that "
            "filter to the outlines, or let `vmetrics build --vertical-forms` make the forms"
        )
