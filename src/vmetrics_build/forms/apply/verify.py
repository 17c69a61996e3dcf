"""Shape a face before and after its edits, and refuse the edits if they do harm."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise

from ...compiled.faces import CompiledFont
from ...errors import VMetricsError
from ...model.languages import LANGUAGES
from ...shaping.shaper import Setting, Shaper
from ..judge.face import Survey
from ..judge.locations import survey_everywhere
from ..plan.face import Measured
from ..plan.form_plan import FormPlan
from ..rules.vertical_orientation import SMALL_KANA, Need
from ..shape.texts import VOICING_MARKS, characters_of

_MARK_DRIFT = 0.03  # of the em-box


def verify(before: Measured, after: Measured, plan: FormPlan | None) -> None:
    """Raise an error if horizontal text differs, or vertical text that was right is wrong."""
    others = tuple(each for each in LANGUAGES if each != before.scope.main.tag)
    scope = replace(before.scope, other_languages=others, refinements=True, latent=False)
    new = survey_everywhere(after.font, after.metrics, scope)
    # The text of each new language system is compared with what it fell back on.
    scope = replace(scope, more_systems=tuple(new[0].sampler.systems))
    old = survey_everywhere(before.font, before.metrics, scope)
    shapers = Shaper(before.font), Shaper(after.font)
    _require_same_own_text(before.font, after.font)
    _require_same_punctuation(old[0], *shapers)
    if plan is None or not plan.changes_rules:
        return
    _require_reached(new, plan)
    harmed = set(_wrong(new)) - set(_wrong(old))
    if harmed:
        text, language, setting = min(harmed)
        _refuse(f"{text} would come out wrong in a column", language, setting.features)
    _require_attached_marks(old[0], new[0], *shapers)


def _require_same_own_text(before: CompiledFont, after: CompiledFont) -> None:
    from ...shaping.horizontal_text import find_change  # which imports fontTools

    if change := find_change(before, after):
        because = f", because {change.cause}" if change.cause else ""
        raise VMetricsError(
            f"{change} would change in horizontal text{because}, so the font stays as it was; "
            "build it again from its source, or fix only its metrics"
        )


def _require_same_punctuation(survey: Survey, before: Shaper, after: Shaper) -> None:
    sampler = survey.sampler
    glyphs = {each.upright for each in (*survey.plain, *survey.alternates)}
    settings = [Setting(system) for system in sampler.systems]
    tags = sampler.features_that_change(glyphs)
    settings += [each.with_feature(tag) for each in settings for tag in tags]

    def differs(text: str, setting: Setting) -> bool:
        return before.origins(text, setting) != after.origins(text, setting)

    for setting in settings if survey.texts else ():
        if differs(line := "".join(survey.texts), setting):
            shortest = chain(survey.texts, map("".join, pairwise(survey.texts)))
            text = next((text for text in shortest if differs(text, setting)), line)
            _refuse(f"{text} would change in horizontal text", "", setting.features)


def _require_reached(surveys: list[Survey], plan: FormPlan) -> None:
    still_wrong = [
        shaped
        for survey in surveys
        for shaped, fault in survey.faults.items()
        if fault.need != Need.REFINEMENT
        and not fault.is_of_alternate
        and shaped.upright in plan.forms_for(shaped.language)
    ]
    lost = characters_of(
        each for each in still_wrong if each.shown != plan.forms_for(each.language)[each.upright]
    )
    if lost:
        raise VMetricsError(
            f"the font's own layout rules override the new vertical forms of {lost}; "
            "remove those rules from the source, or name the characters in --skip-forms"
        )
    if still_wrong:
        _refuse(f"no right form can be made for {characters_of(still_wrong)}", "", ())


def _wrong(surveys: list[Survey]) -> Iterator[tuple[str, str, Setting]]:
    """Yield each text that is wrong, with its language and its setting."""
    for survey in surveys:
        for shaped, fault in survey.faults.items():
            for sample in fault.samples:
                if sample.setting.features and fault.need == Need.REFINEMENT:
                    continue  # a half-width colon, say, is right in its own way
                yield shaped.text, shaped.language, sample.setting


def _require_attached_marks(old: Survey, new: Survey, before: Shaper, after: Shaper) -> None:
    """A mark that GPOS attaches to a small kana must keep its place beside the ink."""
    if "GPOS" not in before.font.tables:
        return
    texts = (kana + mark for kana in SMALL_KANA for mark in VOICING_MARKS)
    for text in (each for each in texts if all(map(before.nominal_glyph, each))):
        in_line, in_column = (_mark_place(old, before, text, way) for way in ("ltr", "ttb"))
        if in_column is None or in_column != in_line:
            continue
        now = _mark_place(new, after, text, "ttb")
        limit = _MARK_DRIFT * old.meter.letters.em_box.height
        if now is not None and abs(now - in_column) > limit:
            _refuse(f"the mark of {text} would leave its kana in a column", "", ())


def _mark_place(survey: Survey, shaper: Shaper, text: str, direction: str) -> complex | None:
    """Return the way from the centre of a letter's ink to its mark, if the text is two glyphs."""
    positions = shaper.positions(text, None, direction)
    if len(positions) != 2 or not survey.meter.is_inked(positions[0].glyph):
        return None
    letter, mark = positions
    bounds = survey.face.glyphs.bounds
    centre = complex(bounds.x_centre[letter.glyph], bounds.y_centre[letter.glyph])
    to_mark = complex(letter.x_advance + mark.x_offset, letter.y_advance + mark.y_offset)
    return to_mark - complex(letter.x_offset, letter.y_offset) - centre


def _refuse(what: str, language: str, features: tuple[tuple[str, int], ...]) -> None:
    tags = ", ".join(tag for tag, _ in features)
    where = (f" in {language}" if language else "") + (f" with {tags}" if tags else "")
    raise VMetricsError(
        f"{what}{where}, so the font stays as it was; name such a character in --skip-forms, or "
        "add its form in the source"
    )
