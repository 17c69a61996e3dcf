"""A font's findings, each with its glyphs drawn."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from markupsafe import Markup

from ..checks.run import run_checks
from ..findings import Affected, Finding, GlyphDetail
from ..reporting.wording import character_label, fix_command, plural, value_changes
from .drawing import draw_stored_and_right
from .markup import element
from .specimen import Specimen

_GLYPHS_DRAWN = 12
_EM = 42  # pixels


def findings_markup(specimen: Specimen) -> list[Markup]:
    """Check the font, and return a block for each finding."""
    findings = [
        element("div", _finding(specimen, each), class_="finding")
        for each in run_checks(specimen.diagnosis)
    ]
    return findings or [element("p", "Nothing to report.", class_="note")]


def _finding(specimen: Specimen, finding: Finding) -> Iterator[Markup]:
    level = element("span", finding.level, class_=f"level {finding.level}")
    yield element("p", level, element("b", finding.code))
    yield element("p", finding.message, " ", element("span", finding.effect, class_="note"))
    if finding.fields:
        rows = (
            (element("dt", f.name), element("dd", f"{f.stored} → {f.right}"))
            for f in finding.fields
        )
        yield element("dl", *rows)
    if count := len(finding.glyphs):
        shown = f"{_GLYPHS_DRAWN} of " * (count > _GLYPHS_DRAWN) + plural(count, "glyph")
        yield element("p", f"{shown}, as stored (tinted) and as they should be:", class_="note")
        figures = (_figure(specimen, glyph) for glyph in _most_telling(finding.glyphs))
        yield element("div", figures, class_="gallery")
    command = fix_command(finding, specimen.path.name)
    yield element("p", f"To fix: {finding.advice} ", [element("code", command)] if command else [])


def _most_telling(affected: Affected | tuple[()]) -> Iterator[GlyphDetail]:
    """Glyphs with ink come first: an empty cell shows little."""
    if affected:
        empty = ~affected.glyphs.bounds.inked[affected.ids]
        ids = affected.ids[np.argsort(empty, kind="stable")]
        yield from islice(replace(affected, ids=ids), _GLYPHS_DRAWN)


def _figure(specimen: Specimen, glyph: GlyphDetail) -> Markup:
    lines = [element("b", glyph.name), character_label(glyph.character), *value_changes(glyph)]
    return element(
        "figure",
        draw_stored_and_right(specimen, glyph).svg(glyph.name, _EM),
        element("figcaption", (element("div", line) for line in lines if line)),
    )
