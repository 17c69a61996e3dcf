"""Find the forms that HarfBuzz reaches, but that other engines do not."""

from ...shaping.shaper import LanguageSystem
from ...tables.aat import holds_only_vertical_forms
from ..judge.face import Survey
from ..shape.texts import AAT, DEFAULT_SYSTEM, Shaped

_A_LETTER_OF = {"hani": "一", "kana": "あ", "hang": "가"}


def is_hidden_from_cjk_scripts(survey: Survey) -> bool:
    """Say whether CJK text gets its forms only because HarfBuzz looks for them elsewhere."""
    features = survey.sampler.features
    scripts = [tag for tag, letter in _A_LETTER_OF.items() if survey.shaper.nominal_glyph(letter)]
    by_default = features.get(DEFAULT_SYSTEM, [])
    reached = (features.get(LanguageSystem(tag), by_default) for tag in scripts or ["hani"])
    return bool(survey.borrowed) and any("vert" not in tags for tags in reached)


def can_drop_aat(survey: Survey) -> bool:
    """Say whether `mort` and `morx` can go. libass prefers them, and then finds no forms.

    They also hide GSUB from horizontal text, and turn off HarfBuzz's rules for jamo and for scripts
    such as Thai. So they stay if a line would change without them.
    """
    tables, classes = survey.shaper.font.tables, survey.face.glyphs.classes
    present = [tag for tag in AAT if tag in tables]
    return (
        bool(present)
        and not (classes.other_letter.any() or classes.vowel_or_final.any())
        and survey.sampler.feature_tags <= {"vert", "vrt2"}
        and all(holds_only_vertical_forms(tag, tables[tag]) for tag in present)
    )


def forms_only_in_aat(survey: Survey) -> dict[Shaped, int]:
    """Return the right forms that `mort` or `morx` has for glyphs that `vert` leaves alone."""
    apple = Survey(survey.shaper.without("GSUB"), survey.face, survey.meter.metrics, survey.scope)
    handled = {*survey.rules[:, 0].tolist(), *(each.upright for each in survey.faults)}
    return {
        each._replace(shown=each.upright): each.shown
        for each in apple.borrowed
        if each.upright not in handled
        and each.shown == apple.by_aat.get(each.text)
        and not survey.is_refused(each)
    }
