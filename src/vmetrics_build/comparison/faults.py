"""What `check` holds against a face. A change is for the worse if it brings a new fault."""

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
from ..model.languages import LANGUAGES
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..shaping.shaper import Shaper
from ..shaping.text_style import UNTAGGED

WRONG_FORMS = vertical_forms.check.code


class KnownFaults:
    """The findings of one face at one location."""

    def __init__(
        self, font: CompiledFont, diagnosis: Diagnosis, checker: Checker, options: Options
    ) -> None:
        self._options = options  # `language` and `skip_forms` count
        self._font, self._diagnosis, self._checker = font, diagnosis, checker
        self.set_wrongly = cache(self._set_wrongly)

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
        shaped = ShapedText(character, own_glyph, substitute, self._judged.scope.main.tag)
        return self._judged.fault_of(shaped) not in (None, "horizontal")

    def _set_wrongly(self, language: str) -> set[str]:
        """Return the texts whose form is wrong in a language."""
        main = self._judged.scope.main.tag
        wanted = main if language == UNTAGGED else language
        return {shaped.text for shaped in self._judged.faults if shaped.language == wanted}

    @cached_property
    def _judged(self) -> JudgedFace:
        shaper = Shaper(self._font, with_outlines=False)
        scope = Scope.of_check(self._font, self._options)
        others = tuple(language for language in LANGUAGES if language != scope.main.tag)
        return judge_face(
            shaper,
            FaceInk(self._font.face, self._diagnosis.repaired),
            replace(scope, other_languages=others),
        )

    @cached_property
    def _findings(self) -> list[Finding]:
        return self._checker.run(self._diagnosis, self._font, options=self._options)
