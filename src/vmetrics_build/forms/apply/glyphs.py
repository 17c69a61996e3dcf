"""Give compiled faces the glyphs and the rules that their `FormPlan` asks for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...compiled.faces import CompiledFont, read_faces
from ...compiled.layout import read_layout
from ...compiled.outlines import open_outlines, outlines_identity
from ...errors import VMetricsError, reading
from ...model.arrays import Buffer, Ints, OptionalInts, is_set
from ...model.face import Face
from ...model.glyphs import Bounds
from ...model.languages import CJK_SCRIPTS, OPENTYPE_LANGUAGES, language_of
from ...model.metrics import Provenance
from ...model.outline import NewGlyph, Outline
from ...model.variations import VerticalDeltas
from ...model.varying import Varying, deltas_with
from ...pipeline.draft import Draft, SharedTables, merge_tables
from ...pipeline.encode import TableChanges
from ...pipeline.plan import Plan, Planner
from ...rules.defaults import neighbours_box
from ...rules.diagnosis import Diagnosis
from ...rules.glyph_classes import classify_glyphs
from ...tables.os2 import with_context
from ..plan.form_plan import FormPlan, NewForm

if TYPE_CHECKING:  # fontTools is loaded only for a font that changes
    from ...edit.gsub import Gsub

_SUFFIX = "vform"  # not `vert`, which a glyph of the source may have without being exported
_LARGEST_COORDINATE = 0x7FFF


def with_forms(
    drafts: Sequence[Draft], plans: Sequence[FormPlan], planner: Planner, threads: int
) -> list[Draft]:
    """Give the faces of a file their planned forms, and settle their final metrics."""
    fonts = _edited([draft.font for draft in drafts], plans, threads)
    final: dict[object, tuple[Face, Plan]] = {}  # equal faces stay one object
    results = []
    for draft, font, forms in zip(drafts, fonts, plans, strict=True):
        if font is not draft.font or forms.new_cells:
            if (key := (draft.font.face, font.face, *forms.new_cells.items())) not in final:
                plan = _final_plan(_replanned(draft, forms, planner), font, forms)
                final[key] = plan.diagnosis.face, plan
            face, plan = final[key]
            draft = replace(draft, font=replace(font, face=face), plan=plan)
        else:
            draft.plan.new_forms_overrides(font)  # refuses the name of a form that was not made
        results.append(draft)
    return results


def _edited(
    fonts: Sequence[CompiledFont], plans: Sequence[FormPlan], threads: int
) -> list[CompiledFont]:
    """Return the faces with their new glyphs and their new GSUB."""
    changes = [TableChanges() for _ in fonts]
    bounds = [font.face.glyphs.bounds for font in fonts]
    sharing = defaultdict(list)
    for index, font in enumerate(fonts):
        if plans[index].new_forms:
            sharing[outlines_identity(font)].append(index)
    for indices in sharing.values():
        tables, boxes = _with_glyphs(
            [fonts[index] for index in indices], [plans[index] for index in indices]
        )
        for index, extended in zip(indices, tables, strict=True):
            changes[index] |= extended
            bounds[index] = bounds[index].followed_by(boxes)
    for font, plan, face_changes in zip(fonts, plans, changes, strict=True):
        if plan.changes_rules:
            face_changes |= _with_rules(font, plan)
            if "OS/2" in font.tables:
                runs = (run for joined in plan.joined_dashes.values() for run in joined)
                longest = max(map(len, runs), default=1)
                face_changes["OS/2"] = with_context(font.tables["OS/2"], longest)

    shared, faces = SharedTables(), {}
    for index, (font, face_changes) in enumerate(zip(fonts, changes, strict=True)):
        if new := {tag: data for tag, data in face_changes.items() if data != font.tables.get(tag)}:
            faces[index] = merge_tables(font.tables, shared.share(new))
    read = read_faces(list(faces.values()), threads, [bounds[index] for index in faces])
    edited = dict(zip(faces, read, strict=True))
    return [edited.get(index, font) for index, font in enumerate(fonts)]


def _with_glyphs(
    fonts: Sequence[CompiledFont], plans: Sequence[FormPlan]
) -> tuple[list[dict[str, Buffer]], Bounds]:
    from ...edit.glyphs import append_glyphs

    with reading("an outline"):
        # A side bearing moves an outline, so each form is drawn from a face that uses the form.
        glyphs: dict[int, NewGlyph] = {}
        for font, plan in zip(fonts, plans, strict=True):
            if undrawn := plan.own_new_forms.keys() - glyphs.keys():
                outlines = open_outlines(font)
                for glyph in undrawn:
                    form = plan.new_forms[glyph - plan.glyph_count]
                    glyphs[glyph] = _drawn(form, outlines.read(form.original))
    return append_glyphs(fonts, [glyphs[glyph] for glyph in sorted(glyphs)])


def _drawn(form: NewForm, original: Outline) -> NewGlyph:
    outline = original.transformed(form.transformation).rounded()
    left, bottom, right, top = edges = [edge.default for edge in outline.box]
    lengths = (*edges, right - left, top - bottom, form.origin.default - top)
    if max(map(abs, lengths)) > _LARGEST_COORDINATE:
        raise VMetricsError(
            f"the vertical form of {form.text} would lie outside the range of ±32767 units; "
            "check that glyph's outline and the em-box"
        )
    name = f"{_name_of(form.text)}.{_SUFFIX}"
    return NewGlyph(name, outline, form.original, form.width, form.advance, form.origin)


def _name_of(text: str) -> str:
    """Return a name by Adobe's rules, such as uni300C, uni20142014 or u1B132."""
    codes = [f"{ord(character):04X}" for character in text]
    if max(map(ord, text)) > 0xFFFF:
        return "_".join(f"u{code}" for code in codes)
    return "uni" + "".join(codes)


def _with_rules(font: CompiledFont, plan: FormPlan) -> TableChanges:
    """Return the new GSUB, and JSTF if the lookups that it names have moved."""
    from ...edit.gsub import Gsub
    from ...edit.jstf import with_gsub_lookups_renumbered

    with reading("the GSUB table"):
        gsub = Gsub(font.tables.get("GSUB"))
        _add_rules(gsub, font, plan)
        changes: TableChanges = {"GSUB": gsub.compile()}
    if gsub.moved_lookups and "JSTF" in font.tables:
        with reading("the JSTF table"):
            changes["JSTF"] = with_gsub_lookups_renumbered(font.tables["JSTF"], gsub.moved_lookups)
    return changes


def _add_rules(gsub: Gsub, font: CompiledFont, plan: FormPlan) -> None:
    gsub.add_scripts(scripts_to_add(font))
    gsub.add_languages([tag for language in plan.languages for tag in OPENTYPE_LANGUAGES[language]])
    gsub.remove_rules(("vert", "vrt2"), plan.wrong)
    gsub.unwrap_extensions("vert")
    # The last lookup sees the glyphs that `locl`, ligatures and the font's own `vert` leave.
    gsub.add_rules("vert", lambda tag: plan.forms_for(language_of(tag)))
    if font.face.is_cff and not gsub.has_feature("vrt2"):  # Windows GDI reads no `vert` there
        gsub.copy_feature("vert", "vrt2")
    if gsub.has_feature("vrt2"):
        gsub.flatten("vrt2", lambda tag: plan.vrt2_forms_for(language_of(tag)))
    gsub.add_ligatures("vert", lambda tag: plan.joined_dashes_for(language_of(tag)))
    gsub.add_rules("vert", lambda tag: plan.forms_before_features_for(language_of(tag)), first=True)
    for feature, forms in plan.alternate_forms.items():
        gsub.extend_where_present(feature, forms)


def scripts_to_add(font: CompiledFont) -> list[str]:
    """Return the script records that a layout table gets when we edit it. Wine reads no DFLT."""
    # Under DFLT, HarfBuzz would stop shaping scripts such as Devanagari by its own rules.
    has_other_scripts = font.face.glyphs.classes.other_letter.any()
    return [*CJK_SCRIPTS, *([] if has_other_scripts else ["DFLT"])]


def _replanned(draft: Draft, forms: FormPlan, planner: Planner) -> Plan:
    """Return the metrics of the old glyphs, once `vert` has the forms that get linked.

    Some defaults depend on that, such as those of a turned glyph that only `vrt2` had.
    """
    font, metrics = draft.font, draft.plan.metrics
    glyphs = font.face.glyphs
    links = [(glyph, form) for glyph, form in forms.pairs if form < forms.glyph_count]
    cell = neighbours_box(glyphs, metrics.em_box, metrics.values)
    has_odd_default = (metrics.advance_from == Provenance.DEFAULT) & (
        (metrics.advance != cell.height) | (metrics.origin != cell.top)
    )
    if not any(has_odd_default[form] for _, form in links):
        return draft.plan
    layout = read_layout([font.tables], len(glyphs))
    layout = layout._replace(vert=np.vstack((layout.vert, *links)))
    classes = classify_glyphs(*font.cmap, layout)
    return planner(replace(font, face=replace(font.face, glyphs=replace(glyphs, classes=classes))))


def _final_plan(plan: Plan, edited: CompiledFont, forms: FormPlan) -> Plan:
    """Return the plan for the edited face: that of the old glyphs, and the cells of the new."""
    old, new = plan.diagnosis.face, forms.new_forms
    face = replace(
        edited.face,
        stored=old.stored.with_blank_glyphs(len(new)),
        family_ink=old.family_ink,
        family_clues=old.family_clues,
    )
    given = plan.new_forms_overrides(edited)
    first = len(old.glyphs)
    advances = _cells([form.advance for form in new], given.advance[first:])
    origins = _cells([form.origin for form in new], given.origin[first:])
    metrics = plan.metrics.followed_by(
        np.array([advance.default for advance in advances], np.int64),
        np.array([origin.default for origin in origins], np.int64),
        _provenance(given.advance[first:]),
        _provenance(given.origin[first:]),
    )
    for glyph, cell in forms.new_cells.items():  # these arrays are new, so they may be written
        metrics.advance[glyph], metrics.origin[glyph] = (value.default for value in cell)
        metrics.advance_from[glyph] = metrics.origin_from[glyph] = Provenance.DEFAULT
    deltas = None
    if old.variations and face.variations:
        cells = dict(enumerate(zip(advances, origins, strict=True), first)) | dict(forms.new_cells)
        advance, origin = plan.deltas or old.variations.vertical
        count = len(face.glyphs)
        deltas = VerticalDeltas(
            deltas_with(advance, count, {glyph: cell[0] for glyph, cell in cells.items()}),
            deltas_with(origin, count, {glyph: cell[1] for glyph, cell in cells.items()}),
        )
        pairs = zip(deltas, face.variations.vertical, strict=True)
        if not plan.deltas and not any(ours.differs_from(own).any() for ours, own in pairs):
            deltas = None  # the tables that grew have them already
    diagnosis = Diagnosis(face, plan.diagnosis.em_box)
    return replace(plan, diagnosis=diagnosis, metrics=metrics, deltas=deltas)


def _cells(planned: Sequence[Varying], overridden: OptionalInts) -> list[Varying]:
    """Return the new forms' advances or origins. An override is the same at every location."""
    pairs = zip(planned, overridden.tolist(), strict=True)
    return [own if np.isnan(given) else Varying(int(given)) for own, given in pairs]


def _provenance(overridden: OptionalInts) -> Ints:
    return np.where(is_set(overridden), int(Provenance.OVERRIDES), int(Provenance.DEFAULT))
