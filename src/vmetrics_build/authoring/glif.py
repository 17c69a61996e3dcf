"""Write a glif file in the style of another one.

https://unifiedfontobject.org/versions/ufo3/glyphs/glif/
"""

import re
from collections.abc import Iterator

from ..sources.ufo.source import FINGERPRINT_KEY, ORIGIN_KEY
from .drawing import Layer, Point
from .fingerprint import as_text
from .text.files import TextFile, indentation_at
from .text.xml import Element, escaped, parse_xml, text_element

_DECLARATION = re.compile(r"<\?xml[^>]*utf-8[^>]*>", re.IGNORECASE)
_USUAL_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_DRAWN_ELEMENTS = "advance", "anchor", "outline", "lib"
# These entries of a lib describe the points or the components of one outline.
_OF_THE_OUTLINE = re.compile("(?i)hint|instructions|objectLibs|component|shapeOrder|nodeUserData")


class GlifStyle:
    """How the editor that saved a glif file indents, closes a tag and orders attributes."""

    def __init__(self, model: TextFile) -> None:
        root = parse_xml(model)
        declaration = _DECLARATION.match(model.text)
        self._declaration = declaration[0] if declaration else _USUAL_DECLARATION
        self._step = indentation_at(model.text, root.children[0].start) if root.children else "  "
        self._closing = " />" if " />" in model.text else "/>"
        self._format = root.attributes.get("format", "1")
        self._orders: dict[str, list[str]] = {}
        for element in _descendants(root):
            known = self._orders.get(element.tag, [])
            self._orders[element.tag] = max(known, list(element.attributes), key=len)

    def write(self, name: str, layer: Layer, old: Element | None = None) -> str:
        """Return the text of a glif file. It keeps all of the `old` glyph but the drawing."""
        # Each line is a pair of its depth and its text.
        lines = [(1, self._empty("advance", height=layer.advance, width=layer.width))]
        if old:
            lines += ((1, kept.markup) for kept in old.children if kept.tag not in _DRAWN_ELEMENTS)
        contours = [list(map(self._point, contour)) for contour in layer.shape.contours]
        for anchor, (x, y) in layer.shape.anchors.items():
            if self._format == "1":  # which has no <anchor>, but takes a lone point for one
                contours.append([self._empty("point", x=x, y=y, type="move", name=anchor)])
            else:
                lines.append((1, self._empty("anchor", x=x, y=y, name=anchor)))
        lines.append((1, "<outline>"))
        for points in contours:
            lines += [(2, "<contour>"), *((3, point) for point in points), (2, "</contour>")]
        lines += [
            (1, "</outline>"),
            (1, "<lib>"),
            (2, "<dict>"),
            *((3, line) for line in _lib_lines(layer, old)),
            (2, "</dict>"),
            (1, "</lib>"),
        ]
        body = "".join(f"{self._step * depth}{line}\n" for depth, line in lines)
        opening = self._attributes("glyph", name=name, format=self._format)
        return f"{self._declaration}\n<glyph {opening}>\n{body}</glyph>\n"

    def _point(self, point: Point) -> str:
        smooth = "yes" if point.smooth else None
        return self._empty("point", x=point.x, y=point.y, type=point.kind, smooth=smooth)

    def _empty(self, tag: str, /, **attributes: object) -> str:
        return f"<{tag} {self._attributes(tag, **attributes)}{self._closing}"

    def _attributes(self, tag: str, /, **attributes: object) -> str:
        """Write the attributes that are not None, in the order that the model file has."""
        seen = self._orders.get(tag, [])
        order = dict.fromkeys([*seen, *attributes] if len(seen) > 1 else attributes)
        return " ".join(
            f'{name}="{escaped(str(attributes[name]))}"'
            for name in order
            if attributes.get(name) is not None
        )


def _lib_lines(layer: Layer, old: Element | None) -> Iterator[str]:
    entries = {}
    for lib in old.find_all("lib", "dict") if old else ():
        pairs = zip(lib.children[::2], lib.children[1::2], strict=False)
        entries = {key.text: value.markup for key, value in pairs}
    entries[ORIGIN_KEY] = text_element("integer", str(layer.origin))
    entries[FINGERPRINT_KEY] = text_element("string", as_text([layer.fingerprint()]))
    for key in sorted(entries):
        if not _OF_THE_OUTLINE.search(key):
            yield from (text_element("key", key), entries[key])


def _descendants(element: Element) -> Iterator[Element]:
    yield element
    for child in element.children:
        yield from _descendants(child)
