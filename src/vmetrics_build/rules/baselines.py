"""The baselines that `--base` writes.

https://learn.microsoft.com/typography/opentype/spec/baselinetags
"""

from collections.abc import Mapping, Set
from dataclasses import replace

from ..model.arrays import commonest, round_half_up
from ..model.em_box import CJK_SCRIPTS, BaseAxes, BaselinesByScript, EmBox, ScriptBaselines
from ..model.glyphs import Glyphs
from ..model.metrics import ResolvedMetrics
from .em_box import baseline_span, choose_baselines

_USUAL_SCRIPTS = ("DFLT", "cyrl", "grek", "hang", "hani", "kana", "latn")
_MARGIN = 0.05  # of the em-box, around the character face of a font that has no letters
CONSTANT_BASE = (
    "the baselines that --base added are constant across this variable font; they have the "
    "values of its default location"
)


def plan_base(
    glyphs: Glyphs, metrics: ResolvedMetrics, em: int, own: BaseAxes, overrides: BaseAxes
) -> tuple[BaseAxes, list[str]]:
    """Return a complete BASE, and warnings. The `own` values stay unless they are overridden."""
    given = BaseAxes(*map(_overridden, own, overrides))
    box, notices = metrics.em_box, []
    if span := baseline_span(choose_baselines(given.horizontal), em):
        if span != (box.top, box.bottom):
            notices.append(
                f"BASE keeps its em-box {span[0]}/{span[1]}, although {box.top}/{box.bottom} was "
                "used; to replace it, give a `table BASE` in --overrides"
            )
        box = replace(box, top=span[0], bottom=span[1])
    elif box.is_guess and (top := _letters_top(glyphs, metrics)) != box.top:
        box = replace(box, top=top, bottom=top - box.height)
        notices.append(
            f"BASE gets the letters' own cells, {top}/{box.bottom}, instead of the guess"
        )

    left, bottom, right, top = _character_face(glyphs, box)
    horizontal = {"icfb": bottom, "icft": top, "ideo": box.bottom, "romn": 0}
    vertical = {"icfb": left, "icft": right, "ideo": 0, "romn": -box.bottom}
    if (box.height, box.width) != (em, em):
        horizontal["idtp"], vertical["idtp"] = box.top, box.width
    scripts = {*given.horizontal, *given.vertical, *_USUAL_SCRIPTS}
    complete = BaseAxes(
        _completed(given.horizontal, horizontal, scripts),
        _completed(given.vertical, vertical, scripts),
    )
    return complete, notices


def _overridden(own: BaselinesByScript, overrides: BaselinesByScript) -> BaselinesByScript:
    if not overrides:
        return own
    return {script: values._replace(coordinates={}) for script, values in own.items()} | dict(
        overrides
    )


def _letters_top(glyphs: Glyphs, metrics: ResolvedMetrics) -> int:
    """Return where the letters' cells begin, if they are as tall as the em-box."""
    box, letters = metrics.em_box, glyphs.letters
    if letters.any() and commonest(metrics.advance[letters]) == box.height:
        top, ink = commonest(metrics.origin[letters]), glyphs.letter_ink
        if ink.is_held_by(top, top - box.height, box.height):
            return top
    return box.top


def _character_face(glyphs: Glyphs, box: EmBox) -> tuple[int, int, int, int]:
    """Return the mean ink box of the ideographs, or else of the letters, within the em-box."""
    ideographs = glyphs.letters & glyphs.classes.ideograph
    which, bounds = ideographs if ideographs.any() else glyphs.letters, glyphs.bounds
    if which.any():
        edges = [
            float(edge[which].mean())
            for edge in (bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max)
        ]
    else:
        across, down = _MARGIN * box.width, _MARGIN * box.height
        edges = [across, box.bottom + down, box.width - across, box.top - down]
    left, bottom, right, top = map(round_half_up, edges)
    return max(left, 0), max(bottom, box.bottom), min(right, box.width), min(top, box.top)


def _completed(
    given: BaselinesByScript, computed: Mapping[str, int], scripts: Set[str]
) -> BaselinesByScript:
    # A script takes what it lacks from the others, the CJK ones first, so that they agree.
    shared = dict(computed)
    for script in sorted(given, key=lambda script: script in ("DFLT", *CJK_SCRIPTS)):
        shared.update(given[script].coordinates)
    complete = {}
    for script in sorted(scripts):
        default, coordinates = given.get(script, ScriptBaselines(None, {}))
        usual = "ideo" if script.strip() in ("DFLT", *CJK_SCRIPTS) else "romn"
        complete[script] = ScriptBaselines(default or usual, shared | dict(coordinates))
    return complete
