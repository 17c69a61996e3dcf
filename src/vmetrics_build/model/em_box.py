"""The ideographic em-box, and the font-wide lines that it is derived from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

EmBoxBasis: TypeAlias = Literal[
    "option",
    "BASE",
    "Glyphs",
    "sTypo",
    "vmtx",
    "sTypo-centre",
    "hhea-centre",
    "ink",
    "sTypo-span",
    "hhea-span",
]
RequestedEmBox: TypeAlias = tuple[int, int] | tuple[int, int, int]  # top, bottom and width


class ScriptBaselines(NamedTuple):
    """The baselines that BASE gives one script on one axis."""

    default: str | None  # the tag of the baseline that the script sits on
    coordinates: Mapping[str, int]  # by tag


BaselinesByScript: TypeAlias = Mapping[str, ScriptBaselines]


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
    script_box: tuple[int, int] | None = None  # a Glyphs source's lines for han, kana or hangul

    @property
    def fallback(self) -> "Cell":
        """The cell that compilers give a glyph that has no values."""
        return Cell(self.ascender - self.descender, self.ascender)


@dataclass(frozen=True)
class EmBox:
    """The ideographic em-box: the cell that a CJK letter is designed in.

    Attributes:
        top: Its top edge, which is the default vertical origin.
        bottom: Its bottom edge.
        width: The width of a column of text.
        basis: What it was derived from.
        passed_over: The boxes that the font declares, but that do not hold its letters.
        letters_cell: For a font without letters, the cell of those in the family's other slices.
    """

    top: int
    bottom: int
    width: int
    basis: EmBoxBasis
    passed_over: tuple["EmBox", ...] = field(default=(), compare=False, repr=False)
    letters_cell: "Cell | None" = field(default=None, compare=False, repr=False)

    @property
    def is_guess(self) -> bool:
        """Whether we worked it out, because neither the user nor the font states one."""
        return self.basis not in ("option", "BASE", "Glyphs", "sTypo", "vmtx")

    @property
    def height(self) -> int:
        """Its height, which is the default advance."""
        return self.top - self.bottom


class Cell(NamedTuple):
    """The room that a glyph takes in a column: `advance` tall, with its top edge at `origin`."""

    advance: int
    origin: int
