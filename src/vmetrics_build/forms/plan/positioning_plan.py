"""What GPOS gains for vertical text, as plain data. Glyphs go by their IDs."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ...model.adjustments import Adjustment, ContextRule


@dataclass(frozen=True, eq=False)
class PositioningPlan:
    """The spacing of a face's punctuation, and the stacking of its jamo.

    Attributes:
        adjustments: For `vhal`, `vpal` and `vert`, the glyphs that gain a value.
        vchw: The rules that `vchw` gains. Each is a lookup of its own.
        spaced: For each feature, the characters that gain a value in it.
        places_marks: Whether the font had no GPOS, and the new one must place its combining marks.
        notices: Warnings for the user.
    """

    adjustments: Mapping[str, Mapping[int, Adjustment]] = field(default_factory=dict)
    vchw: tuple[ContextRule, ...] = ()
    spaced: Mapping[str, str] = field(default_factory=dict)
    places_marks: bool = False
    notices: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.adjustments or self.vchw)
