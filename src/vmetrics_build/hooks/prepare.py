"""Write resolved metrics into UFOs in memory, so that ufo2ft and varLib compile them."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..model.letter_ink import LetterInk
from ..model.metrics import Provenance, ResolvedMetrics
from ..model.ufo import GlyphSet, Ufo
from ..rules.color_fonts import LEFT_WITHOUT_TABLES, is_mostly_color
from ..rules.precedence import resolve_metrics
from ..sources.family.fitting import fit_masters
from ..sources.family.interpolation import NormalLocation
from ..sources.family.masters import Member, resolve_family
from ..sources.master import (
    Master,
    MasterInput,
    SourceSettings,
    logger,
    read_master,
    resolve_master,
    with_metrics,
)
from ..sources.ufo.source import INFO_KEYS, Source, SourceGlyph, layer_glyphs, read_layer, read_ufo
from ..sources.ufo.stand_ins import Notdef, origin_holder
from .edits import set_undoable, undo_edits
from .withheld_flags import withhold_use_my_metrics

# ufo2ft gives a filter no other way to tell a post-processor what it has done.
_MASTER_KEY = "vmetrics_build.master"


class LayerToCompile(NamedTuple):
    """A layer that ufo2ft is compiling, with a note of its glyphs from before the filters."""

    ufo: Ufo
    name: str | None  # None for the default layer
    glyph_set: GlyphSet
    unfiltered: Mapping[str, SourceGlyph]

    @classmethod
    def before_filters(cls, ufo: Ufo, glyph_set: GlyphSet) -> Self:
        """Take back what we wrote for an earlier output, and note what filters could hide."""
        undo_edits(ufo)
        layer = getattr(glyph_set, "name", None)
        return cls(ufo, layer, glyph_set, read_layer(ufo, layer))

    def read(self, settings: SourceSettings, parent: Source | None = None) -> Source:
        """Read the layer as the filters left it. `parent` is another layer of the same UFO."""
        # feaLib may know an include folder that we were not told of; if not, it stops the build.
        folder, features = settings.include_dir, parent.features if parent else None
        return read_ufo(self.ufo, self.glyph_set, self.unfiltered, folder, logger.warning, features)


class Prepared(NamedTuple):
    """A UFO, and the master that has been written into it."""

    ufo: Ufo
    master: Master


@dataclass(eq=False)
class InstanceMetrics:
    """An instance's values, which no filter may change."""

    metrics: ResolvedMetrics
    names: Sequence[str]  # of the glyphs of `metrics`, before any parameter has renamed them
    cells: dict[str, tuple[float, float | None]] = field(default_factory=dict)

    def note_cells(self, ufo: Ufo) -> None:
        """Remember each glyph's height and origin under its present name.

        Call this before the filters, but after the instance's parameters have renamed glyphs.
        """
        if not self.cells:
            self.cells = {
                name: (glyph.height, glyph.verticalOrigin)
                for name, glyph in layer_glyphs(ufo).items()
            }

    def resolve(self, master: MasterInput) -> Master:
        """Return the instance as a master. Only glyphs that filters have added are resolved."""
        cells = np.array([self.cells.get(name or "", (0, None)) for name in master.names], float)
        advance, origin = np.nan_to_num(cells).astype(np.int64).T
        is_noted = ~np.isnan(cells[:, 1])
        metrics, unknown = self.metrics, (Provenance.DEFAULT, Provenance.DEFAULT)
        pairs = zip(metrics.advance_from, metrics.origin_from, strict=True)
        provenance = dict(zip(self.names, pairs, strict=True))
        advance_from, origin_from = np.array(
            [provenance.get(name or "", unknown) for name in master.names]
        ).T
        settled = replace(
            metrics,
            advance=advance,
            origin=origin,
            advance_from=advance_from,
            origin_from=origin_from,
            header={},
        )
        added = resolve_metrics(master.glyphs, settled.em_box, master.candidates)
        return with_metrics(master, added.keeping(settled, is_noted))


def prepare_font(
    layer: LayerToCompile,
    settings: SourceSettings,
    family: InstanceMetrics | LetterInk | None = None,
) -> Prepared:
    """Resolve one UFO, and write the result into it. `family` is what its family decides."""
    if ".notdef" not in layer.glyph_set:
        layer.glyph_set[".notdef"] = Notdef(layer.ufo.info)
    read = read_master(layer.read(settings), settings)
    if isinstance(family, InstanceMetrics):
        master = family.resolve(read)
    else:
        master = resolve_master(read, settings.options, family)
    if settings.fits_masters:
        (master,) = fit_masters([master])
    if _is_better_left_alone(master, settings):
        return _leave_alone(layer.ufo, master)
    _write_master(layer, master)
    return Prepared(layer.ufo, master)


def prepare_family(
    layers: Sequence[LayerToCompile],
    locations: Sequence[NormalLocation],
    default: int,
    settings: SourceSettings,
) -> list[Prepared]:
    """Resolve all sources, and write the results into them. Return the default master first.

    `default` is the index of the default master in `layers` and `locations`.
    """
    members: list[Member] = []
    needs_notdef = ".notdef" not in layers[default].glyph_set
    for layer, location in zip(layers, locations, strict=True):
        if needs_notdef:
            layer.glyph_set.setdefault(".notdef", Notdef(layer.ufo.info))
        same_ufo = (member.source for member in members if member.source.info is layer.ufo.info)
        parent = next(same_ufo, None)
        members.append(Member(layer.read(settings, parent), location, layer.name is not None))
    family = resolve_family(members, members[default], settings)
    base, names = family.default, list(family.default.source.glyphs)
    if all(_is_better_left_alone(master, settings) for master in family.masters if master):
        return [_leave_alone(layers[default].ufo, base)]
    # gvar takes an empty stand-in at its word where the default master's glyph is empty too.
    glyphs = layers[default].glyph_set
    empty = {name for name, glyph in glyphs.items() if not len(glyph) and not glyph.components}
    exempt = set() if settings.is_variable_cff else empty
    for layer, member, master in zip(layers, members, family.masters, strict=True):
        lacks_glyphs = not layer.glyph_set.keys() >= set(names)
        needs_holders = lacks_glyphs and settings.is_variable_cff is not False
        if master:
            _write_master(layer, master)
        if needs_holders or not master:
            values = family.interpolator.at(member.location, names)
            advance = dict(zip(names, values.advance.tolist(), strict=True))
            origin = dict(zip(names, values.origin.tolist(), strict=True))
            if not master:
                _write_sparse(layer, member.source, advance, origin, base)
            if needs_holders:
                _hold_origins(layer.glyph_set, origin, exempt)
    withhold_use_my_metrics(layers[default].ufo, glyphs, family.interpolator.differ_somewhere)
    prepared = [
        Prepared(layer.ufo, master)
        for layer, master in zip(layers, family.masters, strict=True)
        if master
    ]
    return sorted(prepared, key=lambda result: result.master is not base)


def _leave_alone(ufo: Ufo, master: Master) -> Prepared:
    master = replace(master, metrics=replace(master.metrics, notices=(LEFT_WITHOUT_TABLES,)))
    ufo.tempLib[_MASTER_KEY] = master
    return Prepared(ufo, master)


def _is_better_left_alone(master: Master, settings: SourceSettings) -> bool:
    """Say whether this is a TrueType colour font for which nobody has chosen vertical values."""
    metrics = master.metrics
    return (
        settings.is_truetype
        and "line_gap" not in master.source.header
        and master.source.features.remainder is None
        and bool(
            (np.minimum(metrics.advance_from, metrics.origin_from) == Provenance.DEFAULT).all()
        )
        and is_mostly_color(master.glyphs, master.color_glyphs)
    )


def prepared_master(ufo: Ufo, glyph_set: GlyphSet | None = None) -> Master | None:
    """Return the master last written into this UFO, or None if `glyph_set` has changed since."""
    master: Master | None = ufo.tempLib.get(_MASTER_KEY)
    if master and glyph_set is not None:
        written = zip(master.metrics.advance.tolist(), master.metrics.origin.tolist(), strict=True)
        current = {
            name: (glyph.height, getattr(glyph, "verticalOrigin", None))
            for name, glyph in glyph_set.items()
        }
        if any(
            current.get(name) != cell
            for name, cell in zip(master.source.glyphs, written, strict=True)
        ):
            return None
    return master


def _write_master(layer: LayerToCompile, master: Master) -> None:
    ufo, glyph_set, metrics = layer.ufo, layer.glyph_set, master.metrics
    cells = zip(metrics.advance.tolist(), metrics.origin.tolist(), strict=True)
    for name, (advance, origin) in zip(master.source.glyphs, cells, strict=True):
        set_undoable(ufo, glyph_set[name], "height", advance)
        set_undoable(ufo, glyph_set[name], "verticalOrigin", origin)
    withhold_use_my_metrics(ufo, glyph_set)
    _write_font(ufo, metrics.header, master.source.features.remainder)
    ufo.tempLib[_MASTER_KEY] = master


def _write_sparse(
    layer: LayerToCompile,
    source: Source,
    advance: Mapping[str, int],
    origin: Mapping[str, int],
    default: Master,
) -> None:
    """Write interpolated values into a sparse source's glyphs, and vhea's fields where needed."""
    for name in layer.glyph_set.keys() & advance.keys():
        set_undoable(layer.ufo, layer.glyph_set[name], "height", advance[name])
        set_undoable(layer.ufo, layer.glyph_set[name], "verticalOrigin", origin[name])
    if layer.name is None or layer.ufo.info.openTypeVheaVertTypoLineGap is None:
        _write_font(layer.ufo, default.metrics.header, source.features.remainder)


def _write_font(ufo: Ufo, header: Mapping[str, int], features: str | None) -> None:
    for name, key in INFO_KEYS.items():
        set_undoable(ufo, ufo.info, key, header[name])
    if features is not None:
        set_undoable(ufo, ufo.features, "text", features)


def _hold_origins(glyph_set: GlyphSet, origin: Mapping[str, int], exempt: Set[str]) -> None:
    """Add an empty glyph, with the right origin, for each glyph that a master lacks.

    Without it, varLib gives the glyph that master's commonest origin in a CFF2 font.

    https://github.com/fonttools/fonttools/blob/main/Lib/fontTools/varLib/__init__.py
    """
    uniform = len(set(origin.values())) == 1
    for name in origin.keys() - glyph_set.keys():
        if name == ".notdef" or not (uniform or name in exempt):
            glyph_set[name] = origin_holder(name, origin[name])
