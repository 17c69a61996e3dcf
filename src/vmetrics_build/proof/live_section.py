"""The text as the reader's browser sets it, with the controls that live.js obeys."""

import base64
import json
from collections.abc import Collection, Iterator

from markupsafe import Markup

from ..comparison.coverage import FORM_FEATURES, SPACING_FEATURES
from ..model.languages import LANGUAGE_NAMES
from ..reporting.wording import plural
from ..shaping.text_style import UNTAGGED
from .cards import cards
from .contents import Proof
from .drawing import PIXELS_PER_EM
from .drawn_section import bands_class
from .embedding import MOST_BYTES, Embedded, embed
from .markup import element
from .specimen import Specimen

_VERTICAL = ("vert", *FORM_FEATURES, *SPACING_FEATURES)
# A browser turns these on by itself, or they do nothing in a column.
_NOT_OFFERED = (
    *("aalt", "ccmp", "locl", "rvrn", "rlig", "mark", "mkmk", "abvm", "blwm", "ljmo", "vjmo"),
    *("tjmo", "isol", "init", "medi", "fina", "kern", "palt", "halt", "chws", "liga", "calt"),
    "clig",
)
_SIZES = {"min": 10, "max": 160}  # pixels


def live_markup(proof: Proof) -> Iterator[Markup]:
    """Yield the controls, and a card for each font."""
    text, shown = "\n".join(proof.lines), proof.shown_characters
    last_font = f"font{len(proof.specimens) - 1}"
    # Mongolian is drawn for a line, and an application turns the whole line.
    is_mixed = proof.specimens[-1].runs_left_to_right
    yield element(
        "div",
        element(
            "label",
            "Type your own text",
            element("textarea", text, id="text", class_=last_font, rows=4, spellcheck="false"),
        ),
        element(
            "div",
            _slider("Size", PIXELS_PER_EM, id="size", **_SIZES),
            _language(proof.style.language),
            _axes(proof),
            class_="row",
        ),
        _features(proof),
        element(
            "div",
            _checkbox("Turn Latin and Mongolian text sideways", is_mixed, id="mixed"),
            _checkbox("Let the browser trim punctuation", False, id="trim"),
            class_="row",
        ),
        id="controls",
        class_="card",
    )
    yield element("p", id="settings", class_="note")
    panes = (
        _pane(specimen, embed(specimen, shown, proof.main_language), text, f"font{number}")
        for number, specimen in enumerate(proof.specimens)
    )
    yield element("div", cards(proof, panes), id="panes")


def _checkbox(label: str, is_checked: bool, **attributes: object) -> Markup:
    box = element("input", type="checkbox", checked="" if is_checked else None, **attributes)
    return element("label", box, label)


def _slider(label: str, value: float, **attributes: object) -> Markup:
    slider = element("input", type="range", value=value, **attributes)
    return element("label", label, slider, element("span", f"{value:g}", aria_hidden="true"))


def _language(chosen: str) -> Markup:
    options = (
        element("option", name, value=tag, selected="" if tag == chosen else None)
        for tag, name in {UNTAGGED: "Untagged", **LANGUAGE_NAMES}.items()
    )
    return element("label", "Language", element("select", options, id="language"))


def _axes(proof: Proof) -> Iterator[Markup]:
    """One slider for each axis, which moves all the fonts that have it."""
    spaces = [
        (specimen, specimen.font.variations.space)
        for specimen in proof.specimens
        if specimen.font.variations
    ]
    axes = [(specimen, axis) for specimen, space in spaces for axis in space.axes]
    for tag in filter(_is_plain, dict.fromkeys(axis.tag for _, axis in axes)):
        alike = [(specimen, axis) for specimen, axis in axes if axis.tag == tag]
        low = min(axis.minimum for _, axis in alike)
        high = max(axis.maximum for _, axis in alike)
        specimen, axis = alike[-1]
        value = specimen.axis_values.get(tag, axis.default)
        is_whole = high - low >= 20 and all(
            float(number).is_integer() for number in (low, high, value)
        )
        step = 1 if is_whole else "any"
        yield _slider(tag, value, min=low, max=high, step=step, data_axis=tag)


def _features(proof: Proof) -> Markup:
    chosen = proof.style.features
    known = {tag for specimen in proof.specimens for tag in specimen.features if _is_plain(tag)}
    offered = known.difference(_NOT_OFFERED).union(chosen)
    tags = [tag for tag in _VERTICAL if tag in offered] + sorted(offered.difference(_VERTICAL))
    boxes = [
        _checkbox(
            tag, bool(chosen.get(tag, tag == "vert")), data_feature=tag, value=chosen.get(tag) or 1
        )
        for tag in tags
    ]
    none = [] if boxes else [element("span", "None", class_="note")]
    return element("fieldset", element("legend", "Features"), boxes, none, class_="row")


def _is_plain(tag: str) -> bool:
    """Say whether a font's tag is safe to put into CSS."""
    return tag.isascii() and tag.isalnum() and len(tag) == 4


def _pane(specimen: Specimen, embedded: Embedded | None, text: str, key: str) -> Iterator[Markup]:
    if not embedded:
        yield element("p", "The font is too damaged to make a subset of.", class_="refused")
        return
    source = f"url(data:font/sfnt;base64,{base64.b64encode(embedded.data).decode()})"
    font_face = f"@font-face {{ font-family: {key}; src: {source}; }}"
    yield element("style", Markup(f"{font_face} .{key} {{ font-family: {key}, sans-serif; }}"))
    yield element("p", _what_is_embedded(specimen, embedded), class_="note")
    if tags := ", ".join(embedded.empty_tables):
        warning = f"Browsers refuse a web font with an empty table. This page leaves out {tags}."
        yield element("p", warning, class_="note")
    yield element("p", id=f"{key}-missing", class_="missing", role="status")
    yield element(
        "div",
        element("div", text, class_="live"),
        id=key,
        class_=f"pane {bands_class(specimen)} {key}",
        data_location=json.dumps(_location(specimen)),
        data_embedded=_ranges(embedded.characters),
        data_left_out=_ranges(specimen.characters - embedded.characters),
        data_has_vrt2="" if "vrt2" in specimen.features else None,
    )
    refused = "This browser refused the font."
    yield element("p", refused, id=f"{key}-refused", class_="refused", hidden="")


def _what_is_embedded(specimen: Specimen, embedded: Embedded) -> str:
    every = plural(len(specimen.characters), "character")
    if embedded.characters == specimen.characters:
        return f"This page has the font with all its {every}."
    if specimen.boxed:
        reason = "most letters of a large source are not compiled"
    else:
        reason = f"the font is larger than {MOST_BYTES / 1e6:g} MB"
    return f"This page has {len(embedded.characters):,} of the font's {every}, because {reason}."


def _location(specimen: Specimen) -> dict[str, float]:
    axes = specimen.font.variations.space.axes if specimen.font.variations else []
    return {
        axis.tag: specimen.axis_values.get(axis.tag, axis.default)
        for axis in axes
        if _is_plain(axis.tag)
    }


def _ranges(characters: Collection[str]) -> str:
    """Return the first and last code point of each run of characters, as JSON."""
    runs: list[list[int]] = []
    for code in sorted(map(ord, characters)):
        if runs and runs[-1][1] == code - 1:
            runs[-1][1] = code
        else:
            runs.append([code, code])
    return json.dumps(runs, separators=(",", ":"))
