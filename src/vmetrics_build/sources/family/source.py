"""A designspace or a Glyphs source, as the source of values for compiled fonts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ...compiled.faces import CompiledFont
from ...compiled.quick_look import read_font_names
from ...errors import VMetricsError, describe, naming, reading
from ...model.arrays import Buffer
from ...model.metrics import SourceValues
from ...model.variations import VerticalDeltas
from ...tables.layout_common import feature_lookups
from ..master import SourceSettings
from ..matching.by_name import match_glyphs
from ..matching.placing import (
    DesignLocation,
    FontNames,
    location_by_name,
    location_by_user_values,
    master_names,
)
from ..ufo.filters import designspace_filters
from ..ufo.source import FILTERS_KEY, Source, SourceGlyph
from .designspace import as_members, read_sources, swapped_names
from .font_place import FontPlace
from .interpolation import (
    NormalLocation,
    interpolate,
)
from .masters import Member
from .values import family_values

_SWAPPING_FEATURES = ("rvrn", "rclt")


class _InterpolablePart(NamedTuple):
    """The masters that have the same values on the discrete axes."""

    discrete: Mapping[str, float]  # those values, in user units
    document: DesignSpaceDocument
    members: list[Member]
    base: Member  # the member at the default location


class FamilySource:
    """Locates each font in the family, and resolves the masters as `vmetrics build` does."""

    def __init__(
        self,
        source: Path | DesignSpaceDocument,
        location: Mapping[str, float] | None,
        sources: Sequence[Source] | None = None,
    ) -> None:
        """`sources` are those of a designspace in memory, if the caller has read them already."""
        self._label = str(source if isinstance(source, Path) else source.path or "the designspace")
        self._requested = location or {}
        with self._reading():
            self._document, self._sources = _open(source, sources)
            with naming(self._label):
                location_by_user_values(self._document, self._requested)
            self._parts = [
                _InterpolablePart(discrete, part, *self._members(part))
                for discrete, part in splitInterpolable(self._document, makeNames=False)
                if part.sources
            ]
        if not self._parts:
            raise VMetricsError(f"{self._label} has no masters")
        lib = self._document.lib
        self.lib = lib if FILTERS_KEY in lib else self._parts[0].base.source.lib

    def values_for(self, font: CompiledFont, settings: SourceSettings) -> SourceValues:
        """Return the values at a static font's location, or a variable font's values and deltas."""
        font_location = self._locate(font)
        part = self._part_at(font_location)
        document = part.document
        design = {axis.name: font_location.design[axis.name] for axis in document.axes}
        place = FontPlace(document, design)
        members, base = _one_master_at_each_location(part.members, part.base, font)
        drawn_as = {}
        if not (
            font.variations or font_location.is_master or _swaps_by_feature(font.tables.get("GSUB"))
        ):
            drawn_as = swapped_names(document, design, list(base.source.glyphs))
        glyphs = _glyphs_at(place.location, members, base, drawn_as)
        names = match_glyphs(
            replace(base.source, label=self._label, glyphs=glyphs),
            font,
            is_known_match=settings.is_known_match,
            may_lie_elsewhere=len(members) > 1,
        )
        with self._reading():  # outlines are parsed only now
            values, interpolator = family_values(
                font, names, members, base, place, settings, drawn_as
            )
        notices = (*values.metrics.notices, *self._pinned_axes(font, document))
        values = replace(values, metrics=replace(values.metrics, notices=notices))
        if font.variations is None:
            return values
        advance, origin = (
            place.deltas(font.variations.space, interpolator.locations, rows)
            for rows in interpolator.source_values(names)
        )
        return replace(values, deltas=VerticalDeltas(advance, origin))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (VMetricsError, MemoryError):
            raise
        except Exception as error:  # these libraries pass on whatever their parsers raise
            cause = f"cannot be read as a source ({describe(error)})"
            raise VMetricsError(f"{self._label}: {cause}") from error

    def _members(self, part: DesignSpaceDocument) -> tuple[list[Member], Member]:
        if part.findDefault() is None:
            raise VMetricsError(f"{self._label} has no master at its default location")
        sources = [self._sources[int(descriptor.name)] for descriptor in part.sources]
        return as_members(part, sources, designspace_filters(part.lib, None))

    def _locate(self, font: CompiledFont) -> DesignLocation:
        """Return a static font's location, or a variable font's default location."""
        with naming(self._label):
            if font.variations is None:
                if self._requested:
                    return location_by_user_values(self._document, self._requested)
                return self._location_by_name(font)
            font_defaults = {}
            for axis in font.variations.space.axes:
                with naming("this is not the font's source"):
                    for value in (axis.minimum, axis.maximum):
                        location_by_user_values(self._document, {axis.tag: value})
                font_defaults[axis.tag] = axis.default
            location = location_by_user_values(self._document, {**self._requested, **font_defaults})
            if len(self._parts) > 1 and not self._requested:
                named = self._location_by_name(font)
                for axis_name in self._parts[0].discrete:
                    location.design[axis_name] = named.design[axis_name]
            return location

    def _location_by_name(self, font: CompiledFont) -> DesignLocation:
        return location_by_name(
            self._document, self._sources, FontNames(*read_font_names(font.tables))
        )

    def _part_at(self, location: DesignLocation) -> _InterpolablePart:
        """Return the masters that have the location's values on the discrete axes."""
        user = self._document.map_backward(location.design)
        for part in self._parts:
            if all(user[name] == value for name, value in part.discrete.items()):
                return part
        raise VMetricsError(f"{self._label} has no master for that location")

    def _pinned_axes(self, font: CompiledFont, document: DesignSpaceDocument) -> Iterator[str]:
        """Yield a notice for each axis of the source that a variable font lacks."""
        if font.variations and len(document.sources) > 1:
            known = {axis.tag for axis in font.variations.space.axes} | self._requested.keys()
            for axis in document.axes:
                if not {axis.tag, axis.name} & known and axis.minimum < axis.maximum:
                    yield (
                        f"the font has no axis {axis.tag}, so the source's default of "
                        f"{axis.default:g} was taken; give --location for another value"
                    )


def _open(
    source: Path | DesignSpaceDocument, already_read: Sequence[Source] | None
) -> tuple[DesignSpaceDocument, list[Source]]:
    """Return the designspace, and its sources. Each one's name is its index, for splitting."""
    if not isinstance(source, Path):
        document = source.deepcopyExceptFonts()
        sources = list(already_read) if already_read else read_sources(document)
    elif not source.exists():
        raise VMetricsError(f"{source}: no such source; check the path")
    elif source.suffix.lower() == ".designspace":
        document = DesignSpaceDocument.fromfile(source)
        sources = read_sources(document)
    else:
        from ..glyphs.reading import GlyphsFile

        file = GlyphsFile(source)
        document, sources = file.document, file.sources()
    for index, descriptor in enumerate(document.sources):
        descriptor.name = str(index)
    return document, sources


def _one_master_at_each_location(
    members: Sequence[Member], base: Member, font: CompiledFont
) -> tuple[list[Member], Member]:
    """Leave out the sources that lie where a master lies. Return the rest, and the default one.

    fontmake cannot interpolate such a family, but it compiles each master from that master alone.
    Of several masters at one location, the one with the font's name is taken.
    """
    masters = [member for member in members if not member.is_layer]
    locations = [member.location for member in members]
    if all(locations.count(master.location) == 1 for master in masters):
        return list(members), base
    wanted = FontNames(*read_font_names(font.tables)).spellings()

    def likeness(master: Member) -> list[bool]:
        spellings = master_names(master.source).spellings()
        return [ours == theirs for ours, theirs in zip(spellings, wanted, strict=True)]

    def chosen_at(member: Member) -> Member:
        there = (master for master in masters if master.location == member.location)
        return max(there, key=likeness, default=member)

    return [member for member in members if chosen_at(member) is member], chosen_at(base)


def _glyphs_at(
    location: NormalLocation, members: Sequence[Member], base: Member, drawn_as: Mapping[str, str]
) -> Mapping[str, SourceGlyph]:
    """Return the source's glyphs with the widths that they have at a location."""
    glyphs = base.source.glyphs
    if len(members) == 1 and not drawn_as:
        return glyphs
    names = [drawn_as.get(name, name) for name in glyphs]
    rows = []
    for member in members:
        present = member.source.glyphs
        rows.append([present[name].width if name in present else math.nan for name in names])
    widths = interpolate([member.location for member in members], np.array(rows), location)
    return {
        name: glyph._replace(width=int(width))
        for (name, glyph), width in zip(glyphs.items(), widths.tolist(), strict=True)
    }


def _swaps_by_feature(gsub: Buffer | None) -> bool:
    """Say whether GSUB has a feature that carries out the designspace's rules.

    A static font that was cut from a variable one keeps its glyphs, and swaps them in GSUB.
    """
    with reading("the GSUB table"):
        return gsub is not None and any(feature_lookups(gsub, tag) for tag in _SWAPPING_FEATURES)
