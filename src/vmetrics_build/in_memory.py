"""Run the pipeline on a fontTools TTFont."""

from typing import Any

from .binary.ttfont import read_ttfont, store_tables
from .cores import usable_cores
from .options import Options
from .pipeline import Decider, fix_faces
from .report import Report


def fix_ttfont(font: Any, decider: Decider, options: Options) -> Report:
    """The font is changed only once everything has been computed."""
    read = read_ttfont(font, usable_cores(), hold_origins=True)
    (fixed,) = fix_faces([read], decider, options)
    if "glyf" in fixed.changes and not font.isLoaded("glyf"):
        # Clearing a flag loads glyf, and saving then recalculates its bounds: measure those.
        font.get("glyf")
        return fix_ttfont(font, decider, options)
    store_tables(font, fixed.changes)
    return fixed.report
