"""Compile the vertical kerning and anchors of a source into `vkrn`, `vpal` and `vhal`.

This runs after all other edits, because an anchor's value depends on its glyph's final cell.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from ..edit.gdef import Gdef
from ..edit.gpos import Gpos
from ..edit.new_gpos import create_gpos
from ..errors import NoGposError, reading
from ..model.adjustments import Adjustment
from ..model.languages import CJK_SCRIPTS
from ..model.positioning import BSB, TSB, VHAL, SourcePositioning
from ..model.varying import Varying
from ..rules.proportional_cells import half_cell, proportional_cell
from ..tables.layout_common import has_feature
from ..tables.os2 import with_context
from .draft import Draft, SharedTables, merge_tables
from .encode import TableChanges

_NAMES_LISTED = 5
_LARGEST_VALUE = 0x7FFF


def with_source_positioning(drafts: Sequence[Draft]) -> list[Draft]:
    """Return the faces of one file, each with the features that its source gives it."""
    shared = SharedTables()
    return [
        _positioned(draft, draft.plan.positioning, shared) if draft.plan.positioning else draft
        for draft in drafts
    ]


def _positioned(draft: Draft, positioning: SourcePositioning, shared: SharedTables) -> Draft:
    # A feature that the font came with is from feature code, or from an earlier run.
    gpos = draft.original.tables.get("GPOS", b"")
    if has_feature(gpos, "vkrn"):
        positioning = replace(positioning, kerning=None, kerning_notices=())
    lacking = [tag for tag in ("vpal", "vhal") if not has_feature(gpos, tag)]
    adjustments, notices = _adjustments(draft, positioning, lacking)
    counts = {tag: len(values) for tag, values in adjustments.items()}
    if positioning.kerning:
        counts = {"vkrn": positioning.kerning.pair_count, **counts}
    changes = TableChanges()
    if counts:
        add_features = partial(_add_features, positioning=positioning, adjustments=adjustments)
        try:
            changes, of_gpos = _layout_tables(draft, add_features, has_pairs="vkrn" in counts)
            notices += of_gpos
        except NoGposError as error:
            notices.append(
                f"the source's {', '.join(counts)} could not be written, because that needs a "
                f"GPOS table, and the font cannot gain one without harm: {error}"
            )
            counts = {}
    metrics = draft.plan.metrics
    metrics = replace(metrics, notices=(*metrics.notices, *positioning.kerning_notices, *notices))
    return replace(
        draft,
        font=replace(draft.font, tables=merge_tables(draft.font.tables, shared.share(changes))),
        plan=replace(draft.plan, metrics=metrics),
        source_features=counts,
        anchored_vhal=adjustments.get("vhal", {}),
    )


def _adjustments(
    draft: Draft, positioning: SourcePositioning, features: Sequence[str]
) -> tuple[dict[str, dict[int, Adjustment]], list[str]]:
    """Return the values of `vpal` or `vhal`, and warnings about the anchors that give none."""
    anchors = positioning.anchors
    tops, bottoms, halves = (anchors.get(name, {}) for name in (TSB, BSB, VHAL))
    adjustments: dict[str, dict[int, Adjustment]] = {}
    notices = []
    for tag in features:
        unusable = []
        for glyph in sorted(positioning.anchored_in(tag)):
            advance, origin = draft.plan.cell_of(glyph)
            if tag == "vpal":
                value = proportional_cell(advance, origin, tops.get(glyph), bottoms.get(glyph))
            else:
                value = half_cell(advance, origin, halves[glyph])
            if not _is_usable(value, advance):
                unusable.append(glyph)
            elif any(value):
                adjustments.setdefault(tag, {})[glyph] = value
        if unusable:
            notices.append(
                f"{tag} has no value for {_listed(draft, unusable)}, because the anchors put the "
                "top of the cell below its bottom, or lie too far from the glyph"
            )
    return adjustments, notices


def _is_usable(value: Adjustment, advance: Varying) -> bool:
    numbers = chain.from_iterable((part.default, *part.deltas.values()) for part in value)
    fits = max(map(abs, numbers)) <= _LARGEST_VALUE
    return fits and min((advance + value.y_advance).at_masters()) >= 0


def _listed(draft: Draft, glyphs: Sequence[int]) -> str:
    """Name some glyphs as the source does, if it has them."""
    in_source = dict(enumerate(draft.plan.source_names))
    names = [in_source.get(glyph) or draft.font.names(glyph) for glyph in glyphs[:_NAMES_LISTED]]
    return ", ".join(names) + (", …" if len(glyphs) > _NAMES_LISTED else "")


def _layout_tables(
    draft: Draft, add_features: Callable[[Gpos], None], *, has_pairs: bool
) -> tuple[TableChanges, list[str]]:
    """Return GPOS and the tables that change with it, and warnings.

    Raises:
        NoGposError: The font has no GPOS, and must not gain one.
    """
    font, gdef = draft.font, Gdef(draft.font.tables.get("GDEF"))
    with reading("the GPOS table"):
        if font.has_gpos:
            gpos = Gpos(font.tables["GPOS"], gdef)
            add_features(gpos)
            data, notices = gpos.compile(), []
        else:
            new = create_gpos(draft.original, font, draft.plan.metrics.advance, gdef, add_features)
            data, notices, has_pairs = new.data, new.notices, has_pairs or new.has_kerning
    changes: TableChanges = {"GPOS": data}
    with reading("the GDEF table"):
        if compiled := gdef.compile():
            changes["GDEF"] = compiled
    old = font.tables.get("OS/2")
    if old and (os2 := with_context(old, 2 if has_pairs else 1)) != old:
        changes["OS/2"] = os2
    return changes, notices


def _add_features(
    gpos: Gpos, positioning: SourcePositioning, adjustments: Mapping[str, Mapping[int, Adjustment]]
) -> None:
    gpos.add_scripts(["DFLT", *CJK_SCRIPTS])
    if positioning.kerning:
        lookup = gpos.add_vertical_kerning(positioning.kerning, positioning.kerned_like)
        gpos.add_to_feature("vkrn", [lookup])
    for tag, values in adjustments.items():
        gpos.add_to_feature(tag, [gpos.add_adjustments(values)])
