"""The three facts we need from GSUB, GDEF and BASE, read without loading the rest."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..model import Baselines, Data, Ints
from .raw import array, expand_ranges, i16, u16, u32

_GLYPH_IDS = 0x10000
_MOST_SUBSTITUTIONS = 16 * _GLYPH_IDS  # subtables can share one coverage without end
_MARK_CLASS = 3
_SINGLE, _EXTENSION = 1, 7


def decode_vrt2(gsub: Data, glyph_count: int) -> dict[int, int]:
    """Each glyph that vrt2 substitutes, mapped to the glyph it replaces."""
    replaced: dict[int, int] = {}
    budget = _MOST_SUBSTITUTIONS
    for subtable in _single_substitutions(gsub, b"vrt2"):
        inputs = _coverage(gsub, subtable + u16(gsub, subtable + 2))
        if (budget := budget - len(inputs) - 1) < 0:
            raise ValueError("vrt2 substitutes the same glyphs over and over")
        if u16(gsub, subtable) == 1:
            outputs = (inputs + i16(gsub, subtable + 4)) % _GLYPH_IDS
        else:
            outputs = array(gsub, subtable + 6, u16(gsub, subtable + 4))
        for upright, turned in zip(inputs.tolist(), outputs.tolist(), strict=False):
            if max(upright, turned) < glyph_count:
                replaced.setdefault(turned, upright)
    return replaced


def decode_marks(gdef: Data, glyph_count: int) -> Ints:
    """The glyphs in GDEF's mark class."""
    start = u16(gdef, 4)
    if not start:
        return np.zeros(0, np.int64)
    if u16(gdef, start) == 1:
        classes = array(gdef, start + 6, u16(gdef, start + 4))
        marks = np.flatnonzero(classes == _MARK_CLASS) + u16(gdef, start + 2)
    else:
        ranges = _ranges(gdef, start)
        ranges = ranges[ranges[:, 2] == _MARK_CLASS]
        marks = expand_ranges(ranges[:, 0], ranges[:, 1], _GLYPH_IDS)[0]
    return marks[marks < glyph_count]


def decode_baselines(base: Data) -> tuple[Baselines, Baselines]:
    """`ideo` and `idtp` for horizontal, then vertical, text."""
    return _axis(base, u16(base, 4)), _axis(base, u16(base, 6))


def choose_baselines(scripts: Mapping[str, Mapping[str, int]]) -> Baselines:
    """Take the baselines of the script most likely to be set vertically."""
    for script in ("hani", "kana", "hang", "DFLT", *sorted(scripts)):
        if script in scripts:
            return Baselines(scripts[script].get("ideo"), scripts[script].get("idtp"))
    return Baselines()


def _axis(base: Data, axis: int) -> Baselines:
    if not axis or not u16(base, axis):
        return Baselines()
    tag_list, script_list = axis + u16(base, axis), axis + u16(base, axis + 2)
    tags = [_tag(base, tag_list + 2 + 4 * index) for index in range(u16(base, tag_list))]
    wanted: dict[str, int] = {tag: tags.index(tag) for tag in ("ideo", "idtp") if tag in tags}
    scripts = {}
    for record in _records(base, script_list):
        script = script_list + u16(base, record + 4)
        if u16(base, script):
            values = script + u16(base, script)
            scripts[_tag(base, record)] = {
                tag: i16(base, values + u16(base, values + 4 + 2 * index) + 2)
                for tag, index in wanted.items()
                if index < u16(base, values + 2)
            }
    return choose_baselines(scripts)


def _single_substitutions(gsub: Data, feature_tag: bytes) -> Iterator[int]:
    feature_list, lookup_list = u16(gsub, 6), u16(gsub, 8)
    if not feature_list or not lookup_list:
        return
    indices: set[int] = set()
    for record in _records(gsub, feature_list):
        if gsub[record : record + 4] == feature_tag:
            feature = feature_list + u16(gsub, record + 4)
            indices.update(array(gsub, feature + 4, u16(gsub, feature + 2)).tolist())
    lookups = array(gsub, lookup_list + 2, u16(gsub, lookup_list)) + lookup_list
    for lookup in lookups[sorted(index for index in indices if index < len(lookups))].tolist():
        for subtable in (array(gsub, lookup + 6, u16(gsub, lookup + 4)) + lookup).tolist():
            if u16(gsub, lookup) == _SINGLE:
                yield subtable
            elif u16(gsub, lookup) == _EXTENSION and u16(gsub, subtable + 2) == _SINGLE:
                yield subtable + u32(gsub, subtable + 4)


def _coverage(data: Data, start: int) -> Ints:
    if u16(data, start) == 1:
        return array(data, start + 4, u16(data, start + 2))
    ranges = _ranges(data, start)
    return expand_ranges(ranges[:, 0], ranges[:, 1], _GLYPH_IDS)[0]


def _ranges(data: Data, start: int) -> Ints:
    return array(data, start + 4, 3 * u16(data, start + 2)).reshape(-1, 3)


def _records(data: Data, start: int) -> range:
    """Where each (tag, offset) record of a counted list starts."""
    return range(start + 2, start + 2 + 6 * u16(data, start), 6)


def _tag(data: Data, offset: int) -> str:
    return bytes(data[offset : offset + 4]).decode("latin-1")
