"""The work that a caller adds to a fix. The pipeline itself knows only metrics."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ..checks.declaration import LayoutChecks
from ..options import Options
from .draft import Draft
from .plan import Planner

# It takes the faces of one file, their planner, the options and a number of threads. It returns
# the faces with their new glyphs and substitutions.
GlyphEditor: TypeAlias = Callable[[Sequence[Draft], Planner, Options, int], Sequence[Draft]]
# It takes what that function returned, and the options. It returns the faces with all new rules.
LayoutEditor: TypeAlias = Callable[[Sequence[Draft], Options], Sequence[Draft]]


class FurtherSteps(NamedTuple):
    """What happens to a font besides its metrics.

    Attributes:
        edit_glyphs: Runs after the metrics are planned, and before the cells are fitted.
        edit_layout: Runs once the cells are final, and before they are encoded.
        layout_checks: The findings that a report has besides those about metrics.
    """

    edit_glyphs: GlyphEditor
    edit_layout: LayoutEditor
    layout_checks: LayoutChecks | None = None
