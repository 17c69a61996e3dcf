"""A face as HarfBuzz will set its combining marks, before the tables for that have been written."""

import contextlib
from dataclasses import replace

import numpy as np

from ...compiled.faces import CompiledFont
from ...errors import NoGposError, reading
from ...model.arrays import Buffer
from ...shaping.font_view import AAT
from ...tables.vhea_hhea import decode_vhea, encode_header
from ...tables.vmtx_hmtx import encode_metrics, shortest_long_count
from ...tables.vorg import encode_vorg
from ...tables.vvar_hvar import encode_vvar
from .face import FaceWithMetrics
from .form_plan import FormPlan
from .inheritance import anchored_forms


def preview_font(face: FaceWithMetrics, forms: FormPlan, marks: str) -> CompiledFont:
    """Return the face with its planned cells, and with the anchors that some `marks` will have."""
    dropped = AAT if forms.drops_aat else ()
    tables = {tag: data for tag, data in face.font.tables.items() if tag not in dropped}
    return replace(face.font, tables=tables | _cells(face) | _positioning(face, forms, marks))


def _cells(face: FaceWithMetrics) -> dict[str, Buffer]:
    """HarfBuzz takes the origins from VORG in any kind of font, so the bearings do not matter."""
    advance = face.metrics.advance
    vhea = decode_vhea(b"")._replace(
        version=0x00010000, num_of_long_ver_metrics=shortest_long_count(advance)
    )
    tables: dict[str, Buffer] = {
        "vhea": encode_header(vhea),
        "vmtx": encode_metrics(advance, np.zeros_like(advance)),
        "VORG": encode_vorg(face.metrics.origin),
    }
    if face.deltas and face.font.variations:
        axis_count = len(face.font.variations.space.axes)
        tables["VVAR"] = encode_vvar(
            {"advance": face.deltas.advance, "vOrg": face.deltas.origin}, axis_count
        )
    return tables


def _positioning(face: FaceWithMetrics, forms: FormPlan, marks: str) -> dict[str, Buffer]:
    font = face.font
    if not font.has_gpos:
        from ...edit.new_gpos import gpos_for_marks

        with contextlib.suppress(NoGposError):  # which is reported when the plan is applied
            return {"GPOS": gpos_for_marks(font, face.metrics.advance, marks)}
        return {}
    anchored = anchored_forms(font, forms)
    systems = face.judged.shaper.features_by_language_system("GPOS").values()
    has_vert_in_part = len({"vert" in tags for tags in systems}) > 1
    if not (anchored or has_vert_in_part):
        return {}
    from ...edit.gdef import Gdef
    from ...edit.gpos import Gpos

    gdef = Gdef(font.tables.get("GDEF"))
    with reading("the GPOS table"):
        gpos = Gpos(font.tables["GPOS"], gdef)
        gpos.copy_anchors(anchored)
        if has_vert_in_part:  # a system that gains `vert` gains the designer's rules with ours
            gpos.add_to_feature("vert", [])
        tables: dict[str, Buffer] = {"GPOS": gpos.compile()}
    with reading("the GDEF table"):
        if compiled := gdef.compile():
            tables["GDEF"] = compiled
    return tables
