"""Plan the vertical forms that the faces of a file lack."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from ...compiled.outlines import outlines_identity
from ...errors import VMetricsError, reading
from ...model.outline import Transformation
from ...model.varying import Varying
from ...tables.lookup_coverage import glyphs_out_of_order
from ..judge.vrt2 import glyphs_in_vrt2, lacking_in_vrt2, vrt2_gaps
from ..rules.vertical_orientation import Making, Rule
from ..shape.texts import UNENCODED, Shaped, characters_of
from .choice import MOST_GLYPHS, choose
from .engines import can_drop_aat, forms_only_in_aat, is_hidden_from_cjk_scripts
from .face import Measured
from .form_plan import FormPlan, Forms, NewForm
from .making import make_form, place_of
from .notices import plan_notices


def plan_forms(faces: Sequence[Measured]) -> list[FormPlan]:
    """Plan the forms of the faces of one file."""
    sharing = defaultdict(list)
    for index, face in enumerate(faces):
        sharing[outlines_identity(face.font)].append(index)
    plans: dict[int, FormPlan] = {}
    for indices in sharing.values():
        # Faces that share their outlines go on sharing them, and so their new glyphs.
        new = _NewForms(len(faces[indices[0]].font.face.glyphs))
        own = [_Planner(faces[index], new).plan() for index in indices]
        new.require_room()
        for index, plan in zip(indices, own, strict=True):
            plans[index] = replace(plan, new_forms=tuple(new.by_id.values()))
    return [plans[index] for index in range(len(faces))]


class _NewForms:
    """The glyphs to append. Equal ones are made once."""

    def __init__(self, glyph_count: int) -> None:
        self._first = glyph_count
        self._ids: dict[object, int] = {}
        self.by_id: dict[int, NewForm] = {}

    def add(self, form: NewForm) -> int:
        glyph = self._ids.setdefault(form._replace(text=""), self._first + len(self._ids))
        self.by_id.setdefault(glyph, form)
        return glyph

    def require_room(self) -> None:
        if self._first + len(self.by_id) > MOST_GLYPHS:
            raise VMetricsError(
                f"the faces share their glyphs, and together they need {len(self.by_id)} new ones, "
                f"but there is room for {MOST_GLYPHS - self._first}; fix them as separate fonts"
            )


class _Planner:
    """Turns the choice for one face into rules for each language."""

    def __init__(self, face: Measured, new: _NewForms) -> None:
        self._face, self._new, self._survey = face, new, face.surveys[0]
        self._choice = choose(face.surveys, face.named)
        self._languages = list(dict.fromkeys([*self._survey.sampler.languages, *self._tagged()]))
        # For each language, the glyphs whose form we decide.
        self._decided: dict[str, dict[int, int]] = {each: {} for each in self._languages}
        self._wrong: set[tuple[int, int]] = set()
        self._texts: dict[int, str] = {}
        self._make = cache(make_form)  # most forms are the same in every language

    def plan(self) -> FormPlan:
        survey, choice = self._survey, self._choice
        drops_aat = survey.is_cjk and can_drop_aat(survey)
        if drops_aat and survey.sampler.has_vert:
            choice.named |= forms_only_in_aat(survey)
        self._decide_all()
        gaps = vrt2_gaps(survey)
        changes_rules = bool(choice.cured or choice.named or gaps)
        changes_rules |= is_hidden_from_cjk_scripts(survey)
        plan = FormPlan(
            len(survey.face.glyphs),
            survey.scope.main.tag,
            changes_rules,
            drops_aat=drops_aat and (changes_rules or survey.sampler.has_vert),
        )
        if changes_rules:
            plan = self._with_rules(plan, gaps)
        return replace(plan, notices=tuple(plan_notices(survey, choice, plan)))

    def _with_rules(self, plan: FormPlan, gaps: list[Shaped]) -> FormPlan:
        choice = self._choice
        self._restate_strays()
        early = self._early_forms()
        made = characters_of(each for each in choice.to_make if self._is_new(each))
        others = (*choice.linked, *choice.named, *choice.to_make, *choice.carried, *gaps)
        linked = characters_of(each for each in others if each not in choice.restored)
        return replace(
            plan,
            forms=_where_they_differ(self._vert_forms()),
            vrt2_forms=_where_they_differ(self._vrt2_forms(gaps)),
            forms_before_features=_where_they_differ(early),
            alternate_forms=self._alternate_forms(early),
            wrong=frozenset(self._wrong),
            moved_links=dict(self._moved_links()),
            texts=self._texts,
            linked="".join(each for each in linked if each not in made),
            made=made,
        )

    def _decide_all(self) -> None:
        choice = self._choice
        for shaped, form in choice.named.items():
            for language in self._languages:
                self._decide(shaped._replace(language=language), form)
        for shaped, form in choice.linked.items():
            if form != shaped.upright:
                self._decide(shaped, form)
        for shaped in choice.carried:
            self._decide(shaped, shaped.shown)
        for shaped, rule in list(choice.to_make.items()):
            if shaped.upright in self._decided[shaped.language]:
                continue  # two characters share this glyph
            if (made := self._made_form(shaped, rule)) is None:
                del choice.to_make[shaped]
            else:
                self._decide(shaped, made)
        self._wrong |= {each.substitution for each in choice.cured if each.shown != each.upright}

    def _decide(self, shaped: Shaped, form: int) -> None:
        self._decided[shaped.language].setdefault(shaped.upright, form)
        self._texts.setdefault(shaped.upright, shaped.text.replace(UNENCODED, ""))

    def _made_form(self, shaped: Shaped, rule: Rule) -> int | None:
        """Return the glyph that a row of the rules gives. None means that its model has no form."""
        if rule.making == Making.KEEP:
            return shaped.upright
        models = self._plain_rows(rule.models.get(shaped.character, ""), shaped.language)
        model = next(filter(None, map(self._final_glyph, models)), None)
        if rule.making == Making.BORROW:
            return None if model in [each.upright for each in models] else model
        with reading("an outline"):
            place = None
            if model and rule.making == Making.TO_CORNER:
                place = place_of(self._new.by_id.get(model, model), self._face.grid)
            form = self._make(shaped.text, rule, shaped.upright, self._face.grid, place)
            return self._new.add(form)

    def _final_glyph(self, shaped: Shaped) -> int | None:
        """Return the glyph that a text is going to show, or None if that stays wrong."""
        if shaped in self._choice.restored:
            return shaped.upright
        if shaped in self._choice.faults or shaped.shown == shaped.upright:
            stays = None if shaped in self._choice.faults else shaped.shown
            return self._decided[shaped.language].get(shaped.upright, stays)
        return shaped.shown

    def _plain_rows(self, characters: str, language: str) -> list[Shaped]:
        rows = [each for each in self._survey.plain if each.language == language]
        return [each for character in characters for each in rows if each.text == character]

    def _is_new(self, shaped: Shaped) -> bool:
        is_own = self._choice.to_make[shaped].making != Making.BORROW
        return is_own and self._decided[shaped.language][shaped.upright] in self._new.by_id

    def _restate_strays(self) -> None:
        """Move those old rules into our lookup that would not come out the same beside it.

        A font may use ｜ as the form of a dash, which the form for ｜ must not turn back. And if a
        subtable lists a glyph twice, fontTools may keep another entry than engines use.
        """
        survey = self._survey
        ours = {glyph for forms in self._decided.values() for glyph in forms}
        with reading("the GSUB table"):
            unsorted = glyphs_out_of_order(survey.shaper.font.tables.get("GSUB", b""), "vert")
        listed = defaultdict(list)
        for glyph, form in survey.rules.tolist():
            if glyph != form and (glyph in unsorted or form in ours):
                listed[glyph].append(form)
        characters = survey.characters_of(np.array(list(listed), np.int64))
        for shaped in survey.grouped(survey.sampler.plain(characters)):
            _, upright, shown, language = shaped
            is_turned_again = (
                shown != upright and self._decided[language].get(shown, shown) != shown
            )
            is_mislaid = upright in unsorted and listed[upright][-1:] != [shown]
            if (is_turned_again or is_mislaid) and shaped not in self._choice.cured:
                self._wrong |= {(upright, form) for form in listed[upright]}
                if shown != upright:
                    self._decide(shaped, shown)

    def _vert_forms(self) -> dict[str, Forms]:
        """Give each language the others' rules too, unless they would change its text."""
        rows = [
            each for survey in self._face.surveys for each in (*survey.plain, *survey.alternates)
        ]
        left_upright = {
            (each.language, each.upright)
            for each in rows
            if self._final_glyph(each) in (None, each.upright)
        }
        return {
            language: {
                glyph: form
                for glyph, form in self._common.items()
                if (language, glyph) not in left_upright
            }
            | self._decided[language]
            for language in self._languages
        }

    def _vrt2_forms(self, gaps: list[Shaped]) -> dict[str, Forms]:
        survey = self._survey
        seen = {(each.language, each.upright) for each in (*survey.plain, *survey.alternates)}
        has_already = self._settled_in_vrt2()
        forms: dict[str, Forms] = {}
        for language in self._languages:
            own = {glyph: it for glyph, it in self._common.items() if (language, glyph) not in seen}
            own |= self._decided[language]
            own |= {each.upright: each.shown for each in gaps if each.language == language}
            kept = {each.upright for each in has_already if each.language == language}
            forms[language] = {g: form for g, form in own.items() if g != form and g not in kept}
        return forms

    def _settled_in_vrt2(self) -> set[Shaped]:
        """Return the texts whose rule in `vrt2` stays as the designer wrote it."""
        choice, covered = self._choice, glyphs_in_vrt2(self._survey)
        to_judge, settled = list(choice.carried), set()
        for shaped, rule in choice.to_make.items():
            if shaped.upright not in covered:
                continue
            if rule.making.turns:
                to_judge.append(shaped)
            elif choice.faults[shaped].is_of_alternate:
                # `vrt2` turns a half-width comma along with its letters; `vert` only moves it.
                settled.add(shaped)
        return settled | set(to_judge).difference(lacking_in_vrt2(self._survey, to_judge))

    @cached_property
    def _common(self) -> dict[int, int]:
        """Every language's rules. The first language that has one for a glyph wins."""
        common: dict[int, int] = {}
        for forms in self._decided.values():
            common = forms | common
        return common

    def _early_forms(self) -> dict[str, Forms]:
        """Turn a character first, if a later rule may give it a glyph that can have no form."""
        choice, shaper = self._choice, self._survey.shaper
        characters = characters_of(
            each
            for each in (*choice.shared, *choice.no_room)
            if len(each.text) > 1 or choice.faults[each].is_of_alternate
        )
        early: dict[str, Forms] = {}
        for language, decided in self._decided.items():
            rows = self._plain_rows(characters, language)
            forms = {shaper.nominal_glyph(each.text): decided.get(each.upright) for each in rows}
            early[language] = {g: form for g, form in forms.items() if form and form not in decided}
        return early

    def _alternate_forms(self, early: dict[str, Forms]) -> dict[str, Forms]:
        """Let each feature replace an early form, as it would have replaced the character."""
        survey = self._survey
        rows = [(each, sample) for each, samples in survey.alternates.items() for sample in samples]
        offer_choice = {tag for _, it in rows for tag, value in it.setting.features if value > 1}
        finals = {(each.upright, self._final_glyph(each)) for each in survey.plain}
        users = Counter(form for _, form in finals)
        forms: dict[str, dict[int, int]] = defaultdict(dict)
        for shaped, sample in rows:
            (tag, _), *others = sample.setting.features
            form = early[shaped.language].get(survey.shaper.nominal_glyph(shaped.character))
            alternate = self._final_glyph(shaped)
            if not form or not alternate or others or tag in offer_choice or len(shaped.text) > 1:
                continue
            if users[form] > 1:  # a borrowed form, whose owner must not follow
                continue
            # A rule for a presentation form would change horizontal text too.
            if form in self._new.by_id or not survey.characters_of(np.array([form])):
                forms[tag][form] = alternate
        return dict(forms)

    def _moved_links(self) -> Iterator[tuple[int, tuple[int, Transformation]]]:
        bounds = self._survey.face.glyphs.bounds
        for shaped, form in self._choice.linked.items():
            rule = self._choice.faults[shaped].rule
            if rule and rule.making == Making.NUDGE:
                right, up = (
                    Varying(centre.item(form) - centre.item(shaped.upright))
                    for centre in (bounds.x_centre, bounds.y_centre)
                )
                yield form, (shaped.upright, Transformation(right=right, up=up))

    def _tagged(self) -> Iterator[str]:
        """Yield the languages for which the font has a language system."""
        sampler = self._survey.sampler
        for system in sampler.systems:
            yield from sampler.languages_of(system)


def _where_they_differ(by_language: dict[str, Forms]) -> dict[str, Forms]:
    """Keep the rules of the main language, which comes first, and of those that have others."""
    main = next(iter(by_language))
    return {
        language: forms
        for language, forms in by_language.items()
        if language == main or forms != by_language[main]
    }
