"""Judge the marks of a sentence in one language, by the ink that HarfBuzz draws."""

import unicodedata
from pathlib import Path

import uharfbuzz as hb

from .forms import BRACKETS, DASHES

LANGUAGES = ("ja", "ko", "zh-Hans", "zh-Hant")
CORNERS_OF_QUOTES = dict(zip("“”‘’", "『』「」", strict=True))
_SCRIPTS = {"ja": "Hira", "ko": "Hang"}
_NOT_FOR_TEXT = ("vert", "vrt2", "aalt", "nalt")


class Sentence:
    """Text of one language in a face. `tag` is what the text says, if that is something else."""

    def __init__(self, reader, language, tag=None):
        self.reader, self.language = reader, language
        self.system = {"script": _SCRIPTS.get(language, "Hani"), "language": tag or language}
        letter = next(filter(self.has, "国中一あ가"), None)
        self.cell = (self.ink(letter).advance if letter else 0) or 1
        self.width = self.ink(letter, "ltr").advance if letter else 1

    def has(self, text):
        return all(self.reader.ink(character, "ltr", **self.system) for character in text)

    def ink(self, text, direction="ttb", **features):
        return self.reader.ink(text, direction, **self.system, **features)

    def has_form(self, character):
        return self.ink(character).glyph != self.ink(character, "ltr").glyph

    def wrong(self):
        """The marks that are set badly, by their kind."""
        found = {
            "brackets": self.reader.wrong(BRACKETS + DASHES),
            "stops": self._those("、。，．", self._is_bad_stop),
            "quotes": self._those("“”‘’", lambda mark: not self.has_form(mark)),
            "colons": self._those("：；！？", self._is_bad_colon),
            "dashes": self._those("—―…‥⸺⸻", self._is_bad_dash),
            "holes": " ".join(filter(self._leaves_hole, ("」「", "。」", "）（"))),
        }
        return {kind: marks for kind, marks in found.items() if marks}

    def hole(self, pair, **features):
        """The room between the ink of two marks, in cells."""
        first, second = (self.ink(mark, **features) for mark in pair)
        return (first.advance - first.bottom + second.top) / self.cell

    def _those(self, characters, is_bad):
        present = filter(self.has, characters)
        return "".join(mark for mark in present if not self.ink(mark) or is_bad(mark))

    def _is_bad_stop(self, character):
        ink = self.ink(character)
        return ink.left + ink.right < -0.22 or ink.top + ink.bottom > 1.22 * ink.advance

    def _is_bad_colon(self, character):
        ink = self.ink(character)
        if character == "：" and self.language == "ja" and not self.has_form(character):
            return True
        return ink.left + ink.right < (-0.32 if character == "！" else -0.22)

    def _is_bad_dash(self, character):
        is_wide = self.ink(character, "ltr").advance >= 0.76 * self.width
        ink = self.ink(character)
        return is_wide and ink.width > ink.height

    def _leaves_hole(self, pair):
        return self.has(pair) and all(map(self.ink, pair)) and self.hole(pair, vhal=True) > 0.75


def features_of(reader):
    """The features that a user may turn on."""
    face = reader.face
    scripts = range(len(face.get_table_script_tags("GSUB")))
    tags = {tag for at in scripts for tag in face.get_language_feature_tags("GSUB", at, 0xFFFF)}
    return sorted(tags.difference(_NOT_FOR_TEXT))


def lying_across(reader, texts, settings):
    """The brackets, dashes and ellipses that lie flat, each with its language and features."""
    found = set()
    for language in ("und", *LANGUAGES):
        for features in settings:
            for text in texts:
                ink = reader.ink(text, language=language, **features)
                if ink and _lies_across(text[0], ink):
                    found.add((text, language, *features.items()))
    return found


def _lies_across(character, ink):
    if unicodedata.category(character) in ("Ps", "Pe"):
        return ink.height > 1.3 * ink.width
    return ink.width > 1.3 * ink.height


def marked_letters(reader):
    """Some letters of each script with each of the font's accents, as a line sets them."""
    characters = [chr(code) for code in sorted(reader.face.unicodes) if code < 0x3100]
    marks = [mark for mark in characters if 0x300 <= ord(mark) < 0x370 or mark in "\u3099\u309a"]
    letters = [letter for letter in "aHxgØжΩあカㇷ" if letter in characters]
    texts = [letter + mark for letter in letters for mark in marks]
    texts += [f"x{mark}{mark}" for mark in marks if "x" in letters]
    return {
        text: [(info.codepoint, *at.position) for info, at in reader.shape(text, "ltr")]
        for text in texts
    }


def subset_without(reader, path, *features):
    """Save the punctuation, the kana and some ideographs of a face, with all its other features."""
    request = hb.SubsetInput()
    blocks = (0x20, 0x7F), (0x2010, 0x2030), (0x2E3A, 0x2E3C), (0x3000, 0x3200), (0x4E00, 0x4F00)
    blocks += (0xFE10, 0xFE50), (0xFF00, 0xFFA0), (0x56DB, 0x56DC), (0x6C34, 0x6C35)
    request.unicode_set.update({code for block in blocks for code in range(*block)})
    request.layout_feature_tag_set.clear()
    request.layout_feature_tag_set.invert()
    for tag in features:
        request.layout_feature_tag_set.discard(int.from_bytes(tag.encode()))
    Path(path).write_bytes(hb.subset(reader.face, request).blob.data)
    return path
