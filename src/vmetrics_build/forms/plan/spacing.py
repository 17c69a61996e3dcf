"""Plan `vhal` and `vchw`, in which a punctuation mark gives up the empty half of its cell.

Without `--punctuation-spacing`, only the forms that we have made join a feature that the font has.
A pair of brackets is spaced together, or not at all.
"""

from collections.abc import Set

from ...errors import reading
from ...model.adjustments import Adjustment, ContextRule
from ...tables.lookup_coverage import covered_glyphs
from ..judge.marks import Mark
from ..rules.punctuation_spacing import Half, Role
from .face import FaceWithMetrics

_NO_CONDITION = frozenset[int]()


def plan_vhal(face: FaceWithMetrics, made: Set[int]) -> dict[int, Adjustment]:
    """Let each mark keep the half of its cell that holds its ink. A designer's values stay."""
    wanted: Set[int] = set()
    if face.options.makes_spacing:
        wanted = face.marks.keys()
    elif face.has_feature("vhal"):
        partners = (face.marks[glyph].partners for glyph in made if glyph in face.marks)
        wanted = set(made).union(*partners)
    if not wanted:
        return {}
    covered = _covered(face, "vhal")
    return _halved(face, (wanted - covered) & _fitting_in_pairs(face, covered))


def plan_vchw(face: FaceWithMetrics, made: Set[int]) -> tuple[ContextRule, ...]:
    """Where two marks meet, as in 」「, let one give up the empty half between them."""
    if face.has_feature("vchw"):
        new, covered = frozenset(made), _covered(face, "vchw")
        adjustable = covered | (new & _fitting_in_pairs(face, covered))
    elif face.has_feature("chws") and face.options.makes_spacing:
        # chws_tool skips a font that has `vchw`, so only one that has `chws` may get it.
        new = frozenset(face.marks)
        adjustable = _fitting_in_pairs(face, set())
    else:
        return ()
    if not new:
        return ()
    marks = frozenset(face.marks)
    closing = {glyph for glyph in adjustable & marks if face.marks[glyph].half == Half.TOP}
    opening = {glyph for glyph in adjustable & marks if face.marks[glyph].half == Half.BOTTOM}
    leading = frozenset(glyph for glyph in marks if _shortens_next_opening(face.marks[glyph]))

    # A closing mark is halved before any mark, and an opening mark after a leading one. The font's
    # own rules do that for its old glyphs, so each of our pairs has a new glyph on some side.
    rules = (
        ContextRule(_NO_CONDITION, _halved(face, closing & new), after=marks),
        ContextRule(_NO_CONDITION, _halved(face, closing - new), after=marks & new),
        ContextRule(leading, _halved(face, opening & new), after=_NO_CONDITION),
        ContextRule(leading & new, _halved(face, opening - new), after=_NO_CONDITION),
    )
    return tuple(rule for rule in rules if rule.adjusted and (rule.before or rule.after))


def _fitting_in_pairs(face: FaceWithMetrics, covered: Set[int]) -> set[int]:
    """Return the marks that fit a half, as their partners do. The font spaces the `covered`."""
    marks = face.marks
    fitting = {glyph for glyph, mark in marks.items() if mark.half}
    while alone := {glyph for glyph in fitting if marks[glyph].partners - fitting - covered}:
        fitting -= alone
    return fitting


def _halved(face: FaceWithMetrics, glyphs: Set[int]) -> dict[int, Adjustment]:
    """Return the values of those glyphs that are marks, and whose ink fits into a half."""
    values = {}
    for glyph in sorted(glyphs):
        if glyph in face.marks and (half := face.marks[glyph].half):
            advance, _ = face.ink.cell_of(glyph)
            given_up = (advance / 2).starting_at(advance.default // 2)
            # The kept half rises to the top of the cell, by none, half or all of what is given up.
            rise = (given_up * half.value / 2).starting_at(given_up.default * half.value // 2)
            values[glyph] = Adjustment(y_placement=rise, y_advance=-given_up)
    return values


def _shortens_next_opening(mark: Mark) -> bool:
    """Say whether an opening mark gives up its upper half after this one."""
    return mark.role in (Role.OPENING, Role.SPACE) or mark.half == Half.MIDDLE


def _covered(face: FaceWithMetrics, feature: str) -> set[int]:
    with reading("the GPOS table"):
        in_font = covered_glyphs(face.font.tables.get("GPOS", b""), "GPOS", feature)
    return in_font | face.anchored_in(feature)
