"""Find out which of a face's characters come out wrong in vertical text, and where."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...compiled.layout import read_forms
from ...model.arrays import NONE, Ints
from ...model.face import Face
from ...model.metrics import ResolvedMetrics
from ...shaping.shaper import Setting, Shaper
from ...tables.cmap import decode_cmap
from ...tables.glyph_sets import GLYPH_IDS
from ..rules.characters import is_letter
from ..rules.punctuation_ink import Ink, Seen
from ..rules.vertical_orientation import (
    DEPEND_ON_LANGUAGE,
    NEED_FORMS,
    PRESENTATION_FORMS,
    Making,
    Need,
    Rule,
    rules_for,
)
from ..shape.scope import FIRST_CJK, Scope, may_need_forms
from ..shape.texts import AAT, DEFAULT_SYSTEM, Sample, Sampler, Shaped
from .substitutes import FaultKind, InkMeter, Substitutes

_VERT = re.compile(b"vert")
_CHARACTERS = "".join(dict.fromkeys([*NEED_FORMS, *PRESENTATION_FORMS]))


class Fault(NamedTuple):
    """What is wrong with a shaped text, by which row of the rules, and under which settings."""

    kind: FaultKind
    rule: Rule | None  # the row that makes its form; None if the horizontal glyph will do
    need: Need
    samples: list[Sample]

    @property
    def is_of_alternate(self) -> bool:
        """Whether only text with an optional feature has it."""
        return all(each.setting.features for each in self.samples)


class Survey:
    """What becomes of a face's characters in vertical text, once it has these metrics."""

    def __init__(self, shaper: Shaper, face: Face, metrics: ResolvedMetrics, scope: Scope) -> None:
        self.shaper, self.face, self.scope = shaper, face, scope
        self.sampler = Sampler(shaper, (scope.main.tag, *scope.other_languages), scope.more_systems)
        self.meter = InkMeter(face, metrics)
        self._widened: set[int] = set()  # the variants that must turn, however narrow
        self._verdicts: dict[object, FaultKind | None] = {}
        self._models = cache(self._find_models)

    @cached_property
    def faults(self) -> dict[Shaped, Fault]:
        """The texts that come out wrong."""
        faults = dict(self._plain_faults)
        for shaped, fault in self._faults(self.alternates).items():
            faults.setdefault(shaped, fault)
        return faults

    @cached_property
    def plain(self) -> dict[Shaped, list[Sample]]:
        """The punctuation, and the characters that may get a wrong glyph or lose a right one."""
        if not self._punctuation:
            return {}
        glyphs, (inputs, forms) = self.face.glyphs, self.rules.T
        doubtful = ~glyphs.bounds.inked | glyphs.letters | self._substitutes.are_scrambled
        suspects = inputs[np.append(doubtful, True)[np.minimum(forms, len(glyphs))]]
        characters = dict.fromkeys([*self.by_aat, *self.characters_of(suspects)])
        return self._punctuation | self.grouped(self.sampler.plain(characters))

    @cached_property
    def alternates(self) -> dict[Shaped, list[Sample]]:
        """The other glyphs that optional features give the punctuation."""
        if not self.scope.alternates or not self._punctuation:
            return {}
        plain = [sample for samples in self._punctuation.values() for sample in samples]
        refused = {each.character for each in self._punctuation if self.is_refused(each)}
        texts = [each for each in self.texts if each[0] not in refused]
        under = {(each.shaped.text, each.shaped.language, each.setting): each for each in plain}
        right = (each for each in self._punctuation if each not in self._plain_faults)
        forms = {each.shown for each in right if each.shown != each.upright}
        pairs = []  # each alternate, and what its text becomes without the feature
        for sample in self.sampler.alternates(texts, plain):
            shaped, system = sample.shaped, sample.setting.system
            if shaped.upright in forms:  # the feature offers the vertical form itself
                continue
            keys = (
                (text, shaped.language, Setting(system)) for text in (shaped.text, shaped.character)
            )
            own = next(filter(None, map(under.get, keys)), None)
            without = own.shaped if own else None
            pairs.append((self._uncovered(sample, without), without))
        self._widened |= self._turning_alternates(pairs)
        return self.grouped(sample for sample, _ in pairs)

    def _turning_alternates(self, pairs: list[tuple[Sample, Shaped | None]]) -> set[int]:
        """Return the alternates of the texts that have a form, or must get one."""
        texts = {own for _, own in pairs if own}
        turning = {each for each in texts if self._turns(each)}
        while True:
            alternates = [sample.shaped for sample, own in pairs if own in turning]
            # A narrow dash that a feature shows for a wide one gets a form, which its own
            # character then shows too. So that character's alternates must turn as well.
            shown = {each.upright for each in alternates if each.shown == each.upright}
            more = {each for each in texts - turning if each.upright in shown}
            if not more:
                return {each.upright for each in alternates}
            turning |= more

    def _turns(self, plain: Shaped) -> bool:
        """Say whether a text has a form, or must get one."""
        has_form = plain.shown != plain.upright
        return has_form or plain in self._plain_faults or plain.upright in self._widened

    def _uncovered(self, sample: Sample, plain: Shaped | None) -> Sample:
        """Return what an alternate will show, once a fallback or a wrong rule stops hiding it."""
        shaped, is_wrong = sample.shaped, plain in self._plain_faults
        is_hidden = plain is not None and shaped.shown == plain.shown != shaped.upright
        if is_hidden and (is_wrong or not self.sampler.has_vert):
            return Sample(shaped._replace(shown=shaped.upright), sample.setting, not is_wrong)
        return sample

    @cached_property
    def texts(self) -> list[str]:
        """The characters of the rules that the face has, alone and in sequences."""
        present = list(filter(self.shaper.nominal_glyph, _CHARACTERS))
        return present + self.sampler.sequences(NEED_FORMS, with_rare=self.scope.alternates)

    @cached_property
    def borrowed(self) -> list[Shaped]:
        """The right forms that some system gets without a `vert` of its own, and loses with one.

        They come from `mort`, `morx`, a presentation form or another system.
        """
        features, found = self.sampler.features, dict(self.plain)
        if not self.sampler.has_vert:  # a feature may replace the presentation form
            alternates = self.alternates.items()
            found |= {each: it for each, it in alternates if not self.other_characters(each)}
        return [
            shaped
            for shaped, samples in found.items()
            if shaped.shown != shaped.upright
            and not self.fault_of(shaped)
            and any("vert" not in features.get(each.setting.system, ()) for each in samples)
        ]

    @cached_property
    def rules(self) -> Ints:
        """A row for each glyph that `vert` replaces, with its form, which may not exist."""
        rules = read_forms(self.shaper.font.tables, "vert", GLYPH_IDS)
        return np.asarray(rules[rules[:, 0] < len(self.face.glyphs)])

    @cached_property
    def vrt2_rules(self) -> list[tuple[int, int]]:
        """Each glyph that `vrt2` replaces, with its form."""
        rules = read_forms(self.shaper.font.tables, "vrt2", len(self.face.glyphs))
        return [(glyph, form) for glyph, form in rules.tolist()]

    @property
    def signature(self) -> object:
        """A key that is the same for two locations whose plain punctuation has the same glyphs."""
        settings = map(Setting, self.sampler.systems if may_need_forms(self.face) else ())
        return tuple(tuple(self.shaper.in_column(self.texts, it)) for it in settings)

    @property
    def is_cjk(self) -> bool:
        """Whether the face has punctuation for CJK text."""
        return bool(self._punctuation)

    def fault_of(self, shaped: Shaped) -> FaultKind | None:
        """Say what is wrong with a glyph as a text's vertical form."""
        # Most characters are judged alike in all languages, and so only once.
        language = shaped.language if shaped.character in DEPEND_ON_LANGUAGE else ""
        key = shaped.text, shaped.upright, shaped.shown, language, shaped.upright in self._widened
        if key not in self._verdicts:
            self._verdicts[key] = self._judge(shaped)
        return self._verdicts[key]

    def _judge(self, shaped: Shaped) -> FaultKind | None:
        if self.shaper.is_colored(shaped.upright) or self.shaper.is_colored(shaped.shown):
            return None
        if kind := self._substitutes.fault_of(shaped.character, shaped.upright, shaped.shown):
            return kind
        # Our rules for the ink are made for CJK text. Mongolian, for one, centres its stops.
        is_foreign = self.face.glyphs.is_for_another_script and shaped.shown != shaped.upright
        if is_foreign or shaped.substitution in self.scope.trusted:
            return None
        return "horizontal" if self.broken_rule(shaped) else None

    def broken_rule(self, shaped: Shaped, moved: tuple[int, int] = (0, 0)) -> Rule | None:
        """Return the first row of the rules that finds fault with a text's ink."""
        for rule in rules_for(shaped.character, shaped.language):
            is_wanted = self.scope.refinements or self._need(shaped, rule) != Need.REFINEMENT
            if is_wanted and not rule.is_right(self._seen(shaped, rule, moved)):
                return rule
        return None

    def is_refused(self, shaped: Shaped) -> bool:
        """Say whether the user or the designer wants a text left as it is."""
        return shaped.character in self.scope.skipped or shaped.upright in self._refused_glyphs

    def has_form(self, character: str) -> bool:
        """Say whether a character gets another glyph that is right."""
        found = (each for each in self.plain if each.character == character)
        return any(each.shown != each.upright and not self.fault_of(each) for each in found)

    def other_characters(self, shaped: Shaped) -> str:
        """Return the other characters that have this text's horizontal glyph."""
        return self._characters_by_glyph.get(shaped.upright, "").replace(shaped.character, "")

    def shares_glyph_with_letter(self, shaped: Shaped) -> bool:
        """Say whether a form for this glyph would also replace a letter, as 一 beside ー."""
        return any(map(is_letter, self.other_characters(shaped)))

    def characters_of(self, glyphs: Ints) -> list[str]:
        """Return a visible character for each of these glyphs that has one."""
        codes = set(self.face.glyphs.classes.code_point[glyphs].tolist()) - {NONE}
        return list(filter(_is_visible, map(chr, sorted(codes))))

    def grouped(self, samples: Iterable[Sample]) -> dict[Shaped, list[Sample]]:
        """Group samples by what they became, and leave out those that have no ink."""
        found: dict[Shaped, list[Sample]] = {}
        for sample in samples:
            if self.scope.latent or not sample.is_latent:
                found.setdefault(sample.shaped, []).append(sample)
        return {each: found[each] for each in found if self.meter.is_inked(each.upright)}

    @cached_property
    def _plain_faults(self) -> dict[Shaped, Fault]:
        faults = self._faults({each: it for each, it in self.plain.items() if not each.is_ligature})
        ligatures = {each: samples for each, samples in self.plain.items() if each.is_ligature}
        turning = {
            (each.text, sample.setting)
            for each, samples in (self.plain.items() if ligatures else ())
            if each in faults or each.shown != each.upright
            for sample in samples
        }
        for shaped, samples in ligatures.items():  # a ligature turns if its parts do
            if any((shaped.character, each.setting) in turning for each in samples):
                self._widened.add(shaped.upright)
        return faults | self._faults(ligatures)

    def _faults(self, found: dict[Shaped, list[Sample]]) -> dict[Shaped, Fault]:
        faults = {}
        has_gpos_vert = bool(_VERT.search(self.shaper.font.tables.get("GPOS", b"")))
        for shaped, samples in found.items():
            if self.is_refused(shaped) or not (kind := self.fault_of(shaped)):
                continue
            broken = self.broken_rule(shaped) if kind == "horizontal" else None
            if broken and broken.making.only_moves and has_gpos_vert:
                samples = [each for each in samples if not self._is_moved_by_gpos(each)]
            if samples:
                need = self._need(shaped, broken) if broken else Need.EVERYDAY
                rule = self.broken_rule(shaped._replace(shown=shaped.upright))
                faults[shaped] = Fault(kind, rule, need, samples)
        return faults

    def _need(self, shaped: Shaped, rule: Rule) -> Need:
        is_needed_somewhere = rule.need != Need.REFINEMENT or rule.needed_in
        if shaped.is_ligature and is_needed_somewhere:  # it would lie across several columns
            return Need.EVERYDAY
        if shaped.upright in self._widened and rule.making == Making.BORROW:
            return Need.REFINEMENT  # even Noto CJK leaves the Latin quotation marks of `pwid` alone
        if shaped.upright in self._widened and is_needed_somewhere and rule.is_line:
            return Need.RARE
        return rule.need_in(self.scope.main.tag)

    def _seen(self, shaped: Shaped, rule: Rule, moved: tuple[int, int]) -> Seen:
        ink, letters = self.meter.ink, self.meter.letters
        upright, shown = ink(shaped.upright), ink(shaped.shown)
        if any(moved):
            shown = shown._replace(x=shown.x + moved[0], y=shown.y + moved[1])
        if shaped.upright in self._widened:
            upright = upright._replace(glyph_width=letters.width)
        models = rule.models.get(shaped.character)
        return Seen(
            upright, shown, letters, self._models(models, shaped.language) if models else ()
        )

    def _find_models(self, characters: str, language: str) -> tuple[Ink, ...]:
        return tuple(
            self.meter.ink(each.upright)
            for each in self._punctuation
            if each.language == language and each.text in characters and not self.is_refused(each)
        )

    def _is_moved_by_gpos(self, sample: Sample) -> bool:
        placed = self.shaper.shape(sample.shaped.text, sample.setting.system)[0]
        moved = self.shaper.placement(placed)
        return any(moved) and not self.broken_rule(sample.shaped, moved=moved)

    @cached_property
    def _punctuation(self) -> dict[Shaped, list[Sample]]:
        if not may_need_forms(self.face):
            return {}
        found = self.grouped(self.sampler.plain(self.texts))
        is_cjk = any(ord(each.character) >= FIRST_CJK for each in found)
        return found if is_cjk or self.face.glyphs.letters.any() else {}

    @cached_property
    def _refused_glyphs(self) -> set[int]:
        """The glyphs of the skipped characters, and those that `vert` replaces with themselves."""
        inputs, forms = self.rules.T
        own = set(inputs[inputs == forms].tolist())
        return own | set(map(self.shaper.nominal_glyph, self.scope.skipped))

    @cached_property
    def _substitutes(self) -> Substitutes:
        alone = [each for each in self._punctuation if len(each.text) == 1]
        return Substitutes(self.shaper, self.meter, alone, self.by_aat)

    @cached_property
    def by_aat(self) -> dict[str, int]:
        """The glyphs that characters get in a font that HarfBuzz shapes with `mort` or `morx`."""
        tables = self.shaper.font.tables
        if "GSUB" in tables or tables.keys().isdisjoint(AAT):
            return {}
        codes, own = self._cmap
        characters = "".join(map(chr, codes.tolist()))
        forms = np.array(self.shaper.forms(characters, DEFAULT_SYSTEM), int)
        changed = zip(
            map(chr, codes[forms != own].tolist()), forms[forms != own].tolist(), strict=True
        )
        return {character: form for character, form in changed if _is_visible(character)}

    @cached_property
    def _characters_by_glyph(self) -> dict[int, str]:
        codes, glyphs = self._cmap
        is_wanted = np.zeros(len(self.face.glyphs), bool)
        is_wanted[[each.upright for each in (*self.plain, *self.alternates)]] = True
        characters: dict[int, str] = {}
        for row in np.flatnonzero(is_wanted[glyphs]).tolist():
            characters[glyphs.item(row)] = characters.get(glyphs.item(row), "") + chr(codes[row])
        return characters

    @cached_property
    def _cmap(self) -> tuple[Ints, Ints]:
        return decode_cmap(self.shaper.font.tables.get("cmap"), len(self.face.glyphs))


def _is_visible(character: str) -> bool:
    return unicodedata.category(character)[0] in "LNPS"
