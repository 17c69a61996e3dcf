"""The `vertical-forms` finding."""

from collections.abc import Iterator

from ...checks.declaration import InDiff, Problem, declare
from ...rules.diagnosis import Diagnosis
from ..judge.engines import aat_that_hides_forms
from ..judge.face import JudgedFace


@declare(
    "vertical-forms",
    "warning",
    reason="When HarfBuzz shapes them, the ink of brackets, ー, 〜 or a long dash still lies "
    "across the column, 、。，．：；！？ stay on the left, or ，． stay low. Or a mark leaves its "
    "cell or its column by over 0.1 em. Or a character gets an empty glyph, a missing one or that "
    "of another character. In a Chinese font, a wide — counts too, and in Simplified Chinese so do "
    "“”‘’. A glyph that a feature such as `pwid` gives counts as its character does. Rare "
    "characters such as 〰 are listed only beside these. So are small kana, unless ー has a form. "
    "The finding also names a `mort` or `morx` table that hides the forms from libass.",
    remedy="`fix --vertical-forms` links, moves or makes the forms. Where the font has them "
    "already, the finding also has the code for the source. For a placeholder in a source, it "
    "prints `add-forms --remake`.",
    fix_options="--vertical-forms",
    in_diff=InDiff.BY_FORM,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    hiding = aat_that_hides_forms(judged)
    if hiding or any(map(judged.counts_alone, judged.faults)):
        from ..fault_wording import describe_faults  # a sound font should not wait for the planner

        yield describe_faults(diagnosis, judged, hiding)
