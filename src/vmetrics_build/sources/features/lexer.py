"""Split one feature file into tokens that know their place in its text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from fontTools.feaLib.error import FeatureLibError
from fontTools.feaLib.lexer import Lexer

from ...errors import VMetricsError

_LOOKALIKES = {"\u00a0": "a no-break space", "\u3000": "an ideographic space", "−": "U+2212"}
_SPACE = re.compile(r"[ \t\r\n]*")
_CODE = re.compile(r"^[\s;]*[^#\s;]", re.MULTILINE)
_LINE_BREAK = re.compile(r"\r\n?|\n")
_REST_OF_LINE = re.compile(r"[^\r\n]*[\r\n]*")
_HEXADECIMAL = re.compile(r"0[xX][0-9A-Fa-f]*")
_FLOAT = re.compile(r"-?[0-9]+\.[0-9]*")
_INTEGER = re.compile(r"[-\\]?[0-9]+")  # or a CID


@dataclass
class FeatureFile:
    """One feature file, and the spans of its text that feaLib must not see.

    Attributes:
        text: The whole text.
        label: The file's name in messages.
        path: Where the file is, if it is on disk.
        cuts: The start and end of each token of `table vmtx` and `table vhea`.
        base_spans: The same for `table BASE`.
        includes: The start and end of each `include`, and the file that it includes.
    """

    text: str
    label: str
    path: Path | None = None
    cuts: list[tuple[int, int]] = field(default_factory=list)
    base_spans: list[tuple[int, int]] = field(default_factory=list)
    includes: list[tuple[int, int, FeatureFile]] = field(default_factory=list)

    def without_cuts(self, also_base: bool = False) -> str | None:
        """Return the text without the cuts, or None if neither this file nor an include has any.

        An included file that has a cut is written into the text in place of its `include`.
        """
        cuts = self.cuts + self.base_spans if also_base else self.cuts
        edits = [(start, end, _line_breaks(self.text[start:end])) for start, end in cuts]
        for start, end, included in self.includes:
            if (text := included.without_cuts(also_base)) is not None:
                edits.append((start, end, text + "\n" if text.strip() else ""))
        return self._edited(edits) if edits else None

    def with_includes(self) -> str:
        """Return the text, with that of each included file in place of its `include`."""
        return self._edited(
            [
                (start, end, included.with_includes() + "\n")
                for start, end, included in self.includes
            ]
        )

    def is_blank(self) -> bool:
        """Say whether only comments are left after the cuts, here and in every include."""
        spans = self.cuts + [(start, end) for start, end, _ in self.includes]
        if _CODE.search(self._edited([(start, end, "") for start, end in spans])):
            return False
        return all(included.is_blank() for _, _, included in self.includes)

    def _edited(self, edits: list[tuple[int, int, str]]) -> str:
        pieces, position = [], 0
        for start, end, replacement in sorted(edits):
            pieces += [self.text[position:start], replacement]
            position = end
        return "".join(pieces) + self.text[position:]


class Token(NamedTuple):
    """One token, and where it lies in its file."""

    kind: str
    value: Any
    file: FeatureFile
    line: int
    start: int
    end: int

    @property
    def text(self) -> str:
        """The token as it is written in the file."""
        return self.file.text[self.start : self.end]

    @property
    def place(self) -> str:
        """The token's file and line, for a message."""
        return f"{self.file.label}:{self.line}"

    def is_word(self, *words: str) -> bool:
        """Say whether the token is one of these names or symbols."""
        return self.kind in (Lexer.NAME, Lexer.SYMBOL) and self.value in words

    def error(self, cause: str) -> VMetricsError:
        """Return an error that points at the token."""
        return VMetricsError(f"{self.place}: {cause}")


def lex(file: FeatureFile) -> Iterator[Token]:
    """Yield the tokens of one file, without its comments."""
    text = file.text + "\n"  # the lexer looks one character ahead
    lexer = Lexer(text, file.label)
    line, start, end = 1, 0, 0
    anonymous_tag, opens_anonymous = None, False
    while True:
        # The lexer does not say where a token lies in the text, so we keep pace with it.
        previous, start = start, _match_end(_SPACE, text, end)
        line += len(_LINE_BREAK.findall(text, previous, start))
        try:
            kind, value, _ = next(lexer)
            end = _token_end(kind, value, text, start)
            token = Token(kind, value, file, line, start, end)
            if anonymous_tag and token.is_word("{"):
                content = lexer.scan_anonymous_block(anonymous_tag)[1]
                end = text.index(content, _match_end(_REST_OF_LINE, text, end)) + len(content)
        except StopIteration:
            return
        except (FeatureLibError, ValueError) as error:
            raise VMetricsError(f"{file.label}:{line}: {_cause(error, text[start])}") from None
        if kind != Lexer.COMMENT:
            anonymous_tag = value if opens_anonymous and kind == Lexer.NAME else None
            opens_anonymous = token.is_word("anon", "anonymous")
            yield token


def _token_end(kind: str, value: object, text: str, start: int) -> int:
    if kind in (Lexer.NAME, Lexer.SYMBOL, Lexer.COMMENT):
        return start + len(str(value))
    if kind == Lexer.GLYPHCLASS:
        return start + len(f"@{value}")
    if kind in (Lexer.STRING, Lexer.FILENAME):
        return text.index('"' if kind == Lexer.STRING else ")", start + 1) + 1
    if kind == Lexer.HEXADECIMAL:
        return _match_end(_HEXADECIMAL, text, start)
    return _match_end(_FLOAT if kind == Lexer.FLOAT else _INTEGER, text, start)


def _match_end(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _cause(error: Exception, character: str) -> str:
    """Say why the lexer stopped at a token that begins with `character`."""
    if character in _LOOKALIKES:
        return f"found {_LOOKALIKES[character]}; type it in plain ASCII"
    if character == "\ufffd":
        return "found a byte that is not UTF-8 outside a comment; save the file as UTF-8"
    return str(error.args[0]) if isinstance(error, FeatureLibError) else "malformed number"


def _line_breaks(text: str) -> str:
    """Return the line breaks of a cut. They stay, so that feaLib's line numbers still hold."""
    return re.sub(r"[^\r\n]", "", text)
