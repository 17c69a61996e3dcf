"""A face with the cells that it is going to have, as the planners take it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...compiled.faces import CompiledFont
from ...model.metrics import ResolvedMetrics
from ...model.positioning import SourcePositioning
from ...model.variations import VerticalDeltas
from ...options import Options
from ...shaping.shaper import Shaper
from ...tables.layout_common import has_feature
from ..judge.face import JudgedFace
from ..judge.ink import FaceInk
from ..judge.locations import judge_everywhere
from ..judge.marks import Mark, find_marks
from ..shape.scope import Scope
from .column import ColumnGeometry
from .named import named_forms


@dataclass(frozen=True, eq=False)
class FaceWithMetrics:
    """A face, its planned metrics, and what the user asks for. It is shaped only on demand.

    Attributes:
        deltas: How the metrics vary, in a variable font.
        source_names: Each glyph's name in the source, if the font comes with one.
        positioning: That source's vertical kerning and anchors, which are compiled after the forms.
    """

    font: CompiledFont
    metrics: ResolvedMetrics
    deltas: VerticalDeltas | None
    options: Options
    source_names: Sequence[str | None] = ()
    positioning: SourcePositioning | None = None

    def has_feature(self, feature: str) -> bool:
        """Say whether GPOS has a feature, or is going to get it from the source's anchors."""
        return self._is_in_gpos(feature) or bool(self.anchored_in(feature))

    def anchored_in(self, feature: str) -> set[int]:
        """Return the glyphs that get their value in a feature from the source's anchors."""
        if self.positioning is None or self._is_in_gpos(feature):
            return set()
        return self.positioning.anchored_in(feature)

    def _is_in_gpos(self, feature: str) -> bool:
        return has_feature(self.font.tables.get("GPOS", b""), feature)

    @cached_property
    def ink(self) -> FaceInk:
        """The ink of the glyphs in their planned cells."""
        return FaceInk(self.font.face, self.metrics, self.deltas)

    @cached_property
    def named_forms(self) -> dict[int, int]:
        """Each glyph for which there is one with a name such as NAME.vert, with that form."""
        return named_forms(Shaper(self.font, with_outlines=False), self.source_names)

    @cached_property
    def scope(self) -> Scope:
        """What is judged. A named form in a source is the designer's last word."""
        in_source = frozenset(glyph for glyph, name in enumerate(self.source_names) if name)
        trusted = {(glyph, form) for glyph, form in self.named_forms.items() if form in in_source}
        scope = Scope.of_fix(self.font, self.options)
        return replace(scope, trusted=frozenset(trusted), in_source=in_source)

    @cached_property
    def judged_everywhere(self) -> list[JudgedFace]:
        """The face at its default location, and then wherever GSUB has other features."""
        return judge_everywhere(self.font, self.ink, self.scope)

    @property
    def judged(self) -> JudgedFace:
        """The face at its default location."""
        return self.judged_everywhere[0]

    @cached_property
    def marks(self) -> Mapping[int, Mark]:
        """The punctuation marks that are right in a column, by glyph."""
        return find_marks(self.judged_everywhere)

    @cached_property
    def column(self) -> ColumnGeometry:
        """The column that the letters make."""
        return ColumnGeometry(self.judged.shaper, self.ink)
