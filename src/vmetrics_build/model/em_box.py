"""The ideographic em-box, and the font-wide lines that it is derived from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

EmBoxBasis: TypeAlias = Literal["option", "BASE", "sTypo", "sTypo-centre", "hhea-centre", "ink"]
BaselinesByScript: TypeAlias = Mapping[str, Mapping[str, int]]  # such as ["hani"]["ideo"]


class BaseAxes(NamedTuple):
    """The baselines that a BASE table gives for horizontal text and for vertical text."""

    horizontal: BaselinesByScript
    vertical: BaselinesByScript


@dataclass(frozen=True)
class LineMetrics:
    """The font-wide lines that an em-box is derived from."""

    units_per_em: int
    ascender: int
    descender: int
    table: Literal["sTypo", "hhea"]  # hhea stands in where there is no OS/2
    base: BaseAxes = field(hash=False)


@dataclass(frozen=True)
class EmBox:
    """The ideographic em-box: the cell that a CJK letter is designed in.

    Attributes:
        top: Its top edge, which is the default vertical origin.
        bottom: Its bottom edge.
        width: The width of a column of text.
        basis: What it was derived from.
    """

    top: int
    bottom: int
    width: int
    basis: EmBoxBasis

    @property
    def height(self) -> int:
        """Its height, which is the default advance."""
        return self.top - self.bottom
