"""Resolve all the sources of a designspace together."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..model.arrays import is_set
from ..model.metrics import PartialMetrics, Provenance
from ..model.ufo import GlyphSet, Ufo
from ..rules.rebasing import rebase
from ..sources.source import read_ufo
from .interpolation import Location, MasterInterpolator
from .master import HookSettings, Master, logger, read_source, resolve_master


@dataclass(frozen=True)
class DesignspaceSource:
    """One source of a designspace: a whole master, or a sparse layer."""

    ufo: Ufo
    glyph_set: GlyphSet
    location: Location
    is_layer: bool


@dataclass(frozen=True)
class Family:
    """The resolved masters of a designspace."""

    default: Master
    masters: list[Master | None]  # None for a sparse member, whose values are in the interpolator
    interpolator: MasterInterpolator


def resolve_family(
    members: Sequence[DesignspaceSource],
    default_index: int,
    axis_order: Sequence[str],
    settings: HookSettings,
) -> Family:
    """Resolve every master, and set up the interpolation between them."""
    base = members[default_index]
    default = resolve_master(base.ufo, base.glyph_set, settings)

    def resolve_member(member: DesignspaceSource) -> Master | None:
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
    interpolator = MasterInterpolator(default, axis_order)
    for member, master in zip(members, masters, strict=True):
        if master:
            interpolator.add_master(member.location, master)
        else:
            parent = next((each for each in masters if each and each.ufo is member.ufo), default)
            own = _own_values(member, parent, settings)
            interpolator.add_sparse(member.location, list(member.glyph_set), own)
    return Family(default, masters, interpolator)


def _is_sparse(member: DesignspaceSource, default: DesignspaceSource) -> bool:
    """A layer, or a UFO with only some glyphs and no lines to draw an em-box from."""
    info = member.ufo.info
    no_lines = info.ascender is None and info.openTypeOS2TypoAscender is None
    return member.is_layer or (no_lines and len(member.glyph_set) < len(default.glyph_set))


def _own_values(
    member: DesignspaceSource, parent: Master, settings: HookSettings
) -> PartialMetrics:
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
    for provenance, values in parent.candidates.items():
        if provenance < Provenance.SOURCE:
            advance[shared & is_set(values.advance[rows])] = np.nan
            origin[shared & is_set(values.origin[rows])] = np.nan
    return PartialMetrics(advance, origin)
