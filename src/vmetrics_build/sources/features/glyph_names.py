"""Find the glyphs that a feature file names."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...compiled.faces import CompiledFont
from ...compiled.names import cid_name
from ...errors import VMetricsError
from ...model.arrays import unset
from ...model.metrics import PartialMetrics
from .blocks import VerticalFeatures

CID_MAP_KEY = "com.adobe.type.postscriptCIDMap"
PRODUCTION_NAMES_KEY = "public.postscriptNames"
_NEW_FORM = re.compile(r"\.vform\d*$|^(?:gid|glyph|cid)\d+$")


def aliases(names: Sequence[str | None], lib: Mapping[str, Any]) -> dict[str, int]:
    """Return glyph IDs by source name, production name and CID name. Source names win."""
    ids = {name: glyph for glyph, name in enumerate(names) if name is not None}
    others = [
        *lib.get(PRODUCTION_NAMES_KEY, {}).items(),
        *((name, cid_name(cid)) for name, cid in lib.get(CID_MAP_KEY, {}).items()),
    ]
    return {other: ids[name] for name, other in others if name in ids} | ids


def find_glyph(reference: str | int, ids: Mapping[str, int], count: int) -> int | None:
    """Find a glyph by name, by CID, or as `gid12`."""
    name = _name(reference)
    if name in ids:
        return ids[name]
    match = re.fullmatch(r"gid0*([0-9]{1,5})", name)
    return int(match[1]) if match and int(match[1]) < count else None


def feature_values(
    features: VerticalFeatures | None,
    ids: Mapping[str, int],
    count: int,
    absent: Collection[str] = (),
) -> PartialMetrics:
    """Return the values of `table vmtx`, by glyph ID.

    Glyphs in `absent` are in the source but not in this font, and are skipped.
    """
    if features is None:
        return PartialMetrics.blank(count)
    values = {"advance": unset(count), "origin": unset(count)}
    for statement in features.vmtx_statements:
        glyph = find_glyph(statement.glyph, ids, count)
        if glyph is not None:
            values[statement.quantity][glyph] = statement.value
        elif features.forms_follow and _may_be_new_form(statement.glyph):
            continue  # `new_forms_values` looks for it again
        elif _name(statement.glyph) not in absent:
            if isinstance(statement.glyph, str):
                what = f"glyph '{statement.glyph}'"
            else:
                what = f"CID {statement.glyph}"
            raise VMetricsError(
                f"{statement.place}: the font has no {what}; correct or remove the line"
            )
    return PartialMetrics(values["advance"], values["origin"], features.header)


def font_values(features: VerticalFeatures | None, font: CompiledFont) -> PartialMetrics:
    """Return the values of `table vmtx` for a compiled font, whose glyphs go by its own names."""
    ids = aliases(font.names.order, {}) if features else {}
    return feature_values(features, ids, len(font.face.glyphs))


def new_forms_values(
    features: VerticalFeatures, source_names: Sequence[str | None], font: CompiledFont
) -> PartialMetrics:
    """Return the values of `table vmtx` that may be for new vertical forms, by glyph ID.

    `font` has the new forms by now. `source_names` has its glyphs' names in the source, if any.
    """
    statements = [
        statement for statement in features.vmtx_statements if _may_be_new_form(statement.glyph)
    ]
    if not statements:
        return PartialMetrics.blank(len(font.face.glyphs))
    absent = set(filter(None, source_names))
    if source_names:  # a source may have a map of CIDs, though the font has none
        absent |= {
            _name(statement.glyph) for statement in statements if isinstance(statement.glyph, int)
        }
    ids, count = aliases(font.names.order, {}), len(font.face.glyphs)
    return feature_values(VerticalFeatures(statements), ids, count, absent)


def _may_be_new_form(reference: str | int) -> bool:
    """Say whether `show` could print this name for a form that we have made."""
    return bool(_NEW_FORM.search(_name(reference)))


def _name(reference: str | int) -> str:
    return cid_name(reference) if isinstance(reference, int) else reference
