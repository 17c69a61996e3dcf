"""Plan the vertical forms that the faces of a file lack.

For each face, `choice` says how each fault is repaired, `assignment` gives each glyph its form,
and `features` turns those into rules.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from ...compiled.outlines import outlines_identity
from ...model.outline import Transformation
from ...model.varying import Varying
from ..judge.engines import can_drop_aat, forms_only_in_aat, is_hidden_from_cjk_scripts
from ..judge.vrt2 import vrt2_gaps
from ..rules.vertical_orientation import Making
from ..shape.texts import ShapedText, characters_of
from .assignment import Assignment, NewGlyphs
from .choice import choose
from .dashes import join_dashes
from .face import FaceWithMetrics
from .features import alternate_rules, rules_before_features, vert_rules, vrt2_rules
from .form_plan import Derivation, FormPlan
from .notices import plan_notices

_Rules = TypeVar("_Rules")


def plan_forms(faces: Sequence[FaceWithMetrics]) -> list[FormPlan]:
    """Plan the forms of the faces of one file."""
    by_outlines = defaultdict(list)
    for face in faces:
        by_outlines[outlines_identity(face.font)].append(face)
    plans: dict[FaceWithMetrics, FormPlan] = {}
    for sharing in by_outlines.values():
        # Faces that share their outlines go on sharing them, and so their new glyphs.
        new_glyphs = NewGlyphs(len(sharing[0].font.face.glyphs))
        without_glyphs = {face: _plan_face(face, new_glyphs) for face in sharing}
        new_glyphs.require_room()
        for face, plan in without_glyphs.items():
            plans[face] = replace(plan, new_forms=tuple(new_glyphs.by_id.values()))
    return [plans[face] for face in faces]


def _plan_face(face: FaceWithMetrics, new_glyphs: NewGlyphs) -> FormPlan:
    judged = face.judged
    choice = choose(face.judged_everywhere, face.named_forms)
    may_drop_aat = judged.is_cjk and can_drop_aat(judged)
    if may_drop_aat and judged.systems.has_vert:
        choice.unused_forms |= forms_only_in_aat(judged)
    assignment = Assignment(face, choice, new_glyphs)
    gaps = vrt2_gaps(judged)
    joined = join_dashes(assignment)
    changes_rules = bool(assignment.relinked or choice.unused_forms or gaps or any(joined.values()))
    changes_rules = changes_rules or is_hidden_from_cjk_scripts(judged)
    plan = FormPlan(
        glyph_count=len(face.font.face.glyphs),
        language=face.scope.main.tag,
        changes_rules=changes_rules,
        drops_aat=may_drop_aat and (changes_rules or judged.systems.has_vert),
        joined_dashes=_where_they_differ(joined) if any(joined.values()) else {},
        new_cells=assignment.new_cells,
        moved=characters_of(choice.to_move),
    )
    if changes_rules:
        plan = _with_rules(plan, assignment, gaps)
    return replace(plan, notices=tuple(plan_notices(judged, choice, plan)))


def _with_rules(plan: FormPlan, assignment: Assignment, gaps: list[ShapedText]) -> FormPlan:
    choice = assignment.choice
    assignment.take_over_fragile_rules()
    before_features = rules_before_features(assignment)
    made = characters_of(filter(assignment.gets_new_glyph, choice.to_make))
    with_rule = (
        *choice.linked,
        *choice.unused_forms,
        *choice.to_make,
        *choice.from_fallback,
        *gaps,
    )
    without_form = set(choice.back_to_horizontal)
    with_form = characters_of(shaped for shaped in with_rule if shaped not in without_form)
    return replace(
        plan,
        forms=_where_they_differ(vert_rules(assignment)),
        vrt2_forms=_where_they_differ(vrt2_rules(assignment, gaps)),
        forms_before_features=_where_they_differ(before_features),
        alternate_forms=alternate_rules(assignment, before_features),
        wrong=frozenset(assignment.wrong_rules),
        moved_links=dict(_moved_links(assignment)),
        texts=assignment.texts,
        linked="".join(character for character in with_form if character not in made),
        made=made,
    )


def _moved_links(assignment: Assignment) -> Iterator[tuple[int, Derivation]]:
    """Yield each linked form of a small kana, with the way from that kana. Its anchors follow."""
    choice, bounds = assignment.choice, assignment.face.font.face.glyphs.bounds
    for shaped, form in choice.linked.items():
        rule, original = choice.faults[shaped].rule, shaped.horizontal
        if rule and rule.making == Making.NUDGE:
            right = Varying(bounds.x_centre.item(form) - bounds.x_centre.item(original))
            up = Varying(bounds.y_centre.item(form) - bounds.y_centre.item(original))
            yield form, Derivation(original, Transformation(right=right, up=up))


def _where_they_differ(by_language: dict[str, _Rules]) -> dict[str, _Rules]:
    """Keep the rules of the main language, which comes first, and of those that have others."""
    main = next(iter(by_language))
    return {
        language: forms
        for language, forms in by_language.items()
        if language == main or forms != by_language[main]
    }
