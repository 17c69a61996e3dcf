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
from .coverage import LayoutCoverage, TableCoverage
from .ink import Inks
from .typesetter import Floats, Placed, Typesetter
from .verdicts import Verdicts


class Measurements:
    """What the faces of a collection have in common when they share their glyphs and metrics."""

    def __init__(self, typesetter: Typesetter, options: Options) -> None:
        self.cells = typesetter.measure_cells()
        self.inks = Inks(typesetter)
        self.diagnosis, self.checker = (
            diagnose(typesetter.font.face, options.em_box),
            Checker(FORM_CHECKS),
        )


class Sides:
    """Opens the faces of one file, and reads what they share only once."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._measured: dict[tuple[Face, frozenset[tuple[str, float]]], Measurements] = {}
        self._tables: dict[tuple[str, int], TableCoverage] = {}

    def open(self, font: CompiledFont, location: Mapping[str, float]) -> "Side":
        """Return a face at a location, which is given in the user's units."""
        key = font.face, frozenset(location.items())
        typesetter = Typesetter(font_at(font, location) if location else font)
        if key not in self._measured:
            self._measured[key] = Measurements(typesetter, self._options)
        measured = self._measured[key]
        gsub, gpos = (self._table_coverage(tag, typesetter) for tag in ("GSUB", "GPOS"))
        coverage = LayoutCoverage(typesetter, measured.cells, gsub, gpos)
        verdicts = Verdicts(typesetter.font, measured.diagnosis, measured.checker, self._options)
        return Side(typesetter, measured, coverage, verdicts)

    def _table_coverage(self, tag: str, typesetter: Typesetter) -> TableCoverage:
        key = tag, table_identity(typesetter.font.tables.get(tag))
        if key not in self._tables:
            self._tables[key] = TableCoverage(tag, typesetter)
        return self._tables[key]


class Side:
    """A face at one location."""

    def __init__(
        self,
        typesetter: Typesetter,
        measured: Measurements,
        coverage: LayoutCoverage,
        verdicts: Verdicts,
    ) -> None:
        self.typesetter, self.font, self.coverage = typesetter, typesetter.font, coverage
        self.cells, self.inks = measured.cells, measured.inks
        self.verdicts = verdicts

    def place_glyphs(self, glyphs: Ints) -> Placed:
        """Set glyphs that no layout rule touches."""
        return self.typesetter.place_glyphs(glyphs, self.cells)

    def boxes(self, placed: Placed) -> Floats:
        """Return where each first glyph's ink lies in the column: left, top, right and bottom."""
        offsets = np.column_stack((placed.shift, placed.drop) * 2)
        return np.asarray(self.inks.boxes[placed.glyph] + offsets)

    @cached_property
    def inked(self) -> Mask:
        """The glyphs that draw something. A reader takes .notdef for a missing glyph."""
        inked = self.inks.inked.copy()
        inked[0] = False
        return inked
