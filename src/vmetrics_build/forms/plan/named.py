"""Find the glyphs whose names say that they are vertical forms, such as parenleft.vert."""

import re
from collections.abc import Sequence

import numpy as np

from ...compiled.layout import read_forms
from ...model.arrays import NONE
from ...shaping.shaper import Shaper
from ..judge.face import JudgedFace
from ..rules.vertical_orientation import NEED_FORMS
from ..shape.texts import UNENCODED, ShapedText
from .existing import is_usable_form

_SUFFIX = re.compile(rb"\.v(?:ert|form)")
_FORM_NAME = re.compile(r"(?P<stem>.+)\.v(?:ert|form)")
_ANY_FORM_NAME = re.compile(r"(?P<stem>.+)\.v(?:ert|form)[A-Z]*\d*")
_CODE_POINT_NAME = re.compile(r"uni([0-9A-F]{4})|u([0-9A-F]{5})")


def original_name(name: str) -> str:
    """Return `colon` for a form's name such as `colon.vert` or `colon.vertZHS`, and else ""."""
    match = _ANY_FORM_NAME.fullmatch(name)
    return match["stem"] if match else ""


def named_forms(shaper: Shaper, source_names: Sequence[str | None] = ()) -> dict[int, int]:
    """Return each glyph for which the font has one named NAME.vert or NAME.vform, with that one.

    `source_names` has each glyph's name in the source, which the font may have lost.
    """
    font, classes = shaper.font, shaper.font.face.glyphs.classes
    ids = {name: glyph for glyph, name in enumerate(source_names) if name}
    names = {glyph: name for name, glyph in ids.items()}
    # Looking a name up makes HarfBuzz sort all names first, so the bytes are searched before.
    has_such_names = any(_SUFFIX.search(font.tables.get(tag, b"")) for tag in ("post", "CFF "))
    if has_such_names:
        # A form may have a presentation code point, but it is no letter.
        names = shaper.glyph_names(np.flatnonzero(~classes.wide_letter).tolist()) | names

    def glyph_named(name: str) -> int:
        glyph = ids.get(name) or (shaper.glyph_named(name) if has_such_names else 0)
        if not glyph and (code := _CODE_POINT_NAME.fullmatch(name)):
            return shaper.nominal_glyph(chr(int(code[1] or code[2], 16)))
        return glyph

    stems = {
        form: match["stem"] for form, name in names.items() if (match := _FORM_NAME.fullmatch(name))
    }
    forms = {}
    # A designer's .vert comes last, and so wins over a .vform that we have made.
    for form in sorted(stems, key=lambda form: names[form].endswith(".vert")):
        if glyph := glyph_named(stems[form]):
            forms[glyph] = form
    return forms


def unused_named_forms(judged: JudgedFace, named: dict[int, int]) -> dict[ShapedText, int]:
    """Return the named forms that no rule uses, for the glyphs that have no fault."""
    if not named:
        return {}
    tables, glyphs = judged.shaper.font.tables, judged.ink.face.glyphs
    used = set(judged.shaped.vert_rules[:, 0].tolist())
    for feature in judged.systems.feature_tags - {"aalt"}:  # Klee One names its `vkna` kana so too
        used.update(read_forms(tables, feature, len(glyphs))[:, 1].tolist())
    # A glyph that shows a form now keeps it, and a faulty one has other candidates too.
    settled = {shaped.horizontal for shaped in (*judged.faults, *judged.fallback_forms)}
    unused = {}
    for glyph, form in named.items():
        if glyph in used or form in used or glyph in settled:
            continue
        code = glyphs.classes.code_point.item(glyph)
        text = chr(code) if code != NONE else UNENCODED
        shaped = ShapedText(text, glyph, glyph, judged.scope.main.tag)
        if judged.shaped.is_refused(shaped) or _is_for_another_face(judged, shaped, form):
            continue
        if is_usable_form(judged, shaped, form):
            unused[shaped] = form
    return unused


def _is_for_another_face(judged: JudgedFace, shaped: ShapedText, form: int) -> bool:
    """Say whether we made a form for another face of a collection, and this one needs none."""
    if shaped.text not in NEED_FORMS or (shaped.horizontal, form) in judged.scope.trusted:
        return False
    return (judged.shaper.glyph_name(form) or "").endswith(".vform")
