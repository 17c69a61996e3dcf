"""Judge all that was shaped in a face: first single characters, then ligatures, then alternates.

The order matters, because a ligature or an alternate must turn if its plain character does.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import filterfalse
from typing import NamedTuple

from ...shaping.shaper import Shaper
from ...shaping.text_style import TextStyle
from ...tables.layout_common import has_feature, has_feature_variations
from ..rules.vertical_orientation import Need, Rule
from ..shape.alternates import Alternate
from ..shape.face import ShapedFace
from ..shape.text_shaper import TextShaper
from ..shape.texts import Occurrence, Occurrences, ShapedText
from .form import FormJudge
from .substitutes import FaultKind


class Fault(NamedTuple):
    """What is wrong with a shaped text, and where that occurs."""

    kind: FaultKind
    rule: Rule | None  # the row that makes the form; None if the horizontal glyph will do
    need: Need
    occurrences: list[Occurrence]

    @property
    def is_of_alternate(self) -> bool:
        """Whether only text with an optional feature has the fault."""
        return all(occurrence.features for occurrence in self.occurrences)

    @property
    def is_needed_in_plain_text(self) -> bool:
        """Whether text without an optional feature has the fault, and it is no mere refinement."""
        return self.need != Need.REFINEMENT and not self.is_of_alternate


@dataclass(frozen=True, eq=False)
class Verdict:
    """What is wrong with the forms of a face.

    Attributes:
        faults: The texts that come out wrong.
        alternates: The alternates that were judged.
        as_full_width: The ligatures and alternates that must turn, however narrow they are.
    """

    faults: dict[ShapedText, Fault]
    alternates: Occurrences
    as_full_width: frozenset[int]


def judge_texts(face: ShapedFace, judge: FormJudge, text_shaper: TextShaper) -> Verdict:
    """Return the verdict on a face that has been shaped."""

    def find_faults(texts: Occurrences, as_full_width: Set[int]) -> dict[ShapedText, Fault]:
        faults = {}
        for shaped, occurrences in texts.items():
            is_full = shaped.horizontal in as_full_width
            if not face.is_refused(shaped) and (kind := judge.fault_of(shaped, is_full)):
                fault = _describe(kind, occurrences, is_full, judge, text_shaper.shaper)
                if fault.occurrences:
                    faults[shaped] = fault
        return faults

    singles = {shaped: found for shaped, found in face.plain.items() if not shaped.is_ligature}
    ligatures = {shaped: found for shaped, found in face.plain.items() if shaped.is_ligature}
    faults = find_faults(singles, frozenset())
    as_full_width = _turning_ligatures(face.plain, ligatures, faults)
    faults |= find_faults(ligatures, as_full_width)

    alternates = _alternates_to_judge(face, faults, text_shaper)
    as_full_width |= _turning_alternates(alternates, faults, as_full_width)
    grouped = text_shaper.grouped(alternate.occurrence for alternate in alternates)
    for shaped, fault in find_faults(grouped, as_full_width).items():
        faults.setdefault(shaped, fault)
    return Verdict(faults, grouped, as_full_width)


def _describe(
    kind: FaultKind,
    occurrences: list[Occurrence],
    as_full_width: bool,
    judge: FormJudge,
    shaper: Shaper,
) -> Fault:
    """Return the fault of one text, without the occurrences in which GPOS puts the text right."""
    shaped = occurrences[0].shaped

    def is_put_right(occurrence: Occurrence) -> bool:
        placed = shaper.column(shaped.text, TextStyle(occurrence.system))[0]
        moved = shaper.moved_by_gpos(placed)
        return any(moved) and not judge.broken_rule(shaped, as_full_width, moved)

    need = Need.EVERYDAY
    if kind == "horizontal" and (broken := judge.broken_rule(shaped, as_full_width)):
        need = judge.need(shaped, as_full_width, broken)
        if broken.making.only_moves and _may_move_in_gpos(shaper):
            occurrences = list(filterfalse(is_put_right, occurrences))
    return Fault(kind, judge.broken_rule(shaped.without_form(), as_full_width), need, occurrences)


def _may_move_in_gpos(shaper: Shaper) -> bool:
    gpos = shaper.font.tables.get("GPOS", b"")
    return has_feature_variations(gpos) or has_feature(gpos, "vert")


def _turning_ligatures(
    plain: Occurrences, ligatures: Occurrences, faults: Mapping[ShapedText, Fault]
) -> frozenset[int]:
    """Return the glyphs of the ligatures whose character has a form, or must get one."""
    if not ligatures:
        return frozenset()
    turning = {
        (shaped.text, occurrence.system)
        for shaped, occurrences in plain.items()
        if shaped.has_form or shaped in faults
        for occurrence in occurrences
    }
    return frozenset(
        ligature.horizontal
        for ligature, occurrences in ligatures.items()
        if any((ligature.character, occurrence.system) in turning for occurrence in occurrences)
    )


def _alternates_to_judge(
    face: ShapedFace, faults: Mapping[ShapedText, Fault], text_shaper: TextShaper
) -> list[Alternate]:
    """Return the alternates as a column will show them, once the plain text is right."""
    right_forms = {
        shaped.vertical for shaped in face.punctuation if shaped.has_form and shaped not in faults
    }
    alternates = []
    for occurrence, plain in face.alternates:
        shaped = occurrence.shaped
        if shaped.horizontal in right_forms:  # the feature offers the vertical form itself
            continue
        # A form that applies before the feature hides the alternate. If that form comes from a
        # wrong rule or from HarfBuzz's fallback, it will go, and the alternate will show unturned.
        is_hidden = plain is not None and shaped.has_form and shaped.vertical == plain.vertical
        is_wrong = plain in faults
        if is_hidden and (is_wrong or not text_shaper.systems.has_vert):
            unturned = shaped.without_form()
            occurrence = occurrence._replace(shaped=unturned, is_anticipated=not is_wrong)
        alternates.append(Alternate(occurrence, plain))
    return alternates


def _turning_alternates(
    alternates: Sequence[Alternate], faults: Mapping[ShapedText, Fault], ligatures: Set[int]
) -> set[int]:
    """Return the glyphs of the alternates whose plain text has a form, or must get one."""
    plain_texts = {plain for _, plain in alternates if plain}
    turning = {
        plain
        for plain in plain_texts
        if plain.has_form or plain in faults or plain.horizontal in ligatures
    }
    while True:
        theirs = [occurrence.shaped for occurrence, plain in alternates if plain in turning]
        # Say that `pwid` gives ― the glyph of the narrow —. That glyph gets a form, which — then
        # shows too. So the alternates of — must turn as well.
        get_forms = {shaped.horizontal for shaped in theirs if not shaped.has_form}
        more = {plain for plain in plain_texts - turning if plain.horizontal in get_forms}
        if not more:
            return {shaped.horizontal for shaped in theirs}
        turning |= more
