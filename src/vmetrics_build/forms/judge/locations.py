"""Judge a variable font at each location where GSUB has other features, and so other forms."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from ...compiled.faces import CompiledFont
from ...errors import reading
from ...model.variations import Location
from ...options import Options
from ...rules.diagnosis import Diagnosis
from ...shaping.batch import Batch
from ...shaping.shaper import Shaper
from ...shaping.text_style import TextStyle
from ...tables.layout_common import decode_condition_sets
from ..shape.scope import Scope, may_need_forms
from ..shape.text_shaper import TextShaper
from .face import JudgedFace, judge_face
from .ink import FaceInk

_ConditionSets = list[list[tuple[int, float, float]]]  # as `decode_condition_sets` gives them
# The faces of a collection often share one diagnosis, and so their ink is measured once.
_INKS: WeakKeyDictionary[Diagnosis, FaceInk] = WeakKeyDictionary()


def judge_everywhere(font: CompiledFont, ink: FaceInk, scope: Scope) -> list[JudgedFace]:
    """Judge a face at its default location, and once for each other set of features in GSUB."""
    distinct: dict[int | None, Location | None] = {}
    condition_sets = _condition_sets(font)
    for location in _locations(font, condition_sets):
        distinct.setdefault(_first_that_holds(condition_sets, location), location)
    fonts = (replace(font, location=location) for location in distinct.values())
    shapers = (Shaper(font_there, with_outlines=False) for font_there in fonts)
    return [judge_face(shaper, ink, scope) for shaper in shapers]


def judge_for_check(
    diagnosis: Diagnosis, shapers: Sequence[Shaper], options: Options
) -> list[JudgedFace]:
    """Judge a face at the location of each shaper.

    A glyph is judged for all masters at once. So two locations whose punctuation has the same
    glyphs get the same result, which is then one object.
    """
    scope = Scope.of_check(shapers[0].font, options)
    condition_sets = _condition_sets(shapers[0].font)
    holding = [_first_that_holds(condition_sets, shaper.font.location) for shaper in shapers]
    shaper_for: dict[int | None, Shaper] = {}
    for condition_set, shaper in zip(holding, shapers, strict=True):
        shaper_for.setdefault(condition_set, shaper)
    if len(shaper_for) > 1:
        glyphs_for = {key: _vertical_glyphs(shaper, scope) for key, shaper in shaper_for.items()}
        by_glyphs = {glyphs_for[key]: shaper for key, shaper in shaper_for.items()}
        shaper_for = {key: by_glyphs[glyphs] for key, glyphs in glyphs_for.items()}
    if (ink := _INKS.get(diagnosis)) is None:
        ink = _INKS[diagnosis] = FaceInk(diagnosis.face, diagnosis.repaired)
    judged = {
        shaper: judge_face(shaper, ink, scope) for shaper in dict.fromkeys(shaper_for.values())
    }
    return [judged[shaper_for[condition_set]] for condition_set in holding]


def _vertical_glyphs(shaper: Shaper, scope: Scope) -> tuple[object, ...]:
    """Return the glyphs that a column shows for the punctuation, in each language system."""
    if not may_need_forms(shaper.font.face):
        return ()
    text_shaper = TextShaper(shaper, scope)
    batch, systems = Batch(text_shaper.punctuation), text_shaper.systems.for_cjk
    return tuple(tuple(shaper.in_columns(batch, TextStyle(system)).runs()) for system in systems)


def _first_that_holds(condition_sets: _ConditionSets, location: Location | None) -> int | None:
    """Return the index of the first of GSUB's condition sets that holds at a location."""
    coordinates = defaultdict(float, enumerate(location.coordinates if location else ()))
    for index, conditions in enumerate(condition_sets):
        if all(low <= coordinates[axis] <= high for axis, low, high in conditions):
            return index
    return None


def _condition_sets(font: CompiledFont) -> _ConditionSets:
    with reading("the GSUB table"):
        return decode_condition_sets(font.tables.get("GSUB", b"")) if font.variations else []


def _locations(font: CompiledFont, condition_sets: _ConditionSets) -> Iterator[Location | None]:
    """Yield the default location, the masters, and one inside each of GSUB's condition sets."""
    yield None
    if font.variations and condition_sets:
        yield from font.variations.locations
        axes = range(len(font.variations.space.axes))
        for conditions in condition_sets:
            middles = {axis: (low + high) / 2 for axis, low, high in conditions}
            yield Location("", tuple(middles.get(axis, 0.0) for axis in axes))
