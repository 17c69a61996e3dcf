"""The `color-origin` finding."""

from collections.abc import Iterator

from ...model.letter_ink import SLACK
from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "color-origin",
    "warning",
    reason="A colour glyph has no outline of its own. Chromium then measures the top side bearing "
    "from the colour ink, and HarfBuzz from the empty outline.",
    remedy="In a CFF font, `fix` writes values that suit both engines. In a TrueType font, give "
    "the glyph an outline of two points at the corners of its colour ink.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face, stored = diagnosis.face, diagnosis.face.stored
    if face.color_ink is None or not stored.is_complete:
        return
    in_chromium = stored.top_side_bearing + face.color_ink.y_max
    slack = SLACK * face.line_metrics.units_per_em
    apart = face.color_ink.inked & (abs(in_chromium - diagnosis.repaired.origin) > slack)
    if not apart.any():
        return
    problem = Problem(
        "Colour glyphs without an outline have another origin in Chromium than in HarfBuzz.",
        "They sit higher in some apps than in others, and run into a neighbour.",
        glyphs=affected(diagnosis, apart, stored=(stored.values.advance, in_chromium)),
    )
    advice = (
        "No bearing suits both. In the source, give each of these glyphs an outline of two "
        "points, at the corners of its colour ink."
    )
    yield problem if face.is_cff else problem._replace(advice=advice, has_command=False)
