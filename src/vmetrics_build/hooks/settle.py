"""Write resolved metrics into UFOs in memory, so that ufo2ft and varLib compile them."""

from collections.abc import Mapping, MutableMapping, Sequence, Set
from typing import Any

from ..sources.source import INFO_KEYS
from .component_flags import withhold_use_my_metrics
from .edits import put, take_back
from .family import Member, resolve_family
from .master import Master, Settings, read_source, resolve_master
from .stand_ins import Notdef, origin_holder

GlyphSet = MutableMapping[str, Any]

_MASTER_KEY = "vmetrics_build.master"


def settle_font(ufo: Any, glyph_set: GlyphSet, settings: Settings) -> Master:
    take_back(ufo)
    if ".notdef" not in glyph_set:
        glyph_set[".notdef"] = Notdef(ufo.info)
    master = resolve_master(ufo, glyph_set, settings)
    _write_master(ufo, glyph_set, master)
    return master


def settle_family(
    ufos: Sequence[Any],
    glyph_sets: Sequence[GlyphSet],
    instantiator: Any,
    settings: Settings,
    *,
    variable_cff: bool | None,
) -> Master:
    """Returns the default master. `variable_cff` is None where the output is unknown."""
    for ufo in ufos:
        take_back(ufo)
    default = instantiator.default_source_idx
    if ".notdef" not in glyph_sets[default]:
        for ufo, glyph_set in zip(ufos, glyph_sets, strict=True):
            glyph_set.setdefault(".notdef", Notdef(ufo.info))

    locations = map(instantiator.normalize, instantiator.source_locations)
    members = [
        Member(ufo, glyph_set, location, getattr(glyph_set, "name", None) is not None)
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
            advance, origin = family.blend.at(member.location)
            if not master:
                _write_sparse(member, advance, origin, base, settings)
            if needs_holders:
                _hold_origins(glyph_set, origin, exempt)
    return base


def settled_master(ufo: Any, glyph_set: GlyphSet | None = None) -> Master | None:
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


def _write_master(ufo: Any, glyph_set: GlyphSet, master: Master) -> None:
    metrics = master.metrics
    values = zip(master.names, metrics.advance.tolist(), metrics.origin.tolist(), strict=True)
    for name, advance, origin in values:
        put(ufo, glyph_set[name], "height", advance)
        put(ufo, glyph_set[name], "verticalOrigin", origin)
    withhold_use_my_metrics(ufo, glyph_set)
    _write_font(ufo, metrics.header, master.source.features.remainder)
    ufo.tempLib[_MASTER_KEY] = master


def _write_sparse(
    member: Member,
    advance: Mapping[str, int],
    origin: Mapping[str, int],
    default: Master,
    settings: Settings,
) -> None:
    for name in member.glyph_set.keys() & advance.keys():
        put(member.ufo, member.glyph_set[name], "height", advance[name])
        put(member.ufo, member.glyph_set[name], "verticalOrigin", origin[name])
    if not member.is_layer or member.ufo.info.openTypeVheaVertTypoLineGap is None:
        remainder = read_source(member.ufo, {}, settings).features.remainder
        _write_font(member.ufo, default.metrics.header, remainder)


def _write_font(ufo: Any, header: Mapping[str, int], features: str | None) -> None:
    for name, key in INFO_KEYS.items():
        put(ufo, ufo.info, key, header[name])
    if features is not None:
        put(ufo, ufo.features, "text", features)


def _hold_origins(glyph_set: GlyphSet, origin: Mapping[str, int], exempt: Set[str]) -> None:
    """varLib gives every glyph that a CFF master lacks that master's commonest origin."""
    uniform = len(set(origin.values())) == 1
    for name in origin.keys() - glyph_set.keys():
        if name == ".notdef" or not (uniform or name in exempt):
            glyph_set[name] = origin_holder(name, origin[name])
