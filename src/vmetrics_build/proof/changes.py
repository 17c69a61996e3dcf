"""Choose how each change of a comparison is drawn, and the order in which a reader meets them."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ..comparison.changes import Change, Comparison
from ..comparison.locations import DEFAULT
from ..options import parse_location
from ..reporting.diff_report import describe_change
from .drawing import PIXELS_PER_EM
from .samples import spread
from .specimen import Specimen
from .style import ProofStyle

MOVES = ("advance", "origin", "shift")  # the kinds of change that keep the glyph
MOST_DRAWN = 32  # texts of one change
BEFORE, AFTER = 0, 1


class DrawnChange(NamedTuple):
    """A change, with the fonts and the style in which it shows.

    Attributes:
        words: What has changed, without the characters.
        is_worse: Whether `diff` calls it worse.
        texts: All texts in which it shows.
        sides: The fonts that draw it, under `BEFORE` and `AFTER`.
        style: The language and the feature.
        is_tiny: Whether it is a move of less than a pixel in the drawings.
    """

    words: str
    is_worse: bool
    texts: Sequence[str]
    sides: dict[int, Specimen]
    style: ProofStyle
    is_tiny: bool = False

    @property
    def drawn_texts(self) -> list[str]:
        """As many of the texts as one drawing holds."""
        return spread(self.texts, MOST_DRAWN)


def drawn_changes(
    comparison: Comparison, faces: dict[int, list[Specimen]], language: str
) -> list[DrawnChange]:
    """Return the changes: the worse first, forms before moves, and tiny moves at the very end.

    `faces` has the old and the new font for each face of the new file, the page's own face first.
    """

    @cache
    def specimens_at(face: int, location: str) -> list[Specimen]:
        values = {} if location == DEFAULT else parse_location(location)
        return [specimen.at(values) if values else specimen for specimen in faces[face]]

    changes = []
    for change in sorted(comparison.changes, key=lambda change: change.kind in MOVES):
        face = next(face for face in faces if face in change.faces or not change.faces)
        specimens = specimens_at(face, change.locations[0] if change.locations else DEFAULT)
        changes.append(_drawn(change, specimens, language))
    changes += _of_characters(
        "Lost characters", comparison.lost_characters, BEFORE, faces, language
    )
    changes += _of_characters(
        "Added characters", comparison.added_characters, AFTER, faces, language
    )
    return sorted(changes, key=lambda change: (change.is_tiny, not change.is_worse))


def _drawn(change: Change, specimens: Sequence[Specimen], language: str) -> DrawnChange:
    if change.languages and language not in change.languages:
        language = change.languages[0]
    style = ProofStyle(language, {change.feature: 1} if change.feature else {})
    sides = dict(enumerate(specimens)) if change.texts else {}
    drawn = DrawnChange(describe_change(change), change.is_worse, change.texts, sides, style)
    if change.kind in MOVES and sides:
        pixels = max(_pixels_moved(text, specimens, style) for text in drawn.drawn_texts)
        return drawn._replace(is_tiny=pixels < 1)
    return drawn


def _of_characters(
    words: str, characters: str, side: int, faces: dict[int, list[Specimen]], language: str
) -> Iterator[DrawnChange]:
    """Draw characters that only one side has, in the face that has most of them."""
    if characters:
        specimens = (pair[side] for pair in faces.values())
        best = max(specimens, key=lambda font: len(font.characters.intersection(characters)))
        yield DrawnChange(words, side == BEFORE, characters, {side: best}, ProofStyle(language))


def _pixels_moved(text: str, specimens: Sequence[Specimen], style: ProofStyle) -> float:
    """Return by how much the ink of a text, or the end of its cell, differs between two fonts."""
    before, after = (_landmarks(text, specimen, style) for specimen in specimens)
    if len(before) != len(after):
        return PIXELS_PER_EM
    return max(abs(new - old) for old, new in zip(before, after, strict=True))


def _landmarks(text: str, specimen: Specimen, style: ProofStyle) -> list[float]:
    ink, lengths = specimen.ink, []
    for placed, _ in specimen.set(text, style):
        across = placed.left + ink.x_centre.item(placed.glyph)
        lengths += [placed.advance, across, placed.drop - ink.y_centre.item(placed.glyph)]
    return [length * PIXELS_PER_EM / specimen.em for length in lengths]
