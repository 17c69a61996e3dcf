"""Find out whether an edit changes horizontal text, by shaping the font's own pairs and marks."""

import contextlib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from ..compiled.faces import CompiledFont
from ..compiled.layout import VERTICAL_FEATURES, features_that_replace, horizontal_features
from ..errors import DamagedFontError, reading
from ..model.arrays import NONE, Ints
from ..tables.gsub import decode_ligatures
from ..tables.layout_common import feature_tags
from ..tables.lookup_coverage import covered_glyphs, glyphs_out_of_order
from .batch import Batch, Lines
from .characters import COMMON_SCRIPT, MarksAndBases, script_of
from .kerning import kerned_pairs
from .shaper import Shaper
from .text_style import LanguageSystem, LanguageTags, TextStyle

MARK_TOLERANCE = 0.06  # of the em, for the marks of a font that gains GPOS

# Signs and digits have no script, and take that of the text around them.
_SURROUNDING_SCRIPTS = COMMON_SCRIPT, "Latn", "Hani", "Hira", "Hang"
_PRESENTATION_FORMS = (*range(0xFE10, 0xFE1A), *range(0xFE30, 0xFE49))  # for vertical text
_MOST_PAIRS = 20_000
_MOST_LIGATURES = 100  # of each feature
_MOST_MARKS = 150
_MOST_OF_A_FEATURE = 100
_SIGNS = "Pc", "Pd", "Pe", "Pf", "Pi", "Po", "Ps", "Lm"
# HarfBuzz tries two language systems for each of these: KOR and KOH, and ZHTM and ZHH.
_WITH_TWO_SYSTEMS = LanguageTags("ko", "Hang"), LanguageTags("zh-MO", "Hani")
# `aalt` fills a palette, which rightly offers the new forms too.
_NOT_IN_LINES = "aalt", *VERTICAL_FEATURES, "valt", "vapk", "vchw", "vhal", "vkna", "vkrn", "vpal"
_FEW = 8  # ligatures that carry every mark, and marks that follow each other

_Item = TypeVar("_Item")


class ChangedText(NamedTuple):
    """A text that is set differently."""

    text: str
    feature: str  # the one that is turned on, or ""
    cause: str = ""  # if it is known
    language: str = ""  # if only text in some languages differs

    def __str__(self) -> str:
        codes = " ".join(f"U+{ord(character):04X}" for character in self.text)
        feature = f" with {self.feature}" if self.feature else ""
        language = f" for {self.language}" if self.language else ""
        return f"{self.text} ({codes}){feature}{language}"


class _Trial(NamedTuple):
    """Texts that are shaped together."""

    texts: Sequence[str]
    feature: str = ""
    surrounding_scripts: Sequence[str] = _SURROUNDING_SCRIPTS
    cause: str = ""


class _Ligatures(NamedTuple):
    joined: list[str]  # such as f and i
    typed: list[str]  # the characters that have the glyph of a ligature, such as U+FB01


def find_change(before: CompiledFont, after: CompiledFont) -> ChangedText | None:
    """Return a text of the font `before` that the font `after` sets differently, if there is one.

    Each glyph must be the same and stand in the same place. If the font has gained GPOS, a mark
    may move by `MARK_TOLERANCE`. The font may gain presentation forms, and no other character.
    """
    if character := _remapped_character(before, after):
        return ChangedText(character, "")
    tolerance = _mark_tolerance(before, after)
    shapers = Shaper(before), Shaper(after)
    for trial in _OwnTexts(before).trials():
        for script, texts in _by_script(trial).items():
            batch = Batch(texts)
            style = TextStyle(LanguageTags(script=script)).with_feature(trial.feature)
            old, new = (shaper.in_lines(batch, style).lines() for shaper in shapers)
            if (index := _first_difference(before, old, new, tolerance)) is not None:
                return ChangedText(texts[index], trial.feature, trial.cause)
    return None


def find_change_in_rules(before: CompiledFont, after: CompiledFont) -> ChangedText | None:
    """Do as `find_change` does, with some texts of each feature in each language system.

    An edit of a font keeps the old lookups. But in compiling changed feature code, any may change.
    """
    shapers, tolerance = (Shaper(before), Shaper(after)), _mark_tolerance(before, after)
    systems = {
        system
        for shaper in shapers
        for table in ("GSUB", "GPOS")
        for system in shaper.features_by_language_system(table)
    }
    languages: dict[str, LanguageSystem | LanguageTags] = {
        str(system): system for system in sorted(systems)
    }
    languages |= {tags.language: tags for tags in _WITH_TWO_SYSTEMS}
    for trial in _OwnTexts(before).trials_of_features(after):
        batch = Batch(trial.texts)
        for name, language in languages.items():
            style = TextStyle(language).with_feature(trial.feature)
            old, new = (shaper.in_lines(batch, style, "ltr").lines() for shaper in shapers)
            if (index := _first_difference(before, old, new, tolerance)) is not None:
                return ChangedText(trial.texts[index], trial.feature, language=name)
    return None


def _mark_tolerance(before: CompiledFont, after: CompiledFont) -> float:
    gains_gpos = after.has_gpos and not before.has_gpos
    return MARK_TOLERANCE * before.face.line_metrics.units_per_em if gains_gpos else 0


def _remapped_character(before: CompiledFont, after: CompiledFont) -> str:
    """Return a character that has another glyph in cmap, unless it is a new presentation form."""
    if before.tables.get("cmap") is after.tables.get("cmap"):
        return ""
    maps = before.cmap, after.cmap
    old, new = np.zeros((2, 1 + max(codes.max(initial=0) for codes, _ in maps)), np.uint16)
    for by_code, (codes, glyphs) in zip((old, new), maps, strict=True):
        by_code[codes] = glyphs
    for code in np.flatnonzero(old != new).tolist():
        if old[code] or code not in _PRESENTATION_FORMS:
            return chr(code)
    return ""


def _by_script(trial: _Trial) -> dict[str, list[str]]:
    runs = defaultdict(list)
    for text in trial.texts:
        own = script_of(text)
        for script in trial.surrounding_scripts if own == COMMON_SCRIPT else [own]:
            runs[script].append(text)
    return runs


def _first_difference(font: CompiledFont, old: Lines, new: Lines, tolerance: float) -> int | None:
    """Return the index of the first text that differs."""
    if len(old.glyph) != len(new.glyph):
        count = min(len(old.glyph), len(new.glyph))
        return int(old.text[np.argmax(old.glyph[:count] != new.glyph[:count])])
    distance = np.hypot(new.x - old.x, new.y - old.y)
    is_inked = np.take(font.face.glyphs.bounds.inked, old.glyph, mode="clip")
    allowed = np.select([old.is_spacing, is_inked], [0, tolerance], np.inf)
    differs = (new.glyph != old.glyph) | (distance > allowed)
    return int(old.text[differs.argmax()]) if differs.any() else None


class _OwnTexts:
    """Short texts in which a font's layout rules, or an engine's fallback, have an effect."""

    def __init__(self, font: CompiledFont) -> None:
        self._font, self._characters = font, MarksAndBases(font)
        self._marks = _spread(list(self._characters.marks), _MOST_MARKS)

    def trials(self) -> Iterator[_Trial]:
        for feature in horizontal_features(self._font.tables):
            if out_of_order := self._out_of_order(feature):
                cause = f"the glyphs of a Coverage table of {feature} are not in order"
                yield _Trial(out_of_order, feature, cause=cause)
        pairs = self._spelled(_spread(kerned_pairs(self._font).tolist(), _MOST_PAIRS))
        # A kern table has its pairs from left to right, whichever way the text runs.
        yield _Trial(pairs + [pair[::-1] for pair in pairs if any(map(_is_right_to_left, pair))])
        for feature, ligatures in self._ligatures.items():
            yield _Trial(_spread(ligatures.joined, _MOST_LIGATURES), feature)
        # Of the surrounding scripts, HarfBuzz treats marks in Hangul alone otherwise than in Latin.
        scripts = ["Latn", "Hang"] if self._characters.has_syllables else ["Latn"]
        for texts, feature in self._with_marks():
            yield _Trial(texts, feature, scripts)

    def trials_of_features(self, other: CompiledFont) -> Iterator[_Trial]:
        """Yield texts for each horizontal feature, in which this font or the other has rules."""
        pairs = self._spelled(kerned_pairs(self._font).tolist())
        marked = _marked(self._bases_of_each_kind(), _spread(self._marks, _FEW))
        if pairs or marked:
            yield _Trial([*_spread(pairs, _MOST_OF_A_FEATURE), *marked])
        covered: dict[str, set[int]] = defaultdict(set)
        for font, tag in product((self._font, other), ("GSUB", "GPOS")):
            if table := font.tables.get(tag):
                for feature in feature_tags(table).difference(_NOT_IN_LINES):
                    covered[feature] |= covered_glyphs(table, tag, feature)
        for feature, glyphs in sorted(covered.items()):
            texts = self._spelled([glyph] for glyph in sorted(glyphs) if glyph < self._glyph_count)
            if feature in self._ligatures:
                texts += self._ligatures[feature].joined
            # The rules for vertical forms are about punctuation, so all of that is shaped.
            signs = [text for text in texts if unicodedata.category(text[0]) in _SIGNS]
            if texts:
                yield _Trial([*signs, *_spread(texts, _MOST_OF_A_FEATURE)], feature)

    def _with_marks(self) -> Iterator[tuple[list[str], str]]:
        """Yield texts with marks, and the feature to turn on for them."""
        marks = self._marks
        if not marks:
            return
        yield _marked([*self._bases_of_each_kind(), *self._extreme_bases], marks), ""
        for feature, ligatures in self._ligatures.items():
            bases = [*_spread(ligatures.joined, _FEW), *_spread(ligatures.typed, _FEW)]
            yield _marked(bases, marks), feature
        mark_glyphs = set(self._characters.marks.values())
        for feature in features_that_replace(self._font.tables, mark_glyphs):
            yield _marked(self._extreme_bases, marks), feature
        of_each_class = {unicodedata.combining(mark): mark for mark in marks}
        some = list(dict.fromkeys([*of_each_class.values(), *_spread(marks, _FEW)]))
        yield _marked(self._extreme_bases, _marked(some, some)), ""
        for mark in marks:  # only the start of a line has no base
            yield [mark], ""
        # A sign that has the glyph of a mark must not be treated as that mark.
        signs = [sign for sign, glyph in self._characters.others.items() if glyph in mark_glyphs]
        yield _marked(self._extreme_bases, signs) + _marked(signs, marks), ""

    def _bases_of_each_kind(self) -> list[str]:
        """Return a letter of each script, and a character of each category such as Zs or Sm."""
        kinds: dict[str, str] = {}
        for character in self._characters.others:
            category = unicodedata.category(character)
            if category not in ("Cc", "Cf", "Cs"):
                kinds.setdefault(category, character)
            if category.startswith("L"):
                kinds.setdefault(script_of(character), character)
        codes = _spread(self._characters.ideographs_and_syllables[:, 0].tolist(), _FEW)
        return list(dict.fromkeys([*kinds.values(), *map(chr, codes)]))

    @cached_property
    def _extreme_bases(self) -> list[str]:
        """The bases that reach highest and lowest, and the widest and the narrowest."""
        glyphs = self._font.face.glyphs
        ids = np.flatnonzero(glyphs.spacing & glyphs.classes.spacing_character)
        if not len(ids):
            return []
        sizes = glyphs.bounds.y_max[ids], glyphs.bounds.y_min[ids], glyphs.width[ids]
        extremes = {ids.item(row) for size in sizes for row in (size.argmin(), size.argmax())}
        return self._spelled([glyph] for glyph in sorted(extremes))

    @cached_property
    def _ligatures(self) -> dict[str, _Ligatures]:
        """The ligatures of each feature that has some."""
        found = {}
        for feature in horizontal_features(self._font.tables):
            with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
                rules = decode_ligatures(self._font.tables["GSUB"], feature, self._glyph_count)
                joined = self._spelled(components for _, components in rules)
                typed = self._spelled([ligature] for ligature, _ in rules)
                if joined:
                    found[feature] = _Ligatures(joined, typed)
        return found

    def _out_of_order(self, feature: str) -> list[str]:
        """Return the characters that engines may miss in a feature, until fontTools sorts it."""
        with contextlib.suppress(DamagedFontError), reading("the GSUB table"):
            gsub = self._font.tables["GSUB"]
            listed = glyphs_out_of_order(gsub, feature)
            glyphs = {glyph for glyph in listed if glyph < self._glyph_count}
            if glyphs:
                rules = decode_ligatures(gsub, feature, self._glyph_count)
                joined = [components for _, components in rules if components[0] in glyphs]
                return self._spelled([*([glyph] for glyph in sorted(glyphs)), *joined])
        return []

    def _spelled(self, runs: Iterable[Sequence[int]]) -> list[str]:
        """Return the text of each run of glyphs, if all of them have a character."""
        codes = ([self._code_points.item(glyph) for glyph in run] for run in runs)
        return ["".join(map(chr, run)) for run in codes if NONE not in run]

    @cached_property
    def _code_points(self) -> Ints:
        """Each glyph's character, unless only another face of the collection has that."""
        pooled, (own, _) = self._font.face.glyphs.classes.code_point, self._font.cmap
        return np.where(np.isin(pooled, own), pooled, NONE)

    @property
    def _glyph_count(self) -> int:
        return len(self._font.face.glyphs)


def _is_right_to_left(character: str) -> bool:
    return unicodedata.bidirectional(character) in ("R", "AL")


def _marked(bases: Sequence[str], marks: Sequence[str]) -> list[str]:
    return [base + mark for base in bases for mark in marks]


def _spread(items: Sequence[_Item], most: int) -> Sequence[_Item]:
    """Return at most so many items, at even distances."""
    return items[:: -(-len(items) // most) or 1]
