"""The `outside-cell` finding."""

from collections.abc import Iterator

import numpy as np

from ...model.metrics import Provenance
from ..declaration import Problem, declare
from ..diagnosis import Diagnosis


@declare(
    "outside-cell",
    "warning",
    reason="A glyph's ink is centred outside its cell. Marks are not reported, because they "
    "belong there.",
    remedy="Set the origin with `fix --overrides`.",
    advice="If that is not intended, set their VertOriginY with",
    fix_options="--overrides FILE.fea",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    now, glyphs = diagnosis.repaired, diagnosis.face.glyphs
    # A mark belongs above or below its base, and is placed by GPOS.
    outside = diagnosis.outside_cell(now.advance, now.origin) & ~glyphs.classes.mark
    outside &= now.origin_from == Provenance.FONT
    if outside.any():
        nearest = np.clip(now.origin, glyphs.bounds.y_max, glyphs.bounds.y_min + now.advance)
        default = diagnosis.defaults[1]
        origin = np.where(diagnosis.outside_cell(now.advance, default), nearest, default)
        yield Problem(
            "Some glyphs' ink is centred outside their own cell.",
            "They overlap the character above or below.",
            glyphs=diagnosis.affected(outside, right=(now.advance, origin)),
        )
