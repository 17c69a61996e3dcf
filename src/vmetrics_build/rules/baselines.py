"""The baselines that `--base` writes.

https://learn.microsoft.com/typography/opentype/spec/baselinetags
"""

from collections.abc import Collection, Mapping, Set
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Ints, commonest, round_half_up
from ..model.em_box import BaseAxes, BaselinesByScript, Cell, EmBox, ScriptBaselines
from ..model.glyphs import Bounds, Glyphs, shared_width
from ..model.languages import EM_BOX_SCRIPTS
from ..model.letter_ink import ENOUGH_LETTERS
from ..model.metrics import ResolvedMetrics
from .em_box import OTHER_WIDTH, baseline_span, choose_baselines, is_better_than
from .fitted_cells import is_fitted

FACE_TAGS = "icfb", "icft"
Coordinates: TypeAlias = dict[str, int]  # by baseline tag
Edges: TypeAlias = NDArray[np.float64]  # left, bottom, right and top

_USUAL_SCRIPTS = ("DFLT", "cyrl", "grek", "hang", "hani", "kana", "latn")
_MARGIN = 0.05  # of the em-box, around the character face of a font that has no letters
_ENOUGH_IDEOGRAPHS = 0.25  # of the letters


class BasePlan(NamedTuple):
    """A complete BASE."""

    baselines: BaseAxes
    given: BaseAxes  # the values that somebody else chose
    box: EmBox  # that it records
    notices: list[str]
    following: tuple[str, ...]  # which of "ideo", "idtp" and "width" follow the letters' cells


def plan_base(
    glyphs: Glyphs,
    metrics: ResolvedMetrics,
    em: int,
    line_heights: Collection[int],
    own: BaseAxes,
    overrides: BaseAxes,
    *,
    cells_vary: bool = False,
) -> BasePlan:
    """Complete the font's `own` baselines. An axis that the `overrides` name is replaced."""
    given = BaseAxes(*map(_overridden, own, overrides))
    box, notices, following = metrics.em_box, [], []
    cell = None
    if is_fitted(glyphs, metrics, em):  # the letters are still drawn in the em-box
        cells_vary = False
    elif glyphs.letters.any():
        advance, origin = metrics.advance[glyphs.letters], metrics.origin[glyphs.letters]
        cell = Cell(commonest(advance), commonest(origin))
    stated = choose_baselines(given.horizontal)
    if span := baseline_span(stated, em):
        # One baseline implies the other, an em away. That is kept unless the letters disprove it.
        fits = not cells_vary and glyphs.letter_ink.is_held_by(*span, em)
        if cell and cell.advance > 0 and not fits and None in stated:
            top = cell.origin if stated.idtp is None else stated.idtp
            bottom = cell.origin - cell.advance if stated.ideo is None else stated.ideo
            span = (top, bottom) if top > bottom else span
            following = ["idtp" if stated.idtp is None else "ideo"]
        elif span != (box.top, box.bottom):
            notices.append(
                f"BASE keeps its em-box {span[0]}/{span[1]}, although {box.top}/{box.bottom} was "
                "used; to replace it, give a `table BASE` in --overrides"
            )
        box = replace(box, top=span[0], bottom=span[1])
    elif cell and box.basis != "option":
        following = ["ideo", "idtp"]
        is_other = cell.advance > 0 and cell != (box.height, box.top)
        if is_other and not is_better_than(box, cell, glyphs.letter_ink, em, line_heights):
            notices.append(
                f"BASE gets the letters' own cells, {cell.origin}/{cell.origin - cell.advance}, "
                f"instead of the em-box {box.top}/{box.bottom}"
            )
            box = replace(box, top=cell.origin, bottom=cell.origin - cell.advance)

    letters = main_letters(glyphs)
    if width := shared_width(glyphs.width[letters]):
        following.append("width")
        is_stated = box.basis == "option" or choose_baselines(given.vertical).idtp is not None
        if not is_stated and abs(width - box.width) > OTHER_WIDTH * em:
            box = replace(box, width=width)
    computed = compute_baselines(box, mean_ink(glyphs.bounds.take(letters)), given)
    if (box.height, box.width) == (em, em) and not cells_vary:  # `ideo` implies it
        for axis in computed:
            del axis["idtp"]
    scripts = {*given.horizontal, *given.vertical, *_USUAL_SCRIPTS}
    complete = (_completed(*pair, scripts) for pair in zip(given, computed, strict=True))
    return BasePlan(BaseAxes(*complete), given, box, notices, tuple(following))


def main_letters(glyphs: Glyphs) -> Ints:
    """Return the letters that decide the character face: the ideographs, unless they are few."""
    ideographs = glyphs.letters & glyphs.classes.ideograph
    count, total = np.count_nonzero(ideographs), np.count_nonzero(glyphs.letters)
    are_few = count < max(_ENOUGH_IDEOGRAPHS * total, ENOUGH_LETTERS) and 2 * count < total
    return np.flatnonzero(glyphs.letters & ~ideographs if are_few else ideographs)


def mean_ink(bounds: Bounds) -> Edges | None:
    """Return the mean of some ink boxes, or None if there are none."""
    edges = np.array([bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max])
    return edges.mean(axis=1) if edges.size else None


def compute_baselines(
    box: EmBox, face: Edges | None, given: BaseAxes
) -> tuple[Coordinates, Coordinates]:
    """Return the horizontal and the vertical baselines for an em-box and a character face."""
    if face is None:
        across, down = _MARGIN * box.width, _MARGIN * box.height
        face = np.array([across, box.bottom + down, box.width - across, box.top - down])
    left, bottom, right, top = round_half_up(face).tolist()
    roman, edge = _shared(given.horizontal).get("romn", 0), _shared(given.vertical).get("ideo", 0)
    horizontal = {"icfb": max(bottom, box.bottom), "icft": min(top, box.top), "romn": roman}
    vertical = {"icfb": max(left, 0), "icft": min(right, box.width)}
    horizontal |= {"ideo": box.bottom, "idtp": box.top}
    vertical |= {"ideo": edge, "idtp": edge + box.width, "romn": edge + roman - box.bottom}
    return horizontal, vertical


def without_face(axis: BaselinesByScript) -> BaselinesByScript:
    """Return an axis without its character face."""
    stripped = {}
    for script, (default, coordinates) in axis.items():
        kept = {tag: value for tag, value in coordinates.items() if tag not in FACE_TAGS}
        stripped[script] = ScriptBaselines(default, kept)
    return stripped


def _overridden(own: BaselinesByScript, overrides: BaselinesByScript) -> BaselinesByScript:
    if not overrides:
        return own
    blank = {script: values._replace(coordinates={}) for script, values in own.items()}
    return blank | dict(overrides)


def _shared(given: BaselinesByScript) -> Coordinates:
    """Return the baselines that a script takes if it lacks them, so that all scripts agree.

    Where the given scripts differ, DFLT and the CJK scripts win.
    """
    shared: Coordinates = {}
    for script in sorted(given, key=lambda script: script in ("DFLT", *EM_BOX_SCRIPTS)):
        shared.update(given[script].coordinates)
    return shared


def _completed(
    given: BaselinesByScript, computed: Mapping[str, int], scripts: Set[str]
) -> BaselinesByScript:
    shared, complete = {**computed, **_shared(given)}, {}
    inherited = given.get("DFLT", ScriptBaselines(None, {}))  # by a script that has no record
    for script in sorted(scripts):
        default, coordinates = given.get(script, inherited)
        usual = "ideo" if script.strip() in ("DFLT", *EM_BOX_SCRIPTS) else "romn"
        complete[script] = ScriptBaselines(default or usual, shared | dict(coordinates))
    return complete
