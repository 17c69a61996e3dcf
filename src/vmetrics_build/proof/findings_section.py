"""A font's findings, each with its glyphs drawn."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from markupsafe import Markup

from ..checks.run import Checker
from ..checks.source_advice import of_source
from ..findings import Affected, Finding, GlyphDetail, Sample
from ..forms.findings import FORM_CHECKS
from ..reporting.wording import character_label, fix_command, plural, value_changes
from .drawing import draw_columns, draw_stored_and_right
from .markup import element
from .specimen import Specimen
from .style import ProofStyle

_GLYPHS_DRAWN = 12
_COLUMN = 6  # characters of a sample
_EM = 42  # pixels


def findings_markup(specimen: Specimen, key: str) -> list[Markup]:
    """Check the font, and return a block for each finding. `key` is unique to the font."""
    found = Checker(FORM_CHECKS).run(
        specimen.diagnosis, specimen.whole_font, options=specimen.options
    )
    if specimen.is_source:
        found = list(map(of_source, found))
    findings = [
        element(
            "div",
            _finding(_where(specimen, finding), finding, f"{key}-f{index}-"),
            class_="finding",
        )
        for index, finding in enumerate(found)
    ]
    return findings or [element("p", "Nothing to report.", class_="note")]


def _where(specimen: Specimen, finding: Finding) -> Specimen:
    """Return the font at the location that a finding's details are from."""
    pairs = (pair.rpartition("=") for label in finding.locations[:1] for pair in label.split(","))
    return specimen.at({tag: float(value) for tag, _, value in pairs})


def _sample(specimen: Specimen, sample: Sample, prefix: str) -> Iterator[Markup]:
    lines = [sample.text[start : start + _COLUMN] for start in range(0, len(sample.text), _COLUMN)]
    guides = [height for _, height in sample.guides]
    marked = " and ".join(f"{label} {height}" for label, height in sample.guides)
    legend = f" The red lines are {marked}." if guides else ""
    yield element("p", f"HarfBuzz sets it like this.{legend}", class_="note")
    drawing = draw_columns(
        specimen, [specimen.set(line, ProofStyle()) for line in lines], prefix, guides=guides
    )
    yield element("div", drawing.svg(sample.text, _EM), class_="scroll")


def _finding(specimen: Specimen, finding: Finding, prefix: str) -> Iterator[Markup]:
    level = element("span", finding.level, class_=f"level {finding.level}")
    yield element("p", level, element("b", finding.code))
    yield element("p", finding.message, " ", element("span", finding.effect, class_="note"))
    if finding.fields:
        rows = (
            (element("dt", field.name), element("dd", f"{field.stored} → {field.right}"))
            for field in finding.fields
        )
        yield element("dl", *rows)
    if finding.sample and finding.sample.text:
        yield from _sample(specimen, finding.sample, prefix)
    if (count := len(finding.glyphs)) and not finding.characters:
        shown = plural(count, "glyph")
        if count > _GLYPHS_DRAWN:
            shown = f"{_GLYPHS_DRAWN} of {shown}"
        yield element("p", f"{shown}, as stored (tinted) and as they should be:", class_="note")
        figures = (_figure(specimen, glyph) for glyph in _glyphs_to_draw(finding.glyphs))
        yield element("div", figures, class_="gallery")
    command = fix_command(finding, specimen.path.name)
    yield element("p", f"To fix: {finding.advice} ", [element("code", command)] if command else [])
    if (count <= _GLYPHS_DRAWN or finding.characters) and (code := finding.feature_code):
        yield element("pre", code)


def _glyphs_to_draw(affected: Affected | tuple[()]) -> Iterator[GlyphDetail]:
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
