"""The `bad-vvar` finding."""

from collections.abc import Iterator

from ...model.arrays import round_half_up
from ...model.variations import Location
from ...rules.diagnosis import Diagnosis
from ...rules.variable_fonts import contradicting_advances
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "bad-vvar",
    "error",
    reason="VVAR gives other advances than the phantom points in gvar.",
    remedy="`fix` builds VVAR again from gvar.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    variations = diagnosis.face.variations
    if not variations or (glyphs := contradicting_advances(variations)) is None:
        return
    assert variations.vvar_advance is not None
    now, in_vvar, in_gvar = diagnosis.repaired, variations.vvar_advance, variations.vertical.advance

    def difference(location: Location) -> float:
        return float(abs(in_vvar.at(location.coordinates) - in_gvar.at(location.coordinates)).max())

    worst = max(variations.masters or [variations.default_location], key=difference)
    stored, right = (
        now.advance + round_half_up(deltas.at(worst.coordinates)) for deltas in (in_vvar, in_gvar)
    )
    origin = now.origin + round_half_up(variations.vertical.origin.at(worst.coordinates))
    yield Problem(
        f"VVAR gives other advances than gvar, most of all at {worst.label}.",
        "The variable font is spaced differently from static fonts that are made from it.",
        glyphs=affected(diagnosis, glyphs, (stored, origin), (right, origin)),
        locations=(worst.label,),
    )
