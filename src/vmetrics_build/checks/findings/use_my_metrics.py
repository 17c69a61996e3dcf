"""The `use-my-metrics` finding."""

from collections.abc import Iterator

from ...rules.diagnosis import Diagnosis
from ...rules.use_my_metrics import find_flag_conflicts
from ..declaration import PLAIN_FIX, InDiff, Problem, affected, declare
from ..placement import with_overrides


@declare(
    "use-my-metrics",
    "error",
    reason="The USE_MY_METRICS flag gives a composite the vertical metrics of its component "
    "instead of its own.",
    remedy="`fix` clears the flag. If the horizontal metrics of a face depend on the flag, the "
    "flag stays, and the finding is a warning.",
    fix_options=PLAIN_FIX,
    in_diff=InDiff.BY_CELL,
    rank=6,
)
def check(diagnosis: Diagnosis) -> Iterator[Problem]:
    face = diagnosis.face
    if "vmtx" not in face.stored.sizes or not len(face.flagged_composites.composite):
        return
    conflicts = find_flag_conflicts(
        diagnosis.face.flagged_composites, diagnosis.repaired.advance, diagnosis.repaired.origin
    )
    used = conflicts.advance, conflicts.origin
    problem = Problem(
        "USE_MY_METRICS gives composites a component's vertical metrics instead of their own.",
        "HarfBuzz and FreeType place them by the component; other engines may not.",
    )
    if len(conflicts.clearable):
        yield problem._replace(glyphs=affected(diagnosis, conflicts.clearable, used))
    if len(conflicts.needed_for_width):
        own = diagnosis.repaired.advance, diagnosis.repaired.origin
        matching = affected(diagnosis, conflicts.needed_for_width, own, used)
        kept = problem._replace(
            level="warning",
            advice="The flag also sets their horizontal metrics, so it stays. In the source, "
            "give them the component's width and clear it; or match the component with",
            glyphs=affected(diagnosis, conflicts.needed_for_width, used),
        )
        yield with_overrides(diagnosis, kept, matching)
