"""The text as HarfBuzz sets it, and the key to all drawings."""

from collections.abc import Iterator, Sequence

from markupsafe import Markup

from ..comparison.locations import DEFAULT
from .cards import cards
from .contents import Proof
from .drawing import draw_columns
from .markup import element
from .specimen import Specimen

_COLUMNS = 10  # in one drawing; a phone or a sheet of paper would shrink more of them too much


def key_markup(proof: Proof) -> Markup:
    """Return the key. Its first entries also turn their lines off and on."""

    def swatch(shape: Markup, **attributes: object) -> Markup:
        group = element("g", shape, **attributes)
        return element("svg", group, width=14, height=14, aria_hidden="true")

    cell = element("rect", class_="cell", width=14, height=14)
    lines = {
        "cell": (cell, "Cell: one advance"),
        "origin": (element("circle", class_="origin", cx=7, cy=7, r=3), "Vertical origin"),
        "ink": (element("rect", class_="ink", width=14, height=14), "Ink box"),
    }
    entries = [
        element("label", element("input", type="checkbox", id=key, checked=""), swatch(shape), text)
        for key, (shape, text) in lines.items()
    ]
    if proof.comparison is not None:
        entries.append(element("span", swatch(cell, class_="changed"), "Changed"))
    entries.append(element("span", swatch(cell, class_="faulty"), "Worse or faulty"))
    how = "To see a glyph's values, point at the glyph, or use Tab and the arrow keys."
    return element("div", entries, element("span", how, class_="note how"), class_="legend")


def drawn_markup(proof: Proof) -> Iterator[Markup]:
    """Yield the sections for the page's location, and for the ends of each axis."""
    specimen = proof.specimens[-1]
    notes = [proof.style.description]
    if specimen.runs_left_to_right:
        notes.append("Columns run from left to right. Each glyph stands upright in its cell here.")
        notes.append("A browser turns this script sideways instead, as the next section shows.")
    else:
        notes.append("Columns run from right to left.")
    marks = [glyph.change for column in proof.columns(specimen) for glyph in column]
    if any(marks):
        notes.append(f"Glyphs that changed: {sum(map(bool, marks))} of {len(marks)}.")
    heading = element("h2", "Laid out by HarfBuzz"), element("p", " ".join(notes), class_="note")
    yield element("section", heading, _drawn(proof, proof.specimens, DEFAULT, "t"))
    for number, (label, specimens) in enumerate(proof.extremes):
        drawn = _drawn(proof, specimens, label, f"x{number}")
        yield element("section", element("h2", f"At {label}"), drawn)


def _drawn(proof: Proof, specimens: Sequence[Specimen], location: str, key: str) -> Markup:
    contents = []
    for number, specimen in enumerate(specimens):
        columns, pictures = proof.columns(specimen, location), []
        for start in range(0, len(columns), _COLUMNS):
            part = slice(start, start + _COLUMNS)
            drawing = draw_columns(specimen, columns[part], f"{key}-{number}-{start}-")
            pictures.append(drawing.svg(" ".join(proof.lines[part])))
        contents.append([element("div", pictures, class_=bands_class(specimen))])
    return cards(proof, contents)


def bands_class(specimen: Specimen) -> str:
    """Return the class of a row of columns, which goes on below when the page is too narrow."""
    return "bands from-left" if specimen.runs_left_to_right else "bands"
