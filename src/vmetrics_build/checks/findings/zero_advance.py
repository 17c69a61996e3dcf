"""The `zero-advance` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "zero-advance",
    "error",
    reason="A spacing glyph has advance 0, and it is encoded or is an inked form that `vert` "
    "reaches. Beside an encoded one, the other unencoded spacing glyphs are reported too.",
    remedy="`fix` gives them the advance of their neighbours. It also replaces an origin that is "
    "sTypoAscender, or that comes from a record of zeros or from a table of mostly zeros.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_CELL,
    rank=1,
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
