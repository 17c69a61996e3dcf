"""The Python entry points."""

from typing import TYPE_CHECKING, Any

from .binary.ttfont import read_ttfont
from .checks.run import run_checks
from .cores import usable_cores
from .findings import Finding
from .in_memory import fix_ttfont
from .options import Options
from .pipeline import examine
from .report import Report
from .request import Request

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont


def apply(font: "TTFont", source: Any = None, *, options: Options | None = None) -> Report:
    """Give `font` right vertical metrics, in memory.

    `source` is the UFO it was compiled from: a path, or a ufoLib2 or defcon font.
    """
    request = Request.load(options or Options(), source)
    return fix_ttfont(font, request.decide, request.options)


def check(font: "TTFont", *, em_box: tuple[int, int] | None = None) -> list[Finding]:
    """What is wrong with `font`'s metrics, errors first."""
    face = read_ttfont(font, usable_cores()).face
    return run_checks(examine(face, Options(em_box=em_box).em_box))
