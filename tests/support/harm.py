"""Judge vertical text by HarfBuzz's shaping alone."""

import unicodedata
from pathlib import Path

import uharfbuzz as hb

_SAMPLE = 3000  # letters


def is_letter(character):
    return (
        unicodedata.category(character) == "Lo" and unicodedata.east_asian_width(character) == "W"
    )


class Column:
    """The first face of a font, set from top to bottom."""

    def __init__(self, path):
        self.font = hb.Font(hb.Face(Path(path).read_bytes()))
        self.characters = [chr(code) for code in sorted(self.font.face.unicodes) if code < 0x110000]

    def set(self, text):
        buffer = hb.Buffer()
        buffer.add_codepoints(list(map(ord, text)))
        buffer.direction, buffer.language = "ttb", "und"
        buffer.guess_segment_properties()
        hb.shape(self.font, buffer)
        return list(zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True))

    def letters(self):
        """Each sampled letter's (advance, depth of its ink's top, depth of its ink's bottom)."""
        letters, placed = list(filter(is_letter, self.characters)), {}
        for letter in letters[:: len(letters) // _SAMPLE + 1]:
            for info, position in self.set(letter)[:1]:
                ink = self.font.get_glyph_extents(info.codepoint)
                if ink and ink.height and self.font.get_glyph_h_advance(info.codepoint):
                    top = -position.y_offset - ink.y_bearing
                    placed[letter] = -position.y_advance, top, top - ink.height
        return placed

    def backwards(self):
        """The characters over which the pen moves up, alone or after a letter or a jamo."""
        others = [each for each in self.characters if not is_letter(each)]
        return [
            each
            for each in others
            if any(at.y_advance > 0 for first in ("", "ᄀ") for _, at in self.set(first + each))
        ]


def assert_no_harm(path, kept_from=None):
    """A letter that stands where the font `kept_from` had put it is not held against us."""
    column = Column(path)
    before = Column(kept_from) if kept_from else None
    kept = before.letters() if before and "vmtx" in before.font.face.table_tags else {}
    letters, slack = column.letters(), 0.05 * column.font.face.upem
    outside = [
        letter
        for letter, (advance, top, bottom) in letters.items()
        if (top < -slack or bottom > advance + slack) and kept.get(letter) != letters[letter]
    ]
    assert len(outside) <= len(letters) / 10, f"{len(outside)} of {len(letters)} letters stick out"
    assert not column.backwards(), "the pen moves backwards"
