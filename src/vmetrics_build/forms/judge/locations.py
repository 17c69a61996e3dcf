"""The locations of a variable font at which GSUB has other features, and so other forms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...compiled.faces import CompiledFont
from ...errors import reading
from ...model.metrics import ResolvedMetrics
from ...model.variations import Location
from ...options import Options
from ...rules.diagnosis import Diagnosis
from ...shaping.shaper import Shaper
from ...tables.layout_common import decode_condition_sets
from ..shape.scope import Scope
from .face import Survey


def survey_everywhere(font: CompiledFont, metrics: ResolvedMetrics, scope: Scope) -> list[Survey]:
    """Survey a face at its default location, and once for each other set of features in GSUB."""
    distinct: dict[int | None, Location | None] = {}
    for at in _locations(font):
        distinct.setdefault(feature_variation_at(font, at), at)
    return [
        Survey(Shaper(replace(font, location=at), with_outlines=False), font.face, metrics, scope)
        for at in distinct.values()
    ]


def survey_each_location(
    diagnosis: Diagnosis, shapers: Sequence[Shaper], options: Options
) -> list[Survey]:
    """Return a survey for each shaper. Those whose punctuation has the same glyphs share one."""
    scope = Scope.of_check(shapers[0].font, options)
    variations = [feature_variation_at(shaper.font, shaper.font.location) for shaper in shapers]
    surveys: dict[int | None, Survey] = {}
    for variation, shaper in zip(variations, shapers, strict=True):
        if variation not in surveys:
            surveys[variation] = Survey(shaper, diagnosis.face, diagnosis.repaired, scope)
    if len(surveys) > 1:
        by_signature = {survey.signature: survey for survey in surveys.values()}
        surveys = {key: by_signature[survey.signature] for key, survey in surveys.items()}
    return [surveys[variation] for variation in variations]


def feature_variation_at(font: CompiledFont, location: Location | None) -> int | None:
    """Return which of GSUB's sets of conditions holds at a location. The first one wins."""
    at = defaultdict(float, enumerate(location.coordinates if location else ()))
    for index, conditions in enumerate(_condition_sets(font)):
        if all(low <= at[axis] <= high for axis, low, high in conditions):
            return index
    return None


def _condition_sets(font: CompiledFont) -> list[list[tuple[int, float, float]]]:
    with reading("the GSUB table"):
        return decode_condition_sets(font.tables.get("GSUB", b"")) if font.variations else []


def _locations(font: CompiledFont) -> Iterator[Location | None]:
    """Yield the default location, the masters, and one inside each of GSUB's sets of conditions."""
    yield None
    if font.variations and (condition_sets := _condition_sets(font)):
        yield from font.variations.locations
        axes = range(len(font.variations.space.axes))
        for conditions in condition_sets:
            middles = {axis: (low + high) / 2 for axis, low, high in conditions}
            yield Location("", tuple(middles.get(axis, 0.0) for axis in axes))
