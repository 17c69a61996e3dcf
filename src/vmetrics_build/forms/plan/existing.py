"""Find the vertical forms that a font has, but that a faulty text does not get."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from ...model.languages import LANGUAGES
from ...model.metrics import Provenance
from ...shaping.batch import Batch
from ...shaping.text_style import DEFAULT_SYSTEM, TextStyle
from ..judge.face import JudgedFace
from ..rules.placement import MAY_STICK_OUT
from ..rules.punctuation_ink import distance_from_turn
from ..rules.vertical_orientation import PRESENTATION_FORMS, RULES
from ..shape.texts import ShapedText

_SAME_PLACE = 0.05  # of the em-box
_ALSO_IN_LATIN = "—―…‥＝⸺⸻"

_Candidate: TypeAlias = tuple[ShapedText, int]  # a text, and a glyph that may be its form


class ExistingForms(NamedTuple):
    """The glyphs that a font has for its faulty texts."""

    right: dict[ShapedText, int]  # the horizontal glyph itself, if only its substitute is wrong
    misplaced: dict[ShapedText, int]  # these are right once they have been moved


def find_existing_forms(judged: JudgedFace, named: dict[int, int]) -> ExistingForms:
    """Return the best glyph for each faulty text that has one."""
    found = ExistingForms({}, {})
    for shaped, fault in judged.faults.items():
        if fault.kind == "misplaced":
            found.misplaced[shaped] = shaped.vertical
    faults = [shaped for shaped in judged.faults if shaped not in found.misplaced]
    if not faults:
        return found
    for shaped, form in dict.fromkeys(_candidates(judged, faults, named)):
        if shaped in found.right:
            continue
        if form == shaped.horizontal:
            if judged.faults[shaped].rule is None:
                found.right[shaped] = form
        elif form == shaped.vertical or judged.shares_glyph_with_letter(shaped):
            continue
        elif is_usable_form(judged, shaped, form):
            found.right[shaped] = form
        elif _points_right(judged, shaped, form) and form not in judged.scope.in_source:
            found.misplaced.setdefault(shaped, form)
    return found


def is_usable_form(judged: JudgedFace, shaped: ShapedText, form: int) -> bool:
    """Say whether a glyph would be right as a text's form, just as it is."""
    if not _points_right(judged, shaped, form):
        return False
    linked = shaped.with_form(form)
    is_in_place = not (judged.misplacement(linked) or is_off_centre(judged, linked))
    return is_in_place or linked.substitution in judged.scope.trusted


def is_off_centre(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Say whether a dash or an ellipsis that nobody has linked would hug one side of the column.

    Such a glyph was often turned for Latin text, with its baseline at the column's edge.
    """
    ink = judged.ink.of(shaped.vertical)
    is_dash = shaped.character in _ALSO_IN_LATIN
    is_linked = shaped.vertical in judged.shaped.vert_rules[:, 1]
    return is_dash and not is_linked and abs(ink.x) > MAY_STICK_OUT * judged.ink.letters.em


def _points_right(judged: JudgedFace, shaped: ShapedText, form: int) -> bool:
    """Say whether a glyph has a cell, and no other fault as a text's form than its place."""
    is_right = judged.fault_of(shaped.with_form(form)) in (None, "misplaced")
    return is_right and bool(judged.ink.metrics.advance[form] > 0)


def _candidates(
    judged: JudgedFace, faults: Sequence[ShapedText], named: dict[int, int]
) -> Iterator[_Candidate]:
    """Yield the glyphs that may be each text's form, the likeliest first."""
    # Another language's form is no guide where the rules depend on the language.
    by_ink = [shaped for shaped in faults if _is_judged_by_ink(judged, shaped)]
    plain = [shaped for shaped in by_ink if _is_plain(judged, shaped)]
    by_name = [
        (shaped, named[shaped.horizontal]) for shaped in faults if shaped.horizontal in named
    ]
    of_this_design, of_other_designs = _in_other_systems(judged, by_ink)

    for shaped, form in by_name:
        if (shaped.horizontal, form) in judged.scope.trusted:
            yield shaped, form
    yield from ((shaped, shaped.horizontal) for shaped in faults if shaped.has_form)
    yield from of_this_design
    yield from _missed_by_vert(judged, by_ink)
    yield from _turned_by_vrt2(judged, faults)
    yield from _in_aat(judged, plain)
    for shaped, form in by_name:
        if shaped in by_ink or form not in judged.shaped.vert_rules[:, 1]:
            yield shaped, form
    for shaped in plain:
        if shaped.character in PRESENTATION_FORMS:
            yield shaped, judged.shaper.nominal_glyph(PRESENTATION_FORMS[shaped.character])
    yield from of_other_designs


def _in_other_systems(
    judged: JudgedFace, faults: Sequence[ShapedText]
) -> tuple[list[_Candidate], list[_Candidate]]:
    """Return the forms that `vert` and `vrt2` give some texts in any language system.

    The second list has those from a system that gives the text another horizontal glyph. Such a
    form may not match the design of this one.
    """
    of_this_design: list[_Candidate] = []
    of_other_designs: list[_Candidate] = []
    if not faults:
        return of_this_design, of_other_designs
    shaper, batch = judged.shaper, Batch([shaped.text for shaped in faults])
    for system, tags in judged.systems.features.items():
        for feature in sorted({"vert", "vrt2"}.intersection(tags)):
            lines = shaper.without_forms(batch, TextStyle(system)).runs()
            columns = shaper.in_columns(batch, TextStyle(system).with_feature(feature)).runs()
            for shaped, line, column in zip(faults, lines, columns, strict=True):
                if line[0] == shaped.horizontal:
                    of_this_design.append((shaped, column[0]))
                elif column[0] != line[0] and _is_plain(judged, shaped):
                    of_other_designs.append((shaped, column[0]))
    return of_this_design, of_other_designs


def _missed_by_vert(judged: JudgedFace, faults: Sequence[ShapedText]) -> Iterator[_Candidate]:
    """Yield the forms that `vert` has for glyphs which only a later lookup brings in."""
    forms = dict(judged.shaped.vert_rules.tolist())
    for shaped in faults:
        if not shaped.has_form and shaped.horizontal in forms:
            yield shaped, forms[shaped.horizontal]


def _turned_by_vrt2(judged: JudgedFace, faults: Sequence[ShapedText]) -> Iterator[_Candidate]:
    """Yield the forms that only `vrt2` has for glyphs that must turn, such as a half-width one."""
    ink, forms = judged.ink, dict(judged.shaped.vrt2_rules)
    for shaped in faults:
        rule, form = judged.faults[shaped].rule, forms.get(shaped.horizontal, 0)
        if not (rule and rule.making.turns and ink.has_outline(form)):
            continue
        is_in_vert = form in judged.shaped.vert_rules[:, 1]
        # A default cell would become the letters', which is too long for a narrow form.
        has_own_cell = ink.metrics.advance_from[form] != Provenance.DEFAULT
        distance = distance_from_turn(ink.of(shaped.horizontal), ink.of(form), ink.letters)
        if has_own_cell and not is_in_vert and distance < _SAME_PLACE:
            yield shaped, form


def _in_aat(judged: JudgedFace, faults: Sequence[ShapedText]) -> Iterator[_Candidate]:
    """Yield the forms that `mort` or `morx` has in a font whose GSUB hides that table."""
    without_gsub = judged.shaper.without("GSUB")
    if faults and without_gsub.uses_aat and not judged.shaper.uses_aat:
        batch = Batch([shaped.text for shaped in faults])
        columns = without_gsub.in_columns(batch, TextStyle(DEFAULT_SYSTEM)).runs()
        yield from ((shaped, column[0]) for shaped, column in zip(faults, columns, strict=True))


def _is_plain(judged: JudgedFace, shaped: ShapedText) -> bool:
    return len(shaped.text) == 1 and not judged.faults[shaped].is_of_alternate


def _is_judged_by_ink(judged: JudgedFace, shaped: ShapedText) -> bool:
    """Say whether the rules can tell this text's form from the one that another language has."""
    rule = judged.faults[shaped].rule
    if rule is None or rule.making.only_moves:
        return True
    return all(row.languages == LANGUAGES for row in RULES if shaped.character in row.characters)
