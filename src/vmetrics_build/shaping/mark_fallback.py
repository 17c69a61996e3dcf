"""What HarfBuzz does with the combining marks of a font that has no GPOS.

It puts each mark above, below or on its base by their boxes, and takes the mark's advance away.
https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-shape-fallback.cc
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..compiled.faces import CompiledFont
from ..compiled.harfbuzz import measure, open_font
from ..compiled.layout import features_that_replace
from ..errors import NoGposError, reading
from ..model.arrays import Ints, Mask
from ..model.glyphs import Bounds
from ..tables.gdef import LIGATURE_CLASS, MARK_CLASS, decode_glyph_class, has_glyph_classes
from ..tables.gsub import closure, decode_ligatures, decode_substitutions
from .batch import Batch
from .characters import COMMON_SCRIPT, MarksAndBases
from .font_view import private_character
from .mark_places import ATTACHES_TO_NOTHING, BaseBoxes, MarkBoxes, position_class
from .shaper import Shaper
from .text_style import LanguageTags, TextStyle

_ARABIC_MARKS = re.compile("[\u064b-\u0652]")
_ACUTE = "\u0301"


class ScriptFallback(NamedTuple):
    """What HarfBuzz does with the marks in the text of one script."""

    places_marks: bool
    moves_marks_back: bool  # by their width, where it does not place them


@dataclass(frozen=True, eq=False)
class MarkFallback:
    """All that a new GPOS needs to know for the marks to stay where they are.

    Attributes:
        marks: The marks that the fallback puts on their base.
        mark_class: The glyphs in GDEF's mark class; or, if it has no classes, the nonspacing marks.
        outside_mark_class: The other marks. A lookup takes such a mark for a base.
        has_gdef_classes: Without them, HarfBuzz classes each glyph by its character.
        sign_alternates: The glyphs of signs such as ´ that a feature such as `fwid` gives a mark.
        sign_features: The features that may do so.
        bases: The glyphs that can carry a mark, in rising order.
        boxes: Their boxes. That of a ligature is as wide as its last component.
        whole_boxes: The same for glyphs that were typed as one character, such as U+FB01.
        is_letter: Which bases are letters of an alphabet, kana or digits.
        scripts: What HarfBuzz does in each script of the font, by ISO 15924 code.
    """

    marks: MarkBoxes
    mark_class: frozenset[int]
    outside_mark_class: frozenset[int]
    has_gdef_classes: bool
    sign_alternates: frozenset[int]
    sign_features: list[str]
    bases: Ints
    boxes: BaseBoxes
    whole_boxes: BaseBoxes
    is_letter: Mask
    scripts: dict[str, ScriptFallback]


def read_mark_fallback(
    original: CompiledFont, font: CompiledFont, characters: MarksAndBases
) -> MarkFallback | None:
    """Return what HarfBuzz does with the marks of the `original`, or None if it does nothing.

    `font` is the `original` with its vertical forms, which carry marks too. `characters` are
    those of `font`.

    Raises:
        NoGposError: Anchors cannot do the same.
    """
    glyphs = font.face.glyphs
    gdef = font.tables.get("GDEF")
    has_gdef_classes = bool(gdef and has_glyph_classes(gdef))
    if not characters.marks and not has_gdef_classes:
        return None
    substitutes = _Substitutes(font)
    is_sign = substitutes.of(characters.base_glyphs)
    mark_of = _mark_glyphs(characters.marks, substitutes)
    own_glyphs = set(characters.marks.values())
    sign_alternates = {glyph for glyph in mark_of.keys() - own_glyphs if is_sign[glyph]}
    if gdef and has_gdef_classes:
        mark_class = set(decode_glyph_class(gdef, MARK_CLASS, len(glyphs)).tolist())
        # GDEF gives a glyph one class, so a sign cannot be a mark in some texts only.
        mark_of = {glyph: mark for glyph, mark in mark_of.items() if glyph not in sign_alternates}
        sign_alternates = set()
    else:
        mark_class = {
            glyph for glyph, mark in mark_of.items() if unicodedata.category(mark) == "Mn"
        }

    classes = {glyph: position_class(mark) for glyph, mark in sorted(mark_of.items())}
    placed = [glyph for glyph, kind in classes.items() if kind != ATTACHES_TO_NOTHING]
    has_ink_or_width = glyphs.bounds.inked | (glyphs.width > 0)
    if not has_ink_or_width[placed].any() and not glyphs.width[list(mark_class)].any():
        return None
    _require_anchors_can_do(font, characters, placed, mark_class, has_gdef_classes)

    is_base = np.ones(len(glyphs), bool)
    is_base[list(mark_of)] = is_sign[list(mark_of)]
    bases = np.flatnonzero(is_base)
    engine = open_font(font.tables)
    ids = np.array(placed, np.int64)
    em = font.face.line_metrics.units_per_em
    marks = MarkBoxes(ids, np.array([classes[glyph] for glyph in placed]), measure(engine, ids), em)
    ink, width = measure(engine, bases), glyphs.width[bases]
    return MarkFallback(
        marks=marks,
        mark_class=frozenset(mark_class),
        outside_mark_class=frozenset(mark_of.keys() - mark_class),
        has_gdef_classes=has_gdef_classes,
        sign_alternates=frozenset(sign_alternates),
        sign_features=features_that_replace(font.tables, own_glyphs) if sign_alternates else [],
        bases=bases,
        boxes=_boxes(ink, width, _component_counts(font, mark_class, substitutes)[bases]),
        whole_boxes=_boxes(ink, width, np.ones(len(bases), np.int64)),
        is_letter=substitutes.of(characters.letter_glyphs)[bases],
        scripts=_probe_scripts(original, characters.scripts),
    )


def _require_anchors_can_do(
    font: CompiledFont,
    characters: MarksAndBases,
    placed: list[int],
    mark_class: set[int],
    has_gdef_classes: bool,
) -> None:
    inked = font.face.glyphs.bounds.inked
    visible = {glyph for glyph in placed if inked[glyph]}
    if font.variations and (visible or font.variations.width.varying[list(mark_class)].any()):
        raise NoGposError("its combining marks have no anchors, and their places vary")
    for mark, glyph in characters.marks.items():
        if glyph in visible and _ARABIC_MARKS.match(mark):
            raise NoGposError("its Arabic marks have no anchors")
    # Only HarfBuzz tells a sign from a mark by its character, and only if GDEF has no classes.
    # Any other engine would move the sign, which is too much to risk for an ASCII one.
    encoded_marks = visible.intersection(characters.marks.values())
    for sign, glyph in characters.others.items():
        if glyph in encoded_marks and (has_gdef_classes or sign.isascii()):
            raise NoGposError(f"the sign {sign} has the same glyph as a combining mark")


class _Substitutes:
    """What the lookups of a font can make of its glyphs."""

    def __init__(self, font: CompiledFont) -> None:
        self._count, self._rules = len(font.face.glyphs), np.zeros((0, 2), np.int64)
        if "GSUB" in font.tables:
            with reading("the GSUB table"):
                self._rules = decode_substitutions(font.tables["GSUB"], self._count)

    def of(self, glyphs: Ints | list[int]) -> Mask:
        """Return some glyphs and those that any feature puts in their place."""
        chosen = np.zeros(self._count, bool)
        chosen[glyphs] = True
        return closure(self._rules, chosen)


def _mark_glyphs(marks: dict[str, int], substitutes: _Substitutes) -> dict[int, str]:
    """Return the glyph of each mark, and the glyphs that GSUB makes of it, each with the mark."""
    mark_of: dict[int, str] = {}
    for mark, glyph in marks.items():
        mark_of.setdefault(glyph, mark)
    for mark, glyph in marks.items():
        for substitute in np.flatnonzero(substitutes.of([glyph])).tolist():
            mark_of.setdefault(substitute, mark)
    return mark_of


def _component_counts(font: CompiledFont, marks: set[int], substitutes: _Substitutes) -> Ints:
    """Return how many letters each glyph stands for, if GSUB has made it as a ligature."""
    counts = np.ones(len(font.face.glyphs), np.int64)
    if "GSUB" not in font.tables:
        return counts
    with reading("the GSUB table"):
        rules = decode_ligatures(font.tables["GSUB"], None, len(counts))
    by_ligature: dict[int, int] = {}
    for ligature, components in rules:  # an earlier rule may have made a component
        if not marks.issuperset(components[1:]):
            by_ligature.setdefault(ligature, sum(by_ligature.get(glyph, 1) for glyph in components))
    for count in sorted(set(by_ligature.values())):
        ligatures = [glyph for glyph, own in by_ligature.items() if own == count]
        counts[substitutes.of(ligatures)] = count
    counts[list(by_ligature)] = list(by_ligature.values())
    gdef = font.tables.get("GDEF")
    if gdef and has_glyph_classes(gdef):
        is_ligature = np.zeros(len(counts), bool)
        is_ligature[decode_glyph_class(gdef, LIGATURE_CLASS, len(counts))] = True
        counts[~is_ligature] = 1
    return counts


def _boxes(ink: Bounds, width: Ints, components: Ints) -> BaseBoxes:
    left = (components - 1) * width // components
    return BaseBoxes(left, width // components, ink.y_max, ink.y_min)


def _probe_scripts(font: CompiledFont, scripts: set[str]) -> dict[str, ScriptFallback]:
    """Let one glyph stand for both a letter and an accent, and shape it in each script.

    Thai text, for one, has no fallback, and a `morx` table changes what happens in any script.
    """
    glyphs = font.face.glyphs
    glyph = int(np.argmax(glyphs.bounds.inked & (glyphs.width > 0)))
    shaper = Shaper(font).without("GDEF", "kern").with_private_characters({_ACUTE: glyph})
    found = {}
    for code in sorted({COMMON_SCRIPT, "Hang", *scripts}):
        style = TextStyle(LanguageTags(script=code))
        on_letter = shaper.in_lines(Batch([private_character(glyph) + _ACUTE]), style).lines()
        alone = shaper.in_lines(Batch([_ACUTE]), style).lines()
        found[code] = ScriptFallback(bool(on_letter.y.any()), bool((alone.x < 0).any()))
    return found
