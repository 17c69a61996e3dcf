"""Pair a compiled font's glyphs with their source glyphs.

Compilers rename glyphs, skip them and drop their names, but keep their order.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ...compiled.faces import CompiledFont
from ...compiled.names import cid_name
from ...errors import WrongSourceError
from ...model.arrays import commonest
from ..features.glyph_names import CID_MAP_KEY, PRODUCTION_NAMES_KEY
from ..ufo.source import Source

_ENOUGH_WIDTHS = 10


def match_glyphs(
    source: Source,
    font: CompiledFont,
    *,
    is_known_match: bool = False,
    may_lie_elsewhere: bool = False,
) -> list[str | None]:
    """Return each glyph's name in the source, or None. Refuse a source that is another font's.

    Args:
        source: The source, with the widths that it has where the font is thought to lie.
        font: The compiled font.
        is_known_match: Whether another slice of this font has matched the source.
        may_lie_elsewhere: Whether the source has other locations, with other widths.
    """
    glyphs, names, order = font.face.glyphs, font.names.order, _compiled_order(source)
    matched: list[str | None] = [None] * len(names)
    taken: set[str] = set()

    def pair(glyph: int, name: str | None) -> None:
        if name is not None and name not in taken and matched[glyph] is None:
            matched[glyph] = name
            taken.add(name)

    pair(0, ".notdef")
    # The font may have been renamed or not: go first by whichever spelling fits it best.
    spellings = sorted(
        _spellings(source, order), key=lambda spelling: -len(spelling.keys() & names)
    )
    by_character = {code: name for name in order for code in source.glyphs[name].unicodes}
    code_points = glyphs.classes.code_point.tolist()
    for glyph, name in enumerate(names):
        named = spellings[0].get(name)
        # A name that fontTools made up from the character map may be another glyph's real one.
        if named and by_character.get(code_points[glyph], named) == named:
            pair(glyph, named)
    for glyph, code_point in enumerate(code_points):
        pair(glyph, by_character.get(code_point))
    for spelling in spellings[1:]:
        for glyph, name in enumerate(names):
            pair(glyph, spelling.get(name))
    for glyph, name in _by_suffix(source, names, matched) + _by_position(order, matched):
        if source.glyphs[name].width == glyphs.width[glyph] and code_points[glyph] < 0:
            pair(glyph, name)

    if is_known_match:  # a glyph of another width was merged in from another font
        return _with_same_width(source, matched, glyphs.width.tolist())
    _require_same_font(source, font, matched, may_lie_elsewhere)
    return matched


def _with_same_width(
    source: Source, matched: Sequence[str | None], widths: Sequence[int]
) -> list[str | None]:
    """Return the matches, with None for each glyph whose width is not that of its source glyph."""
    kept: list[str | None] = []
    for name, width in zip(matched, widths, strict=True):
        if name and name in source.glyphs and abs(source.glyphs[name].width - width) <= 1:
            kept.append(name)
        else:
            kept.append(None)
    return kept


def _compiled_order(source: Source) -> list[str]:
    """Return the exported glyphs after `.notdef`, in the order that a compiler gives them."""
    skipped = {".notdef", *source.skipped}
    listed = dict.fromkeys([*source.lib.get("public.glyphOrder", ()), *sorted(source.glyphs)])
    return [name for name in listed if name in source.glyphs and name not in skipped]


def _spellings(source: Source, order: Sequence[str]) -> list[Mapping[str, str]]:
    """Return maps from compiled names to source names: by production name, unchanged and by CID."""
    renamed, cids = source.lib.get(PRODUCTION_NAMES_KEY, {}), source.lib.get(CID_MAP_KEY, {})
    by_production_name = {
        re.sub(r"[^0-9A-Za-z_.]", "", renamed.get(name) or name): name for name in order
    }
    unchanged = {name: name for name in source.glyphs}
    by_cid = {cid_name(cid): name for name, cid in cids.items() if name in source.glyphs}
    return [by_production_name, unchanged, by_cid]


def _by_suffix(
    source: Source, names: Sequence[str], matched: Sequence[str | None]
) -> list[tuple[int, str]]:
    """Return (glyph ID, source name) for unmatched glyphs whose base name has a match.

    For example, `uni3001.vert` is `comma.vert` where `uni3001` is `comma`.
    """
    source_name = dict(zip(names, matched, strict=True))
    pairs = []
    for glyph, name in enumerate(names):
        base, _, suffix = name.partition(".")
        if (
            matched[glyph] is None
            and (guess := f"{source_name.get(base)}.{suffix}") in source.glyphs
        ):
            pairs.append((glyph, guess))
    return pairs


def _by_position(order: Sequence[str], matched: Sequence[str | None]) -> list[tuple[int, str]]:
    """Return (glyph ID, source name) for the glyphs that lie between two matches.

    They are paired in order, and only where the font and the source have equally many.
    """
    position = {name: index for index, name in enumerate(order)} | {".notdef": -1}
    matches = [(glyph, position[name]) for glyph, name in enumerate(matched) if name in position]
    pairs: list[tuple[int, str]] = []
    for (glyph, index), (next_glyph, next_index) in pairwise(
        [*matches, (len(matched), len(order))]
    ):
        if next_glyph - glyph == next_index - index:
            pairs += zip(range(glyph + 1, next_glyph), order[index + 1 : next_index], strict=True)
    return pairs


def _require_same_font(
    source: Source, font: CompiledFont, matched: Sequence[str | None], may_lie_elsewhere: bool
) -> None:
    """Raise an error if the em, the number of matches or the widths show another font's source."""
    glyphs, units_per_em = font.face.glyphs, font.face.line_metrics.units_per_em
    pairs = [(glyph, name) for glyph, name in enumerate(matched) if glyph and name]
    font_widths = glyphs.width[[glyph for glyph, _ in pairs]]
    source_widths = np.array([source.glyphs[name].width for _, name in pairs], np.int64)
    differing = int((abs(font_widths - source_widths) > 1).sum())
    # Any two CJK fonts agree on the full-width glyphs; the proportional ones tell them apart.
    usual = commonest(glyphs.width)
    proportional = int(((font_widths != usual) | (source_widths != usual)).sum())

    advice = "name the right one"
    if source.units_per_em != units_per_em:
        cause = f"it has {source.units_per_em} units to the em, and the font {units_per_em}"
    elif 2 * len(pairs) < len(matched) - 1:
        cause = f"it has only {len(pairs):,} of the font's {len(matched):,} glyphs"
    elif 2 * differing > len(pairs) or (
        differing >= _ENOUGH_WIDTHS and 2 * differing > proportional
    ):
        cause = f"{differing:,} of its glyphs have other widths than the font's"
        if may_lie_elsewhere:  # an instance that nobody named keeps the default master's name
            advice = f"if the font is an instance at another place, give --location; or {advice}"
    else:
        return
    raise WrongSourceError(f"{source.label} is not this font's source: {cause}; {advice}")
