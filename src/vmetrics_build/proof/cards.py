"""A row of the page: one card for each font."""

from collections.abc import Iterable

from markupsafe import Markup

from .contents import ROLES, Proof
from .markup import element


def cards(proof: Proof, contents: Iterable[Iterable[Markup]]) -> Markup:
    """Return a card for each font's content, under a heading if there are several fonts."""
    headings: list[list[Markup]] = [[]]
    if proof.comparison is not None:
        pairs = zip(ROLES, proof.labels, strict=True)
        headings = [[element("h3", role, element("span", label))] for role, label in pairs]
    elif len(proof.specimens) > 1:
        headings = [[element("h3", label)] for label in proof.labels]
    row = (element("div", *card, class_="card") for card in zip(headings, contents, strict=True))
    return element("div", row, class_="cards")
