"""A designspace or a Glyphs source, as the source of values for compiled fonts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ...compiled.faces import CompiledFont
from ...compiled.survey import read_font_names
from ...compiled.variations.deltas import deltas_through
from ...compiled.variations.design_space import DesignSpace
from ...errors import VMetricsError, describe, naming, reading
from ...model.arrays import Buffer, Ints
from ...model.em_box import EmBox
from ...model.metrics import PartialMetrics
from ...model.variations import VerticalDeltas
from ...tables.layout_common import feature_lookups
from ..master import SourceSettings
from ..matching.by_name import match_glyphs
from ..matching.placing import FontNames, Place, place_by_location, place_by_name
from ..ufo.filters import designspace_filters
from ..ufo.source import Source
from .designspace import normal_location, resolve_designspace, swapped_names
from .files import open_family, with_fonts
from .interpolation import MasterInterpolator
from .masters import Family

_MOST_SAMPLES = 256  # locations
_SWAPPING_FEATURES = ("rvrn", "rclt")


class FamilyValues(NamedTuple):
    """What a family gives one compiled font, by its glyph IDs."""

    source: Source  # the default master
    names: list[str | None]  # of each glyph in the source
    values: PartialMetrics
    provenance: tuple[Ints, Ints]
    em_box: EmBox
    deltas: VerticalDeltas | None
    notices: tuple[str, ...]


class FamilySource:
    """Resolves the masters as `vmetrics build` does, and gives each font its share."""

    def __init__(self, source: Path | DesignSpaceDocument, settings: SourceSettings) -> None:
        self._arguments = source, settings
        self._label = str(source if isinstance(source, Path) else source.path or "the designspace")
        self._location = settings.options.location or {}
        self._document = open_family(source) if isinstance(source, Path) else with_fonts(source)
        if isinstance(source, Path) and source.suffix.lower() != ".designspace":
            settings = replace(settings, include_dir=str(source.parent))
        with naming(self._label):
            place_by_location(self._document, self._location)  # to fail before the slow part
        self._parts = [
            (discrete, part, self._resolve(part, settings))
            for discrete, part in splitInterpolable(self._document, makeNames=False)
            if part.sources
        ]
        if not self._parts:
            raise VMetricsError(f"{self._label} has no masters")

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        return type(self), self._arguments  # a worker that was not forked reads it again

    def values_for(self, font: CompiledFont) -> FamilyValues:
        """Return the values of a static font's place, or a variable font's values and deltas."""
        place = self._place(font)
        document, family = self._part_at(place)
        design = {axis.name: place.design[axis.name] for axis in document.axes}
        location, interpolator = normal_location(document, design), family.interpolator
        drawn_as = {name: name for name in interpolator.names}
        gsub = font.tables.get("GSUB")
        if not (font.variations or place.is_master or _swaps_by_feature(gsub)):
            drawn_as = swapped_names(document, design, interpolator.names)

        source, widths = family.default.source, interpolator.widths_at(location)
        glyphs = {
            name: glyph._replace(width=widths[drawn_as[name]])
            for name, glyph in source.glyphs.items()
        }
        source = replace(
            source, label=self._label, glyphs=glyphs, lib={**source.lib, **_skipped(document)}
        )
        em = font.face.line_metrics.units_per_em
        names = match_glyphs(source, font.face.glyphs, font.names.order, em)
        drawn = [drawn_as.get(name or "") for name in names]
        return FamilyValues(
            source,
            names,
            interpolator.at(location, drawn),
            interpolator.provenance(drawn),
            interpolator.em_box_at(location),
            _deltas(font.variations.space, document, design, interpolator, drawn)
            if font.variations
            else None,
            (*family.notices, *self._pinned_axes(font, document)),
        )

    def _resolve(self, part: DesignSpaceDocument, settings: SourceSettings) -> Family:
        if part.findDefault() is None:
            raise VMetricsError(f"{self._label} has no master at its default location")
        try:
            return resolve_designspace(part, designspace_filters(part, None), settings)
        except (VMetricsError, MemoryError):
            raise
        except Exception as error:  # glyphs and features are parsed only now
            raise VMetricsError(f"{self._label}: cannot be read ({describe(error)})") from error

    def _place(self, font: CompiledFont) -> Place:
        """Return a static font's place, or that of a variable font's default location."""
        with naming(self._label):
            if font.variations is None:
                if self._location:
                    return place_by_location(self._document, self._location)
                return place_by_name(self._document, FontNames(*read_font_names(font.tables)))
            own = {}
            for axis in font.variations.space.axes:
                with naming("this is not the font's source"):
                    for value in (axis.minimum, axis.maximum):
                        place_by_location(self._document, {axis.tag: value})
                own[axis.tag] = axis.default
            place = place_by_location(self._document, {**self._location, **own})
            if len(self._parts) > 1 and not self._location:
                named = place_by_name(self._document, FontNames(*read_font_names(font.tables)))
                place.design.update({name: named.design[name] for name in self._parts[0][0]})
            return place

    def _part_at(self, place: Place) -> tuple[DesignSpaceDocument, Family]:
        """Return the masters that have the place's values on the discrete axes."""
        user = self._document.map_backward(place.design)
        for discrete, document, family in self._parts:
            if all(user[name] == value for name, value in discrete.items()):
                return document, family
        raise VMetricsError(f"{self._label} has no master for that location")

    def _pinned_axes(self, font: CompiledFont, document: DesignSpaceDocument) -> Iterator[str]:
        if font.variations and len(document.sources) > 1:
            known = {axis.tag for axis in font.variations.space.axes} | self._location.keys()
            for axis in document.axes:
                if not {axis.tag, axis.name} & known and axis.minimum < axis.maximum:
                    yield (
                        f"the font has no axis {axis.tag}, so the source's default of "
                        f"{axis.default:g} was taken; give --location for another value"
                    )


def _skipped(document: DesignSpaceDocument) -> dict[str, list[str]]:
    key = "public.skipExportGlyphs"
    return {key: document.lib[key]} if key in document.lib else {}


def _swaps_by_feature(gsub: Buffer | None) -> bool:
    """A static font that was cut from a variable one keeps its glyphs, and swaps them in GSUB."""
    with reading("the GSUB table"):
        return gsub is not None and any(feature_lookups(gsub, tag) for tag in _SWAPPING_FEATURES)


def _deltas(
    space: DesignSpace,
    document: DesignSpaceDocument,
    default: Mapping[str, float],
    interpolator: MasterInterpolator,
    names: Sequence[str | None],
) -> VerticalDeltas:
    """Return the deltas that give the font the masters' values."""
    axes = [document.getAxisByTag(axis.tag) for axis in space.axes]
    varied = [axis for axis in document.axes if axis.minimum < axis.maximum]
    ranges = {axis.tag: (axis.minimum, axis.default, axis.maximum) for axis in varied}
    if ranges == {axis.tag: axis[1:] for axis in space.axes if axis.minimum < axis.maximum}:
        masters = [tuple(at[axis.name] for axis in axes) for at in interpolator.locations]
        order = sorted(range(len(masters)), key=lambda row: any(masters[row]))
        advances, origins = (rows[order] for rows in interpolator.source_values(names))
        masters = [masters[row] for row in order]
    else:  # the font is a part of the family, so the masters are sampled where they cross it
        masters, samples = [], []
        for values in _grid(space, document):
            design = {axis.name: axis.map_forward(values[axis.tag]) for axis in axes}
            masters.append(space.locate(values).coordinates)
            samples.append(interpolator.at(normal_location(document, {**default, **design}), names))
        advances = np.array([sample.advance for sample in samples])
        origins = np.array([sample.origin for sample in samples])
    return VerticalDeltas(deltas_through(masters, advances), deltas_through(masters, origins))


def _grid(space: DesignSpace, document: DesignSpaceDocument) -> list[dict[str, float]]:
    """Return the font's default location, and then every other one where interpolation bends."""
    users = [
        document.map_backward(each.getFullDesignLocation(document)) for each in document.sources
    ]
    stops = []
    for axis in space.axes:
        name = document.getAxisByTag(axis.tag).name
        inside = (user[name] for user in users if axis.minimum < user[name] < axis.maximum)
        stops.append(dict.fromkeys((axis.default, axis.minimum, axis.maximum, *inside)))
    if math.prod(map(len, stops)) > _MOST_SAMPLES:
        raise VMetricsError(
            "the font covers a part of the source that has too many masters to sample; "
            "fix the whole variable font before you cut it down"
        )
    return [dict(zip((axis.tag for axis in space.axes), at, strict=True)) for at in product(*stops)]
