"""The proof as one self-contained HTML page."""

import base64
import hashlib
from collections.abc import Iterator

from markupsafe import Markup

from ..reporting.diff_report import UNITS, has_lengths
from ..reporting.wording import describe_em_box
from .cards import cards
from .changes_section import change_markup
from .contents import Proof
from .drawn_section import drawn_markup, key_markup
from .findings_section import findings_markup
from .live_section import live_markup
from .markup import asset, element
from .specimen import Specimen
from .summary_section import summary_markup

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:"


def proof_page(proof: Proof) -> str:
    """Return the page."""
    names = dict.fromkeys(specimen.name for specimen in proof.specimens)
    title = (", " if proof.comparison is None else " → ").join(names)
    script = asset("live.js") + asset("glyph_values.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"{_POLICY}; script-src 'sha256-{digest}'"
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("meta", name="color-scheme", content="light dark"),
        element("title", f"{title}: vertical proof"),
        element("style", asset("page.css"), asset("drawing.css")),
    )
    body = element("body", _sections(title, proof), element("script", script))
    return f"<!DOCTYPE html>\n{element('html', head, body, lang='en')}\n"


def _sections(title: str, proof: Proof) -> Iterator[Markup]:
    yield element("p", "Vertical proof", class_="kicker")
    yield element("h1", title)
    yield summary_markup(proof)
    yield key_markup(proof)
    if comparison := proof.comparison:
        units = [element("p", UNITS, class_="note")] if has_lengths(comparison) else []
        blocks = (change_markup(change, number) for number, change in enumerate(proof.changes))
        yield element("section", element("h2", "What changed"), units, blocks)
    yield from drawn_markup(proof)
    yield element("section", element("h2", "Laid out by this browser"), live_markup(proof))
    findings = (findings_markup(font, number) for number, font in enumerate(proof.specimens))
    yield element("section", element("h2", "Findings"), cards(proof, findings), id="findings")
    yield element("section", element("h2", "Fonts"), cards(proof, map(_facts, proof.specimens)))
    yield element("p", id="values", role="status")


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
