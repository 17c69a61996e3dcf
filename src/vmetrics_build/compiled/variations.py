"""What varies in a variable font, and the VVAR table that says so.

https://learn.microsoft.com/typography/opentype/spec/gvar
https://learn.microsoft.com/typography/opentype/spec/vvar
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from ..errors import reading
from ..model.arrays import Ints, Mask, Tables
from ..model.em_box import EmBoxBasis
from .names import as_ttfont

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont
    from fontTools.ttLib.tables import otTables

# A value's movement across the design space: (region, delta) pairs, none of them zero.
Region: TypeAlias = tuple[tuple[str, tuple[float, float, float]], ...]
Deltas: TypeAlias = tuple[tuple[Region, int], ...]

_LEFT, _WIDTH, _ORIGIN, _ADVANCE = range(4)
_VARIABLE_BASE_COORD = 3


class FontVariations:
    """Implements `Variations` with fontTools, reading each glyph's deltas on demand."""

    def __init__(self, tables: Tables, glyph_count: int) -> None:
        self._tables = tables
        self._count = glyph_count
        self._phantoms_of: dict[int, tuple[Deltas, ...]] = {}

    def advances_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's advance height varies."""
        return self._vary(glyphs, _ADVANCE, "VVAR", "AdvHeightMap")

    def origins_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's vertical origin varies."""
        return self._vary(glyphs, _ORIGIN, "VVAR", "VOrgMap")

    def widths_vary(self, glyphs: Ints) -> Mask:
        """Say whether each glyph's advance width varies."""
        return self._vary(glyphs, _WIDTH, "HVAR", "AdvWidthMap")

    def em_box_varies(self, basis: EmBoxBasis) -> bool:
        """Say whether the values that the em-box is based on vary."""
        with reading("the MVAR or BASE table"):
            if basis == "BASE":
                base = self._font["BASE"].table
                scripts = base.HorizAxis.BaseScriptList.BaseScriptRecord if base.HorizAxis else []
                return any(
                    coord.Format == _VARIABLE_BASE_COORD and tag in ("ideo", "idtp")
                    for script in scripts
                    if script.BaseScript.BaseValues
                    for tag, coord in zip(
                        base.HorizAxis.BaseTagList.BaselineTag,
                        script.BaseScript.BaseValues.BaseCoord,
                        strict=False,
                    )
                )
            if not basis.startswith("sTypo") or "MVAR" not in self._tables:
                return False
            mvar = self._font["MVAR"].table
            return any(
                record.ValueTag in ("hasc", "hdsc") and _has_deltas(mvar.VarStore, record.VarIdx)
                for record in mvar.ValueRecord
            )

    def vary_differently(self, glyphs: Ints, others: Ints) -> tuple[Mask, Mask]:
        """Whether each pair's horizontal, and vertical, phantom points vary differently."""
        pairs = [
            (self._phantoms(glyph), self._phantoms(other))
            for glyph, other in zip(glyphs.tolist(), others.tolist(), strict=True)
        ]
        return (
            np.array([one[:_ORIGIN] != other[:_ORIGIN] for one, other in pairs], bool),
            np.array([one[_ORIGIN:] != other[_ORIGIN:] for one, other in pairs], bool),
        )

    def encode_vvar(self) -> bytes:
        """A VVAR that repeats gvar's advance deltas, or says that nothing varies.

        fontTools.varLib.hvar.add_VVAR gives vertical deltas the wrong sign, and needs gvar.
        """
        from fontTools.ttLib import newTable
        from fontTools.ttLib.tables import otTables
        from fontTools.varLib.builder import buildVarIdxMap
        from fontTools.varLib.varStore import OnlineVarStoreBuilder

        with reading("the fvar table"):
            builder = OnlineVarStoreBuilder([axis.axisTag for axis in self._font["fvar"].axes])
        advances = [self._phantoms(glyph)[_ADVANCE] for glyph in range(self._count)]
        stored = {}
        for deltas in dict.fromkeys(advances):
            builder.setSupports([dict(region) for region, _ in deltas])
            stored[deltas] = builder.storeDeltas([delta for _, delta in deltas])

        vvar = newTable("VVAR")
        vvar.table = otTables.VVAR()
        vvar.table.Version = 0x00010000
        vvar.table.VarStore = builder.finish()
        indices = [stored[deltas] for deltas in advances]
        vvar.table.AdvHeightMap = buildVarIdxMap(indices, self._font.getGlyphOrder())
        vvar.table.TsbMap = vvar.table.BsbMap = vvar.table.VOrgMap = None
        return bytes(vvar.compile(self._font))

    @cached_property
    def _font(self) -> TTFont:
        return as_ttfont(self._tables, [str(glyph) for glyph in range(self._count)])

    def _vary(self, glyphs: Ints, phantom: int, tag: str, map_name: str) -> Mask:
        return np.array(
            [
                self._listed(glyph, tag, map_name) or bool(self._phantoms(glyph)[phantom])
                for glyph in glyphs.tolist()
            ],
            bool,
        )

    def _listed(self, glyph: int, tag: str, map_name: str) -> bool:
        if tag not in self._tables:
            return False
        with reading(f"the {tag} table"):
            table = self._font[tag].table
            if index_map := getattr(table, map_name):
                return _has_deltas(table.VarStore, index_map.mapping[str(glyph)])
            # Without a map, advances are indexed by glyph and origins do not vary.
            return map_name != "VOrgMap" and _has_deltas(table.VarStore, glyph)

    def _phantoms(self, glyph: int) -> tuple[Deltas, ...]:
        """The deltas of the left edge, the width, the origin and the advance height."""
        if "gvar" not in self._tables:
            return ((),) * 4
        if glyph not in self._phantoms_of:
            totals: list[dict[Region, int]] = [{}, {}, {}, {}]
            with reading("the gvar table"):
                for variation in self._font["gvar"].variations[str(glyph)]:
                    left, right, top, bottom = (p or (0, 0) for p in variation.coordinates[-4:])
                    region = tuple(sorted(variation.axes.items()))
                    moves = (left[0], right[0] - left[0], top[1], top[1] - bottom[1])
                    for total, delta in zip(totals, moves, strict=True):
                        total[region] = total.get(region, 0) + delta
                # Unpacked outlines and deltas would otherwise pile up for every glyph.
                self._font["gvar"].variations[str(glyph)] = []
                self._font["glyf"].glyphs[str(glyph)] = None
            self._phantoms_of[glyph] = tuple(
                tuple(sorted(item for item in total.items() if item[1])) for total in totals
            )
        return self._phantoms_of[glyph]


def _has_deltas(store: otTables.VarStore, index: int) -> bool:
    outer, inner = index >> 16, index & 0xFFFF
    rows = store.VarData[outer].Item if outer < len(store.VarData) else []
    return inner < len(rows) and any(rows[inner])
