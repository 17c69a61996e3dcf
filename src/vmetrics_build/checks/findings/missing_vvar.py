"""The `missing-vvar` finding."""

from collections.abc import Iterator

from ..declaration import Problem, declare
from ..diagnosis import Diagnosis


@declare(
    "missing-vvar",
    "warning",
    reason="A variable font has no VVAR, so engines must load each outline to get its advance.",
    remedy="`fix` adds VVAR.",
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    sizes = diagnosis.face.stored.sizes
    if diagnosis.face.variations and "vmtx" in sizes and "VVAR" not in sizes:
        yield Problem(
            "The variable font has no VVAR table.",
            "Vertical text is slow to lay out, as engines load each outline for its advance.",
        )
