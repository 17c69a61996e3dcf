"""Shape a face before and after its edits, and refuse the edits if they do harm."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple, NoReturn

from ...compiled.faces import CompiledFont
from ...errors import VMetricsError
from ...model.languages import LANGUAGES
from ...shaping.batch import Batch
from ...shaping.shaper import Direction, Shaper
from ...shaping.text_style import TextStyle
from ..judge.face import JudgedFace
from ..judge.locations import judge_everywhere
from ..plan.face import FaceWithMetrics
from ..plan.form_plan import FormPlan
from ..rules.vertical_orientation import SMALL_KANA, Need
from ..shape.alternates import AlternateFinder
from ..shape.text_shaper import VOICING_MARKS
from ..shape.texts import ShapedText, characters_of

_MARK_DRIFT = 0.03  # of the em-box


class _WrongText(NamedTuple):
    text: str
    language: str
    style: TextStyle


def verify(before: FaceWithMetrics, after: FaceWithMetrics, plan: FormPlan | None) -> None:
    """Raise an error if horizontal text differs, or vertical text that was right is wrong."""
    others = tuple(language for language in LANGUAGES if language != before.scope.main.tag)
    scope = replace(before.scope, other_languages=others, refinements=True, anticipates_vert=False)
    new = judge_everywhere(after.font, after.ink, scope)
    # The text of each new language system is compared with what it fell back on.
    scope = replace(scope, more_systems=tuple(new[0].systems.for_cjk))
    old = judge_everywhere(before.font, before.ink, scope)
    old_shaper, new_shaper = Shaper(before.font), Shaper(after.font)
    _require_same_own_text(before.font, after.font)
    _require_same_punctuation(old[0], old_shaper, new_shaper)
    if plan is None or not (plan.changes_rules or plan.new_cells):
        return
    _require_planned_forms(new, plan)
    without_form = {shaped for judged in old for shaped in judged.texts if not shaped.has_form}
    if harmed := set(_wrong_texts(new, without_form)) - set(_wrong_texts(old, set())):
        text, language, style = min(harmed)
        _refuse(f"{text} would come out wrong in a column in {language}", style)
    _require_attached_marks(old[0], old_shaper, new_shaper)


def _require_same_own_text(before: CompiledFont, after: CompiledFont) -> None:
    from ...shaping.horizontal_text import find_change  # which imports fontTools

    if change := find_change(before, after):
        because = f", because {change.cause}" if change.cause else ""
        raise VMetricsError(
            f"{change} would change in horizontal text{because}, so the font stays as it was; "
            "build it again from its source, or fix only its metrics"
        )


def _require_same_punctuation(old: JudgedFace, before: Shaper, after: Shaper) -> None:
    """Set the punctuation in a line, in each language system and with each of its features."""
    texts = old.text_shaper.punctuation
    if not texts:
        return
    glyphs = {shaped.horizontal for shaped in old.texts}
    tags = AlternateFinder(old.text_shaper).features_that_change(glyphs)
    styles = [TextStyle(system) for system in old.systems.for_cjk]
    styles += [style.with_feature(tag) for style in styles for tag in tags]

    def differs(text: str, style: TextStyle) -> bool:
        batch = Batch([text])
        old_line = before.in_lines(batch, style, "ltr").lines()
        return old_line.differs_from(after.in_lines(batch, style, "ltr").lines())

    line = "".join(texts)
    for style in styles:
        if differs(line, style):
            shorter = chain(texts, map("".join, pairwise(texts)))
            culprit = next((text for text in shorter if differs(text, style)), line)
            _refuse(f"{culprit} would change in horizontal text", style)


def _require_planned_forms(locations: list[JudgedFace], plan: FormPlan) -> None:
    """Each text that needs a form, and has one in the plan, must now be right."""
    still_wrong = [
        shaped
        for judged in locations
        for shaped, fault in judged.faults.items()
        if fault.is_needed_in_plain_text and shaped.horizontal in plan.forms_for(shaped.language)
    ]
    overridden = characters_of(
        shaped
        for shaped in still_wrong
        if shaped.vertical != plan.forms_for(shaped.language)[shaped.horizontal]
    )
    if overridden:
        raise VMetricsError(
            f"the font's own layout rules override the new vertical forms of {overridden}; "
            "remove those rules from the source, or name the characters in --skip-forms"
        )
    if still_wrong:
        _refuse(f"no right form can be made for {characters_of(still_wrong)}")


def _wrong_texts(locations: list[JudgedFace], unchanged: set[ShapedText]) -> Iterator[_WrongText]:
    """Yield the faults. An `unchanged` text may lack a refinement because its model has moved."""
    for judged in locations:
        for shaped, fault in judged.faults.items():
            if shaped in unchanged and fault.need == Need.REFINEMENT:
                continue
            for occurrence in fault.occurrences:
                if occurrence.features and fault.need == Need.REFINEMENT:
                    continue  # a half-width colon, say, is right in its own way
                yield _WrongText(shaped.text, shaped.language, occurrence.style)


def _require_attached_marks(old: JudgedFace, before: Shaper, after: Shaper) -> None:
    """A mark that GPOS attaches to a small kana must keep its place beside the ink."""
    if "GPOS" not in before.font.tables:
        return
    for text in (kana + mark for kana in SMALL_KANA for mark in VOICING_MARKS):
        if not all(map(before.nominal_glyph, text)):
            continue
        in_column = _mark_offset(before, text, "ttb")
        if in_column is None or in_column != _mark_offset(before, text, "ltr"):
            continue  # the mark is not attached
        now = _mark_offset(after, text, "ttb")
        if now is not None and abs(now - in_column) > _MARK_DRIFT * old.ink.letters.em_box.height:
            _refuse(f"the mark of {text} would leave its kana in a column")


def _mark_offset(shaper: Shaper, text: str, direction: Direction) -> complex | None:
    """Return the way from the centre of a letter's ink to its mark, if the text is two glyphs."""
    positions, glyphs = shaper.positions(text, direction), shaper.font.face.glyphs
    if len(positions) != 2 or not glyphs.has_outline(positions[0].glyph):
        return None
    letter, mark = positions
    bounds = glyphs.bounds
    centre = complex(bounds.x_centre[letter.glyph], bounds.y_centre[letter.glyph])
    to_mark = complex(letter.x_advance + mark.x_offset, letter.y_advance + mark.y_offset)
    return to_mark - complex(letter.x_offset, letter.y_offset) - centre


def _refuse(harm: str, style: TextStyle | None = None) -> NoReturn:
    if style and style.features:
        harm += f" with {', '.join(tag for tag, _ in style.features)}"
    raise VMetricsError(
        f"{harm}, so the font stays as it was; name such a character in --skip-forms, or add its "
        "form in the source"
    )
