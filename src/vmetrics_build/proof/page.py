"""The proof as one self-contained HTML page."""

import base64
import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from markupsafe import Markup

from ..reporting.wording import describe_em_box
from .drawing import draw_columns
from .findings_section import findings_markup
from .markup import asset, element
from .specimen import Specimen

_EM = 44  # pixels, as page.css sets the browser's text
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"


def proof_page(specimens: Sequence[Specimen], extremes: Sequence[Sequence[Specimen]] = ()) -> str:
    """Return the page for one font, or for a font before and after a change."""
    title = " → ".join(dict.fromkeys(specimen.name for specimen in specimens))
    script = asset("page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"{_POLICY}; script-src 'sha256-{digest}'"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", f"{title}: vertical proof"),
        element("style", asset("page.css"), asset("drawing.css")),
    )
    body = element("body", _sections(title, specimens, extremes), element("script", script))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _sections(
    title: str, specimens: Sequence[Specimen], extremes: Sequence[Sequence[Specimen]]
) -> Iterator[Markup]:
    classes = ["Before", "After"] if len(specimens) == 2 else [""]
    namesakes = specimens[0].path.name == specimens[-1].path.name

    def cards(
        content: Callable[[Specimen, str], Iterable[Markup]], row: Sequence[Specimen] = specimens
    ) -> Markup:
        """One card for each font; `content` is also given an id that is unique to the font."""

        def card(role: str, specimen: Specimen) -> Markup:
            label = "/".join(specimen.path.parts[-2 if namesakes else -1 :])
            heading = [element("h3", role, element("span", label))] if role else []
            return element("div", heading, content(specimen, role.lower() or "font"), class_="card")

        return element("div", map(card, classes, row), class_="pair")

    yield element("p", "Vertical proof", class_="kicker")
    yield element("h1", title)
    yield cards(_facts)
    yield element("h2", "Laid out by HarfBuzz")
    yield element(
        "p",
        "Columns run from right to left. Point at a glyph to see its values.",
        class_="note",
    )
    yield _legend(specimens)
    yield cards(_drawn)
    for number, row in enumerate(extremes):
        assert row[-1].font.location
        yield element("h2", f"At {row[-1].font.location.label}")
        yield cards(partial(_drawn, suffix=str(number)), row)
    yield element("h2", "Laid out by this browser")
    yield element(
        "p",
        "This is the same text, in a subset of the font that is embedded in this page.",
        class_="note",
    )
    yield cards(_live)
    yield element("h2", "Findings")
    yield cards(findings_markup)


def _facts(specimen: Specimen, _: str) -> Iterator[Markup]:
    face = specimen.font.face
    outlines = "CFF" if face.is_cff else "TrueType"
    if variations := specimen.font.variations:
        outlines += (
            f", variable (at {(specimen.font.location or variations.default_location).label})"
        )
    facts = {
        "Glyphs": f"{len(face.glyphs):,}; {outlines}; {specimen.em} units to the em",
        "Em-box": describe_em_box(specimen.diagnosis.em_box),
        "Vertical tables": ", ".join(face.stored.sizes) or "none",
    }
    yield element(
        "dl", *((element("dt", name), element("dd", fact)) for name, fact in facts.items())
    )


def _legend(specimens: Sequence[Specimen]) -> Markup:
    def swatch(shape: Markup, group: str = "") -> Markup:
        return element(
            "svg", element("g", shape, class_=group), width=14, height=14, aria_hidden="true"
        )

    def square(kind: str) -> Markup:
        return element("rect", class_=kind, width=14, height=14)

    keys = {
        "cell": (square("cell"), "Cell: one advance"),
        "origin": (element("circle", class_="origin", cx=7, cy=7, r=3), "Vertical origin"),
        "ink": (square("ink"), "Ink box"),
    }
    entries = [
        element("label", Markup(f'<input type="checkbox" id="{key}" checked>'), swatch(shape), text)
        for key, (shape, text) in keys.items()
    ]
    if len(specimens) == 2:
        total = sum(map(len, specimens[1].columns))
        count = f"Advance, origin or form changed: {len(specimens[1].changed)} of {total}"
        entries.append(element("span", swatch(square("cell"), "changed"), count))
    return element("div", entries, class_="legend")


def _drawn(specimen: Specimen, key: str, suffix: str = "") -> Iterator[Markup]:
    drawing = draw_columns(specimen, f"{key}{suffix}-")
    yield element("div", drawing.svg(" ".join(specimen.lines), _EM), class_="scroll")


def _live(specimen: Specimen, key: str) -> Iterator[Markup]:
    subset = specimen.shaper.subset("".join(specimen.lines))
    if not subset:
        yield element("p", "The font is too damaged to make a subset of.", class_="refused")
        return
    source = f"url(data:font/sfnt;base64,{base64.b64encode(subset).decode()})"
    rules = f"@font-face {{ font-family: {key}; src: {source}; }} #{key} {{ font-family: {key}; }}"
    yield element("style", Markup(rules))
    values = [f"'{tag}' {value:g}" for tag, value in specimen.axis_values.items() if tag.isalnum()]
    style = f"font-variation-settings: {', '.join(values)}" if values else None
    text = element("div", "\n".join(specimen.lines), id=key, class_="live", lang="", style=style)
    yield element("div", text, class_="scroll")
    yield element(
        "p", "This browser refused the font.", id=f"{key}-refused", class_="refused", hidden=""
    )
