"""New glyphs as plain outlines, made from the glyphs that a source has."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from fontTools.misc.transform import Transform
from fontTools.varLib.models import VariationModel
from numpy.typing import NDArray

from ..errors import VMetricsError
from ..model.arrays import round_half_up
from ..sources.family.masters import Member
from ..sources.glyphs.own_values import is_from_glyphs
from ..sources.ufo.source import FILTERS_KEY, Drawing, Source
from .fingerprint import Fingerprint, digest

_HINTS_KEY = "com.schriftgestaltung.hints"
_MAY_DEVIATE = 1  # units from what interpolation gives, before a sparse source gets the glyph
_MAY_BE_EDITED = 0.15  # of the em; how far a designer may have moved a point of a made form
# Glyphs makes `palt`, `halt`, `vpal` and `vhal` from these anchors.
_SPACING_ANCHORS = "LSB", "RSB", "HALT", "TSB", "BSB", "VHAL"
# The name that each gets in a form, if it stays. No line shows a form, and a half cell cannot move.
_IN_TURNED_FORM = {"LSB": "TSB", "RSB": "BSB"}
_IN_MOVED_FORM = {"TSB": "TSB", "BSB": "BSB"}


class Point(NamedTuple):
    """A point of a contour, as a UFO has it."""

    x: float
    y: float
    kind: str | None  # None for a point off the curve
    smooth: bool


class Placement(NamedTuple):
    """How a form is made at one location, and the cell that it gets."""

    transform: Transform
    width: float
    advance: float
    origin: float


@dataclass(frozen=True)
class Shape:
    """A glyph's outline without components, and its anchors."""

    contours: Sequence[Sequence[Point]]
    anchors: Mapping[str, tuple[float, float]]

    @property
    def coordinates(self) -> NDArray[np.float64]:
        """A row for each point, and then for each anchor."""
        points = [(point.x, point.y) for contour in self.contours for point in contour]
        return np.array([*points, *self.anchors.values()], float).reshape(-1, 2)

    @property
    def kinds(self) -> list[list[str | None]]:
        """The kind of each point. Shapes that interpolate have the same ones."""
        return [[point.kind for point in contour] for contour in self.contours]

    def with_coordinates(self, coordinates: NDArray[Any]) -> "Shape":
        """Return the same shape with other `coordinates`."""
        rows = iter(coordinates.tolist())
        contours = [
            [Point(x, y, old.kind, old.smooth) for old, (x, y) in zip(contour, rows, strict=False)]
            for contour in self.contours
        ]
        return Shape(contours, {name: tuple(next(rows)) for name in self.anchors})

    def transformed(self, transform: Transform) -> "Shape":
        """Return the shape transformed. Mirrored contours are reversed, to keep their fill."""
        xx, xy, yx, yy, *offset = transform
        moved = self.with_coordinates(self.coordinates @ np.array([[xx, xy], [yx, yy]]) + offset)
        if xx * yy - xy * yx >= 0:
            return moved
        return Shape([_reversed(contour) for contour in moved.contours], moved.anchors)


class Layer(NamedTuple):
    """A new glyph in one master or sparse layer. Its numbers are whole."""

    shape: Shape
    width: int
    advance: int
    origin: int
    made_from: str  # the digest of its original

    def fingerprint(self, *, with_cell: bool = True) -> Fingerprint:
        """Return the fingerprint of the glyph, if it is written with or without its cell."""
        cell = (self.advance, self.origin) if with_cell else (None, None)
        form = digest(self.shape.contours, (self.width, *cell), self.shape.anchors)
        return Fingerprint(self.made_from, form)

    @property
    def numbers(self) -> NDArray[np.float64]:
        """All that is interpolated, in one flat array."""
        return np.append(self.shape.coordinates, (self.width, self.advance, self.origin))


@dataclass(frozen=True)
class DrawnForm:
    """A vertical form to write. As a new glyph, it takes its category from its original."""

    name: str
    original: str
    layers: dict[Member, Layer]
    has_default_cell: bool = False  # every layer has a build's default advance and origin


class _Component(NamedTuple):
    base: str
    transform: Transform


class Masters:
    """The sources of one font, which give any glyph's shape at each of their locations."""

    def __init__(self, members: Sequence[Member], default: Member) -> None:
        self._members = members
        self._default = default
        self._drawn_in: dict[str, list[Member]] = {}
        filters = default.source.lib.get(FILTERS_KEY, ())
        names = {str(entry.get("name")).replace(" ", "").lower() for entry in filters}
        # With that filter a composite has the anchors of its components, so its form needs them.
        self._propagates_anchors = "propagateanchors" in names or is_from_glyphs(default.source)

    def layers(
        self, name: str, original: str, place: Callable[[Member], Placement]
    ) -> dict[Member, Layer]:
        """Return the form of `original` in each master, and in each sparse source that it needs."""
        layers = {member: self._layer(original, member, place(member)) for member in self._members}
        needed = [
            member
            for member in self._members
            if not member.is_sparse(self._default)
            or member in self.sources_of(original)
            or name in member.source.unfiltered
        ]
        # A component or the letters' cell may have an intermediate master that the original lacks.
        for member in self._members:
            if member not in needed and member.source.unfiltered:
                rows = {other: layers[other].numbers for other in needed}
                interpolated = _interpolate(original, rows, member)
                if abs(interpolated - layers[member].numbers).max() > _MAY_DEVIATE:
                    needed.append(member)
        return {member: layer for member, layer in layers.items() if member in needed}

    def digest(self, original: str, member: Member) -> str:
        """Return the digest of an original's outline and width, at the location of a source."""
        is_drawn = member in self.sources_of(original)
        width = member.source.unfiltered[original].width if is_drawn else None
        return digest(self.shape(original, member).contours, [width])

    def is_like(self, name: str, member: Member, layer: Layer) -> bool:
        """Say whether a source's glyph has the points of a layer, each at about the same place."""
        shape, components = _read(member.source, name)
        theirs, ours = Shape(shape.contours, {}), Shape(layer.shape.contours, {})
        if components or theirs.kinds != ours.kinds:
            return False
        distance = abs(theirs.coordinates - ours.coordinates).max(initial=0)
        return bool(distance <= _MAY_BE_EDITED * member.source.units_per_em)

    def _layer(self, original: str, member: Member, placement: Placement) -> Layer:
        shape = self.shape(original, member).transformed(placement.transform)
        new_names = _IN_MOVED_FORM if placement.transform.xx else _IN_TURNED_FORM
        anchors = {
            new_names.get(name, name): position
            for name, position in shape.anchors.items()
            if name in new_names or name not in _SPACING_ANCHORS
        }
        shape = Shape(shape.contours, dict(sorted(anchors.items())))
        shape = shape.with_coordinates(round_half_up(shape.coordinates))
        cell = np.array([placement.width, placement.advance, placement.origin], float)
        width, advance, origin = round_half_up(cell).tolist()
        return Layer(shape, width, advance, origin, self.digest(original, member))

    def sources_of(self, name: str) -> list[Member]:
        """Return the sources that draw a glyph. An empty one is a placeholder, as in ufo2ft."""
        if name not in self._drawn_in:
            present = [member for member in self._members if name in member.source.unfiltered]
            drawn = [
                member
                for member in present
                if member.source.unfiltered[name].drawing is not Drawing.EMPTY
            ]
            self._drawn_in[name] = drawn if self._default in drawn else present
        return self._drawn_in[name]

    def shape(self, name: str, member: Member) -> Shape:
        """Return a glyph with its components decomposed, as it is at a source's location."""
        sources = self.sources_of(name)
        if not sources:  # the compilers drop a component that is missing
            return Shape([], {})
        if member in sources:
            shape, components = _read(member.source, name)
        else:
            shape, components = self._read_interpolated(name, member)

        contours, anchors = list(shape.contours), dict(shape.anchors)
        for base, transform in components:
            part = self.shape(base, member).transformed(transform)
            contours += part.contours
            is_mark = any(key.startswith("_") for key in part.anchors)
            if self._propagates_anchors and not is_mark:
                anchors = {**part.anchors, **anchors}
        return Shape(contours, dict(sorted(anchors.items())))

    def _read_interpolated(self, name: str, member: Member) -> tuple[Shape, list[_Component]]:
        """Return what `_read` would, at the location of a source that lacks the glyph."""
        sources = self.sources_of(name)
        glyphs = {other: _read(other.source, name) for other in sources}
        coordinates, matrices = {}, {}
        for other, (shape, components) in glyphs.items():
            coordinates[other] = shape.coordinates
            matrices[other] = np.array([component.transform for component in components])
        shape, components = glyphs[self._default if self._default in glyphs else sources[0]]
        shape = shape.with_coordinates(_interpolate(name, coordinates, member))
        pairs = zip(components, _interpolate(name, matrices, member), strict=True)
        return shape, [_Component(old.base, Transform(*matrix)) for old, matrix in pairs]


def _read(source: Source, name: str) -> tuple[Shape, list[_Component]]:
    """Return a glyph's own contours and anchors, and its components."""
    glyph: Any = source.outlines([name])[name]
    if glyph.lib.get(_HINTS_KEY):
        glyph = _with_corners(glyph, source)
    contours = []
    for contour in glyph.contours:
        if points := [Point(point.x, point.y, point.type, point.smooth) for point in contour]:
            contours.append(points)
    anchors = sorted((anchor.name, (anchor.x, anchor.y)) for anchor in glyph.anchors if anchor.name)
    components = [
        _Component(component.baseGlyph, Transform(*component.transformation))
        for component in glyph.components
    ]
    return Shape(contours, dict(anchors)), components


def _with_corners(glyph: Any, source: Source) -> Any:
    """Return a glyph of a Glyphs source with its corner components drawn in."""
    from glyphsLib.filters.cornerComponents import CornerComponentsFilter
    from ufoLib2 import Font

    names = {hint["name"] for hint in glyph.lib[_HINTS_KEY] if "name" in hint}
    outlines: Any = source.outlines(names)
    font = Font()
    font.addGlyph(glyph.copy())
    for name in names:
        if name in outlines:
            font.addGlyph(outlines[name].copy())
    CornerComponentsFilter()(font)
    return font[glyph.name]


def _interpolate(
    name: str, rows: Mapping[Member, NDArray[np.float64]], target: Member
) -> NDArray[np.float64]:
    """Return the numbers of glyph `name` at the target's location, from those of some sources."""
    if len({row.shape for row in rows.values()}) > 1:
        raise VMetricsError(f"the masters of '{name}' do not interpolate; make them compatible")
    model = VariationModel([member.location for member in rows], list(target.location))
    return np.tensordot(model.getMasterScalars(target.location), np.array(list(rows.values())), 1)


def _reversed(contour: Sequence[Point]) -> list[Point]:
    from fontTools.pens.pointPen import ReverseContourPointPen
    from fontTools.pens.recordingPen import RecordingPointPen

    recording = RecordingPointPen()
    pen = ReverseContourPointPen(recording)
    pen.beginPath()
    for point in contour:
        pen.addPoint((point.x, point.y), point.kind, point.smooth)
    pen.endPath()
    points = (arguments for method, arguments, _ in recording.value if method == "addPoint")
    return [Point(x, y, kind, smooth) for (x, y), kind, smooth, _ in points]
