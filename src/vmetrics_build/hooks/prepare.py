"""Write resolved metrics into UFOs in memory, so that ufo2ft and varLib compile them."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import replace

import numpy as np

from ..model.metrics import Provenance
from ..model.ufo import GlyphSet, Ufo
from ..rules.color_fonts import LEFT_WITHOUT_TABLES, is_mostly_color
from ..sources.family.masters import DesignspaceSource, Family, resolve_family
from ..sources.master import Master, SourceSettings, read_master, read_source, resolve_master
from ..sources.ufo.source import INFO_KEYS
from ..sources.ufo.stand_ins import Notdef, origin_holder
from .component_flags import withhold_use_my_metrics
from .edits import set_undoable
from .fontmake.instances import Interpolated

_MASTER_KEY = "vmetrics_build.master"
FAMILY_INK_KEY = "vmetrics_build.family_ink"


def prepare_font(
    ufo: Ufo, glyph_set: GlyphSet, settings: SourceSettings, instance: Interpolated | None = None
) -> Master:
    """Resolve one UFO, and write the result into it. An instance keeps its interpolated values."""
    if ".notdef" not in glyph_set:
        glyph_set[".notdef"] = Notdef(ufo.info)
    read = read_master(ufo, glyph_set, settings, layer=getattr(glyph_set, "name", None))
    if instance:
        master = instance.resolve(read)
    else:
        master = resolve_master(read, settings.options, ufo.tempLib.get(FAMILY_INK_KEY))
    if _is_better_left_alone(master, settings):
        master = replace(master, metrics=replace(master.metrics, notices=(LEFT_WITHOUT_TABLES,)))
        ufo.tempLib[_MASTER_KEY] = master
    else:
        _write_master(ufo, glyph_set, master)
    return master


def prepare_family(
    members: Sequence[DesignspaceSource],
    default: int,
    axis_order: Sequence[str],
    settings: SourceSettings,
) -> Family:
    """Resolve all sources, and write the results into them."""
    if ".notdef" not in members[default].glyph_set:
        for member in members:
            member.glyph_set.setdefault(".notdef", Notdef(member.ufo.info))
    family = resolve_family(members, default, axis_order, settings)
    base = family.default
    if all(_is_better_left_alone(each, settings) for each in family.masters if each):
        base = replace(base, metrics=replace(base.metrics, notices=(LEFT_WITHOUT_TABLES,)))
        base.ufo.tempLib[_MASTER_KEY] = base
        return replace(family, default=base, masters=[base])
    # gvar takes an empty stand-in at its word where the default master's glyph is empty too.
    glyphs = members[default].glyph_set.items()
    empty = {name for name, glyph in glyphs if not len(glyph) and not glyph.components}
    exempt = set() if settings.is_variable_cff else empty
    for member, master in zip(members, family.masters, strict=True):
        lacks_glyphs = len(member.glyph_set.keys() & base.names) < len(base.names)
        needs_holders = lacks_glyphs and settings.is_variable_cff is not False
        if master:
            _write_master(member.ufo, member.glyph_set, master)
        if needs_holders or not master:
            values = family.interpolator.at(member.location, base.names)
            advance, origin = (
                dict(zip(base.names, each.astype(int).tolist(), strict=True))
                for each in (values.advance, values.origin)
            )
            if not master:
                _write_sparse(member, advance, origin, base, settings)
            if needs_holders:
                _hold_origins(member.glyph_set, origin, exempt)
    withhold_use_my_metrics(
        base.ufo, members[default].glyph_set, family.interpolator.differ_somewhere
    )
    return family


def _is_better_left_alone(master: Master, settings: SourceSettings) -> bool:
    """Say whether this is a TrueType colour font for which nobody has chosen vertical values."""
    metrics = master.metrics
    return (
        settings.is_truetype
        and master.ufo.info.openTypeVheaVertTypoLineGap is None
        and master.source.features.remainder is None
        and bool(
            (np.minimum(metrics.advance_from, metrics.origin_from) == Provenance.DEFAULT).all()
        )
        and is_mostly_color(master.glyphs, master.color_glyphs)
    )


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
    settings: SourceSettings,
) -> None:
    for name in member.glyph_set.keys() & advance.keys():
        set_undoable(member.ufo, member.glyph_set[name], "height", advance[name])
        set_undoable(member.ufo, member.glyph_set[name], "verticalOrigin", origin[name])
    if member.layer is None or member.ufo.info.openTypeVheaVertTypoLineGap is None:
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
