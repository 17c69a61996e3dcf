"""The `vertical-forms` finding."""

from collections.abc import Iterator

from ...checks.declaration import InDiff, Problem, declare
from ...rules.diagnosis import Diagnosis
from ..judge.engines import aat_that_hides_forms
from ..judge.face import JudgedFace


@declare(
    "vertical-forms",
    "warning",
    reason="A character lacks a needed form in shaped text, or gets an empty glyph, a missing "
    "glyph or the glyph of another character. Or a mark leaves its cell or its column by over 0.1 "
    "em. A glyph that a feature such as `pwid` gives counts too. Rare characters such as 〰 are "
    "listed only beside such faults, and so are small kana unless ー has a form. The finding also "
    "names a `mort` or `morx` table that hides the forms from libass.",
    remedy="`fix --vertical-forms` links, moves or makes the forms. For forms that the font has "
    "already, the finding also offers the feature code. For a placeholder in a source, use "
    "`add-forms --remake`.",
    fix_options="--vertical-forms",
    in_diff=InDiff.BY_FORM,
    scope="layout",
)
def check(diagnosis: Diagnosis, judged: JudgedFace) -> Iterator[Problem]:
    hiding = aat_that_hides_forms(judged)
    if hiding or any(map(judged.counts_alone, judged.faults)):
        from ..fault_wording import describe_faults  # a sound font should not wait for the planner

        yield describe_faults(diagnosis, judged, hiding)
