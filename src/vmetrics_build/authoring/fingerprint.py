"""The fingerprint that a made form stores: what it was made from, and how it was drawn.

It is a stored format, which docs/designing.md defines. Any change to it needs a new `_VERSION`.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..model.arrays import round_half_up
from ..sources.ufo.source import FINGERPRINT_KEY, Source

_VERSION = "1"
_DIGITS = 8
# glyphsLib puts a glyph's user data under this key of the UFO's lib, and not into the glif.
_USER_DATA_KEY = "com.schriftgestaltung.Glyphs.glyphUserData.{}"


class Fingerprint(NamedTuple):
    """The digests of an original and of its form, in one master or sparse layer."""

    original: str
    form: str


def digest(
    contours: Iterable[Sequence[tuple[float, float, str | None, bool]]],
    numbers: Iterable[float | None],
    anchors: Mapping[str, tuple[float, float]] | None = None,
) -> str:
    """Return a digest of some contours, of numbers such as the width, and of anchors.

    Editors reorder and reverse contours, and move their first points. So a contour counts only by
    the pairs of points that follow each other.
    """
    lines: list[str] = []
    for contour in contours:
        points = [f"{_whole(x, y)} {'on' if kind else 'off'}" for x, y, kind, _ in contour]
        pairs = zip(points, [*points[1:], points[0]], strict=True)
        lines += (" ".join(sorted(pair)) for pair in pairs)
    lines += (f"{name} {_whole(*position)}" for name, position in (anchors or {}).items())
    text = "\n".join([_whole(*numbers), *sorted(lines)])
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGITS]


def as_text(fingerprints: Iterable[Fingerprint]) -> str:
    """Return the value to store, such as "1 5d41402a:7d793037"."""
    return " ".join([_VERSION, *dict.fromkeys(map(":".join, fingerprints))])


def stored_fingerprints(source: Source, name: str) -> set[Fingerprint]:
    """Return the fingerprints that a glyph has. Those of another version are passed over."""
    glyph: Any = source.outlines([name])[name]
    libs = glyph.lib, source.lib.get(_USER_DATA_KEY.format(name))
    values = (lib.get(FINGERPRINT_KEY) for lib in libs if isinstance(lib, Mapping))
    return {fingerprint for value in values for fingerprint in _parse(str(value))}


def _parse(text: str) -> Iterator[Fingerprint]:
    version, _, pairs = text.strip().partition(" ")
    if version == _VERSION:
        for pair in pairs.split():
            original, _, form = pair.partition(":")
            yield Fingerprint(original, form)


def _whole(*numbers: float | None) -> str:
    # A transformation may leave 0.5 as 0.49999999, so that noise goes first.
    return " ".join(str(round_half_up(round(float(number or 0), 3))) for number in numbers)
