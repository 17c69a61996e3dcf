"""Choose glyphs for Unicode's presentation forms, which some apps put into the text themselves."""

from collections.abc import Iterator

from ...shaping.text_style import DEFAULT_SYSTEM
from ..judge.face import JudgedFace
from ..rules.vertical_orientation import PRESENTATION_FORMS
from ..shape.texts import ShapedText

# The judge believes a designer's form of these in more than one direction. Unicode has only one.
_RUNNING_DOWN = "–—‥…﹏＿"
_UPRIGHT = "：；！？"


def plan_presentation_forms(judged: JudgedFace) -> dict[str, int]:
    """Return a glyph for each presentation form that a face lacks, such as 「's form for ﹁.

    The glyph is the form that untagged text gets, in a face that has all its forms.
    """
    rules = [*judged.shaped.vert_rules.tolist(), *judged.shaped.vrt2_rules]
    # A font may use ｜ as the form of —, and then turn ｜ itself.
    replaced = {glyph for glyph, form in rules if glyph != form}
    forms = {}
    for shaped in _untagged(judged):
        character = PRESENTATION_FORMS.get(shaped.text)
        if character is None or judged.shaper.nominal_glyph(character):
            continue
        if shaped.character in judged.shaped.skipped or character in judged.shaped.skipped:
            continue
        is_right = judged.has_right_form(shaped) and _has_unicodes_direction(judged, shaped)
        if is_right and shaped.vertical not in replaced and _stands_alone(judged, shaped):
            forms[character] = shaped.vertical
    return forms


def _untagged(judged: JudgedFace) -> Iterator[ShapedText]:
    for shaped, occurrences in judged.shaped.punctuation.items():
        is_default = any(occurrence.system == DEFAULT_SYSTEM for occurrence in occurrences)
        if is_default and shaped.language == judged.scope.main.tag:
            yield shaped


def _stands_alone(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Say whether a form can be a character of its own: it has a width, and is in its place."""
    return judged.ink.face.glyphs.spacing.item(shaped.vertical) and not judged.misplacement(shaped)


def _has_unicodes_direction(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Say whether a form points the way of the presentation form. Japanese turns ：, unlike ︓."""
    horizontal, form = judged.ink.of(shaped.horizontal), judged.ink.of(shaped.vertical)
    is_tall = form.height > form.width
    if shaped.character in _UPRIGHT:
        return is_tall or horizontal.height <= horizontal.width
    return is_tall or shaped.character not in _RUNNING_DOWN
