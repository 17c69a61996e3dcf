"""What `check` holds against a face. A change is for the worse if it brings a new fault."""

from collections import defaultdict
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from ..checks.declaration import InDiff
from ..checks.run import Checker
from ..compiled.faces import CompiledFont
from ..findings import Finding
from ..forms.findings import vertical_forms
from ..forms.judge.face import JudgedFace, judge_face
from ..forms.judge.ink import FaceInk
from ..forms.shape.scope import Scope
from ..forms.shape.texts import ShapedText
from ..model.arrays import Mask
from ..model.languages import LANGUAGES, language_of
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..shaping.shaper import Shaper
from .repertoire import EVERY_LANGUAGE, MORE_LANGUAGES

WRONG_FORMS = vertical_forms.check.code
_NO_FORM = ("empty", "missing", "letter")  # the other kinds of fault are about the ink
_JUDGED_AS = {tag: language_of(MORE_LANGUAGES.get(tag, tag)) for tag in EVERY_LANGUAGE}


class KnownFaults:
    """The findings of one face at one location."""

    def __init__(
        self, font: CompiledFont, diagnosis: Diagnosis, checker: Checker, options: Options
    ) -> None:
        self._options = options  # `language` and `skip_forms` count
        self._font, self._diagnosis, self._checker = font, diagnosis, checker
        self.set_wrongly = cache(self._set_wrongly)
        self._judged = cache(self._judge)

    @cached_property
    def of_cells(self) -> dict[str, Mask]:
        """For each finding about cells, the gravest first, the glyphs that have it."""
        count = len(self._font.face.glyphs)
        masks = {code: np.zeros(count, bool) for code in self._codes(InDiff.BY_CELL)}
        for finding in self._findings:
            if finding.code in masks and finding.glyphs:
                masks[finding.code][finding.glyphs.ids] = True
        return masks

    @property
    def of_the_font(self) -> list[Finding]:
        """The other findings that a reader may notice."""
        codes = self._codes(InDiff.BY_FONT)
        return [finding for finding in self._findings if finding.code in codes]

    def _codes(self, in_diff: InDiff) -> list[str]:
        checks = sorted(self._checker.checks, key=lambda check: check.rank)
        return [check.code for check in checks if check.in_diff == in_diff]

    def is_no_form(self, character: str, own_glyph: int, substitute: int) -> bool:
        """Say whether a substitute is empty, missing, or the glyph of another character."""
        judged = self._judged(False).face
        shaped = ShapedText(character, own_glyph, substitute, judged.scope.main.tag)
        return judged.fault_of(shaped) in _NO_FORM

    def is_wrong(self, text: str, glyph: int, language: str, *, is_alternate: bool) -> bool:
        """Say whether the judge of forms faults the glyph with which a text begins in a column.

        `is_alternate` says that an optional feature is on.
        """
        judged, language = self._judged(is_alternate), self._judged_language(language)
        face, candidates = judged.face, judged.by_text.get((text, language), [])
        # The first glyph of a run such as —— may have been judged as that of one character.
        for known in (candidates, judged.by_text.get((text[0], language), [])):
            if same := [shaped for shaped in known if shaped.vertical == glyph]:
                return any(shaped in face.faults for shaped in same)
        if is_alternate:  # `fwid`, for one, gives ? the glyph of ？
            return (glyph, language) in judged.with_wrong_ink
        # The judge has not met the forms of `vrt2` or `vkna`.
        if candidates and not face.shaped.is_refused(candidates[0]):
            return face.fault_of(candidates[0].with_form(glyph)) is not None
        return False

    def _set_wrongly(self, language: str) -> set[str]:
        """Return the texts whose form is wrong in a language, with no optional feature."""
        wanted = self._judged_language(language)
        faults = self._judged(False).face.faults
        return {
            shaped.text
            for shaped, fault in faults.items()
            if shaped.language == wanted and not fault.is_of_alternate
        }

    def _judged_language(self, language: str) -> str:
        return _JUDGED_AS.get(language) or self._scope.main.tag

    @cached_property
    def _scope(self) -> Scope:
        scope = Scope.of_check(self._font, self._options)
        others = tuple(language for language in LANGUAGES if language != scope.main.tag)
        return replace(scope, other_languages=others)

    def _judge(self, is_thorough: bool) -> "_JudgedTexts":
        shaper = Shaper(self._font, with_outlines=False)
        scope = replace(self._scope, is_thorough=is_thorough)
        ink = FaceInk(self._font.face, self._diagnosis.repaired)
        return _JudgedTexts(judge_face(shaper, ink, scope))

    @cached_property
    def _findings(self) -> list[Finding]:
        return self._checker.run(self._diagnosis, self._font, options=self._options)


class _JudgedTexts:
    """A judged face, with its results ready to be looked up by language."""

    def __init__(self, face: JudgedFace) -> None:
        self.face = face
        self.by_text: dict[tuple[str, str], list[ShapedText]] = defaultdict(list)
        for shaped in face.texts:
            self.by_text[shaped.text, shaped.language].append(shaped)
        self.with_wrong_ink = {
            (shaped.vertical, shaped.language)
            for shaped, fault in face.faults.items()
            if fault.kind not in _NO_FORM
        }
