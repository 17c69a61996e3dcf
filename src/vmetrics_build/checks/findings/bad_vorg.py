"""The `bad-vorg` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare


@declare(
    "bad-vorg",
    "error",
    reason="VORG is truncated or unsorted, lists a glyph twice, lists a glyph that does not "
    "exist, is in a TrueType font, or disagrees with vmtx.",
    remedy="`fix` rebuilds VORG, or removes VORG from a TrueType font. An origin that can be read "
    "from VORG wins over vmtx, as in HarfBuzz.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_FONT,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face, stored = diagnosis.face, diagnosis.face.stored
    if stored.vorg is None:
        return
    from_vmtx = stored.top_side_bearing + face.glyphs.bounds.y_max
    at_odds = abs(from_vmtx - stored.vorg.origin) > face.bounds_tolerance
    faults = list(stored.vorg.faults)
    # Subsetters empty .notdef and keep its bearing. `color-origin` looks at colour glyphs.
    at_odds &= face.glyphs.bounds.inked
    if not face.uses_vorg:
        faults.append("is meant for CFF outlines, not glyf")
    if at_odds.any():
        faults.append("gives other origins than vmtx")
    if faults:
        yield Problem(
            f"VORG {', and '.join(faults)}.",
            "HarfBuzz follows VORG and FreeType follows vmtx, so glyphs may move between apps."
            if at_odds.any() or stored.vorg.faults
            else "No difference, as long as both tables give the same origins.",
            glyphs=affected(diagnosis, at_odds, stored=(stored.values.advance, from_vmtx)),
        )
