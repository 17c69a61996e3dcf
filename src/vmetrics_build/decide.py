"""Gather what is on offer for a compiled face, and resolve it."""

from dataclasses import dataclass, field, replace

import numpy as np

from .checks.case import Case
from .embox import choose_em_box
from .face import Face
from .model import Baselines, Layers, Mask, Metrics, Provenance
from .options import Options
from .resolve import resolve
from .variable import require_right_everywhere


@dataclass(frozen=True)
class Supplied:
    """What overrides and a source offer, by the face's glyph IDs."""

    layers: Layers = field(default_factory=dict)
    in_source: Mask | None = None
    baselines: tuple[Baselines, Baselines] = (Baselines(), Baselines())
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Decision:
    case: Case  # the face as it was
    metrics: Metrics
    keep_rounding: bool = False
    unmatched: tuple[str, ...] = ()


def decide(face: Face, options: Options, supplied: Supplied) -> Decision:
    lines = face.lines
    if lines.horizontal_base == lines.vertical_base == Baselines():
        horizontal, vertical = supplied.baselines
        lines = replace(lines, horizontal_base=horizontal, vertical_base=vertical)
    case = Case(face, choose_em_box(lines, face.glyphs, options.em_box))

    stored, unmatched = case.trusted, []
    if supplied.in_source is not None:
        stored = stored.without(supplied.in_source)
        unmatched = np.flatnonzero(~supplied.in_source).tolist()
    if options.reset:
        version = {name: value for name, value in stored.header.items() if name == "version"}
        stored = replace(stored.without(np.ones(len(face.glyphs), bool)), header=version)

    fallback = (lines.ascender, lines.descender) if options.rebase else None
    layers = {**supplied.layers, Provenance.FONT: stored}
    metrics = resolve(face.glyphs, case.em_box, layers, fallback)
    notices = require_right_everywhere(face, metrics, options)
    return Decision(
        case,
        replace(metrics, notices=supplied.notices + notices),
        keep_rounding=supplied.in_source is None and not options.reset,
        unmatched=tuple(map(face.glyphs.name_of, unmatched)),
    )
