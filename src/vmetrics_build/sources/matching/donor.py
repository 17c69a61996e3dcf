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
        """Return the donor's values, scaled to the font's em. Other glyphs join its letters."""
        face, options = font.face, settings.options
        donor, given = self._best_face(font, settings.is_known_match)
        lines = face.line_metrics
        scale = lines.units_per_em / donor.face.line_metrics.units_per_em
        values = _scaled_values(diagnose(donor.face).trusted, given, scale)
        base = BaseAxes(*(_scaled(axis, scale) for axis in donor.face.line_metrics.base))
        tables = [settings.overrides.base] if settings.overrides else []
        lines = replace(lines, base=first_base(*tables, lines.base, base))
        em_box = choose_em_box(lines, face.glyphs, face.letter_ink, options.em_box)
        cell = donor.face.letters_cell
        if cell and not face.glyphs.letters.any():
            scaled = Cell(*(round_half_up(each * scale) for each in cell))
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
        unmatched = given == NONE
        return SourceValues(
            replace(metrics, header=header, notices=notices),
            settled=~_has_own_cell(Diagnosis(face, em_box), unmatched),
            overridden=overridden,
            unmatched=unmatched,
            base=base,
            is_right_everywhere=False,
        )

    def _best_face(self, font: CompiledFont, is_known_match: bool) -> tuple[CompiledFont, Ints]:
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
        if is_known_match or (judged.any() and 2 * same >= judged.sum()):
            # A glyph of another size is another design, whatever its character or name.
            return donor, np.where(_same_size(font, donor, given), given, NONE)
        cause = "they have no glyph in common"
        if judged.any():
            cause = f"only {same:,} of {judged.sum():,} shared glyphs are the same size in both"
        raise WrongSourceError(f"{self._path} is not what this font was made from: {cause}")


def _has_own_cell(diagnosis: Diagnosis, unmatched: Mask) -> Mask:
    """Return the unmatched glyphs whose stored cell somebody chose.

    A merger gives the others the cell of their neighbours, or zeros.
    """
    stored, glyphs = diagnosis.trusted, diagnosis.face.glyphs
    own = unmatched & is_set(stored.advance) & is_set(stored.origin)
    own &= diagnosis.face.stored.top_side_bearing != 0
    usual = (usual_value(glyphs, each) for each in (stored.advance, stored.origin))
    cells = np.array([stored.advance, stored.origin]).T
    own &= (cells != np.array(list(usual), float)).any(axis=1)
    if own.sum() > 1:  # the cell that most of them share came with the font that they are from
        distinct, counts = np.unique(cells[own], axis=0, return_counts=True)
        if 2 * counts.max() > own.sum():
            own &= (cells != distinct[counts.argmax()]).any(axis=1)
    return own


def _scaled_values(values: PartialMetrics, given: Ints, scale: float) -> PartialMetrics:
    advance, origin = (
        np.where(given == NONE, np.nan, np.floor(each[given] * scale + 0.5))
        for each in (values.advance, values.origin)
    )
    header = {
        name: round_half_up(value * scale) if name in _SCALED_FIELDS else value
        for name, value in values.header.items()
        if name != "version"
    }
    return PartialMetrics(advance, origin, header)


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
    for feature in ("vert", "vrt2"):
        ours, theirs = (
            read_forms(each.tables, feature, len(each.face.glyphs)) for each in (font, donor)
        )
        form_of = dict(theirs.tolist())
        for glyph, form in ours.tolist():
            if given[form] == NONE:
                given[form] = form_of.get(int(given[glyph]), NONE)
    return given


def _by_name(font: CompiledFont, donor: CompiledFont, given: Ints) -> Ints:
    """Pair the other glyphs by name, if their ink agrees: a name may be made up from an ID."""
    ids = {name: glyph for glyph, name in enumerate(donor.names.order)}
    named = np.array([ids.get(name, NONE) for name in font.names.order])
    return np.where((given == NONE) & _same_size(font, donor, named), named, given)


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
