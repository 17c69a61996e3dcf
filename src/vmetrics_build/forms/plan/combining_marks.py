"""Plan the rules of `vert` that give a combining mark the place on its letter that a line gives it.

A mark without an anchor draws back over its letter from the pen. In a column the pen is below the
letter, so the mark lands on the next one. Letters with marks are shaped in both directions, and
the difference becomes the value of a rule.
"""

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...model.adjustments import Adjustment, ContextRule
from ...model.arrays import Ints, Mask
from ...model.languages import CJK_SCRIPTS, FALLBACK_SCRIPTS
from ...shaping.mark_pairs import MarkPairs, measure_pairs
from ...shaping.shaper import Shaper
from ...shaping.text_style import LanguageTags, TextStyle
from .face import FaceWithMetrics
from .form_plan import FormPlan
from .masters import fonts_at_masters, varying_through
from .preview import preview_font


class _Script(NamedTuple):
    """The combining marks of one script, and the ranges of the letters that carry them."""

    code: str  # ISO 15924
    marks: str
    letters: tuple[tuple[int, int], ...]


_SCRIPTS = (
    _Script("Kana", "\u3099\u309a", ((0x3041, 0x3096), (0x309D, 0x30FF), (0x31F0, 0x31FF))),
    _Script("Hani", "\u302a\u302b\u302c\u302d\U00016ff0\U00016ff1", ((0x3400, 0x9FFF),)),
    _Script("Hang", "\u302e\u302f", ((0xAC00, 0xD7A3),)),
)
_FEW_LETTERS = 500  # so many are all shaped; of more, one stands for all that have its cell

# These are in ems.
_SAME_PLACE = 0.02
_DESIGNERS_CHOICE = 0.25  # in Noto CJK, a mark stays where it is when a small kana moves by 0.2
_BESIDE = 0.25  # how far a mark that belongs to a letter may reach beyond the column
_OWN_CELL = 0.5  # the least width of a mark that is set like a letter, as in IPAex

_ANYWHERE = frozenset[int]()  # as the context of a rule


class MarkPlan(NamedTuple):
    """The marks that move, with their rules and scripts, as a `PositioningPlan` has them."""

    marks: str = ""
    rules: tuple[ContextRule, ...] = ()
    scripts: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


class _Correction(NamedTuple):
    """What one mark needs on some letters."""

    letters: frozenset[int]  # their glyphs in a column
    values: Ints  # for each master: the x and y placement, and the y advance


def plan_marks(face: FaceWithMetrics, forms: FormPlan | None) -> MarkPlan:
    """Return the plan for a face that has the forms of the plan `forms`."""
    if not (forms and face.options.all):
        return MarkPlan()
    scripts = [script for script in _SCRIPTS if _marks_to_judge(face, script)]
    if not scripts:
        return MarkPlan()
    planner = _MarkPlanner(face, forms)
    borrowing = _scripts_that_borrow_vert(face)
    marks, rules, notices = "", list[ContextRule](), []
    for script in scripts:
        letters, tag = _letters(face, script), script.code.lower()
        for mark in _marks_to_judge(face, script) if letters else ():
            own_rules = planner.rules_for(mark, letters, script.code)
            if own_rules and tag in borrowing:
                notices.append(
                    f"U+{ord(mark):04X} was not moved onto its letter in a column, because a "
                    f"language of the script {tag} has no `vert` in GSUB and would lose its forms"
                )
            elif own_rules is not None:
                marks += mark
                rules += own_rules
    safe = tuple(tag for tag in CJK_SCRIPTS if tag not in borrowing) if borrowing else ()
    return MarkPlan(marks, tuple(rules), safe, tuple(notices))


def _scripts_that_borrow_vert(face: FaceWithMetrics) -> set[str]:
    """Return the scripts in which some text gets its forms only from another language system.

    HarfBuzz looks for `vert` elsewhere only if the text has it neither in GSUB nor in GPOS. So a
    rule in GPOS would take the forms away from that text.
    https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-map.cc
    """
    systems = face.judged.systems
    if not systems.has_vert:
        return set()
    present = {system.script for system in systems.features}
    borrowing = {system.script for system in systems.features if systems.lacks_vert(system)}
    fallback = next((tag for tag in FALLBACK_SCRIPTS if tag in present), None)
    if fallback is None or fallback in borrowing:
        borrowing |= {"DFLT", *CJK_SCRIPTS} - present
    return borrowing


def _marks_to_judge(face: FaceWithMetrics, script: _Script) -> list[str]:
    glyph_of, glyphs = face.judged.shaper.nominal_glyph, face.font.face.glyphs
    return [
        mark
        for mark in script.marks
        if glyphs.has_outline(glyph_of(mark)) and mark not in face.options.skip_forms
    ]


def _letters(face: FaceWithMetrics, script: _Script) -> dict[str, frozenset[int]]:
    """Return the letters to shape, each with the glyphs of the others that it stands for."""
    codes, ids = face.font.cmap
    glyphs, metrics = face.font.face.glyphs, face.metrics
    is_own = np.any([(codes >= first) & (codes <= last) for first, last in script.letters], axis=0)
    is_own &= (glyphs.spacing & glyphs.bounds.inked)[ids]
    codes, ids = codes[is_own], ids[is_own]
    if len(codes) <= _FEW_LETTERS:
        return {chr(code): frozenset() for code in codes.tolist() if chr(code).isalpha()}
    with_form = np.where(np.isin(ids, glyphs.classes.vert[:, 0]), ids, 0)
    top, bottom = metrics.origin[ids], metrics.origin[ids] - metrics.advance[ids]
    if face.ink.is_fitted:  # there are thousands of cells, so similar ones count as one
        step = math.ceil(_SAME_PLACE * face.ink.letters.em)
        top, bottom = top // step, bottom // step
    cells = np.column_stack((glyphs.width[ids], top - bottom, top, with_form))
    _, firsts, which = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    return {
        chr(codes[first]): frozenset(ids[which.ravel() == row][1:].tolist())
        for row, first in enumerate(firsts.tolist())
    }


class _MarkPlanner:
    """Shapes the marks of one face as it will be without the new rules, at each master."""

    def __init__(self, face: FaceWithMetrics, forms: FormPlan) -> None:
        self._font, self._our_forms = face.font, forms.derivations.keys()
        self._glyphs, self._em = face.font.face.glyphs, face.font.face.line_metrics.units_per_em
        preview = preview_font(face, forms, "".join(script.marks for script in _SCRIPTS))
        self._shapers = [Shaper(font) for font in fonts_at_masters(preview)]
        self._gains_gpos = not face.font.has_gpos
        # No designer has chosen where a mark lands with a new GPOS, or beside a fitted cell.
        self._has_own_places = face.font.has_gpos and not face.ink.is_fitted

    def rules_for(
        self, mark: str, letters: Mapping[str, frozenset[int]], script: str
    ) -> list[ContextRule] | None:
        """Return the rules for one mark, or None if it stays. A new GPOS may need no rule."""
        style = TextStyle(LanguageTags(script=script))
        pairs = [measure_pairs(shaper, list(letters), mark, style) for shaper in self._shapers]
        default_master = pairs[0]
        rows = np.flatnonzero(self._is_on_its_letter(default_master))
        if not len(rows):
            return None
        glyph = Counter(default_master.mark[rows].tolist()).most_common(1)[0][0]
        rows = rows[default_master.mark[rows] == glyph]
        is_leading = bool(default_master.is_leading[rows[0]])

        def rules_in(columns: Sequence[MarkPairs], rows: Ints) -> list[ContextRule]:
            corrections = _corrections(pairs, columns, letters, rows)
            return list(self._rules(glyph, corrections, is_leading=is_leading))

        if self._is_also_a_sign(glyph):  # which a rule would move too
            return [] if self._gains_gpos else None
        rules = rules_in(pairs, rows)
        if rules and self._glyphs.classes.placed()[glyph]:
            rows = rows[self._is_alike_everywhere(default_master, list(letters), mark)[rows]]
            if not len(rows):
                return None
            rules = rules_in(pairs, rows)
        if is_leading:  # anchors take such a mark for one on the letter before it
            later = [
                measure_pairs(shaper, list(letters), mark, style, is_first=False)
                for shaper in self._shapers
            ]
            if (later_rules := rules_in(later, rows)) != rules:
                rules = self._after_any_glyph(glyph, later_rules) + rules
        return rules if rules or self._gains_gpos else None

    def _is_alike_everywhere(self, pairs: MarkPairs, letters: Sequence[str], mark: str) -> Mask:
        """Say of each letter whether its mark needs the same move in every language system.

        A rule for a system without anchors would push the mark off its anchor in another.
        """
        shaper, is_alike = self._shapers[0], np.ones(len(letters), bool)
        for system in shaper.features_by_language_system("GPOS"):
            if system.script in ("DFLT", *CJK_SCRIPTS):
                other = measure_pairs(shaper, letters, mark, TextStyle(system))
                distance = abs(other.shortfall - pairs.shortfall).max(axis=1)
                is_alike &= ~other.is_pair | (distance <= _DESIGNERS_CHOICE * self._em)
        return is_alike

    def _is_also_a_sign(self, glyph: int) -> bool:
        """Say whether a spacing character such as ゛ has the glyph of a mark."""
        codes, ids = self._font.cmap
        categories = (unicodedata.category(chr(code)) for code in codes[ids == glyph].tolist())
        return bool(self._glyphs.width[glyph]) and any(name[0] != "M" for name in categories)

    def _is_on_its_letter(self, pairs: MarkPairs) -> Mask:
        """Say of each pair whether a line shows a place for the mark that is worth keeping."""
        beyond_letter = abs(pairs.from_middle) - pairs.letter_width / 2
        has_own_cell = (pairs.mark_width >= _OWN_CELL * self._em) & (beyond_letter > 0)
        beyond_column = abs(pairs.from_middle) - np.maximum(pairs.letter_width, self._em) / 2
        # A tone mark of Hangul belongs beside the column, so only its middle counts.
        beyond_column += np.where(pairs.is_leading, 0, pairs.ink_width / 2)
        return np.asarray(pairs.is_pair & ~has_own_cell & (beyond_column <= _BESIDE * self._em))

    def _rules(
        self, glyph: int, corrections: Sequence[_Correction], *, is_leading: bool
    ) -> Iterator[ContextRule]:
        """Yield a rule for each kind of letter, and then one for the mark after anything else."""
        counts: Counter[bytes] = Counter()
        for correction in corrections:
            counts[correction.values.tobytes()] += len(correction.letters)
        usual = max(corrections, key=lambda correction: counts[correction.values.tobytes()]).values
        # Where GPOS places a mark, it may be right on some base that was not shaped.
        is_placed = self._gains_gpos or self._glyphs.classes.placed()[glyph]
        is_wrong = abs(usual).max() > _DESIGNERS_CHOICE * self._em
        moves_everywhere = is_wrong and (is_leading or not is_placed)
        default = usual if moves_everywhere else np.zeros_like(usual)

        exceptions = defaultdict(list)
        for correction in corrections:
            is_ours = is_wrong or not self._has_own_places or correction.letters & self._our_forms
            tolerance = _SAME_PLACE if is_ours else _DESIGNERS_CHOICE
            if abs(correction.values - default).max() > tolerance * self._em:
                exceptions[correction.values.tobytes()].append(correction)
        for alike in exceptions.values():
            letters = frozenset(letter for correction in alike for letter in correction.letters)
            before, after = (_ANYWHERE, letters) if is_leading else (letters, _ANYWHERE)
            yield ContextRule(before, {glyph: self._adjustment(alike[0].values)}, after)
        if moves_everywhere:
            yield ContextRule(_ANYWHERE, {glyph: self._adjustment(default)}, _ANYWHERE)

    def _after_any_glyph(self, glyph: int, rules: list[ContextRule]) -> list[ContextRule]:
        """Return rules that take the place of all others, except at the start of a text."""
        if not rules or rules[-1].after:
            rules = [*rules, ContextRule(_ANYWHERE, {glyph: Adjustment()}, _ANYWHERE)]
        every_glyph = frozenset(range(len(self._glyphs)))
        return [rule._replace(before=every_glyph) for rule in rules]

    def _adjustment(self, values: Ints) -> Adjustment:
        return Adjustment(*(varying_through(self._font, column) for column in values.T.tolist()))


def _corrections(
    wanted: Sequence[MarkPairs],
    actual: Sequence[MarkPairs],
    letters: Mapping[str, frozenset[int]],
    rows: Ints,
) -> list[_Correction]:
    """Return what leads from the `actual` columns to the `wanted` lines. Each has every master."""
    by_master = [
        np.column_stack((line.in_line - column.in_column, -column.mark_height))
        for line, column in zip(wanted, actual, strict=True)
    ]
    values = np.rint(by_master).astype(np.int64)
    others = list(letters.values())
    return [
        _Correction(others[row] | {actual[0].letter.item(row)}, values[:, row])
        for row in rows.tolist()
    ]
