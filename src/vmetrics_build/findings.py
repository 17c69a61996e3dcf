"""What `check` reports."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from .model import NONE, Glyphs, Ints, Partial

Pair = tuple[Partial | Ints, Partial | Ints]  # (advance, origin) of every glyph


class GlyphDetail(NamedTuple):
    """A stored value is None where the font has none that can be read."""

    id: int
    name: str
    character: str | None
    stored_advance: int | None
    stored_origin: int | None
    right_advance: int
    right_origin: int


class FieldDetail(NamedTuple):
    name: str
    stored: int | str
    right: int | str


@dataclass(frozen=True)
class Affected:
    """The glyphs of a finding. They are named only when iterated, as reading names is slow."""

    ids: Ints
    glyphs: Glyphs
    stored: Pair
    right: Pair

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[GlyphDetail]:
        for glyph in self.ids.tolist():
            code_point = int(self.glyphs.roles.code_point[glyph])
            advance, origin = (None if v[glyph] != v[glyph] else int(v[glyph]) for v in self.stored)
            yield GlyphDetail(
                glyph,
                self.glyphs.name_of(glyph),
                None if code_point == NONE else chr(code_point),
                advance,
                origin,
                int(self.right[0][glyph]),
                int(self.right[1][glyph]),
            )


@dataclass(frozen=True)
class Finding:
    code: str
    level: str  # "error" or "warning"
    message: str  # what is wrong
    effect: str  # what a reader would see
    fix_options: str | None  # with which `vmetrics fix` mends it; None if it cannot
    advice: str = ""  # for what `fix` cannot mend unaided
    fields: tuple[FieldDetail, ...] = ()
    glyphs: Affected | tuple[()] = field(default=(), repr=False, compare=False)
