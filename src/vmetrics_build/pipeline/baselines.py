"""`--base` for a compiled font: plan its BASE, make the new values vary, and encode it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..compiled.base_table import AxisChange, with_baselines
from ..compiled.faces import CompiledFont
from ..compiled.variations.deltas import deltas_through
from ..compiled.variations.font_variations import MOST_LOCATIONS
from ..model.arrays import Ints, Tables, commonest, round_half_up
from ..model.em_box import BaseAxes, BaselinesByScript
from ..model.letter_ink import SAMPLE_SIZE
from ..model.variations import Coordinates, Deltas
from ..options import Options
from ..rules.baselines import (
    FACE_TAGS,
    BasePlan,
    compute_baselines,
    main_letters,
    mean_ink,
    plan_base,
    without_face,
)
from ..rules.em_box import Baselines, choose_baselines
from .plan import Plan

_TAGS = "icfb", "icft", "ideo", "idtp", "romn"
_CLOSE_ENOUGH = 1  # unit, at a named instance


class _CellDeltas(NamedTuple):
    """How the cells of a variable font are going to vary."""

    origin: Deltas
    advance: Deltas
    width: Deltas


def encode_base(font: CompiledFont, plan: Plan, options: Options) -> tuple[Tables, list[str]]:
    """Return a complete BASE if the font lacks one, and warnings for the user."""
    face, lines = font.face, font.face.line_metrics
    stored = lines.base
    if options.reset:  # but a character face that the source states is the designer's
        stored = BaseAxes(
            *(
                axis if _has_face(stated) else without_face(axis)
                for axis, stated in zip(stored, plan.source_base, strict=True)
            )
        )
    own = BaseAxes(*(axis or other for axis, other in zip(stored, plan.source_base, strict=True)))
    letters = main_letters(face.glyphs)
    cell_deltas = _cell_deltas(font, plan)
    sizes = (cell_deltas.advance, cell_deltas.width) if cell_deltas else ()
    base = plan_base(
        face.glyphs,
        plan.metrics,
        lines.units_per_em,
        face.line_heights,
        own,
        plan.overrides_base,
        cells_vary=any(deltas.varying[letters].any() for deltas in sizes),
    )
    if base.baselines == lines.base and own == lines.base and not any(plan.overrides_base):
        return {}, base.notices
    deltas = _deltas(font, plan, base, letters) if font.variations else [Deltas(len(_TAGS))] * 2
    changes = []
    for scripts, given, overridden, varying in zip(
        base.baselines, base.given, plan.overrides_base, deltas, strict=True
    ):
        chosen = {tag for script in given.values() for tag in script.coordinates}
        computed = {tag: varying.of(row) for row, tag in enumerate(_TAGS)}
        computed = {tag: by_region for tag, by_region in computed.items() if tag not in chosen}
        changes.append(AxisChange(scripts, computed, replaces=bool(overridden)))
    return {"BASE": with_baselines(font.tables, len(face.glyphs), changes)}, base.notices


def _has_face(axis: BaselinesByScript) -> bool:
    return any(tag in script.coordinates for script in axis.values() for tag in FACE_TAGS)


def _cell_deltas(font: CompiledFont, plan: Plan) -> _CellDeltas | None:
    if not (font.variations and (deltas := plan.final_deltas)):
        return None
    return _CellDeltas(deltas.origin, deltas.advance, font.variations.width)


def _deltas(font: CompiledFont, plan: Plan, base: BasePlan, letters: Ints) -> list[Deltas]:
    """Return how the computed baselines of each axis vary."""
    variations, glyphs, box = font.variations, font.face.glyphs, base.box
    cell_deltas = _cell_deltas(font, plan)
    assert variations and cell_deltas
    default = variations.default_location.coordinates
    face = mean_ink(glyphs.bounds.take(letters))
    sample = letters[:: -(-len(letters) // SAMPLE_SIZE) or 1]
    is_given = choose_baselines(base.given.horizontal) != Baselines()

    def baselines_at(at: Coordinates) -> Ints:
        top, height, width = (
            commonest(round_half_up(deltas.at(at)[sample])) if len(sample) else 0
            for deltas in cell_deltas
        )
        change = {"ideo": 0, "idtp": 0, "width": 0}
        if is_given and not plan.overrides_base.horizontal:
            change["ideo"], change["idtp"] = round_half_up(variations.baseline_deltas.at(at))
        of_cells = {"ideo": top - height, "idtp": top, "width": width}
        change |= {edge: of_cells[edge] for edge in base.following}
        moved = replace(
            box,
            top=box.top + change["idtp"],
            bottom=box.bottom + change["ideo"],
            width=box.width + change["width"],
        )
        here = mean_ink(variations.measure(sample, default))
        there = mean_ink(variations.measure(sample, at))
        # The sample gives only the change, so that the default location has the exact mean.
        edges = None if face is None or here is None or there is None else face + there - here
        axes = compute_baselines(moved, edges, base.given)
        return np.array([axis[tag] for axis in axes for tag in _TAGS])

    rows = {at: baselines_at(at) for at in (default, *variations.outline_masters)}
    # A mean of extremes does not interpolate exactly, so an instance may need a place of its own.
    for _, at in variations.space.named_instances[:MOST_LOCATIONS]:
        deltas = deltas_through(list(rows), np.array(list(rows.values()), float))
        is_new = all(not np.allclose(at, known, atol=1e-3) for known in rows)
        if is_new and abs(baselines_at(at) - rows[default] - deltas.at(at)).max() > _CLOSE_ENOUGH:
            rows[at] = baselines_at(at)
    values = np.array(list(rows.values()), float)
    return [deltas_through(list(rows), half) for half in np.hsplit(values, 2)]
