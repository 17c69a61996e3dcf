"""The `zero-advance` finding."""

from collections.abc import Iterator

from ..declaration import Problem, declare
from ..diagnosis import Diagnosis


@declare(
    "zero-advance",
    "error",
    reason="An encoded spacing glyph has advance 0. If so, unencoded spacing glyphs with advance"
    " 0 are reported too.",
    remedy="`fix` gives them the advance of their neighbours. It also replaces an origin that is "
    "sTypoAscender, or that comes from a record of zeros.",
    scope="locations",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    if diagnosis.zero_advance.any():
        yield Problem(
            "Spacing glyphs have an advance height of 0.",
            "The next character prints on top of them."
            if diagnosis.face.glyphs.bounds.inked[diagnosis.zero_advance].any()
            else "These spaces take no room in a column.",
            glyphs=diagnosis.affected(diagnosis.zero_advance),
        )
