"""Insert values into an OpenStep property list, which is the format of Glyphs sources."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import openstep_plist

from ...errors import VMetricsError
from .files import TextFile, indentation_at

_STRING = r'"(?:[^"\\]++|\\.)*+"'
_SPACE = re.compile(r"(?:\s++|//[^\r\n]*+|/\*.*?\*/)*+", re.DOTALL)
_ATOM = re.compile(rf"{_STRING}|<[^>]*>|[^\s=;,(){{}}]+", re.DOTALL)
# Outlines are nearly all of a file, so a dictionary is passed over from one brace to the next.
_NEXT_BRACE = re.compile(rf'(?:[^"{{}}]++|{_STRING})*+([{{}}])', re.DOTALL)
# Each stands for one character. So do the two halves of a surrogate pair together.
_ESCAPE = re.compile(
    r"\\(?:U[Dd][89ABab]..\\U[Dd][C-Fc-f]..|U[0-9A-Fa-f]{1,4}|[0-7]{1,3}|.)", re.DOTALL
)
_PLAIN_WORD = re.compile(r"[A-Za-z_.][A-Za-z0-9_.]*")


class Verbatim(str):
    """A value that is written as it is, such as a node."""


Value: TypeAlias = "str | int | float | Sequence[Value] | Mapping[str, Value]"


@dataclass
class Node:
    """A value, and where it lies in its file."""

    file: TextFile
    start: int

    @cached_property
    def end(self) -> int:
        """The offset after the value."""
        text = self.file.text
        if text[self.start] == "(":
            last = self.items[-1].end if self.items else self.start + 1
            return self._after(self._after(last, ",", optional=True), ")")
        if text[self.start] != "{":
            return self._match(_ATOM, self.start).end()
        depth, position = 1, self.start + 1
        while depth:
            brace = self._match(_NEXT_BRACE, position)
            depth += 1 if brace[1] == "{" else -1
            position = brace.end()
        return position

    @property
    def value(self) -> object:
        """What the node holds, as Python values. Numbers are strings too."""
        return openstep_plist.loads(self.file.text[self.start : self.end])

    @cached_property
    def items(self) -> list[Node]:
        """The values of an array."""
        items, position = [], self._skip_space(self.start + 1)
        while self.file.text[position] != ")":
            items.append(Node(self.file, position))
            position = self._skip_space(self._after(items[-1].end, ",", optional=True))
        return items

    @cached_property
    def entries(self) -> dict[str, Node]:
        """The values of a dictionary."""
        return {str(key.value): value for key, value in self._pairs}

    @cached_property
    def _pairs(self) -> list[tuple[Node, Node]]:
        pairs, position = [], self._skip_space(self.start + 1)
        while self.file.text[position] != "}":
            key = Node(self.file, position)
            value = Node(self.file, self._skip_space(self._after(key.end, "=")))
            pairs.append((key, value))
            position = self._skip_space(self._after(value.end, ";"))
        return pairs

    def append(self, values: Sequence[Value], first: bool = False) -> None:
        """Add values to an array, at its end or before the `first` one."""
        if not values:
            return
        text = self.file.text
        outer = indentation_at(text, self.start)
        inner = indentation_at(text, self.items[0].start) if self.items else outer
        step = inner.removeprefix(outer)
        written = ",".join(f"\n{inner}{dumps(value, inner, step)}" for value in values)
        if not self.items:
            self.file.insert(self.start + 1, written)
        elif first:
            self.file.insert(self.start + 1, written + ",")
        else:
            self.file.insert(self.items[-1].end, "," + written)

    def add_entry(self, key: str, value: Value) -> None:
        """Add an entry to a dictionary that is not empty, in the sorted order that Glyphs keeps."""
        keys = [key_node for key_node, _ in self._pairs]
        following = next((key_node for key_node in keys if str(key_node.value) > key), keys[-1])
        inner = indentation_at(self.file.text, following.start)
        step = inner.removeprefix(indentation_at(self.file.text, self.start))
        self.file.insert(following.start, f"{key} = {dumps(value, inner, step)};\n{inner}")

    def as_written(self) -> dict[str, Value]:
        """Return the entries of a dictionary, each with its value as it is written."""
        return {key: node.verbatim for key, node in self.entries.items()}

    @property
    def verbatim(self) -> Verbatim:
        """The value, as it is written."""
        return Verbatim(self.file.excerpt(self.start, self.end))

    def replace(self, entries: Mapping[str, Value]) -> None:
        """Give a dictionary that is not empty other entries."""
        outer = indentation_at(self.file.text, self.start)
        inner = indentation_at(self.file.text, self._pairs[0][0].start)
        self.file.replace(self.start, self.end, dumps(entries, outer, inner.removeprefix(outer)))

    def remove_entry(self, key: str) -> None:
        """Take an entry out of a dictionary, with the space that follows the entry."""
        key_node, value = next(pair for pair in self._pairs if pair[0].value == key)
        self.file.replace(key_node.start, self._skip_space(self._after(value.end, ";")), "")

    def _skip_space(self, position: int) -> int:
        return self._match(_SPACE, position).end()

    def _after(self, position: int, symbol: str, optional: bool = False) -> int:
        position = self._skip_space(position)
        if optional and not self.file.text.startswith(symbol, position):
            return position
        return self._match(re.compile(re.escape(symbol)), position).end()

    def _match(self, pattern: re.Pattern[str], position: int) -> re.Match[str]:
        match = pattern.match(self.file.text, position)
        if match is None:
            line = self.file.text.count("\n", 0, position) + 1
            raise VMetricsError(f"{self.file.path}:{line}: cannot be read; save it with Glyphs")
        return match


class QuotedText:
    """The text inside a string of the file, such as a feature's code."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._written = node.file.text[node.start + 1 : node.end - 1]
        self.text = str(node.value)

    def insert(self, offset: int, text: str) -> None:
        """Insert text at an offset of the unescaped `text`."""
        for escape in _ESCAPE.finditer(self._written):
            if escape.start() >= offset:
                break
            offset += len(escape[0]) - 1
        text = _escaped(text)
        # Glyphs 2 and some libraries keep a string on one line.
        escapes = set(_ESCAPE.findall(self._written))
        if "\\012" in escapes:
            text = text.replace("\n", "\\012").replace("\t", "\\011")
        elif "\\n" in escapes:
            text = text.replace("\n", "\\n")
        self._node.file.insert(self._node.start + 1 + offset, text)


def parse_openstep(file: TextFile) -> Node:
    """Return the outermost value of a file that openstep_plist has accepted already."""
    space = _SPACE.match(file.text)
    return Node(file, space.end() if space else 0)


def dumps(value: Value, indentation: str = "", step: str = "") -> str:
    """Write a value as Glyphs does: one item on each line, and the keys sorted."""
    if isinstance(value, Verbatim):
        return value
    if isinstance(value, str):
        return value if _PLAIN_WORD.fullmatch(value) else f'"{_escaped(value)}"'
    if isinstance(value, int | float):
        return str(value)
    inner = indentation + step
    if isinstance(value, Mapping):
        return "{\n" + "".join(_entry_lines(value, inner, step)) + indentation + "}"
    items = ",\n".join(inner + dumps(element, inner, step) for element in value)
    return f"(\n{items}\n{indentation})"


def _entry_lines(entries: Mapping[str, Value], indentation: str, step: str) -> Iterator[str]:
    for key in sorted(entries):
        yield f"{indentation}{dumps(key)} = {dumps(entries[key], indentation, step)};\n"


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
