"""Resolve all the sources of a family together. A lone UFO is a family of one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Self

import numpy as np

from ...model.arrays import NONE, Mask, is_set
from ...model.letter_ink import LetterInk, pool_by_family
from ...model.metrics import PartialMetrics, Provenance
from ...options import Options
from ...rules.defaults import centring_origins
from ...rules.em_box import family_key
from ...rules.rebasing import rebase
from ..glyphs.own_values import with_own_values
from ..master import (
    CompiledGlyphs,
    Master,
    MasterInput,
    SourceSettings,
    read_glyph_values,
    read_master,
    resolve_master,
    with_metrics,
)
from ..ufo.geometry import measure_source, sample_source_ink
from ..ufo.source import Drawing, Source, info_number
from .fitting import fit_masters, fit_sparse
from .interpolation import MasterInterpolator, NormalLocation

_EMPTY_NOT_SPARSE_KEY = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse"


@dataclass(frozen=True, eq=False)
class Member:
    """One source of a family: a whole master, or a sparse layer."""

    source: Source
    location: NormalLocation
    is_layer: bool = False

    def is_sparse(self, default: Self) -> bool:
        """Say whether this is a layer, or a UFO with only some glyphs and no lines of its own."""
        has_lines = info_number(self.source, "ascender", "openTypeOS2TypoAscender") is not None
        has_all = len(self.source.unfiltered) >= len(default.source.unfiltered)
        return self is not default and (self.is_layer or not (has_lines or has_all))

    def gaps(self, default: Self) -> set[str]:
        """Return the default master's glyphs that this source lacks, or has only as placeholders.

        A placeholder is empty here, but is drawn in the default master.
        """
        source, default_names = self.source, default.source.unfiltered.keys()
        empty = source.drawn_as(Drawing.EMPTY) & default_names & source.glyphs.keys()
        empty -= default.source.drawn_as(Drawing.EMPTY)
        outlines = source.outlines(empty) if empty else {}
        placeholders = {name for name in empty if not outlines[name].lib.get(_EMPTY_NOT_SPARSE_KEY)}
        return placeholders | (default_names - source.unfiltered.keys())


@dataclass(frozen=True)
class Family:
    """The resolved masters of a family."""

    default: Master
    masters: list[Master | None]  # None for a sparse member, whose values are in the interpolator
    interpolator: MasterInterpolator


def resolve_family(
    members: Sequence[Member],
    base: Member,
    settings: SourceSettings,
    compiled: Callable[[Member], CompiledGlyphs] | None = None,
    is_part: bool = False,
) -> Family:
    """Resolve every master, and set up the interpolation between them.

    Args:
        members: The sources.
        base: The source at the default location.
        settings: The options.
        compiled: For a compiled font, a function that returns its glyphs as a master has them.
        is_part: Whether that font has only a part of the source's letters.
    """
    options = settings.options

    def read(member: Member, default: MasterInput | None) -> MasterInput:
        return read_master(member.source, settings, default, compiled(member) if compiled else None)

    inputs = {base: read(base, None)}
    for member in members:
        if member is not base and not member.is_sparse(base):
            inputs[member] = read(member, inputs[base])
    inks = _pooled_ink(list(inputs.values())) if len(inputs) > 1 or is_part else [None]
    masters = {
        member: resolve_master(master_input, options, ink)
        for (member, master_input), ink in zip(inputs.items(), inks, strict=True)
    }
    unfitted = [(member.location, master) for member, master in masters.items()]
    if settings.fits_masters:
        masters = dict(zip(masters, fit_masters(list(masters.values())), strict=True))
    default = masters[base]
    interpolator, gaps = MasterInterpolator(default), {}
    for member, master in masters.items():
        values = _values_to_interpolate(member, master, base, default)
        interpolator.add_master(member.location, master, values)
        gaps[member] = ~is_set(values.advance) | ~is_set(values.origin)
    sparse = [member for member in members if member not in masters]
    for member in sparse:
        features = member.source.features
        same_ufo = (master for master in masters.values() if master.source.features is features)
        names = list(member.source.glyphs)
        own_values = _values_set_by(member, next(same_ufo, default), options)
        own_values = own_values.without(_among(names, member.gaps(base)))
        if settings.fits_masters:
            own_values = fit_sparse(member.source, member.location, own_values, unfitted)
        interpolator.add(member.location, names, own_values)
    if options.center_latin:
        for member in sparse:
            _center_latin(member, default, interpolator)
    for member, missing in gaps.items():
        if missing.any():
            masters[member] = _with_gaps_filled(masters[member], missing, member, interpolator)
    return Family(default, [masters.get(member) for member in members], interpolator)


def _pooled_ink(masters: Sequence[MasterInput]) -> list[LetterInk]:
    """Return, for each master, the letters' ink of all masters that share its lines."""

    def measure(index: int) -> LetterInk:
        master = masters[index]
        are_forms = (master.glyphs.classes.code_point[master.glyphs.letters] == NONE).any()
        return sample_source_ink(master.source, master.features.layout if are_forms else None)

    keys = [family_key("", master.lines) for master in masters]
    pooled = pool_by_family(keys, lambda index: [measure(index)])
    return [measure(index) if ink is None else ink for index, ink in enumerate(pooled)]


def _among(names: Sequence[str | None], wanted: set[str]) -> Mask:
    return np.array([name in wanted for name in names], bool)


def _values_to_interpolate(
    member: Member, master: Master, base: Member, default: Master
) -> PartialMetrics:
    """Return a whole master's values, less those of the glyphs that it does not really have."""
    metrics, values = master.metrics, master.metrics.values
    if member is base:
        return values
    rows, known = default.rows_of(master.names)
    # A composite of placeholders has no ink here, so its defaults would be those of an empty glyph.
    of_placeholders = known & default.glyphs.bounds.inked[rows] & ~master.glyphs.bounds.inked
    of_placeholders &= _among(master.names, member.source.drawn_as(Drawing.COMPOSITE))
    values.advance[of_placeholders & (metrics.advance_from == Provenance.DEFAULT)] = np.nan
    values.origin[of_placeholders & (metrics.origin_from == Provenance.DEFAULT)] = np.nan
    return values.without(known & _among(master.names, member.gaps(base)))


def _with_gaps_filled(
    master: Master, missing: Mask, member: Member, interpolator: MasterInterpolator
) -> Master:
    """Return the master with interpolated values for some of its glyphs."""
    values, metrics = interpolator.at(member.location, master.names), master.metrics
    advance = np.where(missing, values.advance, metrics.advance)
    origin = np.where(missing, values.origin, metrics.origin)
    return with_metrics(master, replace(metrics, advance=advance, origin=origin))


def _values_set_by(member: Member, parent: Master, options: Options) -> PartialMetrics:
    """Return what a sparse member sets itself. The rest is left to interpolation."""
    is_layer = member.source.features is parent.source.features
    source = with_own_values(member.source, options.rebase, parent.source if is_layer else None)
    names = list(source.glyphs)
    own_values, rebasing = read_glyph_values(source, names, parent.lines, options)
    if rebasing:
        em_box = parent.metrics.em_box
        if not parent.metrics.rebased:  # the parent stayed on the fallback, and so does this
            span, top = rebasing.fallback
            em_box = replace(em_box, top=top, bottom=top - span)
        if parent.rebasing:
            rebasing = replace(rebasing, keeps_own_span=parent.rebasing.keeps_own_span)
        own_values = rebase(own_values, em_box, rebasing)
    advance, origin = own_values.advance.copy(), own_values.origin.copy()
    # A feature file outranks the glyphs, and a layer has none of its own.
    rows, shared = parent.rows_of(names)
    for provenance, values in parent.candidates.items():
        if provenance < Provenance.SOURCE:
            advance[shared & is_set(values.advance[rows])] = np.nan
            origin[shared & is_set(values.origin[rows])] = np.nan
    return PartialMetrics(advance, origin)


def _center_latin(member: Member, default: Master, interpolator: MasterInterpolator) -> None:
    """Centre the Latin outlines that a sparse member draws."""
    assert default.metrics.centred is not None
    drawn = member.source.drawn_as(Drawing.CONTOURS) & member.source.glyphs.keys()
    names = [name for name in compress(default.names, default.metrics.centred) if name in drawn]
    advance = interpolator.at(member.location, names).advance
    origins = centring_origins(measure_source(member.source, names), np.arange(len(names)), advance)
    interpolator.fill_origins(member.location, names, origins)
