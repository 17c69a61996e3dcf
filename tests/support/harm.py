"""Judge vertical text by HarfBuzz's shaping alone.

Each encoded character is set between two letters, in the old font and in the new one.
"""

import unicodedata
from collections import Counter
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

_SLACK = 0.05  # of an em
_COLLISION = 0.25  # of an em: accents and descenders reach less far than this in the best fonts


@cache
def is_letter(character):
    return (
        unicodedata.category(character) == "Lo" and unicodedata.east_asian_width(character) == "W"
    )


def _is_wide_punctuation(character):
    is_wide = unicodedata.east_asian_width(character) in ("W", "F")
    return is_wide and unicodedata.category(character)[0] == "P"


def _is_drawn_to_join(character):
    return unicodedata.name(character, "").startswith("BOX DRAWINGS") or "▀" <= character <= "▟"


class Placed(NamedTuple):
    """A character in a column. Its ink lies from `top` to `bottom`, below the top of its cell."""

    glyph: int
    width: int
    advance: int
    top: int | None
    bottom: int | None


class Column:
    """The first face of a font, set from top to bottom."""

    def __init__(self, path):
        self.font = hb.Font(hb.Face(Path(path).read_bytes()))
        self.em = self.font.face.upem
        self.characters = [chr(code) for code in sorted(self.font.face.unicodes) if code < 0x110000]
        self._extents = cache(self.font.get_glyph_extents)

    def set(self, text, script=None):
        buffer = hb.Buffer()
        buffer.add_codepoints(list(map(ord, text)))
        buffer.direction, buffer.language = "ttb", "und"
        buffer.cluster_level = hb.BufferClusterLevel.CHARACTERS
        if script:
            buffer.script = script
        buffer.guess_segment_properties()
        hb.shape(self.font, buffer)
        return list(zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True))

    @cached_property
    def letter(self):
        """The neighbour: a letter of middling height that no mark composes with."""
        letters = [each for each in self.characters if is_letter(each) and each > "\u33ff"]
        letters = letters or list(filter(is_letter, self.characters))
        sample = letters[:: len(letters) // 200 + 1]
        heights = {each: self._extents(self.font.get_nominal_glyph(ord(each))) for each in sample}
        inked = sorted((ink.height, each) for each, ink in heights.items() if ink and ink.height)
        return inked[len(inked) // 2][1] if inked else self.characters[-1]

    @cached_property
    def placed(self):
        """Every encoded character, between two letters."""
        placed = {}
        for start in range(0, len(self.characters), 2000):
            characters = self.characters[start : start + 2000]
            for info, at in self.set(self.letter.join(["", *characters, ""])):
                if info.cluster % 2:
                    character = characters[info.cluster // 2]
                    placed[character] = self._joined(placed.get(character), info.codepoint, at)
        return placed

    def _joined(self, earlier, glyph, at):
        """Add a glyph to a character, which may have several."""
        first, width, pen, top, bottom = earlier or (glyph, 0, 0, None, None)
        # An empty glyph may have a box that is inside out, which HarfBuzz takes for a huge one.
        if (ink := self._extents(glyph)) and 0 < -ink.height < 0xFFF0:
            depth = pen - at.y_offset - ink.y_bearing
            top = depth if top is None else min(top, depth)
            bottom = depth - ink.height if bottom is None else max(bottom, depth - ink.height)
        width += self.font.get_glyph_h_advance(glyph)
        return Placed(first, width, pen - at.y_advance, top, bottom)

    def overlap(self, character):
        """How far the character's ink passes that of the letter above it or below it."""
        own, letter = self.placed[character], self.placed[self.letter]
        if own.top is None or letter.top is None:
            return 0
        above, below = max(letter.advance - letter.bottom, 0), max(letter.top, 0)
        return max(-own.top - above, own.bottom - own.advance - below)

    @cached_property
    def letters(self):
        return {
            each: at
            for each, at in self.placed.items()
            if at.top is not None and at.width and is_letter(each)
        }

    @cached_property
    def grid(self):
        advances = Counter(at.advance for at in self.letters.values())
        return advances.most_common(1)[0][0] if advances else self.em

    def backwards(self):
        """The characters over which the pen moves up, after a letter or in a syllable of jamo."""
        found = {each for each, at in self.placed.items() if at.advance < 0}
        for jamo in (each for each in self.characters if "HANGUL J" in unicodedata.name(each, "")):
            for start in ("\u1112", "\u1112\u119e"):
                if any(at.y_advance > 0 for _, at in self.set(start + jamo, "Hang")):
                    found.add(jamo)
        return found


def harm(before, after):
    """Return the characters that look worse afterwards, by the kind of harm."""
    old, new = Column(before), Column(after)
    had_metrics = "vmtx" in old.font.face.table_tags
    slack = _SLACK * new.em

    def is_kept(character):
        return had_metrics and old.placed.get(character) == new.placed[character]

    def collides(character, at):
        # A glyph without width, or whose advance the shaper takes off, joins a letter on purpose.
        is_taken_off = new.font.get_glyph_v_advance(at.glyph) or not old.placed[character].advance
        if not at.width or (not at.advance and is_taken_off):
            return False
        limit = max(_COLLISION * max(new.em, new.grid), old.overlap(character) + slack)
        return new.overlap(character) > limit and not _is_drawn_to_join(character)

    def leaves_grid(character, at):
        if not _is_wide_punctuation(character) or not at.width:
            return False
        if had_metrics and at.advance == old.placed[character].advance:
            return False
        # A new form of a narrow bracket is as long as engines that turn it themselves make it.
        width = new.font.get_glyph_h_advance(new.font.get_nominal_glyph(ord(character)))
        is_turned = at.glyph != old.placed[character].glyph and at.advance == width
        return (not at.advance or at.advance % new.grid) and not is_turned

    both = [(each, at) for each, at in new.placed.items() if each in old.placed]
    outside = [
        each
        for each, at in new.letters.items()
        if (at.top < -slack or at.bottom > at.advance + slack) and not is_kept(each)
    ]
    found = {
        "collide": [each for each, at in both if new.overlap(each) > 0 and collides(each, at)],
        "move the pen backwards": sorted(new.backwards() and new.backwards() - old.backwards()),
        "leave the grid": [each for each, at in both if leaves_grid(each, at)],
        "stick out": outside if len(outside) > len(new.letters) / 10 else [],
    }
    return {kind: "".join(characters) for kind, characters in found.items() if characters}


def assert_no_harm(path, kept_from):
    found = harm(kept_from, path)
    assert not found, "; ".join(f"{len(text)} {kind}: {text[:40]}" for kind, text in found.items())
