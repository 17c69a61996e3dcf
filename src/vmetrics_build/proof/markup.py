"""Build HTML and SVG in which every string is text unless it was made here."""

import html
import re
from collections.abc import Iterable

_FORBIDDEN = re.compile(
    "[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


class Markup(str):
    """Already escaped."""


def element(tag: str, *children: str | Iterable[str], **attributes: object) -> Markup:
    """`class_` stands for class, and `stroke_width` for stroke-width."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_escape(_number(value))}"'
        for name, value in attributes.items()
        if value is not None
    )
    parts = (part for child in children for part in ([child] if isinstance(child, str) else child))
    content = "".join(part if isinstance(part, Markup) else _escape(part) for part in parts)
    return Markup(f"<{tag}{written}>" + ("" if tag == "meta" else f"{content}</{tag}>"))


def _number(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else str(value)


def _escape(text: str) -> str:
    return html.escape(_FORBIDDEN.sub("\ufffd", text))
