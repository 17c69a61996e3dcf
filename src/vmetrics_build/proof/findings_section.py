"""A font's findings, each with its glyphs drawn."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
from fontTools.agl import toUnicode
from markupsafe import Markup

from ..findings import Affected, Finding, GlyphDetail, Sample
from ..reporting.wording import character_label, fix_command, plural, remedy, value_changes
from .drawing import draw_columns, draw_stored_and_right
from .markup import badge, element, in_font, prose
from .specimen import Specimen
from .style import ProofStyle

_GLYPHS_DRAWN = 12
_COLUMN = 6  # characters of a sample
_MOST_COLUMNS = 10


def findings_markup(specimen: Specimen, font_number: int) -> list[Markup]:
    """Return a block for each finding of one of the page's fonts."""
    blocks = []
    for index, finding in enumerate(specimen.findings):
        parts = _finding(
            _where(specimen, finding), finding, font_number, f"f{font_number}-{index}-"
        )
        blocks.append(element("div", parts, class_="finding"))
    return blocks or [element("p", "Nothing to report.", class_="note")]


def characters_drawn_for(finding: Finding) -> str:
    """Return the characters that a finding's block shows. An alternate has them in its name."""
    glyphs = _glyphs_to_draw(finding.glyphs)
    of_glyphs = "".join(glyph.character or toUnicode(glyph.name) for glyph in glyphs)
    return finding.characters + of_glyphs + (finding.sample.text if finding.sample else "")


def _where(specimen: Specimen, finding: Finding) -> Specimen:
    """Return the font at the location that a finding's details are from."""
    pairs = (pair.rpartition("=") for label in finding.locations[:1] for pair in label.split(","))
    return specimen.at({tag: float(value) for tag, _, value in pairs})


def _sample(specimen: Specimen, sample: Sample, prefix: str) -> Iterator[Markup]:
    length = max(_COLUMN, -(-len(sample.text) // _MOST_COLUMNS))
    lines = [sample.text[start : start + length] for start in range(0, len(sample.text), length)]
    guides = [height for _, height in sample.guides]
    marked = " and ".join(f"{label} {height}" for label, height in sample.guides)
    legend = f" The red lines are {marked}." if guides else ""
    yield element("p", f"HarfBuzz sets it like this.{legend}", class_="note")
    drawing = draw_columns(
        specimen, [specimen.set(line, ProofStyle()) for line in lines], prefix, guides=guides
    )
    yield element("figure", drawing.svg(sample.text))


def _finding(
    specimen: Specimen, finding: Finding, font_number: int, prefix: str
) -> Iterator[Markup]:
    yield element("h4", badge(finding.level), element("b", finding.code))
    effect = element("span", prose(finding.effect), class_="note")
    yield element("p", _message(finding, font_number), " ", effect)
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
        yield element(
            "p", f"{shown}, as stored (marked as faulty) and as they should be:", class_="note"
        )
        figures = (_figure(specimen, glyph) for glyph in _glyphs_to_draw(finding.glyphs))
        yield element("div", figures, class_="gallery")
    command = fix_command(finding, specimen.path.name)
    yield element("p", "To fix: ", prose(remedy(finding, command)))
    if (count <= _GLYPHS_DRAWN or finding.characters) and (code := finding.feature_code):
        yield element("pre", code)


def _message(finding: Finding, font_number: int) -> list[str]:
    """Return the parts of a message, with the characters that it lists set in the font."""
    if finding.characters and finding.characters in finding.message:
        before, _, after = finding.message.rpartition(finding.characters)
        return [*prose(before), in_font(finding.characters, font_number), *prose(after)]
    return prose(finding.message)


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
        draw_stored_and_right(specimen, glyph).svg(glyph.name),
        element("figcaption", (element("div", line) for line in lines if line)),
    )
