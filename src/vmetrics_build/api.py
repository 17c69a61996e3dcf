"""The Python entry points."""

from typing import TYPE_CHECKING

from .checks.run import Checker
from .compiled.ttfont import read_ttfont
from .findings import Finding
from .model.em_box import RequestedEmBox
from .options import Options
from .pipeline.batch.cores import usable_cores
from .pipeline.in_memory import fix_ttfont
from .pipeline.request import Request, SourceArgument
from .report import Report
from .rules.diagnosis import diagnose

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont


def apply(
    font: "TTFont", source: "SourceArgument | None" = None, *, options: Options | None = None
) -> Report:
    """Give a font the right vertical metrics, in memory.

    This does to a `TTFont` what `vmetrics fix` does to a file. It adds vhea, vmtx and VORG where
    they are missing, repairs their errors, and keeps every value that may be deliberate.

    Args:
        font: The font to change. Its outlines are measured as they are in memory.
        source: What it was made from: the path of a UFO, a designspace, a Glyphs source or a
            compiled font; or a ufoLib2 font, a defcon font or a `DesignSpaceDocument`.
        options: The same options that the command has.

    Returns:
        What was changed, and what is still wrong.

    Raises:
        VMetricsError: The font, the source or the options cannot be used. The font's metrics
            are then as they were.

    Example:
        >>> font = TTFont("MyFont.otf")
        >>> report = apply(font, options=Options(em_box=(880, -120)))
        >>> font.save("MyFont-fixed.otf")
    """
    request = Request.load(options or Options(), source)
    return fix_ttfont(font, request.plan, request.options)


def check(font: "TTFont", *, em_box: RequestedEmBox | None = None) -> list[Finding]:
    """List what is wrong with a font's metrics. The font is not changed.

    Args:
        font: The font to examine.
        em_box: The top and bottom of the ideographic em-box, if you know it.

    Returns:
        The findings, errors first.

    Raises:
        VMetricsError: The font is damaged, or is of a kind that is not supported.

    Example:
        >>> [finding.code for finding in check(TTFont("MyFont.otf"))]
        ['missing-tables']
    """
    read = read_ttfont(font, usable_cores())
    return Checker().run(diagnose(read.face, Options(em_box=em_box).em_box), read)
