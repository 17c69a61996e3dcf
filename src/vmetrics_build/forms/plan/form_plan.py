"""Which glyph gets which vertical form, as plain data.

One consumer edits a compiled font, and another writes into a source. Glyphs go by their IDs.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar

from ...model.outline import Transformation
from ...model.varying import Varying

Forms: TypeAlias = Mapping[int, int]  # each glyph's form
Ligatures: TypeAlias = Mapping[tuple[int, ...], int]  # the one glyph for each run of glyphs
_Input = TypeVar("_Input")


class Derivation(NamedTuple):
    """The glyph that a form is a copy of, and how that glyph was turned or moved."""

    original: int
    transformation: Transformation


class FormAtMaster(NamedTuple):
    """A form at one master: the six numbers of its transformation, its width and its cell."""

    xx: float
    xy: float
    yx: float
    yy: float
    right: float
    up: float
    width: float
    advance: float
    origin: float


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

    Rules are given by language. The main language always has an entry, and untagged text gets
    that. Another language has one only if its rules differ, and then that entry is complete.

    Attributes:
        glyph_count: The face's number of glyphs, which is the ID of the first new form.
        language: The main language.
        changes_rules: Whether GSUB must change. It may only lack a script.
        drops_aat: Whether `mort` and `morx` go, because GSUB has all that they held.
        new_forms: The glyphs to append. Faces that share their outlines have the same ones.
        forms: The rules that `vert` gains. They apply after all others. A glyph that is its own
            form stays upright in Firefox.
        vrt2_forms: The rules that `vrt2` gains. They replace those that it has for these glyphs.
        forms_before_features: Rules of `vert` that apply before all others. A feature would
            otherwise turn their glyph into one that can have no form, such as the ASCII bracket.
        alternate_forms: For each feature, what it makes of the `forms_before_features`.
        wrong: The rules that `vert` and `vrt2` lose.
        joined_dashes: Ligatures that `vert` gains. They apply after the `forms`.
        new_cells: The advance and origin of each old form that is moved by its cell.
        moved_links: The linked forms that are moved copies, each with its derivation.
        texts: The characters of each glyph that gets a form.
        linked: The characters that get a form which the font has.
        made: The characters that get a new form.
        moved: The characters whose form the designer drew, and that we move into its place.
        notices: Warnings for the user.
    """

    glyph_count: int
    language: str
    changes_rules: bool = False
    drops_aat: bool = False
    new_forms: tuple[NewForm, ...] = ()
    forms: Mapping[str, Forms] = field(default_factory=dict)
    vrt2_forms: Mapping[str, Forms] = field(default_factory=dict)
    forms_before_features: Mapping[str, Forms] = field(default_factory=dict)
    alternate_forms: Mapping[str, Forms] = field(default_factory=dict)
    wrong: frozenset[tuple[int, int]] = frozenset()
    joined_dashes: Mapping[str, Ligatures] = field(default_factory=dict)
    new_cells: Mapping[int, tuple[Varying, Varying]] = field(default_factory=dict)
    moved_links: Mapping[int, Derivation] = field(default_factory=dict)
    texts: Mapping[int, str] = field(default_factory=dict)
    linked: str = ""
    made: str = ""
    moved: str = ""
    notices: tuple[str, ...] = ()

    def forms_for(self, language: str | None) -> Forms:
        """Return the rules of `vert` for text in a language."""
        return self._for(self.forms, language)

    def vrt2_forms_for(self, language: str | None) -> Forms:
        """Return the rules of `vrt2` for text in a language."""
        return self._for(self.vrt2_forms, language)

    def forms_before_features_for(self, language: str | None) -> Forms:
        """Return the rules of `vert` that apply first, for text in a language."""
        return self._for(self.forms_before_features, language)

    def joined_dashes_for(self, language: str | None) -> Ligatures:
        """Return the ligatures of `vert` for text in a language."""
        return self._for(self.joined_dashes, language)

    @property
    def languages(self) -> list[str]:
        """The languages whose rules differ from the main language's."""
        named = {
            **self.forms,
            **self.vrt2_forms,
            **self.forms_before_features,
            **self.joined_dashes,
        }
        return [language for language in named if language != self.language]

    @property
    def pairs(self) -> set[tuple[int, int]]:
        """Each glyph with each form that it gains, in any language."""
        return {pair for forms in self.forms.values() for pair in forms.items()}

    @property
    def own_new_forms(self) -> dict[int, NewForm]:
        """The new forms by glyph ID, without those that only another face of the file uses."""
        used = {form for _, form in self.pairs}
        used.update(form for joined in self.joined_dashes.values() for form in joined.values())
        new = enumerate(self.new_forms, self.glyph_count)
        return {glyph: form for glyph, form in new if glyph in used}

    @property
    def derivations(self) -> dict[int, Derivation]:
        """The face's forms that are turned or moved copies, whether they are made or linked."""
        made = self.own_new_forms.items()
        copies = {glyph: Derivation(form.original, form.transformation) for glyph, form in made}
        return copies | dict(self.moved_links)

    def _for(
        self, rules: Mapping[str, Mapping[_Input, int]], language: str | None
    ) -> Mapping[_Input, int]:
        return rules.get(language or self.language, rules.get(self.language, {}))
