"""Find the forms that HarfBuzz gives, but that other engines do not."""

from ...shaping.font_view import AAT
from ...shaping.text_style import DEFAULT_SYSTEM, LanguageSystem
from ...tables.aat import holds_only_vertical_forms
from ..shape.texts import ShapedText
from .face import JudgedFace, judge_face

_A_LETTER_OF = {"hani": "一", "kana": "あ", "hang": "가"}


def is_hidden_from_cjk_scripts(judged: JudgedFace) -> bool:
    """Say whether CJK text gets its forms only because HarfBuzz looks for them elsewhere."""
    features = judged.systems.features
    scripts = [tag for tag, letter in _A_LETTER_OF.items() if judged.shaper.nominal_glyph(letter)]
    by_default = features.get(DEFAULT_SYSTEM, [])
    of_scripts = (features.get(LanguageSystem(tag), by_default) for tag in scripts or ["hani"])
    return any("vert" not in tags for tags in of_scripts) and bool(judged.fallback_forms)


def can_drop_aat(judged: JudgedFace) -> bool:
    """Say whether `mort` and `morx` can go. libass prefers them, and then finds no forms.

    They also hide GSUB from horizontal text, and turn off HarfBuzz's rules for jamo and for scripts
    such as Thai. So they stay if a line would change without them.
    """
    tables, classes = judged.shaper.font.tables, judged.ink.face.glyphs.classes
    present = [tag for tag in AAT if tag in tables]
    return (
        bool(present)
        and not (classes.other_letter.any() or classes.vowel_or_final.any())
        and judged.systems.feature_tags <= {"vert", "vrt2"}
        and all(holds_only_vertical_forms(tag, tables[tag]) for tag in present)
    )


def aat_that_hides_forms(judged: JudgedFace) -> str | None:
    """Return the tag of a `mort` or `morx` table that lies beside `vert`, and that can go."""
    present = [tag for tag in AAT if tag in judged.shaper.font.tables]
    is_hiding = present and judged.is_cjk and judged.systems.has_vert and can_drop_aat(judged)
    return present[0] if is_hiding else None


def forms_only_in_aat(judged: JudgedFace) -> dict[ShapedText, int]:
    """Return the right forms that `mort` or `morx` has for glyphs that `vert` leaves alone."""
    by_aat = judge_face(judged.shaper.without("GSUB"), judged.ink, judged.scope)
    handled = set(judged.shaped.vert_rules[:, 0].tolist())
    handled.update(shaped.horizontal for shaped in judged.faults)
    return {
        shaped.without_form(): shaped.vertical
        for shaped in by_aat.fallback_forms
        if shaped.horizontal not in handled
        and shaped.vertical == by_aat.shaped.aat_forms.get(shaped.text)
        and not judged.shaped.is_refused(shaped)
    }
