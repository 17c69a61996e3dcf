"""What GPOS gains for vertical text, as plain data. Glyphs go by their IDs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...model.adjustments import Adjustment, ContextRule


@dataclass(frozen=True, eq=False)
class PositioningPlan:
    """The spacing of a face's punctuation, the stacking of its jamo, and its combining marks.

    Attributes:
        adjustments: For `vhal`, `vpal` and `vert`, the glyphs that gain a value.
        vchw: The rules that `vchw` gains. Each is a lookup of its own.
        spaced: For each feature, the characters that gain a value in it.
        moved_marks: The combining marks that get the place in a column that they have in a line.
        mark_rules: The rules that `vert` gains for them, as one lookup: the first match applies.
            The anchors of a new GPOS may leave nothing for such rules to do.
        mark_scripts: The only scripts that may get those rules. If it is empty, all get them.
        places_marks: Whether the font had no GPOS, and the new one must place its combining marks.
        notices: Warnings for the user.
    """

    adjustments: Mapping[str, Mapping[int, Adjustment]] = field(default_factory=dict)
    vchw: tuple[ContextRule, ...] = ()
    spaced: Mapping[str, str] = field(default_factory=dict)
    moved_marks: str = ""
    mark_rules: tuple[ContextRule, ...] = ()
    mark_scripts: tuple[str, ...] = ()
    places_marks: bool = False
    notices: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.adjustments or self.vchw or self.moved_marks)
