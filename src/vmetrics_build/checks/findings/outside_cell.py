"""The `outside-cell` finding."""

from collections.abc import Iterator

import numpy as np

from ...model.arrays import NONE
from ...model.metrics import Provenance
from ...rules.defaults import centring_origins, default_values, neighbours_box
from ...rules.diagnosis import Diagnosis
from ..declaration import Problem, affected, declare
from ..placement import with_overrides

_EDGE = 0.1  # of the em-box


@declare(
    "outside-cell",
    "warning",
    reason="A glyph's own values put the centre of its ink outside its cell. Marks, underscores "
    "and other glyphs that are drawn outside the em-box are not reported, unless they are letters.",
    remedy="Set the origin with `fix --overrides`.",
    advice="If that is not intended, set their VertOriginY with",
    fix_options="--overrides FILE.fea",
    scope="locations",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if not diagnosis.face.stored.sizes:
        return
    now, glyphs = diagnosis.repaired, diagnosis.face.glyphs
    # A mark belongs above or below its base, and is placed by GPOS.
    outside = diagnosis.outside_cell(now.advance, now.origin) & glyphs.spacing
    outside &= now.origin_from == Provenance.FONT
    if not outside.any() or glyphs.is_for_another_script:
        return
    advance, origin = default_values(
        glyphs, neighbours_box(glyphs, diagnosis.em_box, diagnosis.trusted)
    )
    # With some slack, so that an underscore does not count for lying just inside the usual cell.
    depth, slack = origin - glyphs.bounds.y_centre, _EDGE * diagnosis.em_box.height
    outside &= glyphs.letters | ((depth > slack) & (depth < advance - slack))
    # Nobody can type an unencoded glyph, so only an origin of its own is worth a warning.
    outside &= (glyphs.classes.code_point != NONE) | (now.origin != origin)
    outside[0] = False
    if outside.any():
        centred = centring_origins(glyphs.bounds, np.arange(len(glyphs)), now.advance)
        origin = np.where(diagnosis.outside_cell(now.advance, origin), centred, origin)
        problem = Problem(
            "Some glyphs' ink is centred outside their own cell.",
            "They overlap the character above or below.",
            glyphs=affected(diagnosis, outside, (now.advance, now.origin), (now.advance, origin)),
        )
        yield with_overrides(diagnosis, problem)
