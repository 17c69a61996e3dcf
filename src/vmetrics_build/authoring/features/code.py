"""A source's feature code as one text, with the way back to the files that it came from."""

import os
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from fontTools.feaLib.location import FeatureLibLocation

from ...sources.features.blocks import read_source_features
from ...sources.features.lexer import FeatureFile
from ..text.files import LINE_BREAK, indentation_at, indentation_step

_END_OF_CODE = re.compile(r"[ \t;]*(?:#[^\r\n]*)?(?=[\r\n]|\Z)")
_PUNCTUATION = re.compile(r'#[^\r\n]*|"[^"]*"|[{};]')


class Editable(Protocol):
    """A feature file, or the code of a feature in a Glyphs source."""

    text: str

    def insert(self, offset: int, text: str) -> None:
        """Insert text at an offset of the original `text`."""


class Piece(NamedTuple):
    """A stretch of the code that can gain text, and where it begins in its file or string."""

    start: int
    end: int
    editable: Editable
    editable_start: int
    label: str
    # If the Glyphs application writes the code anew by itself, this function stops that.
    make_manual: Callable[[], None] | None = None


class Block(NamedTuple):
    """A new feature block."""

    tag: str
    lines: Sequence[str]  # each level of indentation is a tab

    def text(self, step: str = "    ") -> str:
        """Return the block as feature code, indented by `step` for each level."""
        body = "".join(f"\t{line}\n" for line in self.lines).replace("\t", step)
        return f"feature {self.tag} {{\n{body}}} {self.tag};\n"


class Insertion(NamedTuple):
    """Statements that go after an offset of the code, indented like the line at offset `model`."""

    offset: int
    lines: Sequence[str]
    model: int
    is_in_line: bool = False  # the one line is a part of a statement, and goes right at the offset
    is_automatic: bool = (
        False  # the Glyphs application would write the same in an automatic feature
    )


@dataclass(frozen=True)
class CodeChange:
    """What one master's feature code gains."""

    first: Sequence[str] = ()  # the lines that begin code which declares no language system
    insertions: Sequence[Insertion] = ()
    blocks: Sequence[Block] = ()
    notices: Sequence[str] = ()

    def __add__(self, other: "CodeChange") -> "CodeChange":
        return CodeChange(
            [*self.first, *other.first],
            [*self.insertions, *other.insertions],
            [*self.blocks, *other.blocks],
            [*self.notices, *other.notices],
        )

    def __bool__(self) -> bool:
        return bool(self.first or self.insertions or self.blocks)

    @property
    def rules(self) -> list[str]:
        """The new substitutions and adjustments, without the statements around them."""
        groups = [insertion.lines for insertion in self.insertions]
        groups += [block.lines for block in self.blocks]
        lines = (line.strip() for group in groups for line in group)
        return [line for line in lines if line.startswith(("sub ", "pos "))]


class FeatureCode:
    """The code with its includes written in, and without the tables that feaLib cannot read."""

    def __init__(
        self,
        root: FeatureFile,
        pieces: Sequence[Piece],
        include_dir: Path,
        open_include: Callable[[Path], Editable | None],
    ) -> None:
        """`pieces` lie in the root's text. `open_include` gives None for a file that must stay."""
        self.label = root.label
        self.includes: list[Path] = []
        self._open_include = open_include
        self._parts: list[str] = []
        self._length = 0
        self._pieces: list[Piece] = []
        self._uses: Counter[Editable | None] = Counter()
        root = FeatureFile(root.text, root.label, root.path)
        read_source_features(root, include_dir)  # this fills in `root.includes` and `root.cuts`
        self._write_in(root, pieces)
        self.text = "".join(self._parts)
        self._line_starts = [0, *(match.end() for match in LINE_BREAK.finditer(self.text))]

    @property
    def editables(self) -> set[Editable]:
        """The files and strings that the code came from."""
        return {piece.editable for piece in self._pieces}

    def offset_of(self, location: FeatureLibLocation) -> int:
        """Return the offset of a location that feaLib gives."""
        line: int = location.line
        column: int = location.column
        return self._line_starts[line - 1] + column - 1

    def end_of_statement(self, start: int) -> int:
        """Return the offset after the semicolon of the statement that begins here."""
        return self._find(start, ";") + 1

    def end_of_contents(self, start: int) -> int:
        """Return the offset after the last thing inside the block that begins here."""
        return self.end_before(self._find(start, "}"))

    def end_before(self, offset: int) -> int:
        """Return the offset after the last thing that lies before an offset."""
        return len(self.text[:offset].rstrip())

    def piece_at(self, offset: int) -> Piece | None:
        """Return the piece that text can be inserted into after an offset, if there is one."""
        piece = self._piece_at(offset)
        # Text that is inserted into a file that is included twice would count twice.
        return piece if piece and self._uses[piece.editable] <= 1 else None

    def ends_line(self, offset: int) -> bool:
        """Say whether whole lines can be inserted after an offset."""
        piece = self.piece_at(offset)
        rest_of_line = _END_OF_CODE.match(self.text, offset)
        return bool(piece and rest_of_line and rest_of_line.end() < piece.end)

    def place_of(self, offset: int) -> str:
        """Return the file and line of an offset, for a message."""
        piece = self._piece_at(offset + 1)
        if piece is None:
            return self.label
        before = piece.editable.text[: piece.editable_start + offset - piece.start]
        return f"{piece.label}:{len(LINE_BREAK.findall(before)) + 1}"

    def make_manual(self, insertions: Sequence[Insertion]) -> None:
        """Keep the Glyphs application from undoing insertions when it updates its features."""
        for insertion in insertions:
            piece = self.piece_at(insertion.offset)
            if piece and piece.make_manual and not insertion.is_automatic:
                piece.make_manual()

    def resolve(self, insertion: Insertion) -> tuple[Editable, int, str]:
        """Return the file, offset and text for an insertion, which gets whole lines if it can."""
        piece = self.piece_at(insertion.offset)
        assert piece is not None
        text, offset = piece.editable.text, piece.editable_start + insertion.offset - piece.start
        if insertion.is_in_line:
            return piece.editable, offset, "".join(insertion.lines)
        rest_of_line = _END_OF_CODE.match(text, offset)
        if rest_of_line is None:
            return piece.editable, offset, "".join(f" {line.strip()}" for line in insertion.lines)
        indentation = indentation_at(self.text, insertion.model)
        step = indentation_step(text) or "\t"
        lines = [indentation + line.replace("\t", step) if line else "" for line in insertion.lines]
        return piece.editable, rest_of_line.end(), "".join(f"\n{line}" for line in lines)

    def _piece_at(self, offset: int) -> Piece | None:
        index = bisect_left(self._pieces, offset, key=lambda piece: piece.end)
        if index < len(self._pieces) and self._pieces[index].start < offset:
            return self._pieces[index]
        return None

    def _find(self, start: int, symbol: str) -> int:
        """Return the offset of the next such symbol that leaves no brace open."""
        depth = 0
        for match in _PUNCTUATION.finditer(self.text, start):
            if match[0] == "{":
                depth += 1
            elif match[0] == "}":
                depth -= 1
            if match[0] == symbol and depth == 0:
                return match.start()
        raise AssertionError("feaLib has accepted this code")

    def _write_in(self, file: FeatureFile, pieces: Sequence[Piece]) -> None:
        """Append a file's text, without its cuts and with the text of each include."""
        spans = [*((start, end, None) for start, end in file.cuts), *file.includes]
        position = 0
        for start, end, included in sorted(spans, key=lambda span: span[0]):
            self._copy(file.text[position:start], position, pieces)
            if included:
                name = file.text[start:end].partition("(")[2].strip()
                self._write_in(included, self._pieces_of(included, os.path.isabs(name)))
                # A comment stands for the include's bracket, so that text can be put after it.
                self._copy("\n", 0, ())
                self._copy("#", end - 1, pieces)
                self._copy("\n", 0, ())
            position = end
        self._copy(file.text[position:], position, pieces)

    def _pieces_of(self, included: FeatureFile, is_absolute: bool) -> list[Piece]:
        assert included.path is not None
        if is_absolute:  # it is no part of this source, and other fonts may use it
            return []
        self.includes.append(included.path)
        editable = self._open_include(included.path)
        self._uses[editable] += 1
        return whole_file(included, editable)

    def _copy(self, text: str, position: int, pieces: Sequence[Piece]) -> None:
        """Append text that begins at `position` in its file. `pieces` are that file's."""
        shift = self._length - position
        for piece in pieces:
            start, end = max(piece.start, position), min(piece.end, position + len(text))
            if start < end:
                editable_start = piece.editable_start + start - piece.start
                self._pieces.append(
                    piece._replace(
                        start=start + shift, end=end + shift, editable_start=editable_start
                    )
                )
        self._parts.append(text)
        self._length += len(text)


def whole_file(file: FeatureFile, editable: Editable | None) -> list[Piece]:
    """Return the one piece of a feature file, unless its reader has had to repair its text."""
    if editable is None or len(editable.text) != len(file.text):
        return []
    return [Piece(0, len(file.text), editable, 0, file.label)]
