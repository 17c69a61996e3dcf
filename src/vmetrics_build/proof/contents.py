"""Decide what a proof shows: its fonts, their text, and what changed between two of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..comparison.changes import Change, Comparison
from ..comparison.fonts import Release, compare_releases
from ..comparison.locations import DEFAULT
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError, naming
from ..forms.shape.scope import language_clues
from ..options import Options
from ..reporting.wording import character_label, plural
from ..rules.main_language import main_language
from .columns import COLUMN_LENGTH, break_into_columns
from .samples import default_text, spread
from .specimen import ProofGlyph, Specimen
from .style import ProofStyle

_LONGEST_TEXT = 2000
_MOST_AXES = 8
_FORMS_ADDED = 96  # to the default text of a picture
_MISSING_NAMED = 5


@dataclass(frozen=True)
class Proof:
    """The same columns of text in some fonts. If there are two, `comparison` is what changed."""

    specimens: list[Specimen]
    lines: list[str]  # the text of each column
    style: ProofStyle
    main_language: str  # of the last font, whether or not the text is tagged with it
    comparison: Comparison | None
    has_location: bool  # the user chose one

    @property
    def labels(self) -> list[str]:
        """For each font, as much of its path as tells it from the others."""
        paths = [specimen.path for specimen in self.specimens]
        for depth in range(1, max(len(path.parts) for path in paths)):
            labels = ["/".join(path.parts[-depth:]) for path in paths]
            if len(set(labels)) == len(set(paths)):
                return labels
        return [path.as_posix() for path in paths]

    @property
    def extremes(self) -> list[tuple[str, list[Specimen]]]:
        """The fonts at both ends of each axis of the last variable one, with each place's label."""
        variable = [
            specimen.font.variations for specimen in self.specimens if specimen.font.variations
        ]
        if self.has_location or not variable:
            return []
        return [
            (f"{axis.tag}={end:g}", [specimen.at({axis.tag: end}) for specimen in self.specimens])
            for axis in variable[-1].space.axes[:_MOST_AXES]
            for end in (axis.minimum, axis.maximum)
            if end != axis.default
        ]

    def columns(self, specimen: Specimen, location: str = DEFAULT) -> list[list[ProofGlyph]]:
        """Set the text in a font, and mark the glyphs that the comparison names."""
        changes = self.comparison.changes if self.comparison is not None else ()
        changed = {
            text for change in changes if self._shows(change, location) for text in change.texts
        }
        return [_marked(specimen.set(line, self.style), changed) for line in self.lines]

    def notices(self) -> Iterator[str]:
        """Yield the warnings for the user."""
        for specimen in self.specimens:
            glyphs = (placed for line in self.lines for placed, _ in specimen.set(line, self.style))
            lacking = (placed.text[0] for placed in glyphs if not placed.glyph)
            if missing := list(dict.fromkeys(lacking)):
                listed = ", ".join(map(character_label, missing[:_MISSING_NAMED]))
                count = plural(len(missing), "character")
                yield f"{specimen.path}: lacks {count} of the text: {listed}"
        known = {tag for specimen in self.specimens for tag in specimen.features}
        if unknown := [tag for tag, on in self.style.features.items() if on and tag not in known]:
            yield f"--features: no font has {', '.join(unknown)}"

    def _shows(self, change: Change, location: str) -> bool:
        """Say whether a change shows in this proof's style, at a location."""
        return (
            (change.feature is None or bool(self.style.features.get(change.feature)))
            and (not change.languages or self.style.language in change.languages)
            and (not change.locations or location in change.locations)
        )


def make_proof(
    fonts: Sequence[tuple[Path, CompiledFont]],
    text: str | None,
    style: ProofStyle,
    options: Options,
) -> Proof:
    """Open the fonts at the location, compare them if they are two, and choose the text."""
    if location := options.location:
        _require_location(fonts, location)
    specimens = [Specimen.of(path, font, options).at(location or {}) for path, font in fonts]
    comparison = None
    if len(fonts) == 2:
        old, new = (Release(str(path), [font]) for path, font in fonts)
        comparison = compare_releases(old, new, options)

    language = main_language(language_clues(fonts[-1][1]), options.language).tag
    if text is None:
        text = default_text(specimens[-1].characters, language)
    if len(text) > _LONGEST_TEXT:
        raise VMetricsError(f"--text has {len(text):,} characters; the limit is {_LONGEST_TEXT:,}")
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)  # bytes that were not UTF-8
    lines = break_into_columns(text)
    if not lines:
        raise VMetricsError(
            f"{fonts[-1][0]}: there are no characters to set; give some with --text"
        )
    return Proof(specimens, lines, style, language, comparison, bool(location))


def with_changed_characters(proof: Proof) -> Proof:
    """Add columns of what changed, which a paragraph would mostly miss."""
    forms: list[str] = []
    cells: list[str] = []
    for change in proof.comparison.changes if proof.comparison is not None else ():
        if change.feature is None or proof.style.features.get(change.feature):
            is_cell = change.kind in ("advance", "origin", "shift")
            (cells if is_cell else forms).extend(change.texts)
    added = list(dict.fromkeys(forms))[:_FORMS_ADDED], spread(cells, COLUMN_LENGTH)
    return replace(proof, lines=proof.lines + break_into_columns("\n".join(map("".join, added))))


def _require_location(
    fonts: Sequence[tuple[Path, CompiledFont]], location: Mapping[str, float]
) -> None:
    if not any(font.variations for _, font in fonts):
        raise VMetricsError(
            f"{fonts[0][0]}: --location needs a variable font, and this one is static"
        )
    for path, font in fonts:
        if font.variations:
            with naming(path):
                font.variations.space.locate(location)


def _marked(column: list[ProofGlyph], changed: set[str]) -> list[ProofGlyph]:
    """Mark each glyph that changed by itself, or together with a neighbour."""
    texts = ["", *(placed.text for placed, _ in column), ""]
    return [
        glyph._replace(is_changed=not changed.isdisjoint((own, above + own, own + below)))
        for glyph, above, own, below in zip(column, texts, texts[1:], texts[2:], strict=False)
    ]
