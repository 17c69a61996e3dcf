"""Shape all that a face may get wrong in a column. Nothing is judged here."""

from dataclasses import dataclass, replace

import numpy as np

from ...compiled.layout import read_forms
from ...model.arrays import Ints
from ...shaping.batch import Batch
from ...shaping.shaper import Shaper
from ...shaping.text_style import DEFAULT_SYSTEM, TextStyle
from ...tables.glyph_sets import GLYPH_IDS
from ..rules.characters import is_visible, visible_characters
from .alternates import Alternate, AlternateFinder
from .scope import FIRST_CJK, may_need_forms
from .text_shaper import TextShaper
from .texts import Occurrences, ShapedText


@dataclass(frozen=True, eq=False)
class ShapedFace:
    """The glyphs that a face's characters get in a column.

    Attributes:
        punctuation: The characters of the rules. It is empty unless the face is for CJK text.
        plain: The punctuation, and the other characters that may get a wrong glyph or lose a right
            one. No optional feature is on.
        alternates: What optional features make of the punctuation.
        vert_rules: A row for each glyph that `vert` replaces, with its form, which may not exist.
        vrt2_rules: Each glyph that `vrt2` replaces, with its form.
        aat_forms: The forms of characters, if HarfBuzz shapes the face with `mort` or `morx`.
        skipped: The characters that the user wants left alone.
        refused_glyphs: The glyphs of those, and the glyphs that `vert` replaces with themselves.
    """

    punctuation: Occurrences
    plain: Occurrences
    alternates: list[Alternate]
    vert_rules: Ints
    vrt2_rules: list[tuple[int, int]]
    aat_forms: dict[str, int]
    skipped: str
    refused_glyphs: frozenset[int]

    def is_refused(self, shaped: ShapedText) -> bool:
        """Say whether the user or the designer wants a text left as it is."""
        return shaped.character in self.skipped or shaped.horizontal in self.refused_glyphs


def shape_face(text_shaper: TextShaper) -> ShapedFace:
    """Shape a face's punctuation, its alternates, and the characters whose forms are doubtful."""
    shaper, scope = text_shaper.shaper, text_shaper.scope
    tables, glyphs = shaper.font.tables, shaper.font.face.glyphs
    rules = read_forms(tables, "vert", GLYPH_IDS)
    rules = rules[rules[:, 0] < len(glyphs)]
    inputs, forms = rules.T
    punctuation = _shape_punctuation(text_shaper)
    face = ShapedFace(
        punctuation=punctuation,
        plain=punctuation,
        alternates=[],
        vert_rules=rules,
        vrt2_rules=list(map(tuple, read_forms(tables, "vrt2", len(glyphs)).tolist())),
        aat_forms=_aat_forms(shaper),
        skipped=scope.skipped,
        refused_glyphs=frozenset(
            [*inputs[inputs == forms].tolist(), *map(shaper.nominal_glyph, scope.skipped)]
        ),
    )
    if not punctuation:
        return face
    # A form is doubtful if it is missing, empty or a letter.
    is_sound = np.zeros(GLYPH_IDS, bool)
    is_sound[: len(glyphs)] = glyphs.bounds.inked & ~glyphs.letters
    face = with_characters_of(face, text_shaper, inputs[~is_sound[forms]])
    return replace(face, alternates=_shape_alternates(face, text_shaper))


def with_characters_of(face: ShapedFace, text_shaper: TextShaper, glyphs: Ints) -> ShapedFace:
    """Return the face whose `plain` also has the characters of some glyphs, and of AAT's forms."""
    of_glyphs = visible_characters(text_shaper.shaper.font.face.glyphs, glyphs)
    characters = dict.fromkeys([*face.aat_forms, *of_glyphs])
    others = text_shaper.grouped(text_shaper.plain(characters))
    return replace(face, plain=face.punctuation | others)


def _shape_punctuation(text_shaper: TextShaper) -> Occurrences:
    face = text_shaper.shaper.font.face
    if not may_need_forms(face, refinements=text_shaper.scope.refinements):
        return {}
    found = text_shaper.grouped(text_shaper.plain(text_shaper.punctuation))
    # A Latin font has dashes and quotation marks too.
    has_cjk_punctuation = any(ord(shaped.character) >= FIRST_CJK for shaped in found)
    return found if has_cjk_punctuation or face.glyphs.letters.any() else {}


def _shape_alternates(face: ShapedFace, text_shaper: TextShaper) -> list[Alternate]:
    refused = {shaped.character for shaped in face.punctuation if face.is_refused(shaped)}
    texts = [text for text in text_shaper.punctuation if text[0] not in refused]
    plain = [occurrence for found in face.punctuation.values() for occurrence in found]
    return AlternateFinder(text_shaper).find(texts, plain)


def _aat_forms(shaper: Shaper) -> dict[str, int]:
    """Shape every character, since we do not read the rules of `mort` and `morx`."""
    if not shaper.uses_aat:
        return {}
    codes, nominal_glyphs = shaper.font.cmap
    characters = list(map(chr, codes.tolist()))
    columns = shaper.in_columns(Batch(characters), TextStyle(DEFAULT_SYSTEM)).runs()
    return {
        character: column[0]
        for character, nominal, column in zip(
            characters, nominal_glyphs.tolist(), columns, strict=True
        )
        if column[0] != nominal and is_visible(character)
    }
