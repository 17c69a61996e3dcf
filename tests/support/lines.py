"""Judge horizontal text before and after a change, by where HarfBuzz puts each glyph's ink."""

import math
import random
import unicodedata
from collections import defaultdict
from io import BytesIO
from itertools import product

from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.unicodedata import script

MARK_TOLERANCE = 0.06  # of the em
# A letter, a digit, signs that are high, low, wide and narrow, spaces, and two ligatures.
BASES = [*"axHgiWж1.,_'!(-+ \u00a0\u3000◌○！。「ーあカッｶ一国二가ㄱ〇㍿ﬁ", "fi", "ffl"]
BASES_OF_TWO_MARKS = "xH. _あ一"


def origins(reader, text, script=None, **features):
    """Each glyph of a line with the x and y of its origin, and last the line's width."""
    pen, placed = 0, []
    for info, at in reader.shape(text, None, script, **features):
        placed.append((info.codepoint, pen + at.x_offset, at.y_offset))
        pen += at.x_advance
    return [*placed, (None, pen, 0)]


def kern_table_pairs(reader):
    """The text of each pair in the kern table whose glyphs have characters."""
    font = TTFont(BytesIO(reader.data), fontNumber=reader.face.index, lazy=True)
    if "kern" not in font:
        return []
    character = {name: chr(code) for code, name in sorted(font.getBestCmap().items(), reverse=True)}
    pairs = (pair for table in font["kern"].kernTables for pair in getattr(table, "kernTable", ()))
    return [character[a] + character[b] for a, b in pairs if a in character and b in character]


def widths(reader, texts, script=None):
    return {text: origins(reader, text, script)[-1][1] for text in texts}


def subsetted(path, text, to, face=0):
    """What pyftsubset makes of a font for some text, with its default options."""
    subset.main([str(path), f"--text={text}", f"--font-number={face}", f"--output-file={to}"])
    return to


def marks_of(reader):
    codes = (code for code in sorted(reader.face.unicodes) if code < 0xE0000)
    marks = [chr(code) for code in codes if unicodedata.category(chr(code))[0] == "M"]
    return [mark for mark in marks if "VARIATION" not in unicodedata.name(mark)]


def marked_texts(reader, random_bases=30, most_pairs=150):
    """Each mark alone, each on every kind of base and on random ones, and pairs of marks."""
    marks, chance = marks_of(reader), random.Random(0)
    if not marks:
        return []
    marks = chance.sample(marks, min(len(marks), 200))
    by_kind = defaultdict(list)
    for code in sorted(code for code in reader.face.unicodes if code < 0xE0000):
        if (kind := unicodedata.category(chr(code))[0]) in "LNPSZ":
            by_kind[kind].append(chr(code))
    kinds = sorted(by_kind)
    drawn = [chance.choice(by_kind[chance.choice(kinds)]) for _ in range(random_bases)]

    def present(texts):
        return [text for text in texts if all(map(reader.font.get_nominal_glyph, map(ord, text)))]

    pairs = list(map("".join, product(marks, repeat=2)))
    pairs = chance.sample(pairs, min(len(pairs), most_pairs)) + [mark * 2 for mark in marks]
    return [
        *marks,
        *map("".join, product(present(BASES) + drawn, marks)),
        *map("".join, product(present(BASES_OF_TWO_MARKS), pairs)),
    ]


def largest_move(reader, old, new):
    """How far, in ems, ink moves between two `origins`. Another glyph or width is infinite."""
    if [row[0] for row in old] != [row[0] for row in new] or old[-1] != new[-1]:
        return math.inf
    pairs = ((one, other) for one, other in zip(old, new, strict=True) if one != other)
    inked = ((one, other) for one, other in pairs if reader.font.get_glyph_extents(one[0]).width)
    ways = (math.dist(one[1:], other[1:]) for one, other in inked)
    return max(ways, default=0) / reader.face.upem


def moved(before, after, texts, **features):
    """The `largest_move` of each text."""
    has_hangul = bool(before.font.get_nominal_glyph(ord("가")))

    def distance(text, run):
        old, new = (origins(reader, text, run, **features) for reader in (before, after))
        return largest_move(before, old, new)

    def runs(text):
        """A sign takes the script of the text around it."""
        has_script = any(script(character) not in ("Zyyy", "Zinh") for character in text)
        return [None] if has_script else ["Latn", "Hani"] + ["Hang"] * has_hangul

    return {text: max(distance(text, run) for run in runs(text)) for text in texts}


def moved_too_far(before, after, texts=None, **features):
    texts = marked_texts(before) if texts is None else texts
    distances = moved(before, after, texts, **features)
    return {ascii(text): way for text, way in distances.items() if way > MARK_TOLERANCE}
