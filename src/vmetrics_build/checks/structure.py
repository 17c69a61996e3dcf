"""Findings about the vertical tables themselves."""

from collections.abc import Iterator

import numpy as np

from ..findings import FieldDetail, Finding
from ..model import is_set
from ..options import VHEA_VERSIONS
from ..tables import header
from ..tables.metrics import shortest_long_count, table_size
from .case import Case, finding
from .stale import stale_fields

_REJECTED = "Browsers may refuse the font, and other engines may ignore its vertical metrics."


def missing_tables(case: Case) -> Iterator[Finding]:
    if missing := [tag for tag in ("vhea", "vmtx") if tag not in case.face.stored.sizes]:
        yield finding(
            "missing-tables",
            f"The font has no {' and no '.join(missing)} table.",
            "Each engine makes up its own vertical spacing, most from the line height.",
        )


def bad_header(case: Case) -> Iterator[Finding]:
    vhea = case.face.stored.header
    if vhea is None:
        return
    size = case.face.stored.sizes["vhea"]
    suspects = (
        (size != header.SIZE, "length", size, header.SIZE),
        (vhea.version not in VHEA_VERSIONS.values(), "version", f"{vhea.version:#010x}", "1.1"),
        (vhea.version == VHEA_VERSIONS["1.0"] and vhea.line_gap, "lineGap (1.0)", vhea.line_gap, 0),
        (vhea.caret_rise == vhea.caret_run == 0, "caret", "0/0", "0/1"),
        (any(vhea.reserved), "reserved", f"0x{vhea.reserved.hex()}", 0),
        (vhea.data_format, "metricDataFormat", vhea.data_format, 0),
    )
    if fields := [FieldDetail(name, stored, right) for bad, name, stored, right in suspects if bad]:
        yield finding("bad-header", "vhea breaks the format.", _REJECTED, fields=fields)


def bad_length(case: Case) -> Iterator[Finding]:
    stored, count = case.face.stored, len(case.face.glyphs)
    if stored.header is None or "vmtx" not in stored.sizes or stored.is_complete:
        return
    long_count = shortest_long_count(case.repaired.advance)
    fields = [
        FieldDetail("numOfLongVerMetrics", stored.header.long_count, long_count),
        FieldDetail("vmtx length", stored.sizes["vmtx"], table_size(count, long_count)),
    ]
    yield finding(
        "bad-length",
        f"vmtx's size and vhea's count of long records do not fit {count:,} glyphs.",
        _REJECTED,
        fields=[field for field in fields if field.stored != field.right],
        glyphs=case.affected(~is_set(stored.bearing)),
    )


def stale_header(case: Case) -> Iterator[Finding]:
    face, stored = case.face, case.face.stored
    if stored.header is None or not stored.is_complete:
        return
    bounds = face.glyphs.bounds
    exact = stored.values.origin - bounds.y_max
    bearing = np.where(abs(exact - stored.bearing) <= face.rounding, exact, stored.bearing)
    advance = stored.values.advance.astype(np.int64)
    right = header.computed_fields(advance, bearing.astype(np.int64), bounds.height, bounds.inked)
    if fields := stale_fields("vhea", stored.header, right, face.rounding):
        yield finding(
            "stale-header",
            "vhea's computed fields differ from the glyphs.",
            "Software that sizes columns or buffers from them may clip glyphs.",
            fields=fields,
        )


def bad_vorg(case: Case) -> Iterator[Finding]:
    face, stored = case.face, case.face.stored
    if stored.vorg is None:
        return
    from_vmtx = stored.bearing + face.glyphs.bounds.y_max
    at_odds = abs(from_vmtx - stored.vorg.origin) > face.rounding
    faults = list(stored.vorg.faults)
    if not face.is_cff:
        faults.append("is meant for CFF outlines, not glyf")
    if at_odds.any():
        faults.append("gives other origins than vmtx")
    if faults:
        yield finding(
            "bad-vorg",
            f"VORG {', and '.join(faults)}.",
            "HarfBuzz follows VORG and FreeType follows vmtx, so glyphs may move between apps.",
            glyphs=case.affected(at_odds, stored=(stored.values.advance, from_vmtx)),
        )


def uncompressed(case: Case) -> Iterator[Finding]:
    stored = case.face.stored
    if stored.header is None or not stored.is_complete:
        return
    shortest = shortest_long_count(stored.values.advance.astype(np.int64))
    if spare := stored.header.long_count - shortest:
        yield finding(
            "uncompressed",
            "vmtx repeats the advance of its trailing run of glyphs.",
            f"Nothing, but the file is {2 * spare:,} bytes larger than it need be.",
            fields=[FieldDetail("numOfLongVerMetrics", stored.header.long_count, shortest)],
        )


def missing_vorg(case: Case) -> Iterator[Finding]:
    sizes = case.face.stored.sizes
    if case.face.is_cff and "vmtx" in sizes and "VORG" not in sizes:
        yield finding(
            "missing-vorg",
            "The font has CFF outlines and no VORG table.",
            "HarfBuzz ignores the top side bearings and centres each glyph's ink.",
        )


def missing_vvar(case: Case) -> Iterator[Finding]:
    sizes = case.face.stored.sizes
    if case.face.motion and "vmtx" in sizes and "VVAR" not in sizes:
        yield finding(
            "missing-vvar",
            "The variable font has no VVAR table.",
            "Vertical text is slow to lay out, as engines load each outline for its advance.",
        )
