"""Judge one glyph as the vertical form of one text: which way it points, and where it lands.

`FormJudge.fault_of` is the one answer that `check`, `diff`, the plans and their guard all get.
"""

from functools import cached_property
from typing import NamedTuple

from ...model.languages import TRADITIONAL
from ...model.metrics import Provenance
from ..rules.characters import is_only_cjk
from ..rules.placement import leaves_cell, leaves_column
from ..rules.punctuation_ink import Seen
from ..rules.vertical_orientation import (
    DEPEND_ON_LANGUAGE,
    PRESENTATION_FORMS,
    Making,
    Need,
    Rule,
    rules_for,
)
from ..shape.face import ShapedFace
from ..shape.text_shaper import TextShaper
from ..shape.texts import ShapedText
from .gpos_moves import UNMOVED, GposMove, GposMoves
from .ink import FaceInk
from .models import ModelFinder
from .substitutes import FaultKind, SubstituteJudge

_WESTERN = "\ufe00"  # the variation selector of the quotation marks that are not full-width


class Misplacement(NamedTuple):
    """What a mark leaves, at any master."""

    leaves_cell: bool
    leaves_column: bool
    is_at_default: bool  # or else only at other masters


class FormJudge:
    """Judges the forms of one face. An answer depends only on the arguments.

    The rules leave a narrow dash alone, because it is for Latin text. But a narrow alternate of a
    full-width dash must turn with that dash. `as_full_width` says that a glyph is such a one.
    """

    def __init__(self, text_shaper: TextShaper, ink: FaceInk, shaped: ShapedFace) -> None:
        self._shaper, self._scope = text_shaper.shaper, text_shaper.scope
        self._systems, self._ink, self._shaped = text_shaper.systems, ink, shaped
        self.substitutes = SubstituteJudge(self._shaper, ink, shaped)
        self._faults: dict[object, FaultKind | None] = {}
        self._models = ModelFinder(shaped, ink, self.substitutes)
        self.gpos_moves = GposMoves(self._shaper)

    def fault_of(
        self, shaped: ShapedText, as_full_width: bool, move: GposMove = UNMOVED
    ) -> FaultKind | None:
        """Say what is wrong with the glyph that a column shows for a text."""
        # Most characters are judged alike in all languages, and so only once.
        language = shaped.language if shaped.character in DEPEND_ON_LANGUAGE else ""
        key = shaped.text, shaped.horizontal, shaped.vertical, language, as_full_width, move
        if key not in self._faults:
            self._faults[key] = self._judge(shaped, as_full_width, move)
        return self._faults[key]

    def broken_rule(
        self, shaped: ShapedText, as_full_width: bool, move: GposMove = UNMOVED
    ) -> Rule | None:
        """Return the first rule that the ink breaks."""
        for rule in rules_for(shaped.character, shaped.language):
            is_judged = self._is_in_scope(shaped, self.need(shaped, as_full_width, rule))
            if is_judged and not rule.is_right(self._seen(shaped, as_full_width, rule, move)):
                return rule
        return None

    def misplacement(self, shaped: ShapedText, move: GposMove = UNMOVED) -> Misplacement | None:
        """Say where a mark leaves its cell or its column, or return None if it never does."""
        character, cell, column = shaped.character, [], []
        for ink, letters in self._ink.at_masters(shaped.vertical):
            moved = move.of(ink)
            cell.append(leaves_cell(character, moved, letters))
            column.append(leaves_column(character, moved, letters))
        if not any(cell) and not any(column):
            return None
        return Misplacement(any(cell), any(column), is_at_default=cell[0] or column[0])

    def stays_in_place(self, shaped: ShapedText, misplacement: Misplacement) -> bool:
        """Say whether a source has a misplaced form, or the form only leaves a chosen cell."""
        if shaped.has_form and shaped.vertical in self._scope.in_source:
            return True
        return not misplacement.leaves_column and self.has_chosen_cell(shaped.vertical)

    def has_chosen_cell(self, glyph: int) -> bool:
        """Say whether the overrides, or a source's feature code, set a glyph's cell."""
        metrics = self._ink.metrics
        provenance = min(metrics.advance_from.item(glyph), metrics.origin_from.item(glyph))
        return bool(provenance <= Provenance.FEATURES)

    def need(self, shaped: ShapedText, as_full_width: bool, rule: Rule) -> Need:
        """Return how much a text needs the form that a rule asks for."""
        is_needed_in_some_language = rule.need != Need.REFINEMENT or rule.needed_in
        if shaped.is_ligature and is_needed_in_some_language:  # it would cross several columns
            return Need.EVERYDAY
        if as_full_width and rule.making == Making.BORROW:
            return Need.REFINEMENT  # even Noto CJK leaves the Latin quotation marks of `pwid` alone
        is_latin_dash = rule.is_line and not is_only_cjk(shaped.character)
        if as_full_width and is_needed_in_some_language and is_latin_dash:
            return Need.RARE
        return rule.need_in(self._scope.main.tag)

    def need_of_place(self, shaped: ShapedText, as_full_width: bool) -> Need:
        """Return how much a text needs to be in place. A form always does, whoever drew it."""
        if shaped.has_form:
            return Need.EVERYDAY
        rules = rules_for(shaped.character, shaped.language)
        return min(self.need(shaped, as_full_width, rule) for rule in rules)

    def _judge(self, shaped: ShapedText, as_full_width: bool, move: GposMove) -> FaultKind | None:
        if any(map(self._shaper.is_colored, shaped.substitution)):
            return None
        if kind := self.substitutes.fault_of(shaped.character, *shaped.substitution):
            return kind
        if shaped.substitution in self._scope.trusted:
            return None
        # Our rules for the ink are made for CJK text. Mongolian, for one, centres its stops.
        is_foreign_form = self._ink.face.glyphs.is_for_another_script and shaped.has_form
        if not is_foreign_form and self.broken_rule(shaped, as_full_width, move):
            return "horizontal"
        is_mark = bool(rules_for(shaped.character, shaped.language))
        misplacement = self.misplacement(shaped, move) if is_mark else None
        if not misplacement or self.stays_in_place(shaped, misplacement):
            return None
        need = self.need_of_place(shaped, as_full_width)
        return "misplaced" if self._is_in_scope(shaped, need) else None

    def _is_in_scope(self, shaped: ShapedText, need: Need) -> bool:
        """Refinements are for plain text, and not for a glyph that only a feature gives."""
        if need != Need.REFINEMENT:
            return True
        if not self._scope.refinements:
            return False
        is_encoded = self._ink.face.glyphs.is_encoded(shaped.horizontal)
        return is_encoded or shaped.horizontal in self._in_plain_text

    @cached_property
    def _in_plain_text(self) -> set[int]:
        return {shaped.horizontal for shaped in self._shaped.punctuation}

    def _seen(self, shaped: ShapedText, as_full_width: bool, rule: Rule, move: GposMove) -> Seen:
        ink, shaper, character = self._ink, self._shaper, shaped.character
        horizontal = ink.of(shaped.horizontal)
        if as_full_width:
            horizontal = horizontal._replace(glyph_width=ink.letters.width)
        is_selected = len(shaped.text) > 1 and not shaped.is_ligature
        is_western = is_fallback = False
        if rule.making == Making.BORROW:
            is_western = shaped.horizontal == shaper.variation_glyph(character + _WESTERN)
        if self._scope.main.tag == TRADITIONAL and not self._systems.has_vert:
            presentation_form = shaper.nominal_glyph(PRESENTATION_FORMS.get(character, character))
            is_fallback = shaped.has_form and shaped.vertical == presentation_form
        models: tuple[Seen, ...] = ()
        if character in rule.models:
            models = self._models.find(rule.models[character], shaped.without_form())
        vertical = move.of(ink.of(shaped.vertical))
        return Seen(
            character,
            horizontal,
            vertical,
            ink.letters,
            models,
            is_selected,
            is_western,
            is_fallback,
        )
