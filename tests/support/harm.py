"""Judge vertical text by HarfBuzz's shaping alone.

Each encoded character is set between two letters, in the old font and in the new one. So are some
sequences: jamo, a letter with a mark, doubled dashes, and characters with a variation selector.
"""

import unicodedata
from collections import Counter
from functools import cache, cached_property
from itertools import product
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

from .verdicts import digest, remembered

_SLACK = 0.05  # of an em
_COLLISION = 0.25  # of an em: accents and descenders reach less far than this in the best fonts
_DASHES = "—―─…‥⸺～〜ー"
_WITH_MARKS = ("か\u309a", "ㇷ\u309a", "あ\u3099", "セ\u309a", "가\u302e", "一\u302a", "x\u0301")
_INITIALS, _VOWELS, _FINALS = "\u1100\u1112\u1113", "\u1161\u1167\u116e\u119e", "\u11a8\u11eb"
_MOST_SELECTED = 100  # characters, for each variation selector
_COLUMNS_KEPT = 4

_columns = {}  # by the digest of the font, the last used one last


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


class Run(NamedTuple):
    """Some text in a column. Each box is one glyph's ink: left, top, right and bottom."""

    advance: int
    column: int  # its width
    boxes: list[tuple[int, int, int, int]]

    @property
    def overhang(self):
        """How far the ink reaches into the cell above or below. Tone marks stand beside it."""
        inside = [box for box in self.boxes if 2 * box[0] < self.column > -2 * box[2]]
        return max((max(-box[1], box[3] - self.advance) for box in inside), default=0)

    @property
    def reach(self):
        """How far the ink reaches to either side of the column's centre line."""
        return max((max(-box[0], box[2]) for box in self.boxes), default=0)

    @property
    def gap(self):
        """The room between the ink of the first glyph and that of the last."""
        return max(self.boxes[-1][1] - self.boxes[0][3], 0) if self.boxes else 0

    @property
    def is_one_line(self):
        """Whether its dashes run down the column and join, without colliding with other text."""
        return self.is_tall and self.gap == 0 and self.overhang <= _COLLISION * self.column

    @property
    def is_tall(self):
        return any(box[3] - box[1] > 2 * (box[2] - box[0]) for box in self.boxes)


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

    def run(self, text):
        pen, boxes = 0, []
        for info, at in self.set(text):
            if (ink := self._extents(info.codepoint)) and 0 < -ink.height < 0xFFF0:
                left, top = at.x_offset + ink.x_bearing, pen - at.y_offset - ink.y_bearing
                boxes.append((left, top, left + ink.width, top - ink.height))
            pen -= at.y_advance
        return Run(pen, self.em, boxes)

    def sequences(self):
        """The sequences that the font has every character of."""
        syllables = map("".join, product(_INITIALS, _VOWELS, ["", *_FINALS]))
        texts = [*syllables, *_WITH_MARKS, *(dash * 2 for dash in _DASHES)]
        texts = [text for text in texts if all(map(self.font.get_nominal_glyph, map(ord, text)))]
        face = self.font.face
        for selector in sorted(face.variation_selectors):
            bases = sorted(face.variation_unicodes(selector))[:_MOST_SELECTED]
            texts += [chr(base) + chr(selector) for base in bases]
        return texts

    @cached_property
    def letter(self):
        """The neighbour: a letter of middling height that no mark composes with."""
        letters = [
            character
            for character in self.characters
            if is_letter(character) and character > "\u33ff"
        ]
        letters = letters or list(filter(is_letter, self.characters))
        sample = letters[:: len(letters) // 200 + 1]
        heights = {
            letter: self._extents(self.font.get_nominal_glyph(ord(letter))) for letter in sample
        }
        inked = sorted(
            (ink.height, letter) for letter, ink in heights.items() if ink and ink.height
        )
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
            character: placed
            for character, placed in self.placed.items()
            if placed.top is not None and placed.width and is_letter(character)
        }

    @cached_property
    def grid(self):
        advances = Counter(placed.advance for placed in self.letters.values())
        return advances.most_common(1)[0][0] if advances else self.em

    def backwards(self):
        """The characters over which the pen moves up, after a letter or in a syllable of jamo."""
        found = {character for character, placed in self.placed.items() if placed.advance < 0}
        for jamo in self.characters:
            if "HANGUL J" not in unicodedata.name(jamo, ""):
                continue
            for start in ("\u1112", "\u1112\u119e"):
                if any(at.y_advance > 0 for _, at in self.set(start + jamo, "Hang")):
                    found.add(jamo)
        return found


def harm(before, after):
    """Return the text that looks worse afterwards, by the kind of harm."""
    digests = [digest(Path(path).read_bytes()) for path in (before, after)]

    def judge():
        old, new = _column(digests[0], before), _column(digests[1], after)
        found = _harm_to_characters(old, new) | _harm_to_sequences(old, new)
        return {kind: "".join(texts) for kind, texts in found.items() if texts}

    return remembered("-".join(["harm", *digests]), judge)


def _column(key, path):
    """Keep the last few fonts set, since several results are compared with one original."""
    _columns[key] = _columns.pop(key, None) or Column(path)
    if len(_columns) > _COLUMNS_KEPT:
        del _columns[next(iter(_columns))]
    return _columns[key]


def _harm_to_sequences(old, new):
    slack, cell = _SLACK * new.em, max(new.em, new.grid)
    runs = {text: (old.run(text), new.run(text)) for text in old.sequences()}

    def stops_turning(text, was, now):
        """The character turns when it is alone, and the sequence used to turn with it."""
        is_selected = "VARIATION SELECTOR" in unicodedata.name(text[-1])
        alone = new.run(text[0]).is_tall
        return is_selected and old.run(text[0]).is_tall == was.is_tall == alone != now.is_tall

    kinds = {
        "overprint": lambda text, was, now: (
            now.overhang > max(_COLLISION * cell, was.overhang + slack)
        ),
        "leave the column": lambda text, was, now: (
            now.reach > max((0.5 + _COLLISION) * cell, was.reach + slack)
        ),
        "come apart": lambda text, was, now: (
            text[0] in _DASHES and was.is_one_line and now.gap > slack
        ),
        "stop turning": stops_turning,
    }
    return {
        f"in sequences {kind}": [text for text, pair in runs.items() if is_harmed(text, *pair)]
        for kind, is_harmed in kinds.items()
    }


def _harm_to_characters(old, new):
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

    both = [
        (character, placed) for character, placed in new.placed.items() if character in old.placed
    ]
    outside = [
        character
        for character, placed in new.letters.items()
        if (placed.top < -slack or placed.bottom > placed.advance + slack)
        and not is_kept(character)
    ]
    return {
        "collide": [
            character
            for character, placed in both
            if new.overlap(character) > 0 and collides(character, placed)
        ],
        "move the pen backwards": sorted(new.backwards() and new.backwards() - old.backwards()),
        "leave the grid": [
            character for character, placed in both if leaves_grid(character, placed)
        ],
        "stick out": outside if len(outside) > len(new.letters) / 10 else [],
    }


def assert_no_harm(path, kept_from, is_fitted=False):
    found = dict(harm(kept_from, path))
    if is_fitted:  # fitted cells have no grid
        found.pop("leave the grid", None)
    assert not found, "; ".join(f"{len(text)} {kind}: {text[:40]}" for kind, text in found.items())
