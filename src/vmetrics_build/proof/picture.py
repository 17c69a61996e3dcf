"""The drawn columns alone, as one SVG file."""

from collections.abc import Sequence

from .drawing import draw_columns
from .markup import asset, element
from .specimen import Specimen

_EM = 36  # pixels
_GAP = 32
_HEADING = 44


def proof_picture(
    specimens: Sequence[Specimen], extremes: Sequence[Sequence[Specimen]] = ()
) -> str:
    """Return the picture for one font, or for a font before and after a change."""
    content, left, height = [], float(_GAP), 0.0
    labels = ["Before", "After"] if len(specimens) == 2 else [specimens[0].name]
    panels = [pair for row in (specimens, *extremes) for pair in zip(row, labels, strict=True)]
    for index, (specimen, role) in enumerate(panels):
        label = f"{role}, {specimen.font.location.label}" if specimen.font.location else role
        # With no key beside it, a tint would only puzzle.
        drawing = draw_columns(specimen, f"f{index}g", mark_changes=False)
        across, down = (length * _EM / drawing.em for length in drawing.view[2:])
        content.append(element("text", label, x=left + across / 2, y=_HEADING - 12))
        content.append(drawing.svg(label, _EM, x=left, y=_HEADING))
        left, height = left + across + _GAP, max(height, _HEADING + down + _GAP / 2)
    heading = "text { font: 600 16px sans-serif; text-anchor: middle; fill: #1c1b19; }"
    picture = element(
        "svg",
        element("style", asset("drawing.css"), heading),
        element("rect", width="100%", height="100%", fill="#fff"),
        content,
        xmlns="http://www.w3.org/2000/svg",
        width=left,
        height=height,
    )
    return f"{picture}\n"
