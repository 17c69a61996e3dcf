"""The proof as one self-contained HTML page."""

import base64
import hashlib
from collections.abc import Iterator, Sequence

from markupsafe import Markup

from ..comparison.locations import DEFAULT
from ..model.languages import LANGUAGE_NAMES
from ..reporting.wording import describe_em_box
from ..shaping.text_style import UNTAGGED
from .cards import cards
from .changes_section import changes_markup
from .contents import Proof
from .drawing import draw_columns
from .findings_section import findings_markup
from .live_section import live_markup
from .markup import asset, element
from .specimen import Specimen
from .style import ProofStyle

_EM = 40  # pixels
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"


def proof_page(proof: Proof) -> str:
    """Return the page."""
    names = dict.fromkeys(specimen.name for specimen in proof.specimens)
    title = (", " if proof.comparison is None else " → ").join(names)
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
    body = element("body", _sections(title, proof), element("script", script))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _sections(title: str, proof: Proof) -> Iterator[Markup]:
    yield element("p", "Vertical proof", class_="kicker")
    yield element("h1", title)
    yield cards(proof, map(_facts, proof.specimens))
    if proof.comparison is not None:
        yield element("h2", "What changed")
        yield from changes_markup(proof, proof.comparison)

    yield element("h2", "Laid out by HarfBuzz")
    how = "Columns run from right to left. Point at a glyph to see its values."
    yield element("p", f"{_describe_style(proof.style)} {how}", class_="note")
    yield _legend(proof)
    yield _drawn(proof, proof.specimens, DEFAULT, "t")
    for number, (label, specimens) in enumerate(proof.extremes):
        yield element("h2", f"At {label}")
        yield _drawn(proof, specimens, label, f"x{number}")

    yield element("h2", "Laid out by this browser")
    yield element("p", "The font is embedded in this page. Type your own text.", class_="note")
    yield from live_markup(proof, _EM)
    yield element("h2", "Findings")
    numbered = enumerate(proof.specimens)
    yield cards(proof, (findings_markup(specimen, f"f{index}") for index, specimen in numbered))


def _facts(specimen: Specimen) -> Iterator[Markup]:
    face = specimen.font.face
    outlines = "CFF" if face.is_cff else "TrueType"
    if specimen.is_source:
        outlines = "a source"
    if variations := specimen.font.variations:
        location = specimen.font.location or variations.default_location
        outlines += f", variable (at {location.label})"
    facts = {
        "Glyphs": f"{len(face.glyphs):,}; {outlines}; {specimen.em} units to the em",
        "Em-box": describe_em_box(specimen.diagnosis.em_box),
        "Vertical tables": ", ".join(face.stored.sizes) or "none",
    }
    yield element(
        "dl", *((element("dt", name), element("dd", fact)) for name, fact in facts.items())
    )


def _describe_style(style: ProofStyle) -> str:
    is_tagged = style.language != UNTAGGED
    language = f"tagged as {LANGUAGE_NAMES[style.language]}" if is_tagged else "untagged"
    if not style.features:
        return f"The text is {language}."
    features = ", ".join(_describe_feature(tag, value) for tag, value in style.features.items())
    return f"The text is {language}, with {features}."


def _describe_feature(tag: str, value: int) -> str:
    if value > 1:
        return f"{tag}={value}"
    return f"{tag} on" if value else f"{tag} off"


def _legend(proof: Proof) -> Markup:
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
        element("label", element("input", type="checkbox", id=key, checked=""), swatch(shape), text)
        for key, (shape, text) in keys.items()
    ]
    columns = proof.columns(proof.specimens[-1])
    marks = [glyph.is_changed for column in columns for glyph in column]
    if any(marks):
        count = f"In this text, changed: {sum(marks)} of {len(marks)}"
        entries.append(element("span", swatch(square("cell"), "changed"), count))
    return element("div", entries, class_="legend")


def _drawn(proof: Proof, specimens: Sequence[Specimen], location: str, key: str) -> Markup:
    drawings = (
        draw_columns(specimen, proof.columns(specimen, location), f"{key}-{number}-")
        for number, specimen in enumerate(specimens)
    )
    pictures = (drawing.svg(" ".join(proof.lines), _EM) for drawing in drawings)
    return cards(proof, ([element("div", picture, class_="scroll")] for picture in pictures))
