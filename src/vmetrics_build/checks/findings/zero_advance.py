"""The `zero-advance` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "zero-advance",
    "error",
    reason="A spacing glyph has advance 0. The glyph has a character, or is a form with ink that "
    "`vert` reaches. If a glyph with a character has this fault, all other spacing glyphs with "
    "advance 0 are reported too.",
    remedy="`fix` gives these glyphs the advance of the letters. `fix` also replaces an origin "
    "that equals sTypoAscender, or that comes from zeros in the record or in most of vmtx.",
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
