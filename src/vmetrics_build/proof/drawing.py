"""Draw glyphs in their cells as SVG. Lengths are in font units, with y running down."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from ..findings import GlyphDetail
from ..reporting.wording import character_label
from ..shaping.shaper import ColumnGlyph
from .markup import element
from .specimen import Columns, Specimen

PIXELS_PER_EM = 40  # on a page that is wide enough
PITCH = 1.5  # ems from one column to the next
_MARGIN = 0.25  # ems
_TINTS = {
    None: {"class_": "glyph"},
    "changed": {"class_": "glyph changed"},
    "worse": {"class_": "glyph changed", "data_worse": ""},
}


class SvgDrawing(NamedTuple):
    """SVG elements, and the area that they cover."""

    content: list[Markup]
    view: tuple[float, float, float, float]  # left, top, width, height
    em: int

    def svg(self, label: str, pixels_per_em: float = PIXELS_PER_EM, **attributes: object) -> Markup:
        """Return an `svg` element at the given size."""
        scale, (_, _, width, height) = pixels_per_em / self.em, self.view
        return element(
            "svg",
            self.content,
            viewBox=" ".join(f"{length:.0f}" for length in self.view),
            width=width * scale,
            height=height * scale,
            role="img",
            aria_label=label,
            **attributes,
        )


def draw_columns(
    specimen: Specimen, columns: Columns, prefix: str, *, guides: Sequence[int] = ()
) -> SvgDrawing:
    """Draw the columns, in the order that the font's script has.

    `prefix` makes the outlines' ids unique. `guides` are heights to mark across every glyph.
    """
    em, content = specimen.em, []
    width = PITCH * em * len(columns)
    highest, lowest = 0, em
    for index, column in enumerate(columns):
        from_start, top = PITCH * em * (index + 0.5), 0
        centre = from_start if specimen.runs_left_to_right else width - from_start
        for placed, change in column:
            outline = element("use", href=f"#{prefix}{placed.glyph}")
            content.append(_cell(specimen, placed, outline, (centre, top), **_TINTS[change]))
            for y in (top + placed.drop - height for height in guides):
                left, right = (centre + side * em * PITCH / 2 for side in (-1, 1))
                content.append(element("line", class_="guide", x1=left, x2=right, y1=y, y2=y))
            above, below = _extent(specimen, placed)
            highest, lowest = min(highest, top + above), max(lowest, top + below)
            top += placed.advance
    used = sorted({placed.glyph for column in columns for placed, _ in column})
    paths = (element("path", id=f"{prefix}{glyph}", d=specimen.svg_path(glyph)) for glyph in used)
    margin = _MARGIN * em
    view = (0, highest - margin, width, lowest - highest + 2 * margin)
    return SvgDrawing([element("defs", paths), *content], view, em)


def draw_stored_and_right(specimen: Specimen, glyph: GlyphDetail) -> SvgDrawing:
    """Draw one glyph twice: with its stored values, and with the right ones."""
    em, left = specimen.em, -int(specimen.font.face.glyphs.width[glyph.id]) // 2
    values = [(glyph.right_advance, glyph.right_origin)]
    if glyph.stored_advance is not None and glyph.stored_origin is not None:
        values.insert(0, (glyph.stored_advance, glyph.stored_origin))
    placings = [
        ColumnGlyph(glyph.id, glyph.character or "", advance, left, origin)
        for advance, origin in values
    ]
    outline = element("path", d=specimen.svg_path(glyph.id))
    content = []
    for index, placed in enumerate(placings):
        tint = "glyph" if placed is placings[-1] else "glyph faulty"
        content.append(
            _cell(specimen, placed, outline, (PITCH * em * (index + 0.5), 0), class_=tint)
        )
    aboves, belows = zip(*(_extent(specimen, placed) for placed in placings), strict=True)
    top, bottom = min(aboves) - _MARGIN * em, max(*belows, em) + _MARGIN * em
    return SvgDrawing(content, (0, top, PITCH * em * len(values), bottom - top), em)


def _extent(specimen: Specimen, placed: ColumnGlyph) -> tuple[int, int]:
    """How far the cell and the ink together extend from the top of the cell."""
    bounds, glyph = specimen.ink, placed.glyph
    if not bounds.inked[glyph]:
        return 0, placed.advance
    ink_top, ink_bottom = (placed.drop - int(edge[glyph]) for edge in (bounds.y_max, bounds.y_min))
    return min(0, ink_top), max(placed.advance, ink_bottom)


def _cell(
    specimen: Specimen,
    placed: ColumnGlyph,
    outline: Markup,
    top_centre: tuple[float, int],
    **attributes: str,
) -> Markup:
    glyphs, em, glyph = specimen.font.face.glyphs, specimen.em, placed.glyph
    bounds, width = specimen.ink, specimen.diagnosis.em_box.width

    def ink() -> Iterator[Markup]:
        if bounds.inked[glyph]:
            left, bottom = bounds.x_min[glyph], bounds.y_min[glyph]
            across, down = bounds.x_max[glyph] - left, bounds.y_max[glyph] - bottom
            yield element("rect", class_="ink", x=left, y=bottom, width=across, height=down)
        yield outline

    x, y = top_centre
    label = f"{glyphs.name_of(glyph)} {character_label(placed.text[:1] or None)}"
    return element(
        "g",
        element("title", f"{label}\nadvance {placed.advance}, origin {placed.drop}"),
        element("rect", class_="cell", x=-width / 2, width=width, height=max(placed.advance, 1)),
        element("g", ink(), transform=f"translate({placed.left} {placed.drop}) scale(1 -1)"),
        element("circle", class_="origin", r=em * 0.04),
        **attributes,
        transform=f"translate({x:.0f} {y})",
    )
