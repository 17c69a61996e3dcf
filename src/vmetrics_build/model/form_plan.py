"""Which glyph gets which vertical form, as plain data.

One consumer edits a compiled font, and another writes into a source. Glyphs go by their IDs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from .outline import Transformation
from .varying import Varying


class NewForm(NamedTuple):
    """A glyph to make: its original, transformed, in a cell of its own."""

    text: str  # the characters that it is for
    original: int
    transformation: Transformation
    width: Varying
    advance: Varying
    origin: Varying


@dataclass(frozen=True, eq=False)
class FormPlan:
    """The vertical forms of one face.

    Attributes:
        glyph_count: The face's number of glyphs, which is the ID of the first new form.
        new_forms: The glyphs to append. Faces that share their outlines have the same ones.
        forms: The rules that `vert` gains: each glyph, with its form.
        wrong: The rules that `vert` and `vrt2` lose.
        linked: The characters that get a form which the font has.
        made: The characters that get a new form.
        notices: Warnings for the user.
    """

    glyph_count: int
    new_forms: tuple[NewForm, ...] = ()
    forms: Mapping[int, int] = field(default_factory=dict)
    wrong: frozenset[tuple[int, int]] = frozenset()
    linked: str = ""
    made: str = ""
    notices: tuple[str, ...] = ()
    cured: frozenset[tuple[str, int]] = frozenset()

    @property
    def changes_rules(self) -> bool:
        """Whether GSUB must change."""
        return bool(self.forms or self.wrong)
