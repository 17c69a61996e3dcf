"""Record where HarfBuzz puts the combining marks of a font that has no GPOS.

It stops placing them by itself as soon as the font has that table, so a new GPOS must take over.
https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-shape-fallback.cc
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ..errors import reading
from ..model.arrays import NONE, Ints, Mask
from ..tables.cmap import decode_cmap, encode_cmap
from ..tables.gsub import decode_closure
from ..tables.mark_attachment import Attachment
from .faces import CompiledFont
from .harfbuzz import open_font
from .shaping import Position, Shaper

_FIRST_PRIVATE = 0xF0000
_RULES = ("GSUB", "mort", "morx", "kern", "kerx")
_CJK_MARKS = re.compile("[\u302a-\u302f\u3099\u309a]")
_GENERAL_MARKS = re.compile(
    "[\u0300-\u036f\u0483-\u0487\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f]"
)
_ARABIC_MARKS = re.compile("[\u064b-\u0652]")
_FIRST_IDEOGRAPH = "\u3400"
_FULL_WIDTH = re.compile("[\uff00-\uffef]")
_LEFT_TO_RIGHT = ("L", "EN")


class MarkFallback(NamedTuple):
    """What GPOS must say for the marks to stay where they are."""

    on_letters: list[Attachment]
    on_marks: list[Attachment]
    alone: dict[int, tuple[int, int]]  # by glyph: its shift, and the width that it loses
    keep_width: dict[int, int]  # the widths of the marks that lose theirs only on a letter
    # Without classes in GDEF, HarfBuzz tells these by their characters. A tone mark is not one.
    told_by_character: frozenset[int]


def can_record_fallback(font: CompiledFont) -> bool:
    """Say whether anchors can replace the fallback. They would not vary, or follow Arabic forms."""
    characters, glyphs = _characters(font), font.face.glyphs
    marks = {each: it for each, it in _marks(characters).items() if glyphs.bounds.inked[it]}
    attaching = {marks[each] for each in _attaching("".join(marks))}
    if (font.variations and attaching) or _ARABIC_MARKS.search("".join(marks)):
        return False
    # Only the classes that HarfBuzz makes up tell an accent from a sign that has the same glyph.
    twins = [each for each, it in characters.items() if it in attaching and each not in marks]
    return not any(each.isascii() or _has_classes(font) for each in twins)


def do_marks_move(original: CompiledFont, font: CompiledFont) -> bool:
    """Say whether a mark without a letter has another place now, as it may once `mort` is gone."""
    marks = _marks(_characters(font))
    return dict(_alone(Shaper(original), marks)) != dict(_alone(Shaper(font), marks))


def record_mark_fallback(original: CompiledFont, font: CompiledFont) -> MarkFallback | None:
    """Shape each mark on each letter, on each mark of its class, and alone.

    `font` is the `original` with its vertical forms, which take marks too. None means that the
    fallback did nothing.
    """
    characters = _characters(font)
    marks = _marks(characters)
    whole = "".join(each for each in marks if not _is_split(each, characters))
    attaching = {each: marks[each] for each in _attaching(whole)}
    alone = dict(_alone(Shaper(original), marks))
    if not attaching and not alone:
        return None
    bases = {each: glyph for each, glyph in characters.items() if _takes_marks(each)}
    every = _with_alternates(font, list(bases.values()))
    narrow = [
        it for each, it in bases.items() if each < _FIRST_IDEOGRAPH or _FULL_WIDTH.match(each)
    ]
    letters, ideographs = _with_alternates(font, narrow), np.setdiff1d(list(bases.values()), narrow)
    on_letters: list[Attachment] = []
    on_marks: list[Attachment] = []
    placed = [marks[each] for each in _attaching("".join(marks))]  # Hangul text splits none
    for variant in _variants(font, attaching):
        general = {each: glyph for each, glyph in variant.items() if _GENERAL_MARKS.match(each)}
        of_cjk = {each: glyph for each, glyph in variant.items() if each not in general}
        shaper = _numbering_shaper(font, marks | variant)
        on_letters += _on_letters(shaper, letters, general)
        on_letters += _on_letters(shaper, every, of_cjk)
        on_letters += _as_on_typical(shaper, ideographs, general)
        on_marks += _on_marks(shaper, characters.get("H", 0), variant)
        placed += variant.values()
    keep_width = {
        glyph: font.face.glyphs.width.item(glyph) for glyph in placed if glyph not in alone
    }
    spacing = {glyph for each, glyph in marks.items() if unicodedata.category(each) != "Mn"}
    told = frozenset() if _has_classes(font) else frozenset({*placed, *alone} - spacing)
    return MarkFallback(on_letters, on_marks, alone, keep_width, told)


def _has_classes(font: CompiledFont) -> bool:
    return bool(open_font(font.tables).face.has_layout_glyph_classes)


def _characters(font: CompiledFont) -> dict[str, int]:
    codes, glyphs = decode_cmap(font.tables.get("cmap"), len(font.face.glyphs))
    return dict(zip(map(chr, codes.tolist()), glyphs.tolist(), strict=True))


def _marks(characters: dict[str, int]) -> dict[str, int]:
    return {each: it for each, it in characters.items() if unicodedata.category(each)[0] == "M"}


def _attaching(marks: str) -> str:
    """Return the marks that the fallback moves onto any letter."""
    found = _GENERAL_MARKS.findall(marks) + _CJK_MARKS.findall(marks)
    return "".join(filter(unicodedata.combining, found))


def _is_split(mark: str, characters: dict[str, int]) -> bool:
    """Say whether HarfBuzz puts other marks in the place of this one, as for U+0344."""
    parts = unicodedata.normalize("NFD", mark)
    return parts != mark and all(part in characters for part in parts)


def _takes_marks(character: str) -> bool:
    if unicodedata.category(character)[0] == "M":  # a Hangul tone mark runs from left to right too
        return False
    return character == "◌" or unicodedata.bidirectional(character) in _LEFT_TO_RIGHT


def _variants(font: CompiledFont, marks: dict[str, int]) -> Iterator[dict[str, int]]:
    """Yield the glyphs of some marks, then the first alternate of each, and so on.

    An alternate that a sign such as ´ has too must not become a mark.
    """
    yield marks
    classes = font.face.glyphs.classes
    signs = _closure(font, np.flatnonzero(classes.spacing_character).tolist())
    is_free = (classes.code_point == NONE) & ~signs
    if not (_closure(font, list(marks.values())) & is_free).any():
        return
    alternates = [np.flatnonzero(_closure(font, [it]) & is_free).tolist() for it in marks.values()]
    for glyphs in zip_longest(*alternates):
        yield {each: glyph for each, glyph in zip(marks, glyphs, strict=True) if glyph}


def _with_alternates(font: CompiledFont, letters: Sequence[int]) -> Ints:
    """Return some letters and their alternates, in rising order."""
    return np.flatnonzero(_closure(font, letters) & ~font.face.glyphs.classes.mark)


def _closure(font: CompiledFont, glyphs: Sequence[int]) -> Mask:
    """Return some glyphs and those that any feature puts in their place."""
    reached = np.zeros(len(font.face.glyphs), bool)
    reached[glyphs] = True
    if "GSUB" in font.tables:
        with reading("the GSUB table"):
            reached = decode_closure(font.tables["GSUB"], reached)
    return reached


def _numbering_shaper(font: CompiledFont, marks: dict[str, int]) -> Shaper:
    """Return a shaper in which a private character stands for each glyph, and no rule applies."""
    ranges = [(ord(each), ord(each), glyph) for each, glyph in sorted(marks.items())]
    ranges.append((_FIRST_PRIVATE, _FIRST_PRIVATE + len(font.face.glyphs) - 1, 0))
    tables = {tag: data for tag, data in font.tables.items() if tag not in _RULES}
    return Shaper(replace(font, tables=tables | {"cmap": encode_cmap(ranges)}))


def _on_letters(shaper: Shaper, bases: Ints, marks: dict[str, int]) -> list[Attachment]:
    leads = [chr(_FIRST_PRIVATE + glyph) for glyph in bases.tolist()]
    return _attachments(shaper, bases, leads, marks)


def _as_on_typical(shaper: Shaper, bases: Ints, marks: dict[str, int]) -> Iterator[Attachment]:
    """Ideographs and syllables are too many for exact anchors. All get those of a typical one."""
    if not len(bases) or not marks:
        return
    glyphs = shaper.font.face.glyphs
    typical = bases[glyphs.bounds.y_max[bases].argsort()[len(bases) // 2]]
    classes = _on_letters(shaper, np.array([typical]), marks)  # with one base, there is one class
    centring = (glyphs.width[bases] - glyphs.width[typical]) // 2
    anchors = np.column_stack((centring, np.zeros_like(centring)))
    yield from (Attachment(each.marks, bases, anchors) for each in classes)


def _on_marks(shaper: Shaper, letter: int, marks: dict[str, int]) -> Iterator[Attachment]:
    """The fallback stacks the marks of one combining class."""
    by_class: dict[int, dict[str, int]] = defaultdict(dict)
    for mark, glyph in marks.items():
        by_class[unicodedata.combining(mark)][mark] = glyph
    for group in by_class.values():
        below = dict(sorted((glyph, mark) for mark, glyph in group.items()))
        leads = [chr(_FIRST_PRIVATE + letter) + mark for mark in below.values()]
        yield from _attachments(shaper, np.array(list(below)), leads, group)


def _attachments(
    shaper: Shaper, bases: Ints, leads: Sequence[str], marks: dict[str, int]
) -> list[Attachment]:
    """Return the anchors of marks after texts that end in the bases.

    Marks whose places only differ by a shift make one class, and share the bases' anchors.
    """
    classes: dict[bytes, Attachment] = {}
    for mark, glyph in marks.items() if leads else ():
        shaped = np.array(shaper.positions(mark.join(leads) + mark, None, "ltr", script="Latn"))
        base, own = shaped.reshape(len(leads), -1, len(Position._fields)).swapaxes(0, 1)[-2:]
        offset, advance = slice(1, 3), slice(3, 5)  # the columns of a Position
        offsets = own[:, offset] + base[:, advance] - base[:, offset]
        anchors = offsets - offsets[0]
        attachment = classes.setdefault(anchors.tobytes(), Attachment({}, bases, anchors))
        attachment.marks[glyph] = (-offsets.item(0, 0), -offsets.item(0, 1))
    return list(classes.values())


def _alone(shaper: Shaper, marks: dict[str, int]) -> Iterator[tuple[int, tuple[int, int]]]:
    """HarfBuzz takes a mark's width away, and draws it back by as much."""
    widths = shaper.font.face.glyphs.width
    for mark, glyph in marks.items():
        if width := widths.item(glyph):
            placed = [each for each in shaper.positions(mark, None, "ltr") if each.glyph == glyph]
            if placed and not placed[0].x_advance:
                yield glyph, (placed[0].x_offset, width)
