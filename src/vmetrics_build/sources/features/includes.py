"""Read feature files, and follow their includes.

https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#3
"""

from __future__ import annotations

import codecs
from collections.abc import Callable, Iterator
from pathlib import Path

from fontTools.feaLib.lexer import Lexer

from ...errors import VMetricsError, describe
from ...model import limits
from .lexer import FeatureFile, Token, lex

# UTF-32's little-endian mark starts with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Tokens:
    """The tokens of a file and of all that it includes.

    feaLib's own including lexer cannot say where in a file a token lies, nor name a cycle.
    """

    def __init__(
        self,
        root: FeatureFile,
        include_dir: Path,
        *,
        skip: Callable[[str], bool] = lambda text: False,
        on_missing: Callable[[str], None] | None = None,
        read: Callable[[Path], FeatureFile] | None = None,
    ) -> None:
        """Read `root`, and look for its includes in `include_dir` first.

        A file is not lexed if `skip` returns True for its text. A missing include is an error,
        unless there is an `on_missing`, which then gets the message. `read` replaces the disk.
        """
        _require_within_limit(root.label, len(root.text))  # another library may have read it
        self._root = root
        self._include_dir = include_dir
        self._skip = skip
        self._on_missing = on_missing
        self._read_file = read or read_feature_file
        self._includes = 0
        self._characters = 0

    def __iter__(self) -> Iterator[Token]:
        return self._read([self._root])

    def _read(self, chain: list[FeatureFile]) -> Iterator[Token]:
        file = chain[-1]
        if self._skip(file.text):
            return
        tokens = lex(file)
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
        included = self._read_file(path)
        self._includes += 1
        self._characters += len(included.text)
        if self._includes > limits.INCLUDES or self._characters > limits.FEATURE_BYTES:
            raise name.error(f"the includes pass the limit of {limits.INCLUDES:,} files or 64 MiB")
        return included


def read_feature_file(path: Path) -> FeatureFile:
    """Read a feature file in any encoding that editors save it in."""
    try:
        with path.open("rb") as stream:
            data = stream.read(limits.FEATURE_BYTES + 1)
    except OSError as error:
        raise VMetricsError(
            f"{path}: cannot be read ({describe(error)}); check the path"
        ) from error
    return decode_feature_file(data, path)


def decode_feature_file(data: bytes, path: Path) -> FeatureFile:
    """Return the feature file that has these bytes."""
    _require_within_limit(str(path), len(data))
    return FeatureFile(_decode(data), str(path), path)


def _require_within_limit(label: str, size: int) -> None:
    if size > limits.FEATURE_BYTES:
        raise VMetricsError(f"{label}: is larger than the limit of 64 MiB for a feature file")


def _decode(data: bytes) -> str:
    """Return the text of a feature file in UTF-8, UTF-16 or UTF-32.

    Outside comments a feature file is ASCII, so a legacy code page loses nothing that we read.
    """
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:64]:
        encoding = "utf-16-be" if data.index(b"\0") % 2 == 0 else "utf-16-le"
    # Joining files leaves byte-order marks in the middle, and DOS ends one with Ctrl-Z.
    return data.decode(encoding or "utf-8", "replace").replace("\ufeff", "").rstrip("\x1a")


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):  # too long a name, or a NUL in it
        return False
