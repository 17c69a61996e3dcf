"""Assign a form to each horizontal glyph in each language, and make the forms that are lacking."""

from collections import defaultdict
from functools import cache

import numpy as np

from ...errors import VMetricsError, reading
from ...model.outline import Transformation
from ...model.varying import Varying
from ...tables.lookup_coverage import glyphs_out_of_order
from ..rules.characters import visible_characters
from ..rules.vertical_orientation import Making, Rule
from ..shape.texts import UNENCODED, ShapedText
from .choice import MOST_GLYPHS, Choice
from .face import FaceWithMetrics
from .form_plan import NewForm
from .making import make_form, move_form


class NewGlyphs:
    """The forms to append to the faces that share their outlines. Equal ones are made once."""

    def __init__(self, glyph_count: int) -> None:
        self._first = glyph_count
        self._ids: dict[NewForm, int] = {}
        self.by_id: dict[int, NewForm] = {}

    def add(self, form: NewForm) -> int:
        """Return the glyph ID that a form is going to have."""
        glyph = self._ids.setdefault(form._replace(text=""), self._first + len(self._ids))
        self.by_id.setdefault(glyph, form)
        return glyph

    def require_room(self) -> None:
        """Raise an error if the font cannot take them all."""
        if self._first + len(self.by_id) > MOST_GLYPHS:
            raise VMetricsError(
                f"the faces share their glyphs, and together they need {len(self.by_id)} new ones, "
                f"but there is room for {MOST_GLYPHS - self._first}; fix them as separate fonts"
            )


class Assignment:
    """Carries out the choice for one face.

    A text that was to borrow a form leaves `choice.to_make` if there is no form to borrow.

    Attributes:
        forms: For each language, the main one first, the form of each glyph that gets a new rule.
        texts: The characters of each of those glyphs.
        new_cells: The advance and origin of each form that is moved by its cell.
        relinked: The repaired texts that need a change to GSUB.
        wrong_rules: The rules that the font loses, each as a glyph and its substitute.
    """

    def __init__(self, face: FaceWithMetrics, choice: Choice, new_glyphs: NewGlyphs) -> None:
        self.face, self.choice, self.new_glyphs = face, choice, new_glyphs
        self.forms: dict[str, dict[int, int]] = {
            language: {} for language in face.judged.systems.languages
        }
        self.texts: dict[int, str] = {}
        self.new_cells: dict[int, tuple[Varying, Varying]] = {}
        # Most forms are the same in every language.
        self._make, self._move = cache(make_form), cache(move_form)
        self._keep_their_rule: set[ShapedText] = set()
        self._assign_existing_forms()
        self._assign_moved_forms()
        self._assign_new_forms()
        self.relinked = [
            shaped for shaped in choice.repaired if shaped not in self._keep_their_rule
        ]
        self.wrong_rules = {shaped.substitution for shaped in self.relinked if shaped.has_form}

    def final_glyph(self, shaped: ShapedText) -> int | None:
        """Return the glyph that a column is going to show for a text, or None if it stays wrong."""
        if self.choice.linked.get(shaped) == shaped.horizontal:
            return shaped.horizontal
        assigned = self.forms[shaped.language]
        if shaped in self.choice.faults and shaped not in self._keep_their_rule:
            return assigned.get(shaped.horizontal)
        if shaped.has_form:
            return shaped.vertical
        return assigned.get(shaped.horizontal, shaped.horizontal)

    def plain_texts(self, characters: str, language: str) -> list[ShapedText]:
        """Return what some characters get in a language with no feature on, in their order."""
        texts = [shaped for shaped in self.face.judged.shaped.plain if shaped.language == language]
        return [shaped for character in characters for shaped in texts if shaped.text == character]

    def gets_new_glyph(self, shaped: ShapedText) -> bool:
        """Say whether a text of `choice.to_make` gets a glyph that is made for that text."""
        if self.choice.to_make[shaped].making == Making.BORROW:
            return False
        return self.forms[shaped.language][shaped.horizontal] in self.new_glyphs.by_id

    def as_planned(self, glyph: int) -> NewForm | int:
        """Return a glyph as a `NewForm` if it is new or gets a new cell, and else as its ID."""
        if glyph in self.new_cells:
            width = self.face.ink.width_of(glyph)
            return NewForm("", glyph, Transformation(), width, *self.new_cells[glyph])
        return self.new_glyphs.by_id.get(glyph, glyph)

    def assign_by_rule(self, shaped: ShapedText, rule: Rule) -> int | None:
        """Give a text the form that a rule asks for, and return that form if there is one."""
        if form := self._form_by_rule(shaped, rule):
            self._assign(shaped, form)
        return form

    def take_over_fragile_rules(self) -> None:
        """Move those rules of the font's `vert` into our lookup that our edit would break.

        There are two kinds. If the font turns — into the glyph of ｜, our later rule for ｜ would
        turn that form back. And if a subtable lists a glyph twice or out of order, fontTools may
        write another entry than the one that engines use now.
        """
        judged = self.face.judged
        assigned = {glyph for forms in self.forms.values() for glyph in forms}
        with reading("the GSUB table"):
            unsorted = glyphs_out_of_order(judged.shaper.font.tables.get("GSUB", b""), "vert")
        old_forms = defaultdict(list)
        for glyph, form in judged.shaped.vert_rules.tolist():
            if glyph != form and (glyph in unsorted or form in assigned):
                old_forms[glyph].append(form)

        characters = visible_characters(judged.ink.face.glyphs, np.array(list(old_forms), np.int64))
        for shaped in judged.text_shaper.grouped(judged.text_shaper.plain(characters)):
            glyph, form = shaped.substitution
            is_turned_back = shaped.has_form and self.forms[shaped.language].get(form, form) != form
            gets_another_entry = glyph in unsorted and old_forms[glyph][-1:] != [form]
            if (is_turned_back or gets_another_entry) and shaped not in self.relinked:
                self.wrong_rules |= {(glyph, old_form) for old_form in old_forms[glyph]}
                if shaped.has_form:
                    self._assign(shaped, form)

    def _assign_existing_forms(self) -> None:
        for shaped, form in self.choice.unused_forms.items():
            for language in self.forms:
                self._assign(shaped._replace(language=language), form)
        for shaped, form in self.choice.linked.items():
            if form != shaped.horizontal:
                self._assign(shaped, form)
        for shaped in self.choice.from_fallback:
            self._assign(shaped, shaped.vertical)

    def _assign_moved_forms(self) -> None:
        has_vert = self.face.judged.systems.has_vert
        for shaped, move in self.choice.to_move.items():
            glyph = move.glyph
            with reading("an outline"):
                moved = self._move(shaped.text, glyph, self.face.column, across=move.across)
            # Even beside its copy the old glyph may be seen, as a presentation form.
            cell = moved.advance, moved.origin
            if not move.keeps_cell and cell != self.face.ink.cell_of(glyph):
                self.new_cells.setdefault(glyph, cell)
            if move.needs_copy:
                # Two characters may share a glyph, which then needs only one copy.
                if shaped.horizontal not in self.forms[shaped.language]:
                    self._assign(shaped, self.new_glyphs.add(moved))
            elif glyph == shaped.vertical and (has_vert or not shaped.has_form):
                self._keep_their_rule.add(shaped)
            else:
                self._assign(shaped, glyph)

    def _assign_new_forms(self) -> None:
        for shaped, rule in list(self.choice.to_make.items()):
            if shaped.horizontal in self.forms[shaped.language]:
                continue  # two characters share this glyph
            if self.assign_by_rule(shaped, rule) is None:
                del self.choice.to_make[shaped]

    def _assign(self, shaped: ShapedText, form: int) -> None:
        self.forms[shaped.language].setdefault(shaped.horizontal, form)
        self.texts.setdefault(shaped.horizontal, shaped.text.replace(UNENCODED, ""))

    def _form_by_rule(self, shaped: ShapedText, rule: Rule) -> int | None:
        """Return the glyph that a rule gives a text, or None if there is no form to borrow."""
        if rule.making == Making.KEEP:
            return shaped.horizontal
        models = self.plain_texts(rule.models.get(shaped.character, ""), shaped.language)
        model_glyph = next(filter(None, map(self.final_glyph, models)), None)
        if rule.making == Making.BORROW:
            is_unturned = any(model_glyph == model.horizontal for model in models)
            return None if is_unturned else model_glyph
        model = None
        if model_glyph and rule.making in (Making.TO_CORNER, Making.FOLLOW):
            model = self.as_planned(model_glyph)
        with reading("an outline"):
            form = self._make(shaped.text, rule, shaped.horizontal, self.face.column, model)
        return self.new_glyphs.add(form)
