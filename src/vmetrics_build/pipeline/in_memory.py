"""Run the pipeline on a fontTools TTFont."""

from fontTools.ttLib import TTFont

from ..compiled.ttfont import read_ttfont, store_tables
from ..options import Options
from ..report import Report
from .batch.cores import usable_cores
from .fix import fix_faces
from .plan import Planner
from .steps import FurtherSteps


def fix_ttfont(font: TTFont, planner: Planner, options: Options, steps: FurtherSteps) -> Report:
    """Fix a TTFont in place. It is changed only after everything has been computed."""
    read = read_ttfont(font, usable_cores(), hold_origins=True)
    (fixed,) = fix_faces([read], planner, options, steps, usable_cores())
    if "glyf" in fixed.changes and not font.isLoaded("glyf"):
        # Changing glyf loads it, and saving then recalculates its bounds: measure those.
        font.get("glyf")
        return fix_ttfont(font, planner, options, steps)
    store_tables(font, fixed.changes)
    return fixed.report
