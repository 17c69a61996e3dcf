"""Build a source again, if its first plan shows that some forms must be redrawn or left out."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..errors import naming
from ..forms.rules.vertical_orientation import in_order_of_need
from ..options import Options
from ..pipeline.from_source import BuiltSource
from ..sources.quick_build.source import LayerEditor
from .redrawing import Redrawing, plan_redrawing
from .source_change import PlannedFont


def settled_build(
    path: Path,
    build: Callable[[Options, LayerEditor | None], BuiltSource],
    options: Options,
    remake: str,
) -> tuple[BuiltSource, Redrawing]:
    """Return the build whose plans can be written, and the forms that were redrawn for it."""
    built = build(options, None)
    with naming(path):
        fonts = [PlannedFont(built, index) for index in range(len(built.fonts))]
        redrawing = plan_redrawing(built, remake, [font.new_names for font in fonts])
    if bracketed := in_order_of_need("".join(font.bracketed for font in fonts)):
        options = replace(options, skip_forms=built.options.skip_forms + bracketed)
        redrawing.notices.append(
            f"no vertical form was added for {bracketed}, because of a bracket layer; draw such a "
            "form in Glyphs with the same layers, or let `vmetrics build --vertical-forms` make it"
        )
    if bracketed or redrawing.forms:
        built = build(options, redrawing.apply)
    return built, redrawing
