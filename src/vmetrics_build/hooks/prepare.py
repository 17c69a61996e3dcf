"""Write resolved metrics into UFOs in memory, so that ufo2ft and varLib compile them."""

from collections.abc import Mapping, Sequence, Set

from ufo2ft.instantiator import Instantiator

from ..model.ufo import GlyphSet, Ufo
from ..sources.source import INFO_KEYS
from .component_flags import withhold_use_my_metrics
from .edits import set_undoable, undo_edits
from .family import DesignspaceSource, resolve_family
from .master import HookSettings, Master, read_source, resolve_master
from .stand_ins import Notdef, origin_holder

_MASTER_KEY = "vmetrics_build.master"


def prepare_font(ufo: Ufo, glyph_set: GlyphSet, settings: HookSettings) -> Master:
    """Resolve one UFO, and write the result into it."""
    undo_edits(ufo)
    if ".notdef" not in glyph_set:
        glyph_set[".notdef"] = Notdef(ufo.info)
    master = resolve_master(ufo, glyph_set, settings)
    _write_master(ufo, glyph_set, master)
    return master


def prepare_family(
    ufos: Sequence[Ufo],
    glyph_sets: Sequence[GlyphSet],
    instantiator: Instantiator,
    settings: HookSettings,
    *,
    variable_cff: bool | None,
) -> Master:
    """Resolve all sources, write the results into them, and return the default master.

    `variable_cff` is None where the output format is unknown.
    """
    for ufo in ufos:
        undo_edits(ufo)
    default = instantiator.default_source_idx
    if ".notdef" not in glyph_sets[default]:
        for ufo, glyph_set in zip(ufos, glyph_sets, strict=True):
            glyph_set.setdefault(".notdef", Notdef(ufo.info))

    locations = map(instantiator.normalize, instantiator.source_locations)
    members = [
        DesignspaceSource(ufo, glyph_set, location, getattr(glyph_set, "name", None) is not None)
        for ufo, glyph_set, location in zip(ufos, glyph_sets, locations, strict=True)
    ]
    family = resolve_family(members, default, instantiator.axis_order, settings)
    base = family.default
    # gvar takes an empty stand-in at its word where the default master's glyph is empty too.
    empty = {name for name, g in glyph_sets[default].items() if not len(g) and not g.components}
    exempt = set() if variable_cff else empty

    for member, glyph_set, master in zip(members, glyph_sets, family.masters, strict=True):
        lacks_glyphs = len(glyph_set.keys() & base.names) < len(base.names)
        needs_holders = lacks_glyphs and variable_cff is not False
        if master:
            _write_master(member.ufo, glyph_set, master)
        if needs_holders or not master:
            advance, origin = family.interpolator.at(member.location)
            if not master:
                _write_sparse(member, advance, origin, base, settings)
            if needs_holders:
                _hold_origins(glyph_set, origin, exempt)
    return base


def prepared_master(ufo: Ufo, glyph_set: GlyphSet | None = None) -> Master | None:
    """What was last written into this UFO, unless `glyph_set` shows that to be out of date."""
    master: Master | None = ufo.tempLib.get(_MASTER_KEY)
    if master and glyph_set is not None:
        written = zip(master.metrics.advance.tolist(), master.metrics.origin.tolist(), strict=True)
        now = {
            name: (g.height, getattr(g, "verticalOrigin", None)) for name, g in glyph_set.items()
        }
        if any(now.get(name) != pair for name, pair in zip(master.names, written, strict=True)):
            return None
    return master


def _write_master(ufo: Ufo, glyph_set: GlyphSet, master: Master) -> None:
    metrics = master.metrics
    values = zip(master.names, metrics.advance.tolist(), metrics.origin.tolist(), strict=True)
    for name, advance, origin in values:
        set_undoable(ufo, glyph_set[name], "height", advance)
        set_undoable(ufo, glyph_set[name], "verticalOrigin", origin)
    withhold_use_my_metrics(ufo, glyph_set)
    _write_font(ufo, metrics.header, master.source.features.remainder)
    ufo.tempLib[_MASTER_KEY] = master


def _write_sparse(
    member: DesignspaceSource,
    advance: Mapping[str, int],
    origin: Mapping[str, int],
    default: Master,
    settings: HookSettings,
) -> None:
    for name in member.glyph_set.keys() & advance.keys():
        set_undoable(member.ufo, member.glyph_set[name], "height", advance[name])
        set_undoable(member.ufo, member.glyph_set[name], "verticalOrigin", origin[name])
    if not member.is_layer or member.ufo.info.openTypeVheaVertTypoLineGap is None:
        remainder = read_source(member.ufo, {}, settings).features.remainder
        _write_font(member.ufo, default.metrics.header, remainder)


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
