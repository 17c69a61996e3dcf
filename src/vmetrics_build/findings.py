"""What `check` reports."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from .model.arrays import NONE, Ints, OptionalInts
from .model.glyphs import Glyphs

Level: TypeAlias = Literal["error", "warning"]
AdvancesAndOrigins: TypeAlias = tuple[OptionalInts | Ints, OptionalInts | Ints]
OVERRIDES = "--overrides FILE.fea"  # the options of a finding that offers values for some glyphs


class GlyphDetail(NamedTuple):
    """One glyph of a finding. A stored value is None where it cannot be read."""

    id: int
    name: str
    character: str | None
    stored_advance: int | None
    stored_origin: int | None
    right_advance: int
    right_origin: int


class FieldDetail(NamedTuple):
    """One table field of a finding, under the specification's name."""

    name: str
    stored: int | str
    right: int | str


class Sample(NamedTuple):
    """Text in which a finding can be seen. The proof draws it."""

    text: str
    guides: tuple[tuple[str, int], ...] = ()  # lines across each glyph: a label and a height


@dataclass(frozen=True)
class Affected:
    """The glyphs of a finding. They are named only when iterated, as reading names is slow."""

    ids: Ints
    glyphs: Glyphs
    stored: AdvancesAndOrigins
    right: AdvancesAndOrigins

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator[GlyphDetail]:
        for glyph in self.ids.tolist():
            code_point = int(self.glyphs.classes.code_point[glyph])
            advance, origin = (_as_int(values[glyph]) for values in self.stored)
            right_advances, right_origins = self.right
            yield GlyphDetail(
                glyph,
                self.glyphs.name_of(glyph),
                None if code_point == NONE else chr(code_point),
                advance,
                origin,
                int(right_advances[glyph]),
                int(right_origins[glyph]),
            )


def _as_int(value: float) -> int | None:
    return None if math.isnan(value) else int(value)


class SourceAdvice(NamedTuple):
    """What only the designer can repair, if the finding is of a source."""

    advice: str
    has_command: bool  # whether `build` repairs some other part of the finding
    remake: str = ""  # the characters whose forms `add-forms --remake` must draw again


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a face.

    Attributes:
        code: The name of its kind, such as "zero-advance". docs/findings.md lists them.
        level: "error" or "warning".
        message: What is wrong.
        effect: What a reader sees.
        fix_options: The options with which `vmetrics fix` repairs it, or None if it cannot. For a
            source, they are options of `vmetrics build`.
        advice: What to do, where `fix` cannot repair it unaided.
        fields: The table fields that are wrong.
        glyphs: The glyphs that are affected. It has a length, and yields `GlyphDetail`.
        characters: The characters that are affected, if the finding is about shaped text.
        locations: Where a variable font has the fault, such as "wght=900". The details are those
            of the first one. It is empty if the font has the fault everywhere.
        feature_code: Code for a feature file that repairs it, or "".

    Example:
        >>> for finding in check(font):
        ...     print(finding.code, [glyph.name for glyph in finding.glyphs])
    """

    code: str
    level: Level
    message: str
    effect: str
    fix_options: str | None
    advice: str = ""
    fields: tuple[FieldDetail, ...] = ()
    glyphs: Affected | tuple[()] = field(default=(), repr=False, compare=False)
    characters: str = ""
    locations: tuple[str, ...] = ()
    sample: Sample | None = field(default=None, repr=False, compare=False)
    write_code: Callable[[], str] = field(default=str, repr=False, compare=False)
    offered: Affected | None = field(default=None, repr=False, compare=False)  # by `OVERRIDES`
    is_of_source: bool = field(default=False, repr=False, compare=False)
    in_source: SourceAdvice | None = field(default=None, repr=False, compare=False)

    @property
    def remake(self) -> str:
        """The characters for `add-forms --remake`, if that command repairs a source's finding."""
        return self.in_source.remake if self.is_of_source and self.in_source else ""

    @property
    def feature_code(self) -> str:
        """Code for a feature file. It is written only on request, as it needs the glyph names."""
        return self.write_code()
