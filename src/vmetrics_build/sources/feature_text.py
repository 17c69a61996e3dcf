"""Feature files as tokens, through their includes, and as text with chosen tokens cut out."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from fontTools.feaLib.error import FeatureLibError
from fontTools.feaLib.lexer import Lexer

from .. import limits
from ..errors import VMetricsError, describe

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {"\u00a0": "a no-break space", "\u3000": "an ideographic space", "−": "U+2212"}


@dataclass
class FeatureFile:
    text: str
    label: str
    path: Path | None = None
    cuts: list[tuple[int, int]] = field(default_factory=list)
    includes: list[tuple[int, int, FeatureFile]] = field(default_factory=list)

    def without_cuts(self) -> str | None:
        """The text, with the includes that hold a cut written in; None if there is no cut."""
        edits = [(start, end, _line_breaks(self.text[start:end])) for start, end in self.cuts]
        for start, end, included in self.includes:
            if (text := included.without_cuts()) is not None:
                edits.append((start, end, text + "\n" if text.strip() else ""))
        if not edits:
            return None
        pieces, position = [], 0
        for start, end, replacement in sorted(edits):
            pieces += [self.text[position:start], replacement]
            position = end
        return "".join(pieces) + self.text[position:]


class Token(NamedTuple):
    kind: str
    value: Any
    file: FeatureFile
    line: int
    start: int
    end: int

    @property
    def place(self) -> str:
        return f"{self.file.label}:{self.line}"

    def is_word(self, *words: str) -> bool:
        return self.kind in (Lexer.NAME, Lexer.SYMBOL) and self.value in words

    def error(self, cause: str) -> VMetricsError:
        return VMetricsError(f"{self.place}: {cause}")


class Tokens:
    """feaLib's own including lexer cannot say where in a file a token lies, nor name a cycle."""

    def __init__(
        self,
        root: FeatureFile,
        include_dir: Path,
        *,
        skip: Callable[[str], bool] = lambda text: False,
        on_missing: Callable[[str], None] | None = None,
    ) -> None:
        """`skip` spares lexing a file by its text; `on_missing` excuses a missing include."""
        self._root = root
        self._include_dir = include_dir
        self._skip = skip
        self._on_missing = on_missing
        self._includes = 0
        self._characters = 0

    def __iter__(self) -> Iterator[Token]:
        return self._read([self._root])

    def _read(self, chain: list[FeatureFile]) -> Iterator[Token]:
        file = chain[-1]
        if self._skip(file.text):
            return
        tokens = _lex(file)
        for token in tokens:
            if token.value != "include" or token.kind != Lexer.NAME:
                yield token
                continue
            name = next(tokens, None)
            if name is None:
                raise token.error("expected a file name in parentheses after `include`")
            if included := self._open(name, chain):
                file.includes.append((token.start, name.end, included))
                yield from self._read([*chain, included])

    def _open(self, name: Token, chain: list[FeatureFile]) -> FeatureFile | None:
        # The order in which the feature-file specification looks.
        files = (file.path for file in (self._root, chain[-1]))
        folders = [self._include_dir, *(path.parent for path in files if path)]
        spellings = (name.value, name.value.strip().replace("\\", "/"))
        candidates = (folder / spelling for spelling in spellings for folder in folders)
        path = next(filter(_is_file, candidates), None)
        if path is None:
            problem = f"cannot find the included file '{name.value}' in {self._include_dir}"
            if self._on_missing is None:
                raise name.error(problem)
            self._on_missing(f"{name.place}: {problem}")
            return None

        if any(file.path and _is_file(file.path) and path.samefile(file.path) for file in chain):
            cycle = " -> ".join([*(file.label for file in chain), str(path)])
            raise name.error(f"the includes form a cycle ({cycle}); remove one")
        if len(chain) > limits.INCLUDE_DEPTH:
            raise name.error(f"includes nest deeper than the limit of {limits.INCLUDE_DEPTH}")
        included = read_feature_file(path)
        self._includes += 1
        self._characters += len(included.text)
        if self._includes > limits.INCLUDES or self._characters > limits.FEATURE_BYTES:
            raise name.error(f"the includes pass the limit of {limits.INCLUDES:,} files or 64 MiB")
        return included


def read_feature_file(path: Path) -> FeatureFile:
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.FEATURE_BYTES + 1)
    except OSError as error:
        raise VMetricsError(
            f"{path}: cannot be read ({describe(error)}); check the path"
        ) from error
    if len(data) > limits.FEATURE_BYTES:
        raise VMetricsError(f"{path}: is larger than the limit of 64 MiB for a feature file")
    return FeatureFile(_decode(data), str(path), path)


def _decode(data: bytes) -> str:
    """Outside comments a feature file is ASCII, so a legacy code page loses nothing we read."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:64]:
        encoding = "utf-16-be" if data.index(b"\0") % 2 == 0 else "utf-16-le"
    # Joining files leaves byte-order marks in the middle, and DOS ends one with Ctrl-Z.
    return data.decode(encoding or "utf-8", "replace").replace("\ufeff", "").rstrip("\x1a")


def _lex(file: FeatureFile) -> Iterator[Token]:
    lexer = Lexer(file.text + "\n", file.label)  # it looks one character ahead
    anonymous_tag, opens_anonymous = None, False
    try:
        for kind, value, location in lexer:
            if kind == Lexer.COMMENT:
                continue
            start = lexer.line_start_ + location.column - 1
            token = Token(kind, value, file, location.line, start, lexer.pos_)
            if anonymous_tag and token.is_word("{"):
                lexer.scan_anonymous_block(anonymous_tag)
            anonymous_tag = value if opens_anonymous and kind == Lexer.NAME else None
            opens_anonymous = kind == Lexer.NAME and value in ("anon", "anonymous")
            yield token
    except (FeatureLibError, ValueError) as error:
        character = file.text[lexer.pos_ : lexer.pos_ + 1]
        cause = error.args[0] if isinstance(error, FeatureLibError) else "malformed number"
        if character in _LOOKALIKES:
            cause = f"found {_LOOKALIKES[character]}; type it in plain ASCII"
        elif character == "\ufffd":
            cause = "found a byte that is not UTF-8 outside a comment; save the file as UTF-8"
        raise VMetricsError(f"{file.label}:{lexer.line_}: {cause}") from None


def _line_breaks(text: str) -> str:
    """What stays of a cut, so that feaLib's line numbers still hold."""
    return re.sub(r"[^\r\n]", "", text)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # too long a name, or a NUL in it
        return False
