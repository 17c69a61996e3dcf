"""Resolve all the sources of a designspace together."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np

from ...model.arrays import NONE, Mask, is_set
from ...model.letter_ink import LetterInk
from ...model.metrics import PartialMetrics, Provenance
from ...model.ufo import GlyphSet, Ufo
from ...rules.defaults import centring_origins
from ...rules.em_box import family_key
from ...rules.rebasing import rebase
from ..master import (
    Master,
    SourceSettings,
    read_glyph_values,
    read_master,
    read_source,
    resolve_master,
    with_metrics,
)
from ..ufo.geometry import measure_source
from ..ufo.source import layer_glyphs, read_ufo
from .ink import pool_by_family, sample_source_ink
from .interpolation import MasterInterpolator, NormalLocation

_EMPTY_NOT_SPARSE_KEY = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse"


@dataclass(frozen=True)
class DesignspaceSource:
    """One source of a designspace: a whole master, or a sparse layer.

    The sets of names describe the layer before any filter has added or decomposed a glyph.
    """

    ufo: Ufo
    layer: str | None
    glyph_set: GlyphSet
    location: NormalLocation
    present: Set[str]
    empty: Set[str]
    composites: Set[str]

    @classmethod
    def before_filters(
        cls, ufo: Ufo, layer: str | None, glyph_set: GlyphSet, location: NormalLocation
    ) -> Self:
        """Describe a source whose `glyph_set` the filters may still change."""
        glyphs = layer_glyphs(ufo, layer)
        composites = {name for name, glyph in glyphs.items() if glyph.components}
        empty = {name for name, glyph in glyphs.items() if not len(glyph)} - composites
        return cls(ufo, layer, glyph_set, location, set(glyphs), empty, composites)

    def takes_no_part(self, names: Sequence[str], default: Self) -> Mask:
        """Return the glyphs that a filter interpolated into it, and its empty placeholders."""
        placeholders = {
            name
            for name in self.empty & default.present - default.empty
            if name in self.glyph_set and not self.glyph_set[name].lib.get(_EMPTY_NOT_SPARSE_KEY)
        }
        absent = placeholders | (default.present - self.present)
        return np.array([name in absent for name in names], bool)


@dataclass(frozen=True)
class Family:
    """The resolved masters of a designspace."""

    default: Master
    masters: list[Master | None]  # None for a sparse member, whose values are in the interpolator
    interpolator: MasterInterpolator

    @property
    def notices(self) -> tuple[str, ...]:
        """The warnings about all its masters."""
        every = (notice for each in self.masters if each for notice in each.metrics.notices)
        return tuple(dict.fromkeys(every))


def resolve_family(
    members: Sequence[DesignspaceSource],
    default_index: int,
    axis_order: Sequence[str],
    settings: SourceSettings,
) -> Family:
    """Resolve every master, and set up the interpolation between them."""
    base = members[default_index]
    masters = _resolve_whole_masters(members, default_index, settings)
    default = masters[default_index]
    interpolator = MasterInterpolator(default.names, axis_order)
    gaps = {}
    for index, master in masters.items():
        values = _values_to_interpolate(members[index], master, base, default)
        interpolator.add_master(members[index].location, master, values)
        gaps[index] = ~is_set(values.advance) | ~is_set(values.origin)
    sparse = [member for index, member in enumerate(members) if index not in masters]
    for member in sparse:
        parent = next((each for each in masters.values() if each.ufo is member.ufo), default)
        names = list(member.glyph_set)
        own = _own_values(member, parent, settings).without(member.takes_no_part(names, base))
        interpolator.add_sparse(member.location, member.glyph_set, own)
    for member in sparse if settings.options.center_latin else ():
        _center_latin(member, default, interpolator)
    for index, missing in gaps.items():
        if missing.any():
            masters[index] = _filled(masters[index], missing, members[index], interpolator)
    return Family(default, [masters.get(index) for index in range(len(members))], interpolator)


def _resolve_whole_masters(
    members: Sequence[DesignspaceSource], default_index: int, settings: SourceSettings
) -> dict[int, Master]:
    base = members[default_index]
    default = read_master(base.ufo, base.glyph_set, settings, layer=base.layer)
    inputs = {
        index: default
        if member is base
        else read_master(member.ufo, member.glyph_set, settings, default)
        for index, member in enumerate(members)
        if member is base or not _is_sparse(member, base)
    }
    indices = list(inputs)

    def measure(position: int) -> LetterInk:
        index = indices[position]
        glyphs = inputs[index].glyphs
        if (glyphs.classes.code_point[glyphs.letters] == NONE).any():  # they are vertical forms
            return glyphs.letter_ink
        unicodes = {name: glyph.unicodes for name, glyph in inputs[index].source.glyphs.items()}
        return sample_source_ink(unicodes, members[index].glyph_set, settings.skipped)

    inks = pool_by_family([family_key("", read.lines) for read in inputs.values()], measure)
    return {
        index: resolve_master(inputs[index], settings.options, ink)
        for index, ink in zip(indices, inks, strict=True)
    }


def _is_sparse(member: DesignspaceSource, default: DesignspaceSource) -> bool:
    """A layer, or a UFO with only some glyphs and no lines to draw an em-box from."""
    info = member.ufo.info
    no_lines = info.ascender is None and info.openTypeOS2TypoAscender is None
    return member.layer is not None or (no_lines and len(member.present) < len(default.present))


def _values_to_interpolate(
    member: DesignspaceSource, master: Master, base: DesignspaceSource, default: Master
) -> PartialMetrics:
    """Return a whole master's values, less those of the glyphs that it does not really have."""
    metrics = master.metrics
    rows, known = default.rows_of(master.names)
    # A composite of placeholders has no ink here, so its defaults would be those of an empty glyph.
    of_placeholders = known & default.glyphs.bounds.inked[rows] & ~master.glyphs.bounds.inked
    of_placeholders &= np.array([name in member.composites for name in master.names], bool)
    return PartialMetrics(
        np.where(
            of_placeholders & (metrics.advance_from == Provenance.DEFAULT), np.nan, metrics.advance
        ),
        np.where(
            of_placeholders & (metrics.origin_from == Provenance.DEFAULT), np.nan, metrics.origin
        ),
    ).without(known & member.takes_no_part(master.names, base))


def _filled(
    master: Master, missing: Mask, member: DesignspaceSource, interpolator: MasterInterpolator
) -> Master:
    """Return the master with interpolated values for some of its glyphs."""
    values, metrics = interpolator.at(member.location, master.names), master.metrics
    advance = np.where(missing, values.advance, metrics.advance).astype(np.int64)
    origin = np.where(missing, values.origin, metrics.origin).astype(np.int64)
    return with_metrics(master, replace(metrics, advance=advance, origin=origin))


def _own_values(
    member: DesignspaceSource, parent: Master, settings: SourceSettings
) -> PartialMetrics:
    """Return what a sparse member sets itself. The rest is left to interpolation."""
    names = list(member.glyph_set)
    if member.ufo is parent.ufo:
        source = read_ufo(member.ufo, member.glyph_set, features=parent.source.features)
    else:
        source = read_source(member.ufo, member.glyph_set, settings)
    own, rebasing = read_glyph_values(
        member.ufo, member.layer, source, names, parent.lines, settings.options
    )
    if rebasing:
        em_box = parent.metrics.em_box
        if not parent.metrics.rebased:  # its glyphs stayed on the fallback, and so do these
            span, top = rebasing.fallback
            em_box = replace(em_box, top=top, bottom=top - span)
        own = rebase(own, em_box, rebasing)
    advance, origin = own.advance.copy(), own.origin.copy()
    # A feature file outranks the glyphs, and a layer has none of its own.
    rows, shared = parent.rows_of(names)
    for provenance, values in parent.candidates.items():
        if provenance < Provenance.SOURCE:
            advance[shared & is_set(values.advance[rows])] = np.nan
            origin[shared & is_set(values.origin[rows])] = np.nan
    return PartialMetrics(advance, origin)


def _center_latin(
    member: DesignspaceSource, default: Master, interpolator: MasterInterpolator
) -> None:
    """Centre the Latin outlines that a sparse member draws."""
    assert default.metrics.centred is not None
    drawn = (member.present - member.empty - member.composites) & member.glyph_set.keys()
    names = [name for name in compress(default.names, default.metrics.centred) if name in drawn]
    advance = interpolator.at(member.location, names).advance.astype(np.int64)
    bounds = measure_source(names, member.glyph_set)
    origins = centring_origins(bounds, np.arange(len(names)), advance)
    interpolator.fill_origins(member.location, names, origins)
