"""Decide what a proof shows: its fonts, their text, and what changed between two of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..comparison.changes import Change, Comparison
from ..comparison.fonts import Release, compare_releases, pair_faces
from ..comparison.locations import DEFAULT
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError, naming
from ..forms.shape.scope import language_clues
from ..options import Options
from ..reporting.diff_report import named_texts
from ..reporting.wording import character_label, plural
from ..rules.main_language import main_language
from .changes import MOVES, DrawnChange, drawn_changes
from .columns import COLUMN_LENGTH, break_into_columns
from .findings_section import characters_drawn_for
from .samples import default_text, spread
from .specimen import ProofGlyph, Specimen
from .style import ProofStyle

_LONGEST_TEXT = 2000
_MOST_AXES = 8
_FORMS_ADDED = 96  # to the default text of a picture
_MISSING_NAMED = 5
_FEW_LETTERS = 500  # of a source; so many are all compiled

ROLES = ("Before", "After")


class ProofFile(NamedTuple):
    """A font file or a source.

    Attributes:
        path: Where it is.
        faces: The faces that were read of it, by their numbers.
        boxed: The characters of a source that were built as boxes.
        stale: For each face of a source, its stale forms with their characters.
    """

    path: Path
    faces: Mapping[int, CompiledFont]
    boxed: frozenset[str] = frozenset()
    stale: Mapping[int, Mapping[int, str]] = {}

    def specimen(self, face: int, options: Options) -> Specimen:
        """Return one face, at the location of the options."""
        whole = Specimen(self.path, self.faces[face], options, self.boxed, self.stale.get(face, {}))
        return whole.at(options.location or {})


@dataclass(frozen=True)
class Proof:
    """The same columns of text in some fonts. If there are two, `comparison` is what changed."""

    faces: dict[int, list[Specimen]]  # each file's font for each face; the shown face is the first
    lines: list[str]  # the text of each column
    style: ProofStyle
    main_language: str  # of the last font, whether or not the text is tagged with it
    comparison: Comparison | None
    has_location: bool  # the user chose one

    @property
    def face(self) -> int:
        """The number of the face in which the text is set."""
        return next(iter(self.faces))

    @property
    def specimens(self) -> list[Specimen]:
        """That face of each file."""
        return self.faces[self.face]

    @cached_property
    def changes(self) -> list[DrawnChange]:
        """What changes in any face, in the order of the page."""
        if self.comparison is None:
            return []
        return drawn_changes(self.comparison, self.faces, self.style.language)

    @property
    def roles(self) -> Sequence[str]:
        """What the page calls each font."""
        return self.labels if self.comparison is None else ROLES

    @property
    def shown_characters(self) -> str:
        """All characters that the page draws, or lists in one of its fonts."""
        texts = [*self.lines]
        for change in self.changes:
            texts += [*change.drawn_texts, named_texts(change.texts)[1]]
        for specimen in self.specimens:
            texts += map(characters_drawn_for, specimen.findings)
        return "".join(texts)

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
        shown = [change for change in changes if self._shows(change, location)]
        changed = {text for change in shown for text in change.texts}
        worse = {text for change in shown if change.is_worse for text in change.texts}
        return [_marked(specimen.set(line, self.style), changed, worse) for line in self.lines]

    def letters_to_compile(self) -> str:
        """Return the letters that a source has as boxes, although the proof should have them."""
        boxed = frozenset[str]().union(*(specimen.boxed for specimen in self.specimens))
        if len(boxed) > _FEW_LETTERS:
            boxed = boxed.intersection(self.shown_characters)
        return "".join(sorted(boxed))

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
            and (not change.faces or self.face in change.faces)
        )


def make_proof(
    files: Sequence[ProofFile], face: int, text: str | None, style: ProofStyle, options: Options
) -> Proof:
    """Compare the files if they are two, and choose the text for one face."""
    if options.location:
        _require_location(files, face, options.location)
    faces, comparison = {face: [file.specimen(face, options) for file in files]}, None
    if len(files) == 2:
        old, new = (Release(str(file.path), list(file.faces.values())) for file in files)
        comparison = compare_releases(old, new, options)
        for before, after in pair_faces(old.faces, new.faces).items():
            faces[after] = [files[0].specimen(before, options), files[1].specimen(after, options)]

    last = faces[face][-1]
    language = main_language(language_clues(last.whole_font), options.language).tag
    if text is None:
        text = default_text(last.characters, language)
    if len(text) > _LONGEST_TEXT:
        raise VMetricsError(f"--text has {len(text):,} characters; the limit is {_LONGEST_TEXT:,}")
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)  # bytes that were not UTF-8
    lines = break_into_columns(text)
    if not lines:
        raise VMetricsError(f"{last.path}: there are no characters to set; give some with --text")
    return Proof(faces, lines, style, language, comparison, bool(options.location))


def with_changed_characters(proof: Proof) -> Proof:
    """Add columns of what changed, which a paragraph would mostly miss."""
    forms: list[str] = []
    cells: list[str] = []
    for change in proof.comparison.changes if proof.comparison is not None else ():
        if change.feature is None or proof.style.features.get(change.feature):
            (cells if change.kind in MOVES else forms).extend(change.texts)
    added = list(dict.fromkeys(forms))[:_FORMS_ADDED], spread(cells, COLUMN_LENGTH)
    return replace(proof, lines=proof.lines + break_into_columns("\n".join(map("".join, added))))


def _require_location(files: Sequence[ProofFile], face: int, location: Mapping[str, float]) -> None:
    if not any(file.faces[face].variations for file in files):
        raise VMetricsError(
            f"{files[0].path}: --location needs a variable font, and this one is static"
        )
    for file in files:
        if variations := file.faces[face].variations:
            with naming(file.path):
                variations.space.locate(location)


def _marked(column: list[ProofGlyph], changed: set[str], worse: set[str]) -> list[ProofGlyph]:
    """Mark each glyph that changed by itself, or together with a neighbour."""
    texts, marked = ["", *(placed.text for placed, _ in column), ""], []
    for glyph, above, own, below in zip(column, texts, texts[1:], texts[2:], strict=False):
        runs = own, above + own, own + below
        if not worse.isdisjoint(runs):
            marked.append(glyph._replace(change="worse"))
        elif not changed.isdisjoint(runs):
            marked.append(glyph._replace(change="changed"))
        else:
            marked.append(glyph)
    return marked
