"""Judge one glyph as the vertical form of one text: which way it points, and where it lands.

`FormJudge.fault_of` is the one answer that `check`, `diff`, the plans and their guard all get.
"""

import contextlib
from collections import defaultdict
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from ...errors import DamagedFontError, reading
from ...model.ink import Ink
from ...model.languages import TRADITIONAL
from ...model.metrics import Provenance
from ...tables.layout_common import has_feature, has_feature_variations
from ...tables.lookup_coverage import covered_glyphs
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
from ..shape.texts import Occurrence, ShapedText
from .ink import FaceInk
from .substitutes import FaultKind, SubstituteJudge

_WESTERN = "\ufe00"  # the variation selector of the quotation marks that are not full-width


class GposMove(NamedTuple):
    """What GPOS does to a glyph in a column."""

    right: int
    up: int
    longer: int

    def of(self, ink: Ink) -> Ink:
        """Return where some ink lies after the move."""
        if self == UNMOVED:
            return ink
        y, advance = ink.y + self.up + self.longer / 2, ink.advance + self.longer
        return ink._replace(x=ink.x + self.right, y=y, advance=advance)


UNMOVED = GposMove(0, 0, 0)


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
        self._models = cache(self._find_models)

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
        """Say whether a source has a misplaced form, or the user has chosen its misplacing cell."""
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

    def gpos_moves(self, occurrences: list[Occurrence]) -> dict[GposMove, list[Occurrence]]:
        """Group the occurrences of one text by what GPOS does to its glyph."""
        shaped, moved = occurrences[0].shaped, self._moved_by_gpos
        if moved is not None and shaped.vertical not in moved:
            return {UNMOVED: occurrences}
        by_move = defaultdict(list)
        for occurrence in occurrences:
            placed = self._shaper.column(shaped.text, occurrence.style)[0]
            longer = placed.advance - self._shaper.advance_height(placed.glyph)
            by_move[GposMove(*self._shaper.moved_by_gpos(placed), longer)].append(occurrence)
        return by_move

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

    @cached_property
    def _moved_by_gpos(self) -> set[int] | None:
        """The glyphs that GPOS may move in a column, or None if that depends on the location."""
        gpos = self._shaper.font.tables.get("GPOS", b"")
        if has_feature_variations(gpos):
            return None
        if has_feature(gpos, "vert"):
            with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
                return covered_glyphs(gpos, "GPOS", "vert")
        return set()  # engines skip a damaged lookup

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
            models = self._models(rule.models[character], shaped.without_form())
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

    def _find_models(self, characters: str, unturned: ShapedText) -> tuple[Seen, ...]:
        """Return the ink of those characters that the face has, as they stand beside a text.

        One language may get a centred 。 in one language system, and a left one in another.
        """
        ink, models = self._ink, []
        own_systems = {
            found.system
            for shaped, occurrences in self._by_text[unturned.text, unturned.language]
            if shaped.horizontal == unturned.horizontal
            for found in occurrences
        }
        candidates = (self._by_text[character, unturned.language] for character in characters)
        for shaped, occurrences in chain.from_iterable(candidates):
            is_beside = not own_systems or any(found.system in own_systems for found in occurrences)
            if is_beside and not self._shaped.is_refused(shaped):
                is_sound = not self.substitutes.fault_of(shaped.character, *shaped.substitution)
                horizontal = ink.of(shaped.horizontal)
                vertical = ink.of(shaped.vertical) if is_sound else horizontal
                models.append(Seen(shaped.text, horizontal, vertical, ink.letters))
        return tuple(models)

    @cached_property
    def _by_text(self) -> dict[tuple[str, str], list[tuple[ShapedText, list[Occurrence]]]]:
        """The punctuation with its occurrences, by text and language. A missing key gives none."""
        by_text = defaultdict(list)
        for shaped, occurrences in self._shaped.punctuation.items():
            by_text[shaped.text, shaped.language].append((shaped, occurrences))
        return by_text
