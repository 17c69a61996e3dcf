"""Fonts that lack vertical forms, and a judge that looks at the ink which HarfBuzz draws."""

import struct
import unicodedata
from collections import defaultdict
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb
from fontTools.pens.areaPen import AreaPen
from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont

from .fonts import Glyph, cjk_letters, make_font, replace_tables
from .lines import origins

BRACKETS = "「」『』（）〈〉《》【】〔〕［］｛｝"
DASHES = "ー〜～"
STOPS = "、。"
SCRIPTS = (
    *(("Hani", language) for language in ("und", "ja", "zh-Hans", "zh-Hant", "ko")),
    *(("Hira", "ja"), ("Hang", "ko"), ("Zyyy", "und")),
)


def polygon(*points):
    def draw(pen):
        pen.moveTo(points[0])
        for point in points[1:]:
            pen.lineTo(point)
        pen.closePath()

    return draw


TALL, WIDE = (650, -70, 950, 830), (50, -70, 950, 230)  # an opening bracket, and its form
LOWER_LEFT, UPPER_RIGHT = (50, -70, 300, 180), (700, 580, 950, 830)
PUNCTUATION = {
    "corner": Glyph(ord("「"), box=(650, 200, 950, 830)),
    "paren": Glyph(ord("（"), box=TALL),
    "long": Glyph(ord("ー"), draw=polygon((100, 340), (900, 340), (900, 400), (100, 460))),
    "stop": Glyph(ord("。"), box=LOWER_LEFT),
    "colon": Glyph(ord("："), box=(200, 0, 300, 500)),
    "tsu": Glyph(ord("っ"), box=(200, -20, 800, 480)),
}
TEXT = "「（ー。：っ"
# The boxes of their forms, in thousandths of an em, as `Ink.box` has them.
RIGHT_BOXES = {
    "「": (-180, 650, 450, 950),
    "（": (-450, 650, 450, 950),
    "ー": (-60, 100, 60, 900),
    "。": (200, 50, 450, 300),
    "：": (200, 380, 300, 880),
    "っ": (-190, 290, 410, 790),
}


def glyphs_with(**glyphs):
    """Twelve ideographs and the punctuation. A glyph that is given as None is left out."""
    every = cjk_letters(box=(50, -70, 950, 830)) | PUNCTUATION | glyphs
    return {name: glyph for name, glyph in every.items() if glyph}


def font_with(features="", path="font.ttf", *, vertical=True, **glyphs):
    return make_font(path, glyphs_with(**glyphs), features=features, vertical=vertical)


def feature(tag, rules):
    return f"feature {tag} {{ {rules} }} {tag};"


def bar(left, right, bottom=350, top=410):
    return left, bottom, right, top


def add_aat(path, tag, pairs):
    """Add a `mort` or `morx` table that replaces glyph IDs in vertical text."""
    lookup = struct.pack(">6H", 6, 4, len(pairs), 0, 0, 0)
    lookup += b"".join(struct.pack(">HH", *pair) for pair in sorted(pairs.items()))
    return replace_tables(path, {tag: aat_table(tag, lookup, vertical=True)})


def aat_table(tag, lookup, *, vertical):
    """A `mort` or `morx` table with one noncontextual subtable."""
    if tag == "mort":
        subtable = struct.pack(">HHL", 8 + len(lookup), 0x8004 if vertical else 4, 1) + lookup
        return struct.pack(">LLLLHH", 0x10000, 1, 1, 12 + len(subtable), 0, 1) + subtable
    subtable = struct.pack(">LLL", 12 + len(lookup), 0x80000004 if vertical else 4, 1) + lookup
    return struct.pack(">6L", 0x20000, 1, 1, 16 + len(subtable), 0, 1) + subtable


class Ink(NamedTuple):
    """A shaped glyph's box in ems: x from the column's centre, and y down from the cell's top."""

    glyph: int
    left: float
    top: float
    right: float
    bottom: float
    advance: float
    area: float  # its sign gives the direction of the contours

    @property
    def width(self):
        return self.right - self.left

    @property
    def height(self):
        return self.bottom - self.top

    @property
    def box(self):
        return self[1:5]


class Reader:
    """One face, at one location."""

    def __init__(self, path, face=0, **location):
        self.data = Path(path).read_bytes()
        if self.data[:3] == b"wOF":
            font, plain = TTFont(BytesIO(self.data), recalcBBoxes=False), BytesIO()
            font.flavor = None
            font.save(plain)
            self.data = plain.getvalue()
        self.face = hb.Face(self.data, face)
        self.font = hb.Font(self.face)
        self.font.set_variations(location)

    def shape(self, text, direction="ttb", script=None, language="und", **features):
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.language = language
        if direction:
            buffer.direction = direction
        if script:
            buffer.script = script
        buffer.guess_segment_properties()
        hb.shape(self.font, buffer, features)
        return list(zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True))

    def ink(self, character, direction="ttb", script="Hani", language="und", **features):
        """The character's ink, or None if it has none."""
        info, at = self.shape(character, direction, script, language, **features)[0]
        bounds, area, em = BoundsPen(None), AreaPen(), self.face.upem
        for pen in (bounds, area):
            self.font.draw_glyph_with_pen(info.codepoint, pen)
        if not info.codepoint or not bounds.bounds:
            return None
        left, bottom, right, top = bounds.bounds
        box = left + at.x_offset, -top - at.y_offset, right + at.x_offset, -bottom - at.y_offset
        advance = at.x_advance - at.y_advance
        return Ink(info.codepoint, *(v / em for v in (*box, advance)), area.value / em**2)

    def column(self, text, language="und", **features):
        """The ink of each glyph of a text, with y down from the top of the column."""
        pen, inks = 0, []
        for info, at in self.shape(text, "ttb", None, language, **features):
            extents, em = self.font.get_glyph_extents(info.codepoint), self.face.upem
            left, top = at.x_offset + extents.x_bearing, pen - at.y_offset - extents.y_bearing
            box = left, top, left + extents.width, top - extents.height
            inks.append(tuple(round(1000 * edge / em) for edge in box))
            pen -= at.y_advance
        return inks

    def length(self, text, language="und", **features):
        """How long a column of text is, in thousandths of an em."""
        shaped = self.shape(text, "ttb", None, language, **features)
        return round(-1000 * sum(at.y_advance for _, at in shaped) / self.face.upem)

    def boxes(self, characters=TEXT, **options):
        """Each character's box in thousandths of an em."""
        inks = {character: self.ink(character, **options) for character in characters}
        return {
            character: tuple(round(1000 * v) for v in ink.box) for character, ink in inks.items()
        }

    def names(self, text, direction="ttb", script="Hani", language="und", **features):
        shaped = self.shape(text, direction, script, language, **features)
        return [self.font.glyph_to_string(info.codepoint) for info, _ in shaped]

    def wrong(self, characters=BRACKETS + DASHES + STOPS):
        """The characters that lie across the column, vanish or stay on the left, in any script."""
        return "".join(
            character
            for character in characters
            if self.font.get_nominal_glyph(ord(character))
            and any(self._is_wrong(character, *system) for system in SCRIPTS)
        )

    def _is_wrong(self, character, *system):
        flat, ink = self.ink(character, "ltr", *system), self.ink(character, "ttb", *system)
        if flat is None or ink is None:
            return flat is not None
        if character in STOPS:
            is_low = ink.top + ink.bottom > 1.2 * ink.advance
            return (ink.left + ink.right) / 2 < -0.11 or (is_low and flat.advance < 0.6)
        if character in "「」『』":
            kept = abs(ink.width - flat.width) + abs(ink.height - flat.height)
            swapped = abs(ink.width - flat.height) + abs(ink.height - flat.width)
            is_oblong = all(not 0.75 < shape.width / shape.height < 1.33 for shape in (flat, ink))
            return ink.glyph == flat.glyph or (is_oblong and kept < swapped)
        along, across = (ink.width, ink.height) if character in DASHES else (ink.height, ink.width)
        return along > 1.25 * across or (ink.glyph == flat.glyph and across < 1.25 * along)

    def horizontal_text(self, characters_of=None):
        """Every character of this or another reader, in a line with the others of its script."""
        from fontTools.unicodedata import script

        runs = defaultdict(str)
        for code in sorted((characters_of or self).face.unicodes):
            if code < 0x110000 and unicodedata.category(chr(code)) != "Cs":
                runs[script(chr(code))] += chr(code)
        latin = "office fly Th AV 1/2 ->"
        runs = [*runs.items(), *((tag, latin + runs["Zyyy"]) for tag in ("Latn", "Hani", "Hira"))]
        return [origins(self, text, tag) for tag, text in runs]

    def turned(self):
        """The inked glyph that each character becomes in a column, where that is another one."""
        text = "".join(
            chr(code) + "\n"
            for code in sorted(self.face.unicodes)
            if code < 0x110000 and unicodedata.category(chr(code))[0] in "LNPS"
        )
        found = {}
        for info, _ in self.shape(text, "ttb", "Hani"):
            character, glyph = text[info.cluster], info.codepoint
            if character != "\n" and glyph != self.font.get_nominal_glyph(ord(character)):
                extents = self.font.get_glyph_extents(glyph)
                if glyph and extents and extents.width:
                    found[character] = glyph
        return found


def old_outlines_are_kept(before, after, face=0):
    """Whether each old glyph has the same bytes, and so the same outline and hints."""
    old, new = (TTFont(path, fontNumber=face, lazy=True) for path in (before, after))
    count = old["maxp"].numGlyphs
    if "glyf" in old:
        end = min(old["loca"][-1], len(old.reader["glyf"]))
        # Clearing USE_MY_METRICS is the one change that any `fix` may make.
        changed = int.from_bytes(old.reader["glyf"][:end]) ^ int.from_bytes(
            new.reader["glyf"][:end]
        )
        return old["loca"][:count] == new["loca"][:count] and set(changed.to_bytes(end)) <= {0, 2}
    tag = "CFF2" if "CFF2" in old else "CFF "
    old, new = (font[tag].cff.topDictIndex[0] for font in (old, new))
    return _programs(old, count) == _programs(new, count)


def _programs(top, count):
    glyphs = [top.CharStrings.charStringsIndex[glyph] for glyph in range(count)]
    privates = list({id(glyph.private): glyph.private for glyph in glyphs}.values())
    subroutines = [top.GlobalSubrs, *(getattr(private, "Subrs", []) for private in privates)]
    return (
        top.charset[:count],
        [(glyph.bytecode, privates.index(glyph.private)) for glyph in glyphs],
        [[subroutine.bytecode for subroutine in index] for index in subroutines],
        [{key: getattr(p, key, None) for key in p.order if key != "Subrs"} for p in privates],
    )
