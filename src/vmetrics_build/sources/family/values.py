"""Resolve a family for the glyphs of a font that has been compiled from it.

The font says what is there: classes, layout and ink. The source's outlines are measured only where
another master may give another answer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from ...compiled.faces import CompiledFont
from ...model.arrays import NONE
from ...model.em_box import BaseAxes
from ...model.glyphs import Glyphs
from ...model.metrics import SourceValues
from ...model.ufo import Ufo
from ...options import Options
from ...rules.defaults import depends_on_ink
from ...rules.variable_fonts import refuse_one_master
from ..features.glyph_names import aliases, feature_values
from ..master import CompiledGlyphs, SourceSettings
from ..matching.by_name import match_glyphs
from ..ufo.filters import as_transformed
from ..ufo.geometry import measure_source
from ..ufo.glifs import scan_ufo
from ..ufo.source import SKIP_EXPORT_KEY, Drawing, Source, layer_glyphs, read_ufo
from .font_place import FontPlace
from .interpolation import MasterInterpolator
from .masters import Member, resolve_family
from .positioning import FamilyPositioning

_WHOLE_FONT = 0.9  # of the source's encoded glyphs: a font with fewer is a subset


def family_values(
    font: CompiledFont,
    names: Sequence[str | None],
    members: Sequence[Member],
    base: Member,
    place: FontPlace | None,
    settings: SourceSettings,
    drawn_as: Mapping[str, str] | None = None,
) -> tuple[SourceValues, MasterInterpolator]:
    """Return the values at the font's place, and an interpolator for other locations.

    `names` has each glyph's name in the source. `drawn_as` maps a name to the source glyph that
    the designspace's rules have swapped into its place.
    """
    source, face = base.source, font.face
    swaps = drawn_as or {}
    drawn = [swaps.get(name or "", name) for name in names]
    ids = aliases(font.names.order, {})
    by_any_name = ids | aliases(names, source.lib)
    overridden = feature_values(settings.overrides, by_any_name, len(names), source.glyphs)
    is_alone = len(members) == 1
    # A font has one BASE, which says nothing about the other masters of its family.
    lines = face.line_metrics if is_alone else replace(face.line_metrics, base=BaseAxes({}, {}))

    def compiled(member: Member) -> CompiledGlyphs:
        glyphs = face.glyphs
        if not is_alone:
            glyphs = _in_master(glyphs, drawn, member, base, settings.options)
        return CompiledGlyphs(drawn, glyphs, lines, ids, overridden)

    encoded = {name for name, glyph in source.glyphs.items() if glyph.unicodes} - source.skipped
    is_part = len(encoded.intersection(names)) < _WHOLE_FONT * len(encoded)
    family = resolve_family(members, base, settings, compiled, is_part)
    metrics = family.interpolator.at(place.location if place else {}, drawn)
    stated_fields: set[str] = set()
    for master in filter(None, family.masters):
        stated_fields.update(master.source.header)
        for candidate in master.candidates.values():
            stated_fields.update(candidate.header)
    header = {name: value for name, value in metrics.header.items() if name in stated_fields}
    matched = np.array([name is not None for name in names])
    values = SourceValues(
        replace(
            metrics, header=header, centred=family.default.metrics.centred if is_alone else None
        ),
        settled=matched,
        overridden=overridden,
        unmatched=~matched,
        base=source.features.base,
        is_right_everywhere=True,
        names=names,
        positioning=FamilyPositioning(members, base, place).for_font(font, drawn, settings.options),
    )
    return values, family.interpolator


@dataclass(frozen=True)
class LoneUfo:
    """One UFO, as the source of values for compiled fonts."""

    source: Source
    names: Sequence[str] | None = None  # of the font's glyphs in the UFO, if they are known

    @classmethod
    def open(cls, ufo: Path | Ufo) -> Self:
        """Read a UFO on disk or in memory."""
        source = scan_ufo(ufo) if isinstance(ufo, Path) else read_ufo(ufo, layer_glyphs(ufo))
        skipped = frozenset(source.lib.get(SKIP_EXPORT_KEY, ()))
        return cls(as_transformed(replace(source, skipped=skipped), None))

    def values_for(self, font: CompiledFont, settings: SourceSettings) -> SourceValues:
        """Return the UFO's values for a font. They do not cover a variable font's other masters."""
        member = Member(self.source, {})
        names = self.names or match_glyphs(
            self.source, font, is_known_match=settings.is_known_match
        )
        values, _ = family_values(font, names, [member], member, None, settings)
        refuse_one_master(font.face, values.metrics)
        return replace(values, is_right_everywhere=False)


def _in_master(
    glyphs: Glyphs, names: Sequence[str | None], member: Member, base: Member, options: Options
) -> Glyphs:
    """Return the glyphs with a master's widths, and with its ink wherever that may matter."""
    source, classes = member.source, glyphs.classes
    source_glyphs = [source.glyphs.get(name or "") for name in names]
    width = np.array([NONE if glyph is None else glyph.width for glyph in source_glyphs])
    known = np.array([glyph is not None for glyph in source_glyphs])

    to_measure = depends_on_ink(glyphs, source.units_per_em) | ~glyphs.letters.any()
    to_measure[classes.letter_sample.ids] = True
    if options.center_latin or options.rebase:
        to_measure |= (classes.code_point != NONE) & ~classes.wide_letter
    if member.gaps(base):
        composites = source.drawn_as(Drawing.COMPOSITE)
        to_measure |= np.array([name in composites for name in names])
    ids = np.flatnonzero(to_measure & known)
    bounds = measure_source(source, [str(names[glyph]) for glyph in ids.tolist()])
    return replace(glyphs.with_ink(ids, bounds), width=np.where(known, width, glyphs.width))
