"""A font's stored vertical metrics as a table, JSON, a feature file or XML."""

import json
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ..compiled.faces import CompiledFont
from ..compiled.names import feature_names
from ..model.arrays import NONE, Ints
from ..model.em_box import BaseAxes, EmBox
from ..model.headers import EXTREME_NAMES, Vhea
from ..options import VHEA_VERSIONS
from .json_report import VERSION, em_box_json
from .terminal import columns, display_width, printable
from .wording import character_label, describe_em_box, plural

_GROUPS_LISTED = 10
_EXAMPLES_WIDTH = 52


class Row(NamedTuple):
    """One glyph's stored values. The field names are the keys in JSON."""

    id: int
    name: str
    character: str | None
    advance: int
    origin: int
    top_side_bearing: int
    y_max: int | None
    y_min: int | None


@dataclass(frozen=True)
class Listing:
    """What `show` prints about one face."""

    path: str
    font: CompiledFont
    vhea: Vhea
    em_box: EmBox
    selection: Ints | None

    def rows(self) -> list[Row]:
        """Return the selected glyphs, or all of them."""
        glyphs, stored = self.font.face.glyphs, self.font.face.stored
        ids = np.arange(len(glyphs)) if self.selection is None else self.selection
        bounds, values = glyphs.bounds, stored.values
        numbers = (
            values.advance,
            values.origin,
            stored.top_side_bearing,
            bounds.y_max,
            bounds.y_min,
        )
        table = np.array([*numbers, glyphs.classes.code_point, bounds.inked], np.int64)[:, ids]
        return [
            Row(
                glyph,
                glyphs.name_of(glyph),
                None if code == NONE else chr(code),
                advance,
                origin,
                bearing,
                top if inked else None,
                bottom if inked else None,
            )
            for glyph, (advance, origin, bearing, top, bottom, code, inked) in zip(
                ids.tolist(), table.T.tolist(), strict=True
            )
        ]

    @property
    def location(self) -> str | None:
        """Where in a variable font the glyphs' values were taken."""
        variations = self.font.variations
        return (self.font.location or variations.default_location).label if variations else None

    @property
    def version(self) -> str:
        """vhea's version, as text."""
        known = {number: name for name, number in VHEA_VERSIONS.items()}
        return known.get(self.vhea.version, f"{self.vhea.version:#010x}")


def _table(listing: Listing) -> Iterator[str]:
    vhea, face = listing.vhea, listing.font.face
    computed = zip(EXTREME_NAMES["vhea"], vhea.extremes, strict=True)
    extremes = [f"{name} {value}" for name, value in computed]
    size = f"{plural(len(face.glyphs), 'glyph')}, {face.line_metrics.units_per_em} units to the em"
    yield f"{printable(listing.path)}: {size}"
    variable = f" (glyph values at {listing.location})" if listing.location else ""
    lines = f"ascender {vhea.ascender}, descender {vhea.descender}, line gap {vhea.line_gap}"
    caret = f"caret {vhea.caret_slope_rise}/{vhea.caret_slope_run}, offset {vhea.caret_offset}"
    facts = [
        ("em-box", describe_em_box(listing.em_box)),
        ("tables", ", ".join(face.stored.sizes) + variable),
        (f"vhea {listing.version}", lines),
        ("", f"{caret}; {plural(vhea.num_of_long_ver_metrics, 'long record')}"),
        ("", ", ".join(extremes[:2])),
        ("", ", ".join(extremes[2:])),
        *_base_rows(face.line_metrics.base),
    ]
    yield from (f"  {line}" for line in columns(facts))
    yield ""
    if listing.selection is None:
        yield from _groups(listing.rows())
    else:
        yield from _glyphs(listing.rows())


def _base_rows(base: BaseAxes) -> Iterator[tuple[str, str]]:
    """Yield a row for each axis and each set of scripts that share their baselines."""
    label = "BASE"
    for axis, by_script in base._asdict().items():
        scripts: dict[str, list[str]] = {}
        for script, (default, coordinates) in by_script.items():
            lines = []
            for tag, coordinate in coordinates.items():
                note = " (default)" if tag == default else ""
                lines.append(f"{tag} {coordinate}{note}")
            scripts.setdefault(", ".join(lines), []).append(script)
        for baselines, tags in scripts.items():
            yield label, f"{axis} {' '.join(tags)}: {baselines}"
            label = ""


def _groups(rows: list[Row]) -> Iterator[str]:
    """Yield a table with a line for each cell, that is, each pair of advance and origin."""
    groups: dict[tuple[int, int], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.advance, row.origin), []).append(row)
    by_size = sorted(groups, key=lambda cell: (-len(groups[cell]), cell))
    usual = by_size[0]
    # The largest groups say what the font does, and the farthest are where its surprises are.
    farthest = sorted(by_size[_GROUPS_LISTED:], key=lambda cell: -math.dist(cell, usual))
    listed = {*by_size[:_GROUPS_LISTED], *farthest[:_GROUPS_LISTED]}
    lines = [
        (*cell, f"{len(groups[cell]):,}", _examples(groups[cell]))
        for cell in by_size
        if cell in listed
    ]
    yield from columns([("advance", "origin", "glyphs", "such as"), *lines], right=range(3))
    if rest := farthest[_GROUPS_LISTED:]:
        count = plural(sum(len(groups[cell]) for cell in rest), "glyph")
        others = plural(len(rest), "small group")
        yield f"… and {count} in {others} nearer the usual values; --format fea lists all"


def _examples(members: list[Row]) -> str:
    def legible(row: Row) -> bool:
        return " " in character_label(row.character)

    text = ""
    for row in sorted(members, key=lambda row: not legible(row)):
        label = character_label(row.character).split()[-1] if legible(row) else row.name
        if text and display_width(printable(text + label)) > _EXAMPLES_WIDTH:
            return text + "…"
        text += label + " "
    return text


def _glyphs(rows: list[Row]) -> list[str]:
    heading = ("id", "glyph", "character", "advance", "origin", "tsb", "yMax", "yMin")
    lines = [
        (
            row.id,
            row.name,
            character_label(row.character),
            row.advance,
            row.origin,
            row.top_side_bearing,
            "-" if row.y_max is None else row.y_max,
            "-" if row.y_min is None else row.y_min,
        )
        for row in rows
    ]
    return columns([heading, *lines], right=(0, *range(3, 8)))


def _json(listing: Listing) -> Iterator[str]:
    stored = listing.vhea
    vhea = {
        "version": listing.version,
        "ascender": stored.ascender,
        "descender": stored.descender,
        "line_gap": stored.line_gap,
        **stored.extremes._asdict(),
        "caret_rise": stored.caret_slope_rise,
        "caret_run": stored.caret_slope_run,
        "caret_offset": stored.caret_offset,
        "data_format": stored.metric_data_format,
        "long_count": stored.num_of_long_ver_metrics,
    }
    yield json.dumps(
        {
            "version": VERSION,
            "command": "show",
            "path": listing.path,
            "location": listing.location,
            "em_box": em_box_json(listing.em_box),
            "glyph_count": len(listing.font.face.glyphs),
            "vhea": vhea,
            "base": _base_json(listing.font.face.line_metrics.base),
            "glyphs": [row._asdict() for row in listing.rows()],
        }
    )


def _base_json(base: BaseAxes) -> list[dict[str, object]]:
    return [
        {"axis": axis, "script": script, "default": default, "baselines": dict(coordinates)}
        for axis, by_script in base._asdict().items()
        for script, (default, coordinates) in by_script.items()
    ]


def _fea(listing: Listing) -> Iterator[str]:
    from ..sources.features.blocks import VHEA_KEYWORDS

    vhea = listing.vhea
    usual_caret = (vhea.caret_slope_rise, vhea.caret_slope_run, vhea.caret_offset) == (0, 1, 0)
    if listing.version == "1.0":
        yield "# Read this back with --vhea-version 1.0 to keep the font's version."
    yield "table vhea {"
    for keyword, field in VHEA_KEYWORDS.items():
        if not (usual_caret and keyword.startswith("Caret")):  # which other tools do not read
            yield f"    {keyword} {getattr(vhea, field)};"
    yield "} vhea;\n\ntable vmtx {"
    names = feature_names(listing.font.names.order)
    for row in listing.rows():
        name = names[row.id]
        yield f"    VertOriginY {name} {row.origin}; VertAdvanceY {name} {row.advance};"
    yield "} vmtx;"


def _xml(listing: Listing) -> Iterator[str]:
    vhea = listing.vhea
    root = ElementTree.Element(
        "vhea", major=str(vhea.version >> 16), minor=str(vhea.version >> 12 & 0xF)
    )
    computed = zip(EXTREME_NAMES["vhea"], vhea.extremes, strict=True)
    children = {
        "typo": {"ascender": vhea.ascender, "descender": vhea.descender, "lineGap": vhea.line_gap},
        **{name: {"v": value} for name, value in computed},
        "caret": {
            "slopeRise": vhea.caret_slope_rise,
            "slopeRun": vhea.caret_slope_run,
            "offset": vhea.caret_offset,
        },
        "numberOfVMetrics": {"v": vhea.num_of_long_ver_metrics},
    }
    for tag, attributes in children.items():
        ElementTree.SubElement(root, tag, {name: str(value) for name, value in attributes.items()})
    ElementTree.indent(root)
    yield ElementTree.tostring(root, "unicode")


FORMATS: dict[str, Callable[[Listing], Iterator[str]]] = {
    "table": _table,
    "json": _json,
    "fea": _fea,
    "xml": _xml,
}
