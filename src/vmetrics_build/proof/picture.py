"""The drawn columns alone, as one SVG file."""

from .contents import ROLES, Proof
from .drawing import draw_columns
from .markup import asset, element

_EM = 36  # pixels
_GAP = 32
_HEADING = 44


def proof_picture(proof: Proof) -> str:
    """Return the picture: the same columns in each font, and at the ends of each axis."""
    content, left, height = [], float(_GAP), 0.0
    roles = (
        ROLES if proof.comparison is not None else [specimen.name for specimen in proof.specimens]
    )
    rows = (proof.specimens, *(specimens for _, specimens in proof.extremes))
    panels = [pair for row in rows for pair in zip(row, roles, strict=True)]
    for index, (specimen, role) in enumerate(panels):
        label = f"{role}, {specimen.font.location.label}" if specimen.font.location else role
        # No change is marked. With no key beside it, a tint would only puzzle.
        columns = [specimen.set(line, proof.style) for line in proof.lines]
        drawing = draw_columns(specimen, columns, f"f{index}g")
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
