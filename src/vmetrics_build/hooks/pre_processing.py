"""Run our work around ufo2ft's pre-processing: once for all sources, and after every filter.

ufo2ft runs filters in the order of their list, and once for each source if the masters' lists
differ. Our values need the final outlines of all masters together.
https://github.com/googlefonts/ufo2ft/blob/main/Lib/ufo2ft/preProcessor.py
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, wraps
from typing import Any, TypeAlias

from ufo2ft import preProcessor
from ufo2ft.filters import BaseFilter
from ufo2ft.instantiator import Instantiator

from ..errors import VMetricsError
from ..model.ufo import GlyphSet, Ufo
from ..sources.family.masters import DesignspaceSource
from ..sources.glyphs.own_values import guess_own_values
from ..sources.master import Master, SourceSettings
from .edits import undo_edits
from .fontmake.instances import interpolated_values
from .prepare import prepare_family, prepare_font

PreProcessor: TypeAlias = (
    preProcessor.BasePreProcessor | preProcessor.BaseInterpolatablePreProcessor
)
Processed: TypeAlias = GlyphSet | list[GlyphSet]
_TRUETYPE = preProcessor.TTFPreProcessor, preProcessor.TTFInterpolatablePreProcessor


def process_and_prepare(
    processor: PreProcessor, process: Callable[[], Processed], settings: SourceSettings
) -> tuple[Processed, list[Master]]:
    """Run the pre-processor's own `process`, and then prepare its sources.

    Returns:
        What `process` returned, and the masters that were resolved.
    """
    settings = replace(
        settings,
        # Older versions of ufo2ft have neither attribute.
        guessed_categories=getattr(processor, "preliminaryOpenTypeCategories", None) or {},
        categories=getattr(processor, "openTypeCategories", None) or {},
        is_truetype=isinstance(processor, _TRUETYPE),
    )
    if hasattr(processor, "ufos"):
        prepare = read_before_filters(processor.ufos, processor.glyphSets, processor.instantiator)
    else:
        prepare = read_before_filters([processor.ufo], [processor.glyphSet], None)
    processed = process()
    return processed, prepare(settings)


def read_before_filters(
    ufos: Sequence[Ufo], glyph_sets: Sequence[GlyphSet], instantiator: Instantiator | None
) -> Callable[[SourceSettings], list[Master]]:
    """Note what filters could hide. Return the function that prepares the sources after them."""
    layers = [getattr(glyph_set, "name", None) for glyph_set in glyph_sets]
    for ufo in ufos:
        undo_edits(ufo)
        guess_own_values(ufo)
    if instantiator is None:
        if len(ufos) > 1 and any(layers):
            raise VMetricsError("sparse layers need locations; compile them from a designspace")
        fonts = list(zip(ufos, glyph_sets, map(interpolated_values, ufos), strict=True))
        return lambda settings: [
            prepare_font(ufo, glyphs, settings, of) for ufo, glyphs, of in fonts
        ]
    locations = map(instantiator.normalize, instantiator.source_locations)
    members = list(map(DesignspaceSource.before_filters, ufos, layers, glyph_sets, locations))

    def prepare(settings: SourceSettings) -> list[Master]:
        default, axes = instantiator.default_source_idx, instantiator.axis_order
        family = prepare_family(members, default, axes, settings)
        others = [each for each in family.masters if each and each is not family.default]
        return [family.default, *others]

    return prepare


def take_filters(processor: PreProcessor, kind: type[BaseFilter]) -> list[BaseFilter]:
    """Remove the filters of one kind from a pre-processor, and return them."""
    taken = []
    for filters in processor.postFilters if hasattr(processor, "ufos") else [processor.postFilters]:
        taken += [each for each in filters if isinstance(each, kind)]
        filters[:] = [each for each in filters if not isinstance(each, kind)]
    return taken


@cache
def hand_over_pre_processing(kind: type[BaseFilter]) -> None:
    """Make ufo2ft hand its pre-processing to a filter of this kind, whenever it has one.

    This wraps `process` in ufo2ft's classes for the rest of the program, because a filter has no
    other way to run last. A compilation without such a filter runs exactly as before.
    """

    def wrap(original: Callable[[PreProcessor], Processed]) -> Callable[[PreProcessor], Processed]:
        @wraps(original)
        def process(processor: PreProcessor) -> Processed:
            if ours := take_filters(processor, kind):
                processed: Processed = ours[0].run_last(processor, partial(original, processor))
                return processed
            return original(processor)

        return process

    for each in vars(preProcessor).values():
        if isinstance(each, type) and issubclass(each, PreProcessor) and "process" in vars(each):
            pre_processor: Any = each
            pre_processor.process = wrap(pre_processor.process)
