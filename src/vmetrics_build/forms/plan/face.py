"""A face with the cells that it is going to have, as the planners take it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...compiled.faces import CompiledFont
from ...model.languages import MainLanguage
from ...model.metrics import ResolvedMetrics
from ...model.variations import VerticalDeltas
from ...options import Options
from ...shaping.shaper import Shaper
from ..judge.face import Survey
from ..judge.locations import survey_everywhere
from ..shape.scope import Scope
from .column import Grid
from .existing import named_forms


@dataclass(frozen=True, eq=False)
class Measured:
    """A face, its final metrics, and what the user asks for.

    Attributes:
        deltas: How the metrics vary, in a variable font.
        source_names: Each glyph's name in the source, if the font comes with one.
    """

    font: CompiledFont
    metrics: ResolvedMetrics
    deltas: VerticalDeltas | None
    options: Options
    source_names: Sequence[str | None] = ()

    @cached_property
    def named(self) -> dict[int, int]:
        """The glyphs that have a form by its name, each with that form."""
        return named_forms(Shaper(self.font, with_outlines=False), self.source_names)

    @property
    def language(self) -> MainLanguage:
        """The language of its untagged text."""
        return self.scope.main

    @cached_property
    def scope(self) -> Scope:
        """What its surveys look at. A named form in a source is the designer's last word."""
        in_source = {glyph for glyph, name in enumerate(self.source_names) if name}
        trusted = frozenset(pair for pair in self.named.items() if pair[1] in in_source)
        return replace(Scope.of_fix(self.font, self.options), trusted=trusted)

    @cached_property
    def surveys(self) -> list[Survey]:
        """Its survey at the default location, and then any others that can differ."""
        return survey_everywhere(self.font, self.metrics, self.scope)

    @cached_property
    def grid(self) -> Grid:
        """The column that its letters make."""
        return Grid(self.surveys[0], self.deltas)
