"""Insert elements into an XML file, such as a property list or a designspace."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape, unescape

from ...errors import VMetricsError
from .files import TextFile

# Comments, CDATA and declarations are matched so that a tag inside them is passed over.
_MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<[?!][^>]*>"""
    r"""|<(?P<closes>/)?(?P<tag>[\w:.-]+)(?:[^>"']|"[^"]*"|'[^']*')*>""",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([\w:.-]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_SPACE = " \t\r\n"


@dataclass
class Element:
    """An element, and where it lies in its file."""

    file: TextFile
    tag: str
    start: int
    content_start: int
    content_end: int
    children: list[Element] = field(default_factory=list)

    @property
    def text(self) -> str:
        """What stands between its tags."""
        return unescape(self.file.text[self.content_start : self.content_end])

    @property
    def markup(self) -> str:
        """The whole element, as it is written."""
        is_empty = self.file.text.endswith("/>", 0, self.content_start)
        end = self.content_end if is_empty else self.file.text.index(">", self.content_end) + 1
        return self.file.excerpt(self.start, end)

    @property
    def attributes(self) -> dict[str, str]:
        """Its attributes, in the order in which they are written."""
        matches = _ATTRIBUTE.findall(self.file.text, self.start, self.content_start)
        return {name: unescape(value) for name, _, value in matches}

    def find_all(self, *path: str) -> list[Element]:
        """Return the descendants that these tags lead to."""
        elements = [self]
        for tag in path:
            elements = [
                child for parent in elements for child in parent.children if child.tag == tag
            ]
        return elements

    def value_of(self, key: str) -> Element | None:
        """Return the value of a key, if this is the dict of a property list and has that key."""
        return self._entries.get(key)

    @cached_property
    def _entries(self) -> dict[str, Element]:
        pairs = zip(self.children[::2], self.children[1::2], strict=False)
        return {key.text: value for key, value in pairs}

    def insert(self, elements: Sequence[str], before: int | None = None) -> None:
        """Insert children before the one with this index, or last, spaced as the others are."""
        if not elements:
            return
        if not self.children:
            raise VMetricsError(f"{self.file.path}: expected something inside <{self.tag}>")
        if before is not None and before < len(self.children):
            following = self.children[before]
            space = self._space_before(following.start)
            self.file.insert(following.start, "".join(element + space for element in elements))
        else:
            space = self._space_before(self.children[-1].start)
            end = self._end_of_text_before(self.content_end)
            self.file.insert(end, "".join(space + element for element in elements))

    def add_strings(self, strings: Mapping[str, str]) -> None:
        """Add to the dict of a property list. If its keys are sorted, they stay so."""
        keys = [key.text for key in self.children[::2]]
        is_sorted = keys == sorted(keys)
        for key in sorted(strings) if is_sorted else strings:
            if key not in self._entries:
                pair = [text_element("key", key), text_element("string", strings[key])]
                self.insert(pair, 2 * bisect(keys, key) if is_sorted else None)

    def _end_of_text_before(self, offset: int) -> int:
        while self.file.text[offset - 1] in _SPACE:
            offset -= 1
        return offset

    def _space_before(self, offset: int) -> str:
        space = self.file.text[self._end_of_text_before(offset) : offset]
        _, line_break, indentation = space.replace("\r", "\n").rpartition("\n")
        return line_break + indentation


def parse_xml(file: TextFile) -> Element:
    """Return the root element of a file that an XML parser has accepted already."""
    open_elements = [Element(file, "", 0, 0, len(file.text))]
    for match in _MARKUP.finditer(file.text):
        if match["closes"]:
            open_elements.pop().content_end = match.start()
        elif match["tag"]:
            element = Element(file, match["tag"], match.start(), match.end(), match.end())
            open_elements[-1].children.append(element)
            if not match[0].endswith("/>"):
                open_elements.append(element)
    if len(open_elements) != 1 or not open_elements[0].children:
        raise VMetricsError(f"{file.path}: is not XML in UTF-8 or UTF-16; save it as UTF-8")
    return open_elements[0].children[0]


def text_element(tag: str, text: str) -> str:
    """Return an element that holds text."""
    return f"<{tag}>{escaped(text)}</{tag}>"


def escaped(text: str) -> str:
    """Return text as XML. It is ASCII, which suits whatever encoding the file declares."""
    return escape(text).encode("ascii", "xmlcharrefreplace").decode()
