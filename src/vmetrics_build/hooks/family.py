"""Resolve all the sources of a designspace together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model import Provenance, Values, is_set
from ..resolve import rebase
from ..sources.source import read_ufo
from .interpolation import Blend, Location
from .master import Master, Settings, logger, read_source, resolve_master


@dataclass(frozen=True)
class Member:
    ufo: Any
    glyph_set: Mapping[str, Any]
    location: Location
    is_layer: bool


@dataclass(frozen=True)
class Family:
    default: Master
    masters: list[Master | None]  # None for a sparse member, whose values are in the blend
    blend: Blend


def resolve_family(
    members: Sequence[Member], default_index: int, axis_order: Sequence[str], settings: Settings
) -> Family:
    base = members[default_index]
    default = resolve_master(base.ufo, base.glyph_set, settings)

    def resolve_member(member: Member) -> Master | None:
        if member is base:
            return default
        if _is_sparse(member, base):
            return None
        return resolve_master(member.ufo, member.glyph_set, settings, default)

    masters = [resolve_member(member) for member in members]
    for master in masters:
        # The default master's reach the report of the font that is built on it.
        for notice in master.source.notices if master and master is not default else ():
            logger.warning("%s", notice)
    blend = Blend(default, axis_order)
    by_ufo = {id(master.ufo): master for master in masters if master}
    for member, master in zip(members, masters, strict=True):
        if master:
            blend.add_master(member.location, master)
        else:
            parent = by_ufo.get(id(member.ufo), default)
            own = _own_values(member, parent, settings)
            blend.add_sparse(member.location, list(member.glyph_set), own)
    return Family(default, masters, blend)


def _is_sparse(member: Member, default: Member) -> bool:
    """A layer, or a UFO with only some glyphs and no lines to draw an em-box from."""
    info = member.ufo.info
    no_lines = info.ascender is None and info.openTypeOS2TypoAscender is None
    return member.is_layer or (no_lines and len(member.glyph_set) < len(default.glyph_set))


def _own_values(member: Member, parent: Master, settings: Settings) -> Values:
    """What a sparse member sets itself; the rest is left to interpolation."""
    names = list(member.glyph_set)
    if member.ufo is parent.ufo:
        source = read_ufo(member.ufo, member.glyph_set, features=parent.source.features)
    else:
        source = read_source(member.ufo, member.glyph_set, settings)
    own = source.values(names)
    ascender, descender = parent.fallback
    filled_in = own.advance == ascender - descender, own.origin == ascender
    if settings.rebase:
        own = rebase(own, parent.metrics.em_box, ascender, descender)
    advance, origin = own.advance.copy(), own.origin.copy()
    if settings.from_glyphs:  # glyphsLib fills these in on brace layers too
        advance[filled_in[0]], origin[filled_in[1]] = np.nan, np.nan

    # A feature file outranks the glyphs, and a layer has none of its own.
    rows, shared = parent.rows_of(names)
    for provenance, values in parent.layers.items():
        if provenance < Provenance.SOURCE:
            advance[shared & is_set(values.advance[rows])] = np.nan
            origin[shared & is_set(values.origin[rows])] = np.nan
    return Values(advance, origin)
