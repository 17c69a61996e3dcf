"""One side of a comparison: a face at one location, with all that is measured of it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ..checks.run import Checker
from ..compiled.containers.sfnt import table_identity
from ..compiled.faces import CompiledFont, font_at
from ..forms.findings import FORM_CHECKS
from ..model.arrays import Ints, Mask
from ..model.face import Face
from ..options import Options
from ..rules.diagnosis import diagnose
from ..shaping.batch import Batch
from ..shaping.shaper import Shaper
from ..shaping.text_style import LanguageTags, TextStyle
from .coverage import LayoutCoverage, TableCoverage
from .faults import KnownFaults
from .outlines import Outlines
from .placement import Floats, Placed, place_glyphs, place_texts, scale_of


class Measurements:
    """What the faces of a collection have in common when they share their glyphs and metrics."""

    def __init__(self, shaper: Shaper, options: Options) -> None:
        self.cells = shaper.cells()
        self.outlines = Outlines(shaper)
        self.diagnosis = diagnose(shaper.font.face, options.em_box)
        self.checker = Checker(FORM_CHECKS)


class Sides:
    """Opens the faces of one file, and reads what they share only once."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._measured: dict[tuple[Face, frozenset[tuple[str, float]]], Measurements] = {}
        self._tables: dict[tuple[str, int], TableCoverage] = {}

    def open(self, font: CompiledFont, location: Mapping[str, float]) -> "Side":
        """Return a face at a location, which is given in the user's units."""
        key = font.face, frozenset(location.items())
        shaper = Shaper(font_at(font, location) if location else font)
        if key not in self._measured:
            self._measured[key] = Measurements(shaper, self._options)
        measured = self._measured[key]
        gsub, gpos = (self._table_coverage(tag, shaper) for tag in ("GSUB", "GPOS"))
        coverage = LayoutCoverage(shaper, measured.cells, gsub, gpos)
        faults = KnownFaults(shaper.font, measured.diagnosis, measured.checker, self._options)
        return Side(shaper, measured, coverage, faults)

    def _table_coverage(self, tag: str, shaper: Shaper) -> TableCoverage:
        key = tag, table_identity(shaper.font.tables.get(tag))
        if key not in self._tables:
            self._tables[key] = TableCoverage(tag, shaper)
        return self._tables[key]


class Side:
    """A face at one location."""

    def __init__(
        self,
        shaper: Shaper,
        measured: Measurements,
        coverage: LayoutCoverage,
        faults: KnownFaults,
    ) -> None:
        self.shaper, self.font, self.coverage = shaper, shaper.font, coverage
        self.cells, self.outlines = measured.cells, measured.outlines
        self.faults, self.scale = faults, scale_of(shaper.font)
        self.has_sound_origin: Mask = ~np.isnan(measured.diagnosis.trusted.origin)
        if self.font.face.is_cff and "VORG" not in self.font.tables:
            self.has_sound_origin[:] = False  # HarfBuzz then centres all ink in its cell
        self.column_width = measured.diagnosis.em_box.width * self.scale

    def place_texts(self, batch: Batch, tags: LanguageTags, feature: str | None = None) -> Placed:
        """Set each text in a column of its own, with a feature turned on."""
        return place_texts(self.shaper, batch, TextStyle(tags).with_feature(feature))

    def place_glyphs(self, glyphs: Ints) -> Placed:
        """Set glyphs that no layout rule touches."""
        return place_glyphs(glyphs, self.cells, self.scale)

    @cached_property
    def substitute_boxes(self) -> Floats:
        """For each glyph, the sum of the boxes of the glyphs that may replace it by default."""
        glyph, substitute = self.coverage.substitutions.T
        boxes = self.outlines.boxes
        return np.column_stack(
            [np.bincount(glyph, edge, len(boxes)) for edge in boxes[substitute].T]
        )

    @cached_property
    def inked(self) -> Mask:
        """The glyphs that draw something. A reader takes .notdef for a missing glyph."""
        inked = self.outlines.inked.copy()
        inked[0] = False
        return inked
