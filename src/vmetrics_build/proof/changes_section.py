"""What `diff` finds between two fonts, drawn before and after."""

from collections.abc import Iterator

from markupsafe import Markup

from ..reporting.diff_report import count_texts, named_texts
from .changes import AFTER, MOST_DRAWN, DrawnChange
from .contents import ROLES
from .drawing import draw_columns
from .markup import badge, element, in_font
from .specimen import Specimen

_COLUMNS = 8  # of texts, in the drawing of one change


def change_id(number: int) -> str:
    """Return the id of a change's block, to which the summary links."""
    return f"change-{number + 1}"


def level_of(change: DrawnChange) -> Markup:
    """Return the word "worse" or "changed", in its colour."""
    return badge("worse" if change.is_worse else "changed")


def texts_in_font(change: DrawnChange, at_most: int | None = None) -> list[str]:
    """Return the texts of a change, set in the new font unless only the old font has them."""
    count, listed = named_texts(change.texts, at_most)
    side = AFTER if AFTER in change.sides else min(change.sides)
    return [count, in_font(listed, side, change.style.language)]


def change_markup(change: DrawnChange, number: int) -> Markup:
    """Return the block of one change."""
    return element("div", _parts(change, number), class_="card change", id=change_id(number))


def _parts(change: DrawnChange, number: int) -> Iterator[Markup]:
    yield element("h3", level_of(change), change.words)
    if not change.texts:
        return
    notes = []
    if len(change.texts) > MOST_DRAWN:
        notes.append(f" {MOST_DRAWN} of {count_texts(change.texts)} are drawn.")
    if change.is_tiny:
        notes.append(" The move is less than a pixel at this size.")
    yield element("p", texts_in_font(change), element("span", notes, class_="note"))
    figures = (
        _figure(change, ROLES[side], specimen, f"c{number}-{side}-")
        for side, specimen in change.sides.items()
    )
    yield element("div", figures, class_="sides")


def _figure(change: DrawnChange, role: str, specimen: Specimen, prefix: str) -> Markup:
    # Each text is set alone, as it was compared, so that neighbours do not kern.
    texts = change.drawn_texts
    rows = -(-len(texts) // _COLUMNS)
    columns = [
        [
            glyph
            for text in texts[start : start + rows]
            for glyph in specimen.set(text, change.style)
        ]
        for start in range(0, len(texts), rows)
    ]
    picture = draw_columns(specimen, columns, prefix).svg(f"{role}: {' '.join(texts)}")
    return element("figure", element("figcaption", role), picture)
