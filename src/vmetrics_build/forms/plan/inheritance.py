"""Which new forms take something in GPOS from the glyph that they replace."""

import contextlib

from ...compiled.faces import CompiledFont
from ...errors import DamagedFontError, reading
from ...tables.gpos import decode_anchored_glyphs
from ...tables.layout_common import has_feature
from .form_plan import Derivation, FormPlan


def anchored_forms(font: CompiledFont, forms: FormPlan) -> dict[int, Derivation]:
    """Return the forms whose original has an anchor. Engines drop a damaged GPOS."""
    copies, anchored = forms.derivations, set[int]()
    if copies and "GPOS" in font.tables:
        with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
            anchored = decode_anchored_glyphs(font.tables["GPOS"])
    return {form: copy for form, copy in copies.items() if copy.original in anchored}


def kerned_forms(original: CompiledFont, forms: FormPlan) -> dict[int, int]:
    """Return the forms that may need pairs in `vkrn`, each with the glyph whose pairs it takes.

    A form that `vert` gave before has been in columns already, and its kerning stays as it is.
    """
    if not has_feature(original.tables.get("GPOS", b""), "vkrn"):
        return {}
    was_form = original.face.glyphs.classes.vert_form
    linked = {
        form: glyph
        for glyph, form in sorted(forms.pairs, reverse=True)
        if form != glyph and form < len(was_form) and not was_form[form]
    }
    return linked | {glyph: form.original for glyph, form in forms.own_new_forms.items()}
