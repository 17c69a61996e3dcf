"""Shape a face and judge it. The findings, the plans and `diff` all start from the result."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...shaping.shaper import Shaper
from ..rules.characters import is_letter
from ..rules.vertical_orientation import Need, Rule
from ..shape.face import ShapedFace, shape_face, with_characters_of
from ..shape.language_systems import LanguageSystems
from ..shape.scope import Scope
from ..shape.text_shaper import TextShaper
from ..shape.texts import Occurrences, ShapedText
from .form import FormJudge, Misplacement
from .ink import FaceInk
from .substitutes import FaultKind
from .verdict import Fault, Verdict, judge_texts


def judge_face(shaper: Shaper, ink: FaceInk, scope: Scope) -> "JudgedFace":
    """Find out which characters come out wrong in a column, once the face has this ink."""
    text_shaper = TextShaper(shaper, scope)
    shaped = shape_face(text_shaper)
    judge = FormJudge(text_shaper, ink, shaped)
    if shaped.punctuation and judge.substitutes.are_scrambled:  # so every form is doubtful
        shaped = with_characters_of(shaped, text_shaper, shaped.vert_rules[:, 0])
    return JudgedFace(shaped, judge_texts(shaped, judge, text_shaper), text_shaper, ink, judge)


@dataclass(frozen=True, eq=False)
class JudgedFace:
    """The results of shaping and judging a face, with the means to try other glyphs in it."""

    shaped: ShapedFace
    verdict: Verdict
    text_shaper: TextShaper
    ink: FaceInk
    judge: FormJudge

    @property
    def shaper(self) -> Shaper:
        """The face's shaper."""
        return self.text_shaper.shaper

    @property
    def systems(self) -> LanguageSystems:
        """The face's language systems."""
        return self.text_shaper.systems

    @property
    def scope(self) -> Scope:
        """What was looked at."""
        return self.text_shaper.scope

    @property
    def faults(self) -> dict[ShapedText, Fault]:
        """The texts that come out wrong."""
        return self.verdict.faults

    @property
    def texts(self) -> list[ShapedText]:
        """All that was judged: the plain texts, and then the alternates."""
        return [*self.shaped.plain, *self.verdict.alternates]

    @property
    def is_cjk(self) -> bool:
        """Whether the face has punctuation for CJK text."""
        return bool(self.shaped.punctuation)

    def fault_of(self, shaped: ShapedText) -> FaultKind | None:
        """Say what is wrong with any glyph as a text's vertical form."""
        return self.judge.fault_of(shaped, shaped.horizontal in self.verdict.as_full_width)

    def broken_rule(self, shaped: ShapedText) -> Rule | None:
        """Return the first rule that the ink of a text breaks."""
        return self.judge.broken_rule(shaped, shaped.horizontal in self.verdict.as_full_width)

    def misplacement(self, shaped: ShapedText) -> Misplacement | None:
        """Say where any glyph is misplaced as a text's form, even one that must stay there."""
        return self.judge.misplacement(shaped)

    def has_right_form(self, shaped: ShapedText) -> bool:
        """Say whether a column shows another glyph than a line does, and a right one."""
        return shaped.has_form and not self.fault_of(shaped)

    def counts_alone(self, shaped: ShapedText) -> bool:
        """Say whether a text's fault is a finding by itself, or is listed only beside others."""
        need = self.faults[shaped].need
        if need == Need.WITH_LONG_VOWEL:
            long_vowels = (text for text in self.shaped.plain if text.character == "ー")
            return any(map(self.has_right_form, long_vowels))
        return need == Need.EVERYDAY

    def other_characters(self, shaped: ShapedText) -> str:
        """Return the other characters that have a text's horizontal glyph."""
        return self._characters_by_glyph.get(shaped.horizontal, "").replace(shaped.character, "")

    def shares_glyph_with_letter(self, shaped: ShapedText) -> bool:
        """Say whether a form for this glyph would also replace a letter, as 一 beside ー."""
        return any(map(is_letter, self.other_characters(shaped)))

    @cached_property
    def fallback_forms(self) -> list[ShapedText]:
        """The right forms that some language system gets without a `vert` of its own.

        HarfBuzz takes them from `mort`, `morx`, a presentation form or another language system.
        A system that gains `vert` loses them, so our rules must repeat them.
        """
        texts: Occurrences = dict(self.shaped.plain)
        if not self.systems.has_vert:  # a feature may replace the presentation form
            for shaped, occurrences in self.verdict.alternates.items():
                if not self.other_characters(shaped):
                    texts[shaped] = occurrences
        return [
            shaped
            for shaped, occurrences in texts.items()
            if self.has_right_form(shaped)
            and any(self.systems.lacks_vert(occurrence.system) for occurrence in occurrences)
        ]

    @cached_property
    def _characters_by_glyph(self) -> dict[int, str]:
        codes, glyphs = self.shaper.font.cmap
        is_wanted = np.isin(glyphs, [shaped.horizontal for shaped in self.texts])
        characters: dict[int, str] = {}
        for code, glyph in zip(codes[is_wanted].tolist(), glyphs[is_wanted].tolist(), strict=True):
            characters[glyph] = characters.get(glyph, "") + chr(code)
        return characters
