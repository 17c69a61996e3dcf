"""The `zero-advance` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, Problem, affected, declare


@declare(
    "zero-advance",
    "error",
    reason="An encoded spacing glyph has advance 0. If so, unencoded spacing glyphs with advance"
    " 0 are reported too.",
    remedy="`fix` gives them the advance of their neighbours. It also replaces an origin that is "
    "sTypoAscender, or that comes from a record of zeros.",
    fix_options=PLAIN_FIX,
    scope="locations",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if diagnosis.zero_advance.any():
        yield Problem(
            "Spacing glyphs have an advance height of 0.",
            "The next character prints on top of them."
            if diagnosis.face.glyphs.bounds.inked[diagnosis.zero_advance].any()
            else "These spaces take no room in a column.",
            glyphs=affected(diagnosis, diagnosis.zero_advance),
        )
