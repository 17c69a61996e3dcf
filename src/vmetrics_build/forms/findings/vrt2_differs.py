"""The `vrt2-differs` finding."""

from collections.abc import Iterator

import numpy as np

from ...checks.declaration import InDiff, Problem, affected, declare
from ...rules.diagnosis import Diagnosis
from ..judge.face import JudgedFace
from ..judge.vrt2 import vrt2_gaps
from ..shape.texts import characters_of


@declare(
    "vrt2-differs",
    "warning",
    reason="`vert` gives a character its needed form, but `vrt2` lacks that form or gives a "
    "wrong one.",
    remedy="`fix --vertical-forms` puts the form into `vrt2`.",
    fix_options="--vertical-forms",
    in_diff=InDiff.BY_FONT,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    if gaps := vrt2_gaps(judged):
        characters = characters_of(gaps)
        yield Problem(
            f"These characters have a right form in `vert`, but not in `vrt2`: {characters}",
            "TeX and Windows GDI use `vrt2` alone, so they set these characters wrongly.",
            glyphs=affected(diagnosis, np.array(sorted({shaped.horizontal for shaped in gaps}))),
            characters=characters,
        )
