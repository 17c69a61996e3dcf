"""The Python entry points."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from .checks.run import Checker
from .checks.source_advice import of_source
from .compiled.faces import CompiledFont
from .compiled.ttfont import read_ttfont
from .findings import Finding
from .forms.findings import FORM_CHECKS
from .forms.steps import FORM_STEPS
from .model.em_box import RequestedEmBox
from .options import Options
from .pipeline.batch.cores import usable_cores
from .pipeline.from_source import is_source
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
    return fix_ttfont(font, request.plan, request.options, FORM_STEPS)


def check(
    font: "TTFont | str | os.PathLike[str]",
    *,
    em_box: RequestedEmBox | None = None,
    language: str | None = None,
    skip_forms: str | None = None,
    options: Options | None = None,
) -> list[Finding]:
    """List what is wrong with a font, or with what `vmetrics build` would make of a source.

    Args:
        font: The font to examine, or the path of a UFO, a designspace or a Glyphs source. It is
            not changed. If a family gives several fonts, you get the findings of each in turn.
        em_box: The top and bottom of the ideographic em-box, if you know it.
        language: The font's main language. The default is a guess.
        skip_forms: The characters that need no vertical form.
        options: The same three, where they are not given; and how a source is built.

    Returns:
        The findings, errors first.

    Raises:
        VMetricsError: The font is damaged, or is of a kind that is not supported.

    Example:
        >>> [finding.code for finding in check(TTFont("MyFont.otf"))]
        ['missing-tables']
    """
    given = Options(em_box=em_box, language=language, skip_forms=skip_forms)  # type: ignore[arg-type]
    options = given.filled_in_by(options or Options())
    if isinstance(font, str | os.PathLike) and is_source(Path(font)):
        from .authoring.stale import StaleForms  # a font should not wait for this module

        forms = StaleForms()
        built = forms.build(Path(font), options)
        return [
            of_source(finding)
            for index, face in enumerate(built.fonts)
            for finding in _findings(face, built.options, forms.find(built, index))
        ]
    return _findings(read_ttfont(font, usable_cores()), options)


def _findings(
    font: CompiledFont, options: Options, stale: dict[int, str] | None = None
) -> list[Finding]:
    diagnosis = diagnose(font.face, options.em_box)
    return Checker(FORM_CHECKS).run(diagnosis, font, options=options, stale=stale)
