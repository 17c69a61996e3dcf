"""What `diff` finds between two fonts, drawn before and after."""

from collections.abc import Iterator, Sequence
from functools import cache

from markupsafe import Markup

from ..comparison.changes import Change, Comparison
from ..comparison.locations import DEFAULT
from ..options import parse_location
from ..reporting.diff_report import UNITS, count_texts, describe_change, has_lengths, name_texts
from .cards import ROLES
from .contents import Proof
from .drawing import draw_columns
from .markup import element
from .samples import spread
from .specimen import Specimen
from .style import ProofStyle

_COLUMNS, _ROWS = 8, 4  # of texts, in the drawing of one change
_EM = 40  # pixels


def changes_markup(proof: Proof, comparison: Comparison) -> Iterator[Markup]:
    """Yield a block for each change, the worse first."""
    if not comparison:
        yield element("p", "Nothing changes for a reader of vertical text.", class_="verdict")
        return
    worse = [change for change in comparison.changes if change.is_worse]
    others = [change for change in comparison.changes if not change.is_worse]
    verdict = "Vertical text is worse." if comparison.worse else "Nothing is worse."
    units = [element("span", UNITS, class_="note")] if has_lengths(comparison) else []
    yield element("p", element("b", verdict), " ", units, class_="verdict")

    blocks = _Blocks(proof)
    yield from map(blocks.of_change, worse)
    if lost := comparison.lost_characters:
        yield blocks.of_characters("Lost characters", lost, is_lost=True)
    yield from map(blocks.of_change, others)
    if added := comparison.added_characters:
        yield blocks.of_characters("Added characters", added, is_lost=False)


class _Blocks:
    """Draws the blocks of one page, and gives each drawing its own ids."""

    def __init__(self, proof: Proof) -> None:
        self._proof, self._drawn = proof, 0
        self._at = cache(self._specimens_at)

    def of_change(self, change: Change) -> Markup:
        """Draw a change in a language, with the feature and at a location, where it shows."""
        language = self._proof.style.language
        if change.languages and language not in change.languages:
            language = change.languages[0]
        style = ProofStyle(language, {change.feature: 1} if change.feature else {})
        specimens = self._at(change.locations[0] if change.locations else DEFAULT)
        figures = [
            self._figure(role, specimen, change.texts, style)
            for role, specimen in zip(ROLES, specimens, strict=True)
            if change.texts
        ]
        return _block(describe_change(change), change.is_worse, change.texts, figures)

    def of_characters(self, words: str, characters: str, *, is_lost: bool) -> Markup:
        """Draw characters in the one font that has them."""
        side = 0 if is_lost else 1
        style = ProofStyle(self._proof.style.language)
        figure = self._figure(ROLES[side], self._proof.specimens[side], characters, style)
        return _block(words, is_lost, characters, [figure])

    def _specimens_at(self, label: str) -> list[Specimen]:
        if label == DEFAULT:
            return self._proof.specimens
        return [specimen.at(parse_location(label)) for specimen in self._proof.specimens]

    def _figure(
        self, role: str, specimen: Specimen, texts: Sequence[str], style: ProofStyle
    ) -> Markup:
        # Each text is set alone, as it was compared, so that neighbours do not kern.
        shown = spread(texts, _COLUMNS * _ROWS)
        rows = -(-len(shown) // _COLUMNS)
        columns = [
            [glyph for text in shown[start : start + rows] for glyph in specimen.set(text, style)]
            for start in range(0, len(shown), rows)
        ]
        self._drawn += 1
        drawing = draw_columns(specimen, columns, f"c{self._drawn}-")
        picture = element("div", drawing.svg(f"{role}: {' '.join(shown)}", _EM), class_="scroll")
        return element("figure", element("figcaption", role), picture)


def _block(words: str, is_worse: bool, texts: Sequence[str], figures: list[Markup]) -> Markup:
    level = "worse" if is_worse else "changed"
    lines = [element("h3", element("span", level, class_=f"level {level}"), words)]
    if texts:
        drawn = _COLUMNS * _ROWS
        some = f" ({drawn} of {count_texts(texts)} are drawn)" if len(texts) > drawn else ""
        lines.append(element("p", name_texts(texts), element("span", some, class_="note")))
    return element("div", lines, element("div", figures, class_="sides"), class_="card change")
