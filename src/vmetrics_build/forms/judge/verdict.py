"""Judge all that was shaped in a face: first single characters, then ligatures, then alternates.

The order matters, because a ligature or an alternate must turn if its plain character does.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from ..rules.vertical_orientation import Need, Rule
from ..shape.alternates import Alternate
from ..shape.face import ShapedFace
from ..shape.text_shaper import TextShaper
from ..shape.texts import Occurrence, Occurrences, ShapedText
from .form import FormJudge
from .gpos_moves import GposMove
from .substitutes import FaultKind


class Fault(NamedTuple):
    """What is wrong with a shaped text, and where that occurs."""

    kind: FaultKind
    rule: Rule | None  # the row that makes the form; None if the horizontal glyph will do
    need: Need
    occurrences: list[Occurrence]
    broken: Rule | None  # the row that the glyph in the column breaks
    gpos_move: GposMove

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
            if not face.is_refused(shaped):
                is_full = shaped.horizontal in as_full_width
                if fault := _find_fault(occurrences, is_full, judge):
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


def _find_fault(
    occurrences: list[Occurrence], as_full_width: bool, judge: FormJudge
) -> Fault | None:
    """Return the fault of one text. GPOS may put the text right in some language systems."""
    shaped, fault = occurrences[0].shaped, None
    for move, moved_alike in judge.gpos_moves.grouped(occurrences).items():
        if not (kind := judge.fault_of(shaped, as_full_width, move)):
            continue
        if fault:
            fault = fault._replace(occurrences=fault.occurrences + moved_alike)
            continue
        need, broken = Need.EVERYDAY, None
        if kind == "misplaced":
            need = judge.need_of_place(shaped, as_full_width)
        elif kind == "horizontal" and (broken := judge.broken_rule(shaped, as_full_width, move)):
            need = judge.need(shaped, as_full_width, broken)
        rule = judge.broken_rule(shaped.without_form(), as_full_width)
        fault = Fault(kind, rule, need, moved_alike, broken, move)
    return fault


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
