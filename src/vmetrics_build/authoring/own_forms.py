"""The forms that a source has under names such as NAME.vert: their characters, and their state."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from ..forms.plan.dashes import ligatures_of_dashes
from ..forms.plan.face import FaceWithMetrics
from ..forms.plan.form_plan import NewForm
from ..forms.plan.making import make_form, move_form
from ..forms.plan.named import original_name
from ..forms.rules.vertical_orientation import NEED_FORMS, Making, Rule
from ..forms.shape.texts import ShapedText
from ..pipeline.from_source import BuiltSource
from ..rules.diagnosis import diagnose
from ..sources.family.masters import Member
from ..sources.quick_build.boxes import Boxing
from .built_font import BuiltFont
from .fingerprint import Fingerprint, digest, stored_fingerprints

_MOST_BOXING = Boxing(frozenset(NEED_FORMS), all_letters=True)


class FormState(Enum):
    """What its fingerprint says about a form."""

    UNKNOWN = auto()  # it has none
    CURRENT = auto()
    STALE = auto()  # its original has changed in some master, and the form in none
    EDITED = auto()


class OwnForms(BuiltFont):
    """The named forms of one font. The font is shaped only when a character is asked for."""

    def __init__(self, built: BuiltSource, index: int) -> None:
        super().__init__(built, index)
        self._options = built.options

    @cached_property
    def originals(self) -> dict[str, str]:
        """Each form that some source of the font has, with its original."""
        names = (name for member in self.members for name in member.source.unfiltered)
        originals = {name: original_name(name) for name in names if ".v" in name}
        known = self.default.source.unfiltered
        return {name: original for name, original in originals.items() if original in known}

    def state(self, name: str) -> FormState:
        """Compare a form and its original with the fingerprints, in every master."""
        original = self.originals[name]
        unicodes = self.default.source.unfiltered[original].unicodes
        stored = {member: stored_fingerprints(member.source, name) for member in self.having(name)}
        # A quick build may have only the box of a letter, which says nothing about a change.
        if not any(stored.values()) or _MOST_BOXING.boxed_characters(original, unicodes):
            return FormState.UNKNOWN
        is_stale = False
        for member, fingerprints in stored.items():
            forms = self._digests_of_form(name, member) & {form for _, form in fingerprints}
            if fingerprints and not forms:
                return FormState.EDITED
            now = {Fingerprint(self.masters.digest(original, member), form) for form in forms}
            is_stale |= bool(now) and now.isdisjoint(fingerprints)
        gained = (member for member in self.masters.sources_of(original) if member not in stored)
        is_stale |= any(member.is_sparse(self.default) for member in gained)
        return FormState.STALE if is_stale else FormState.CURRENT

    def text_of(self, name: str, original: str) -> ShapedText | None:
        """Return the text that gets a form, or else one that has the form's original."""
        texts = [shaped for shaped in self._texts if shaped.horizontal == self.ids.get(original)]
        linked = [shaped for shaped in texts if shaped.vertical == self.ids.get(name)]
        return next(iter(linked or texts), None)

    def characters_of(self, shaped: ShapedText) -> set[str]:
        """Return all the characters that can have the horizontal glyph of a text."""
        return {other.character for other in self._texts if other.horizontal == shaped.horizontal}

    def is_used(self, name: str) -> bool:
        """Say whether `vert` gives some glyph this form."""
        judged = self._face.judged_everywhere
        return any(self.ids.get(name) in face.shaped.vert_rules[:, 1] for face in judged)

    def is_refused(self, shaped: ShapedText) -> bool:
        """Say whether the user or the designer wants no form for a text."""
        is_skipped = shaped.character in self._options.skip_forms
        return is_skipped or self._face.judged.shaped.is_refused(shaped)

    def is_placeholder(self, name: str, shaped: ShapedText) -> bool:
        """Say whether a form is empty, or is not turned or moved as its text needs."""
        if name not in self.ids:
            return False
        fault = self._face.judged.fault_of(shaped.with_form(self.ids[name]))
        return fault in ("empty", "horizontal")

    def rules_to(self, name: str) -> Iterator[ShapedText]:
        """Yield the texts that get a form, in each language."""
        return (shaped for shaped in self._texts if shaped.vertical == self.ids.get(name))

    def needs_form(self, shaped: ShapedText) -> bool:
        """Say whether a text would come out wrong with its horizontal glyph."""
        unformed = shaped.without_form()
        return bool(self._rule(shaped) or self._face.judged.fault_of(unformed) == "misplaced")

    def plan(self, shaped: ShapedText, planned: Mapping[int, NewForm]) -> NewForm:
        """Plan a text's form as if the source lacked it. `planned` replaces forms by glyph ID."""
        column, rule = self._face.column, self._rule(shaped)
        if rule is None:
            misplacement = self._face.judged.misplacement(shaped.without_form())
            across = bool(misplacement and misplacement.leaves_column)
            return move_form(shaped.text, shaped.horizontal, column, across=across)
        model = self._model(shaped, rule)
        return make_form(shaped.text, rule, shaped.horizontal, column, planned.get(model, model))

    @cached_property
    def ids(self) -> dict[str, int]:
        """The ID of each glyph of the default source that is exported."""
        names = enumerate(self.font.names.order)
        return {name: glyph for glyph, name in names if name in self.default.source.unfiltered}

    def _digests_of_form(self, name: str, member: Member) -> set[str]:
        """Return a form's digest with its cell, and without it if no cell was set in Glyphs."""
        glyph, shape = member.source.unfiltered[name], self.masters.shape(name, member)
        variants = [(glyph.width, glyph.height, glyph.origin)]
        if not any(glyph.own):
            variants.append((glyph.width, None, None))
        return {digest(shape.contours, numbers, shape.anchors) for numbers in variants}

    def _rule(self, shaped: ShapedText) -> Rule | None:
        rule = self._face.judged.broken_rule(shaped.without_form())
        return None if rule and rule.making in (Making.BORROW, Making.KEEP) else rule

    def _model(self, shaped: ShapedText, rule: Rule) -> int:
        """Return the glyph by which a form is placed, such as the form of 、 for ，, or 0."""
        if rule.making not in (Making.TO_CORNER, Making.FOLLOW):
            return 0
        judged = self._face.judged
        for character in rule.models.get(shaped.character, ""):
            for model in judged.shaped.plain:
                if (model.text, model.language) == (character, shaped.language):
                    return model.vertical
        return 0

    @cached_property
    def _texts(self) -> list[ShapedText]:
        """All texts, those of the main language first."""
        judged = self._face.judged_everywhere
        texts = [shaped for face in judged for shaped in (*face.texts, *ligatures_of_dashes(face))]
        return sorted(texts, key=lambda shaped: shaped.language != self._face.scope.main.tag)

    @cached_property
    def _face(self) -> FaceWithMetrics:
        # The font stores the very metrics by which `add-forms` plans a new form.
        stored, metrics = self.font.face.stored.values, diagnose(self.font.face).repaired
        advance, origin = (values.astype(np.int64) for values in (stored.advance, stored.origin))
        metrics = replace(metrics, em_box=self.report.em_box, advance=advance, origin=origin)
        deltas = self.font.variations.vertical if self.font.variations else None
        options = replace(self._options, all=True, skip_forms="")
        return FaceWithMetrics(self.font, metrics, deltas, options)
