"""Take values from a compiled font, for a font that was merged or subsetted from it."""

import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Self

import numpy as np

from ...compiled.containers.container import open_container
from ...compiled.faces import CompiledFont, font_at, read_faces
from ...errors import VMetricsError, naming
from ...model.arrays import NONE, Ints, Mask, is_set, round_half_up
from ...model.em_box import BaseAxes, BaselinesByScript, ScriptBaselines
from ...model.metrics import PartialMetrics, Provenance
from ...pipeline.plan import ExternalMetrics
from ...rules.diagnosis import diagnose
from ...tables.cmap import decode_cmap
from ...tables.gsub import decode_single_substitutions

_SAME_SIZE = 0.005  # of an em: converting or scaling outlines moves their edges a little
_SCALED_FIELDS = ("ascender", "descender", "line_gap", "caret_offset")


class Donor:
    """A compiled font that gives its values to other fonts."""

    def __init__(self, path: Path, location: Mapping[str, float] | None) -> None:
        self._path, self._location = path, location
        with naming(path):
            fonts = read_faces([font.tables for font in open_container(path).fonts])
            self._fonts = [font_at(font, location) if location else font for font in fonts]
        self._fonts = [
            font for font in self._fonts if is_set(font.face.stored.values.advance).any()
        ]
        if not self._fonts:
            raise VMetricsError(f"{path} has no vertical metrics to give; name another source")

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        # A worker that was not forked reads it again.
        return type(self), (self._path, self._location)

    def values_for(self, font: CompiledFont) -> ExternalMetrics:
        """Return the donor's values by the font's glyph IDs, scaled to its em."""
        donor, given = self._best_face(font)
        scale = font.face.line_metrics.units_per_em / donor.face.line_metrics.units_per_em
        values = diagnose(donor.face).trusted
        advance, origin = (
            np.where(given == NONE, np.nan, np.floor(each[given] * scale + 0.5))
            for each in (values.advance, values.origin)
        )
        header = {
            name: round_half_up(value * scale) if name in _SCALED_FIELDS else value
            for name, value in values.header.items()
            if name != "version"
        }
        varies = (
            donor.face.variations and any(donor.face.variations.vertical) and not self._location
        )
        notice = f"{self._path} is variable; only the values at its default location were taken"
        return ExternalMetrics(
            {Provenance.SOURCE: PartialMetrics(advance, origin, header)},
            in_source=given != NONE,
            source_base=BaseAxes(*(_scaled(axis, scale) for axis in donor.face.line_metrics.base)),
            notices=(notice,) if varies else (),
            is_donor=True,
        )

    def _best_face(self, font: CompiledFont) -> tuple[CompiledFont, Ints]:
        """Return the face that has most of the font's outlines, and each glyph's ID in it."""
        matches = [(donor, _by_character(font, donor)) for donor in self._fonts]
        donor, given = max(matches, key=lambda match: _same_size(font, *match).sum())
        given = _by_name(font, donor, _by_vertical_form(font, donor, given))
        # Letters decide where there are any, because a merged font often has other Latin.
        glyphs = font.face.glyphs
        judged = (given != NONE) & glyphs.bounds.inked
        judged[0] = False
        judged &= glyphs.letters if (judged & glyphs.letters).any() else True
        same = int((_same_size(font, donor, given) & judged).sum())
        if not judged.any():
            cause = "they have no glyph in common"
        elif 2 * same < judged.sum():
            cause = f"only {same:,} of {judged.sum():,} shared glyphs are the same size in both"
        else:
            return donor, given
        raise VMetricsError(f"{self._path} is not what this font was made from: {cause}")


def _by_character(font: CompiledFont, donor: CompiledFont) -> Ints:
    given, glyph_of = np.full(len(font.face.glyphs), NONE), np.full(sys.maxunicode + 1, NONE)
    characters, glyphs = decode_cmap(donor.tables.get("cmap"), len(donor.face.glyphs))
    glyph_of[characters] = glyphs
    characters, glyphs = decode_cmap(font.tables.get("cmap"), len(given))
    known = glyph_of[characters] != NONE
    given[glyphs[known]] = glyph_of[characters[known]]
    return given


def _by_vertical_form(font: CompiledFont, donor: CompiledFont, given: Ints) -> Ints:
    """Pair the forms of paired glyphs. Subsetters drop the names of these, or renumber them."""
    given = given.copy()
    for feature in ("vert", "vrt2") if "GSUB" in font.tables and "GSUB" in donor.tables else ():
        ours, theirs = (
            decode_single_substitutions(each.tables["GSUB"], feature, len(each.face.glyphs))
            for each in (font, donor)
        )
        form_of = dict(theirs.tolist())
        for glyph, form in ours.tolist():
            if given[form] == NONE:
                given[form] = form_of.get(int(given[glyph]), NONE)
    return given


def _by_name(font: CompiledFont, donor: CompiledFont, given: Ints) -> Ints:
    """Pair the other glyphs by name. A name such as glyph00012 counts only with the same ink."""
    ids = {name: glyph for glyph, name in enumerate(donor.names.order)}
    named = np.array([ids.get(name, NONE) for name in font.names.order])
    is_made_up = np.array([bool(re.match(r"(glyph|cid|gid)\d", name)) for name in font.names.order])
    named[is_made_up & ~_same_size(font, donor, named)] = NONE
    return np.where(given == NONE, named, given)


def _same_size(font: CompiledFont, donor: CompiledFont, given: Ints) -> Mask:
    """Say of each glyph whether its ink is as wide and as tall as that of its pair."""
    em = font.face.line_metrics.units_per_em
    scale = em / donor.face.line_metrics.units_per_em
    ours, theirs = font.face.glyphs.bounds, donor.face.glyphs.bounds
    apart = np.maximum(
        abs(ours.width - theirs.width[given] * scale),
        abs(ours.height - theirs.height[given] * scale),
    )
    same: Mask = (given != NONE) & (apart <= max(_SAME_SIZE * em, 2 * scale, 2))
    return same


def _scaled(axis: BaselinesByScript, scale: float) -> BaselinesByScript:
    return {
        script: ScriptBaselines(
            default, {tag: round_half_up(at * scale) for tag, at in values.items()}
        )
        for script, (default, values) in axis.items()
    }
