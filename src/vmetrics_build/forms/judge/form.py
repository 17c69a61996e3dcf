"""Judge one glyph as the vertical form of one text, by the table of rules."""

from functools import cache

from ...model.ink import Ink
from ...shaping.shaper import Shaper
from ..rules.punctuation_ink import Seen
from ..rules.vertical_orientation import DEPEND_ON_LANGUAGE, Making, Need, Rule, rules_for
from ..shape.face import ShapedFace
from ..shape.scope import Scope
from ..shape.texts import ShapedText
from .ink import FaceInk
from .substitutes import FaultKind, SubstituteJudge


class FormJudge:
    """Judges the forms of one face. An answer depends only on the arguments.

    The rules leave a narrow dash alone, because it is for Latin text. But a narrow alternate of a
    full-width dash must turn with that dash. `as_full_width` says that a glyph is such a one.
    """

    def __init__(self, shaper: Shaper, ink: FaceInk, scope: Scope, shaped: ShapedFace) -> None:
        self._shaper, self._ink, self._scope, self._shaped = shaper, ink, scope, shaped
        self.substitutes = SubstituteJudge(shaper, ink, shaped)
        self._faults: dict[object, FaultKind | None] = {}
        self._models = cache(self._find_models)

    def fault_of(self, shaped: ShapedText, as_full_width: bool) -> FaultKind | None:
        """Say what is wrong with the glyph that a column shows for a text."""
        # Most characters are judged alike in all languages, and so only once.
        language = shaped.language if shaped.character in DEPEND_ON_LANGUAGE else ""
        key = shaped.text, shaped.horizontal, shaped.vertical, language, as_full_width
        if key not in self._faults:
            self._faults[key] = self._judge(shaped, as_full_width)
        return self._faults[key]

    def broken_rule(
        self, shaped: ShapedText, as_full_width: bool, moved: tuple[int, int] = (0, 0)
    ) -> Rule | None:
        """Return the first rule that the ink breaks, once GPOS has `moved` it right and up."""
        for rule in rules_for(shaped.character, shaped.language):
            is_refinement = self.need(shaped, as_full_width, rule) == Need.REFINEMENT
            if is_refinement and not self._scope.refinements:
                continue
            if not rule.is_right(self._seen(shaped, as_full_width, rule, moved)):
                return rule
        return None

    def need(self, shaped: ShapedText, as_full_width: bool, rule: Rule) -> Need:
        """Return how much a text needs the form that a rule asks for."""
        is_needed_in_some_language = rule.need != Need.REFINEMENT or rule.needed_in
        if shaped.is_ligature and is_needed_in_some_language:  # it would cross several columns
            return Need.EVERYDAY
        if as_full_width and rule.making == Making.BORROW:
            return Need.REFINEMENT  # even Noto CJK leaves the Latin quotation marks of `pwid` alone
        if as_full_width and is_needed_in_some_language and rule.is_line:
            return Need.RARE
        return rule.need_in(self._scope.main.tag)

    def _judge(self, shaped: ShapedText, as_full_width: bool) -> FaultKind | None:
        if any(map(self._shaper.is_colored, shaped.substitution)):
            return None
        if kind := self.substitutes.fault_of(shaped.character, *shaped.substitution):
            return kind
        # Our rules for the ink are made for CJK text. Mongolian, for one, centres its stops.
        is_foreign_form = self._ink.face.glyphs.is_for_another_script and shaped.has_form
        if is_foreign_form or shaped.substitution in self._scope.trusted:
            return None
        return "horizontal" if self.broken_rule(shaped, as_full_width) else None

    def _seen(
        self, shaped: ShapedText, as_full_width: bool, rule: Rule, moved: tuple[int, int]
    ) -> Seen:
        ink, (right, up) = self._ink, moved
        horizontal, vertical = ink.of(shaped.horizontal), ink.of(shaped.vertical)
        if right or up:
            vertical = vertical._replace(x=vertical.x + right, y=vertical.y + up)
        if as_full_width:
            horizontal = horizontal._replace(glyph_width=ink.letters.width)
        models = self._models(rule.models.get(shaped.character, ""), shaped.language)
        return Seen(horizontal, vertical, ink.letters, models)

    def _find_models(self, characters: str, language: str) -> tuple[Ink, ...]:
        """Return the horizontal ink of those characters that the face has."""
        if not characters:
            return ()
        return tuple(
            self._ink.of(shaped.horizontal)
            for shaped in self._shaped.punctuation
            if shaped.language == language
            and shaped.text in characters
            and not self._shaped.is_refused(shaped)
        )
