"""Which new forms take something in GPOS from the glyph that they replace."""

import contextlib
from dataclasses import replace

from ...compiled.faces import CompiledFont
from ...errors import DamagedFontError, reading
from ...model.outline import Transformation
from ...model.positioning import BSB, FEATURE_OF_ANCHOR, LSB, RSB, TSB, SourcePositioning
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
    """Return the forms that may need pairs in the `vkrn` that a font has, as `_replacing` does."""
    has_pairs = has_feature(original.tables.get("GPOS", b""), "vkrn")
    return _replacing(original, forms) if has_pairs else {}


def with_forms_positioned(
    positioning: SourcePositioning, original: CompiledFont, forms: FormPlan
) -> SourcePositioning:
    """Return a source's kerning and anchors, with those that the new forms take over."""
    anchors = {name: dict(positioning.anchors.get(name, {})) for name in FEATURE_OF_ANCHOR}
    for glyph, form in forms.own_new_forms.items():
        transformation = form.transformation
        for name, in_original in _anchors_taken(transformation).items():
            if anchor := positioning.anchors.get(in_original, {}).get(form.original):
                anchors[name][glyph] = anchor.transformed(transformation)
    kerned_like = {**positioning.kerned_like, **_replacing(original, forms)}
    return replace(positioning, anchors=anchors, kerned_like=kerned_like)


def _anchors_taken(transformation: Transformation) -> dict[str, str]:
    """Return each anchor of a form, with the anchor of its original that it is made from."""
    if not transformation.is_turning:
        return {TSB: TSB, BSB: BSB}  # a half cell cannot move, so the form gets our own `vhal`
    _, xy, _, _ = transformation.matrix
    return {TSB: LSB, BSB: RSB} if xy < 0 else {TSB: RSB, BSB: LSB}


def _replacing(original: CompiledFont, forms: FormPlan) -> dict[int, int]:
    """Return the forms that are new in columns, each with the glyph whose pairs it takes.

    A form that `vert` gave before has been in columns already, and its kerning stays as it is.
    """
    was_form = original.face.glyphs.classes.vert_form
    linked = {
        form: glyph
        for glyph, form in sorted(forms.pairs, reverse=True)
        if form != glyph and form < len(was_form) and not was_form[form]
    }
    return linked | {glyph: form.original for glyph, form in forms.own_new_forms.items()}
