"""The `missing-vvar` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ...rules.variable_fonts import is_missing_vvar
from ..declaration import PLAIN_FIX, InDiff, Problem, declare


@declare(
    "missing-vvar",
    "warning",
    reason="A variable font has no VVAR, so engines must load each outline to get its advance. A "
    "font in which gvar varies origins is not reported, because FreeType would ignore those "
    "deltas beside VVAR.",
    remedy="`fix` adds VVAR.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.NEVER,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face = diagnosis.face
    if (
        face.variations
        and "vmtx" in face.stored.sizes
        and is_missing_vvar(face, face.variations.vertical)
    ):
        yield Problem(
            "The variable font has no VVAR table.",
            "No difference, unless its advances or origins were meant to vary."
            if face.is_cff
            else "Vertical text is slow to lay out, as engines load each outline for its advance.",
        )
