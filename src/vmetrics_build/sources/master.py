"""Resolve one master's metrics: from its source alone, or with a font that was compiled from it."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from ..errors import naming
from ..model.arrays import NONE, Ints, Mask, is_set
from ..model.em_box import Cell, EmBox, LineMetrics
from ..model.glyphs import Glyphs
from ..model.letter_ink import LetterInk
from ..model.metrics import MetricsByProvenance, PartialMetrics, Provenance, ResolvedMetrics
from ..options import Options
from ..rules.defaults import usual_value
from ..rules.em_box import choose_em_box, em_box_notices, first_base
from ..rules.field_ranges import require_vertical_fit
from ..rules.precedence import resolve_metrics
from ..rules.rebasing import OwnValues, Rebasing, letters_own_the_span, requested_rebasing
from .features.blocks import VerticalFeatures
from .features.glyph_names import aliases, feature_values
from .glyphs.own_values import is_from_glyphs, with_own_values
from .ufo.geometry import source_glyphs, source_line_metrics
from .ufo.source import Source

logger = logging.getLogger("vmetrics_build")

_COLOR_LAYERS_KEY = "com.github.googlei18n.ufo2ft.colorLayers"


@dataclass(frozen=True)
class SourceSettings:
    """The options, and what only the caller knows about a source."""

    options: Options
    overrides: VerticalFeatures | None
    include_dir: str | None = None
    guessed_categories: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, str] = field(default_factory=dict)  # the designspace's own
    is_truetype: bool = False
    fits_masters: bool = False  # `--fit-cells` cannot wait for the compiled font
    is_variable_cff: bool | None = None  # None if that is not known
    is_known_match: bool = False  # another slice of the compiled font has matched the source


@dataclass(frozen=True, eq=False)
class CompiledGlyphs:
    """A compiled font's glyphs, as they are in one master."""

    names: Sequence[str | None]  # in the source
    glyphs: Glyphs
    lines: LineMetrics
    ids: Mapping[str, int]  # by the font's own names
    overridden: PartialMetrics


@dataclass(frozen=True, eq=False)  # defcon compares what goes into a lib, and arrays refuse
class MasterInput:
    """All that one master says. Its arrays follow `names`.

    Attributes:
        source: The master's UFO.
        features: Its features, with what it shares of the default master's.
        names: Each glyph's name in the source, or None for a compiled glyph that has no match.
        glyphs: The glyphs' widths, ink and classes.
        lines: The lines that the em-box is chosen from.
        candidates: The values that the overrides, the features and the glyphs set.
        rebasing: How to move values that a tool filled in to the em-box, or None to keep them.
    """

    source: Source
    features: VerticalFeatures
    names: Sequence[str | None]
    glyphs: Glyphs
    lines: LineMetrics
    candidates: MetricsByProvenance
    rebasing: Rebasing | None

    def rows_of(self, names: Sequence[str | None]) -> tuple[Ints, Mask]:
        """Return each glyph's row in the arrays, and whether the glyph has a row.

        A glyph that the master lacks gets row 0.
        """
        rows = np.array([self._row.get(name, NONE) for name in names], np.int64)
        return rows.clip(0), rows != NONE

    @cached_property
    def _row(self) -> dict[str | None, int]:
        return {name: row for row, name in enumerate(self.names) if name is not None}

    @property
    def color_glyphs(self) -> Mask:
        """The glyphs that have colour layers, and no outline of their own."""
        layered = self.source.lib.get(_COLOR_LAYERS_KEY, {})
        has_layers: Mask = np.array([name in layered for name in self.names], bool)
        return has_layers & ~self.glyphs.bounds.inked


@dataclass(frozen=True, eq=False)
class Master(MasterInput):
    """One master with its final values."""

    metrics: ResolvedMetrics


def read_master(
    source: Source,
    settings: SourceSettings,
    default: MasterInput | None = None,
    compiled: CompiledGlyphs | None = None,
) -> MasterInput:
    """Read one master. A master without features shares those of the `default` master.

    With `compiled`, the result is for that font's glyphs, and no outline of the source is measured.
    """
    options = settings.options
    source = with_own_values(source, options.rebase)
    features = source.features.completed_by(default.features) if default else source.features
    names = compiled.names if compiled else list(source.glyphs)
    ids = aliases(names, source.lib)
    if compiled:
        ids = {**compiled.ids, **ids}
    may_be_absent = set(source.unfiltered)
    if default:
        may_be_absent.update(default.source.unfiltered)
    lines = master_lines(source, features, settings, compiled.lines if compiled else None)
    values, rebasing = read_glyph_values(source, names, lines, options)
    candidates = {
        Provenance.FEATURES: feature_values(features, ids, len(names), may_be_absent),
        Provenance.SOURCE: values,
    }
    if compiled:
        candidates[Provenance.OVERRIDES] = compiled.overridden
        glyphs = compiled.glyphs
    else:
        candidates[Provenance.OVERRIDES] = feature_values(
            settings.overrides, ids, len(names), may_be_absent
        )
        categories = (
            settings.categories
            or source.lib.get("public.openTypeCategories")
            or settings.guessed_categories
        )
        marks = {name for name, category in categories.items() if category == "mark"}
        glyphs = source_glyphs(source, features.layout, marks)
    if glyphs.is_for_another_script and not options.rebase:
        rebasing = None
    return MasterInput(source, features, names, glyphs, lines, candidates, rebasing)


def resolve_master(
    master: MasterInput, options: Options, family_ink: LetterInk | None = None
) -> Master:
    """Choose a master's em-box, and then every glyph's advance and origin."""
    ink = master.glyphs.letter_ink if family_ink is None else family_ink
    em_box = choose_em_box(master.lines, master.glyphs, ink, options.em_box)
    rebasing, values = master.rebasing, master.candidates[Provenance.SOURCE]
    stays_on_span = False
    if rebasing and letters_own_the_span(values, em_box, rebasing, master.glyphs):
        stays_on_span = not options.rebase
        rebasing = None if stays_on_span else replace(rebasing, keeps_own_span=False)
        master = replace(master, rebasing=rebasing)
    metrics = resolve_metrics(
        master.glyphs,
        em_box,
        master.candidates,
        master.rebasing,
        options=options,
        neighbours=Provenance.SOURCE if stays_on_span else Provenance.FONT,
    )
    notices = (*master.source.notices, *em_box_notices(em_box), *metrics.notices)
    if stays_on_span:
        notices += (
            f"{master.source.label}: letters have the sTypo range as their own vertWidth, so all "
            f"glyphs keep that cell; --rebase would move them to the em-box "
            f"{em_box.top}/{em_box.bottom}",
        )
    elif not (master.rebasing or options.no_rebase) and _is_on_fallback(master, em_box):
        notices += (
            f"{master.source.label}: the letters have the cell that glyphsLib fills in, not the "
            f"em-box {em_box.top}/{em_box.bottom}; --rebase would move them to it",
        )
    return with_metrics(master, replace(metrics, notices=notices))


def _is_on_fallback(master: MasterInput, em_box: EmBox) -> bool:
    """Say whether the letters have the cell that glyphsLib fills in, and that is not the em-box."""
    if not is_from_glyphs(master.source) or not master.glyphs.letters.any():
        return False
    glyphs_master = with_own_values(master.source, rebase=True).glyphs_master
    if glyphs_master is None:
        return False
    values = master.candidates[Provenance.SOURCE]
    cell = usual_value(master.glyphs, values.advance), usual_value(master.glyphs, values.origin)
    return cell == glyphs_master.fallback and cell != Cell(em_box.height, em_box.top)


def with_metrics(master: MasterInput, metrics: ResolvedMetrics) -> Master:
    """Return the master with these values. Raise an error if a value does not fit its field."""
    # Here, or fontTools would meet the value first and fail without naming the glyph.
    with naming(master.source.label):
        require_vertical_fit(master.glyphs, metrics)
    inherited = {member.name: getattr(master, member.name) for member in fields(MasterInput)}
    return Master(**inherited, metrics=metrics)


def master_lines(
    source: Source,
    features: VerticalFeatures,
    settings: SourceSettings,
    compiled: LineMetrics | None = None,
) -> LineMetrics:
    """Return the lines that a master's em-box is chosen from."""
    lines = source_line_metrics(source, features, compiled)
    tables = (owner.base for owner in (settings.overrides, lines, compiled) if owner)
    return replace(lines, base=first_base(*tables))


def read_glyph_values(
    source: Source, names: Sequence[str | None], lines: LineMetrics, options: Options
) -> tuple[PartialMetrics, Rebasing | None]:
    """Return the glyphs' heights and origins, and how to rebase them if that is wanted."""
    values, glyphs_master = source.values(names), source.glyphs_master
    if glyphs_master is None:
        return values, requested_rebasing(lines, options)
    unfiltered, neither = source.unfiltered, (False, False)
    flags = [unfiltered[name].own if name and name in unfiltered else neither for name in names]
    own_height, own_origin = np.array(flags, bool).reshape(-1, 2).T
    # In a UFO, a height of 0 is unset. In a Glyphs source, it is meant.
    advance = np.where(own_height & ~is_set(values.advance), 0, values.advance)
    if options.no_rebase:
        return replace(values, advance=advance), None
    header = {
        name: value
        for name, value in values.header.items()
        if name not in glyphs_master.filled_header
    }
    rebasing = Rebasing(
        glyphs_master.fallback, lines.units_per_em, OwnValues(own_height, own_origin)
    )
    return replace(values, advance=advance, header=header), rebasing
