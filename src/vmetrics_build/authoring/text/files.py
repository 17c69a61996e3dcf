"""The text files of a source, with the text that is to be inserted into them."""

import codecs
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from ...errors import VMetricsError, describe

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
LINE_BREAK = re.compile(r"\r\n?|\n")


class TextFile:
    """A file that gains text. Every byte that is not replaced is written back."""

    def __init__(self, path: Path, original: bytes | None, style: "TextFile | None" = None) -> None:
        """`original` is None for a new file, which takes its line ending from `style`."""
        self.path = path
        self.original = original
        data = original or b""
        marked = ((mark, codec) for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark))
        self._mark, self._encoding = next(marked, (b"", "utf-8"))
        self.text = data[len(self._mark) :].decode(self._encoding, self._errors)
        line_break = LINE_BREAK.search(self.text)
        self.newline = line_break[0] if line_break else "\n"
        if style and not self.text:
            self.newline = style.newline
        self._insertions: list[tuple[int, str]] = []
        self._replaced: dict[int, int] = {}  # the end of each stretch that goes, by its start
        self._leader: TextFile | None = None

    @property
    def _errors(self) -> str:
        # This passes the bytes of a legacy code page through unchanged.
        return "surrogateescape" if self._encoding == "utf-8" else "surrogatepass"

    def insert(self, offset: int, text: str) -> None:
        """Insert text at an offset of the original `text`. Each line feed becomes a `newline`."""
        if text:
            self._insertions.append((offset, text.replace("\n", self.newline)))

    def replace(self, start: int, end: int, text: str) -> None:
        """Replace a stretch of the original `text`, into which nothing may be inserted."""
        if self.excerpt(start, end) != text:
            self._replaced[start] = end
            self._insertions.insert(0, (end, text.replace("\n", self.newline)))

    def follow(self, leader: "TextFile") -> None:
        """Take the whole text of another file, with all that is yet to be inserted there."""
        self._leader = leader

    def excerpt(self, start: int, end: int) -> str:
        """Return a stretch of the original `text`, with line feeds as `insert` takes them."""
        return LINE_BREAK.sub("\n", self.text[start:end])

    @property
    def is_changed(self) -> bool:
        """Whether the text will differ."""
        return self._changed_text() != self.text if self._leader else bool(self._insertions)

    def result(self) -> bytes:
        """Return the file with its insertions. Those at one offset keep their order."""
        return self._mark + self._changed_text().encode(self._encoding, self._errors)

    def _changed_text(self) -> str:
        if self._leader:
            return LINE_BREAK.sub(self.newline, self._leader._changed_text())  # noqa: SLF001
        return spliced(self.text, self._insertions, self._replaced)


class SourceFiles:
    """Every file that was opened for a change. A file that has two names is opened once."""

    def __init__(self) -> None:
        self._files: dict[str, TextFile] = {}

    def open(self, path: Path, style: TextFile | None = None) -> TextFile:
        """Return a file. With a `style`, a file that does not exist starts out empty."""
        key = os.path.realpath(path)
        if key not in self._files:
            try:
                original = None if style and not path.exists() else path.read_bytes()
                self._files[key] = TextFile(path, original, style)
            except (OSError, UnicodeError) as error:
                raise VMetricsError(f"{path}: cannot be read ({describe(error)})") from error
        return self._files[key]

    def changed(self) -> Iterator[TextFile]:
        """Yield the new files, and then the changed ones, which may list the new files."""
        files = [file for file in self._files.values() if file.is_changed]
        yield from sorted(files, key=lambda file: file.original is not None)


def spliced(
    text: str, insertions: list[tuple[int, str]], removed: Mapping[int, int] | None = None
) -> str:
    """Return the text with each insertion at its offset, and without the `removed` stretches."""
    edits = [(offset, offset, inserted) for offset, inserted in insertions]
    edits += ((start, end, "") for start, end in (removed or {}).items())
    pieces, position = [], 0
    for start, end, inserted in sorted(edits, key=lambda edit: edit[0]):
        pieces += [text[position:start], inserted]
        position = end
    return "".join(pieces) + text[position:]


def indentation_at(text: str, offset: int) -> str:
    """Return the white space that begins the line of an offset."""
    start = max(text.rfind("\n", 0, offset), text.rfind("\r", 0, offset)) + 1
    line = text[start : offset + 1]
    return line[: len(line) - len(line.lstrip(" \t"))]


def indentation_step(text: str) -> str:
    """Return the white space that begins the first indented line, if there is one."""
    indented = re.search(r"(?m)^[ \t]+(?=[^\s#])", text)
    return indented[0] if indented else ""
