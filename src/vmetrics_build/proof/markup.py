"""Build HTML and SVG elements, in which every string is escaped unless it is `Markup`."""

import re
from collections.abc import Iterable
from importlib.resources import files

from markupsafe import Markup, escape

from ..shaping.text_style import UNTAGGED

# XML forbids most of these, and the rest would reorder the text around them.
_FORBIDDEN = re.compile(
    "[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def element(tag: str, *children: str | Iterable[str], **attributes: object) -> Markup:
    """Return one element. `class_` stands for class, and `stroke_width` for stroke-width."""
    written = Markup().join(
        Markup(' {}="{}"').format(name.rstrip("_").replace("_", "-"), _text(_number(value)))
        for name, value in attributes.items()
        if value is not None
    )
    if tag in ("meta", "input"):
        return Markup("<{}{}>").format(tag, written)
    parts = (part for child in children for part in ([child] if isinstance(child, str) else child))
    return Markup("<{0}{1}>{2}</{0}>").format(tag, written, Markup().join(map(_text, parts)))


def badge(level: str) -> Markup:
    """Return a word such as "error" or "changed", in its colour."""
    return element("span", level, class_=f"level {level}")


def in_font(text: str, font_number: int, language: str = UNTAGGED) -> Markup:
    """Return characters that are set in one of the page's fonts."""
    tag = None if language == UNTAGGED else language
    return element("span", text, class_=f"in-font font{font_number}", lang=tag)


def command(line: str) -> Markup:
    """Return a command or a name as code, which breaks only between its words."""
    words = (element("span", word) for word in line.split(" "))
    return element("code", Markup(" ").join(words))


def prose(text: str) -> list[str]:
    """Return the parts of a message for the terminal, with code in the place of its backticks."""
    parts = re.split("`([^`]+)`", text)
    return [command(part) if index % 2 else part for index, part in enumerate(parts)]


def _number(value: object) -> str:
    return f"{round(value, 2):g}" if isinstance(value, float) else str(value)


def _text(text: str) -> Markup:
    return text if isinstance(text, Markup) else escape(_FORBIDDEN.sub("\ufffd", text))


def asset(name: str) -> Markup:
    """Return the text of one of this package's files."""
    return Markup(files("vmetrics_build.proof").joinpath(name).read_text("utf-8"))
