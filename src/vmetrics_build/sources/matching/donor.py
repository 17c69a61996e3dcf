"""Take values from a compiled font, for a font that was merged or subsetted from it."""

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...compiled.containers.container import open_container
from ...compiled.faces import CompiledFont, font_at, read_faces
from ...compiled.layout import read_forms
from ...errors import VMetricsError, WrongSourceError, naming
from ...model.arrays import NONE, Ints, Mask, is_set, round_half_up
from ...model.em_box import BaseAxes, BaselinesByScript, Cell, ScriptBaselines
from ...model.metrics import PartialMetrics, Provenance, SourceValues
from ...rules.defaults import usual_value
from ...rules.diagnosis import Diagnosis, diagnose
from ...rules.em_box import choose_em_box, em_box_notices, first_base
from ...rules.precedence import resolve_metrics
from ...rules.rebasing import requested_rebasing
from ...tables.cmap import decode_cmap
from ..features.glyph_names import font_values
from ..master import SourceSettings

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

    def values_for(self, font: CompiledFont, settings: SourceSettings) -> SourceValues:
        """Return the donor's values, scaled to the font's em.

        A glyph that the donor lacks gets the letters' cell, unless somebody chose a cell for it.
        """
        face, options = font.face, settings.options
        donor, donor_ids = self._best_face(font, settings.is_known_match)
        lines = face.line_metrics
        scale = lines.units_per_em / donor.face.line_metrics.units_per_em
        values = _scaled_values(diagnose(donor.face).trusted, donor_ids, scale)
        base = BaseAxes(*(_scaled_baselines(axis, scale) for axis in donor.face.line_metrics.base))
        tables = [settings.overrides.base] if settings.overrides else []
        lines = replace(lines, base=first_base(*tables, lines.base, base))
        em_box = choose_em_box(lines, face.glyphs, face.letter_ink, options.em_box)
        cell = donor.face.letters_cell
        if cell and not face.glyphs.letters.any():
            scaled = Cell(*(round_half_up(value * scale) for value in cell))
            if not (options.rebase and scaled == lines.fallback):  # which the letters will leave
                em_box = replace(em_box, letters_cell=scaled)
        overridden = font_values(settings.overrides, font)
        metrics = resolve_metrics(
            face.glyphs,
            em_box,
            {Provenance.OVERRIDES: overridden, Provenance.SOURCE: values},
            requested_rebasing(lines, options),
            options=options,
            neighbours=Provenance.SOURCE,
        )
        notices = (*metrics.notices, *em_box_notices(em_box))
        if donor.face.variations and any(donor.face.variations.vertical) and not self._location:
            notice = f"{self._path} is variable; only the values at its default location were taken"
            notices = (notice, *notices)
        header = {name: value for name, value in metrics.header.items() if name in values.header}
        unmatched = donor_ids == NONE
        return SourceValues(
            replace(metrics, header=header, notices=notices),
            settled=~_has_own_cell(Diagnosis(face, em_box), unmatched),
            overridden=overridden,
            unmatched=unmatched,
            base=base,
            is_right_everywhere=False,
        )

    def _best_face(self, font: CompiledFont, is_known_match: bool) -> tuple[CompiledFont, Ints]:
        """Return the face that has most of the font's outlines, and each glyph's ID in that face.

        The ID is NONE for a glyph that the face lacks.
        """
        matches = [(donor, _by_character(font, donor)) for donor in self._fonts]
        donor, donor_ids = max(matches, key=lambda match: _same_size(font, *match).sum())
        donor_ids = _by_name(font, donor, _by_vertical_form(font, donor, donor_ids))
        # Letters decide where there are any, because a merged font often has other Latin.
        glyphs = font.face.glyphs
        judged = (donor_ids != NONE) & glyphs.bounds.inked
        judged[0] = False
        if (judged & glyphs.letters).any():
            judged &= glyphs.letters
        same_count = int((_same_size(font, donor, donor_ids) & judged).sum())
        if is_known_match or (judged.any() and 2 * same_count >= judged.sum()):
            # A glyph of another size is another design, whatever its character or name.
            return donor, np.where(_same_size(font, donor, donor_ids), donor_ids, NONE)
        cause = "they have no glyph in common"
        if judged.any():
            cause = (
                f"only {same_count:,} of {judged.sum():,} shared glyphs are the same size in both"
            )
        raise WrongSourceError(f"{self._path} is not what this font was made from: {cause}")


def _has_own_cell(diagnosis: Diagnosis, unmatched: Mask) -> Mask:
    """Return the unmatched glyphs whose stored cell somebody chose.

    A merger gives the others the cell of their neighbours, or zeros.
    """
    stored, glyphs = diagnosis.trusted, diagnosis.face.glyphs
    is_chosen = unmatched & is_set(stored.advance) & is_set(stored.origin)
    is_chosen &= diagnosis.face.stored.top_side_bearing != 0
    usual_cell = [usual_value(glyphs, stored.advance), usual_value(glyphs, stored.origin)]
    cells = np.array([stored.advance, stored.origin]).T
    is_chosen &= (cells != np.array(usual_cell, float)).any(axis=1)
    if is_chosen.sum() > 1:
        # A cell that most of them share came with the font that they are from.
        distinct, counts = np.unique(cells[is_chosen], axis=0, return_counts=True)
        if 2 * counts.max() > is_chosen.sum():
            is_chosen &= (cells != distinct[counts.argmax()]).any(axis=1)
    return is_chosen


def _scaled_values(values: PartialMetrics, donor_ids: Ints, scale: float) -> PartialMetrics:
    """Return the donor's `values` by the font's glyph IDs, scaled and rounded."""
    advance, origin = (
        np.where(donor_ids == NONE, np.nan, np.floor(numbers[donor_ids] * scale + 0.5))
        for numbers in (values.advance, values.origin)
    )
    header = {
        name: round_half_up(value * scale) if name in _SCALED_FIELDS else value
        for name, value in values.header.items()
        if name != "version"
    }
    return PartialMetrics(advance, origin, header)


def _by_character(font: CompiledFont, donor: CompiledFont) -> Ints:
    """Return, for each glyph of the font, the donor's glyph for the same character, or NONE."""
    donor_ids, glyph_of = np.full(len(font.face.glyphs), NONE), np.full(sys.maxunicode + 1, NONE)
    characters, glyphs = decode_cmap(donor.tables.get("cmap"), len(donor.face.glyphs))
    glyph_of[characters] = glyphs
    characters, glyphs = decode_cmap(font.tables.get("cmap"), len(donor_ids))
    known = glyph_of[characters] != NONE
    donor_ids[glyphs[known]] = glyph_of[characters[known]]
    return donor_ids


def _by_vertical_form(font: CompiledFont, donor: CompiledFont, donor_ids: Ints) -> Ints:
    """Return `donor_ids` with the vertical forms of paired glyphs paired too.

    Subsetters drop the names of vertical forms, or renumber them.
    """
    donor_ids = donor_ids.copy()
    for feature in ("vert", "vrt2"):
        font_forms = read_forms(font.tables, feature, len(font.face.glyphs))
        donor_forms = read_forms(donor.tables, feature, len(donor.face.glyphs))
        form_of = dict(donor_forms.tolist())
        for glyph, form in font_forms.tolist():
            if donor_ids[form] == NONE:
                donor_ids[form] = form_of.get(int(donor_ids[glyph]), NONE)
    return donor_ids


def _by_name(font: CompiledFont, donor: CompiledFont, donor_ids: Ints) -> Ints:
    """Return `donor_ids` with the other glyphs paired by name.

    Their ink must agree too, because a name may be made up from a glyph ID.
    """
    ids = {name: glyph for glyph, name in enumerate(donor.names.order)}
    named = np.array([ids.get(name, NONE) for name in font.names.order])
    return np.where((donor_ids == NONE) & _same_size(font, donor, named), named, donor_ids)


def _same_size(font: CompiledFont, donor: CompiledFont, donor_ids: Ints) -> Mask:
    """Say of each glyph whether its ink is as wide and as tall as that of its pair."""
    em = font.face.line_metrics.units_per_em
    scale = em / donor.face.line_metrics.units_per_em
    ours, theirs = font.face.glyphs.bounds, donor.face.glyphs.bounds
    apart = np.maximum(
        abs(ours.width - theirs.width[donor_ids] * scale),
        abs(ours.height - theirs.height[donor_ids] * scale),
    )
    same: Mask = (donor_ids != NONE) & (apart <= max(_SAME_SIZE * em, 2 * scale, 2))
    return same


def _scaled_baselines(axis: BaselinesByScript, scale: float) -> BaselinesByScript:
    return {
        script: ScriptBaselines(
            default, {tag: round_half_up(coordinate * scale) for tag, coordinate in values.items()}
        )
        for script, (default, values) in axis.items()
    }
