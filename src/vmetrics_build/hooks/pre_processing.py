"""Run our work around ufo2ft's pre-processing: once for all sources, and after every filter.

ufo2ft runs filters in the order of their list, and once for each source if the masters' lists
differ. Our values need the final outlines of all masters together.
https://github.com/googlefonts/ufo2ft/blob/main/Lib/ufo2ft/preProcessor.py
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial, wraps
from typing import TypeAlias

from ufo2ft import preProcessor
from ufo2ft.filters import BaseFilter
from ufo2ft.instantiator import Instantiator

from ..errors import VMetricsError
from ..model.letter_ink import LetterInk
from ..model.ufo import GlyphSet, Lib, Ufo
from ..sources.master import SourceSettings
from .prepare import InstanceMetrics, LayerToCompile, Prepared, prepare_family, prepare_font

PreProcessor: TypeAlias = (
    preProcessor.BasePreProcessor | preProcessor.BaseInterpolatablePreProcessor
)
Processed: TypeAlias = GlyphSet | list[GlyphSet]
# What the family decides for a UFO that is compiled alone.
FamilyOf: TypeAlias = Callable[[Ufo], InstanceMetrics | LetterInk | None]
_TRUETYPE = preProcessor.TTFPreProcessor, preProcessor.TTFInterpolatablePreProcessor


def process_and_prepare(
    processor: PreProcessor,
    process: Callable[[], Processed],
    settings: SourceSettings,
    family_of: FamilyOf = lambda ufo: None,
) -> tuple[Processed, list[Prepared]]:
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
        prepare = read_before_filters([processor.ufo], [processor.glyphSet], None, family_of)
    processed = process()
    return processed, prepare(settings)


def read_before_filters(
    ufos: Sequence[Ufo],
    glyph_sets: Sequence[GlyphSet],
    instantiator: Instantiator | None,
    family_of: FamilyOf = lambda ufo: None,
) -> Callable[[SourceSettings], list[Prepared]]:
    """Note what filters could hide. Return the function that prepares the sources after them."""
    layers = list(map(LayerToCompile.before_filters, ufos, glyph_sets))
    if instantiator is not None:
        locations = []
        for location in map(instantiator.normalize, instantiator.source_locations):
            locations.append({axis: location[axis] for axis in instantiator.axis_order})
        return partial(prepare_family, layers, locations, instantiator.default_source_idx)
    if len(layers) > 1 and any(layer.name for layer in layers):
        raise VMetricsError("sparse layers need locations; compile them from a designspace")
    for ufo in ufos:
        if isinstance(instance := family_of(ufo), InstanceMetrics):
            instance.note_cells(ufo)
    return lambda settings: [
        prepare_font(layer, settings, family_of(layer.ufo)) for layer in layers
    ]


def libs_of(processor: PreProcessor) -> list[Lib]:
    """Return the libs of the UFOs that a pre-processor works on."""
    ufos = processor.ufos if hasattr(processor, "ufos") else [processor.ufo]
    return [ufo.lib for ufo in ufos]


def take_filters(processor: PreProcessor, kind: type[BaseFilter]) -> list[BaseFilter]:
    """Remove the filters of one kind from a pre-processor, and return them."""
    taken = []
    filter_lists = processor.postFilters if hasattr(processor, "ufos") else [processor.postFilters]
    for filters in filter_lists:
        taken += [ufo_filter for ufo_filter in filters if isinstance(ufo_filter, kind)]
        filters[:] = [ufo_filter for ufo_filter in filters if not isinstance(ufo_filter, kind)]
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
                processed: Processed = ours[0].run_last(
                    processor, partial(original, processor), ours
                )
                return processed
            return original(processor)

        return process

    for member in vars(preProcessor).values():
        is_pre_processor = isinstance(member, type) and issubclass(member, PreProcessor)
        if is_pre_processor and "process" in vars(member):
            member.process = wrap(member.process)
