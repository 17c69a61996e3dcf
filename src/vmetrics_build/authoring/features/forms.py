"""Put the rules for vertical forms into `vert` and `vrt2`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from fontTools.feaLib import ast

from ...shaping.text_style import DEFAULT_LANGUAGE, LanguageSystem
from .code import Block, CodeChange, FeatureCode, Insertion
from .languages import register, scripts_of_cjk_text
from .reading import Features, Lookup

VERTICAL_FEATURES = ("vert", "vrt2")

Forms: TypeAlias = Mapping[str, str]  # by glyph name
Missing: TypeAlias = dict[tuple[LanguageSystem, str], dict[str, str]]  # by system and feature
_Lookups: TypeAlias = Sequence[tuple[Collection[LanguageSystem], Sequence[str]]]  # systems, rules


@dataclass(frozen=True)
class Substitutions:
    """A `FormPlan`'s rules by name.

    Attributes:
        by_language: All rules that `vert` and `vrt2` gain, as in `by_language["JAN "]["vert"]`.
            It has the default language, and each language whose forms differ from those.
        changes_rules: Whether there is anything to do. A script may only lack a feature.
        before_features: By language, the rules of `vert` that must apply before all features.
        alternates: By feature, the rules that give those forms the alternates which the feature
            would have given their horizontal glyphs.
        joined_dashes: By language, the ligatures that `vert` gains after all other rules.
    """

    by_language: Mapping[str, Mapping[str, Forms]]
    changes_rules: bool
    before_features: Mapping[str, Forms] = field(default_factory=dict)
    alternates: Mapping[str, Forms] = field(default_factory=dict)
    joined_dashes: Mapping[str, Mapping[tuple[str, ...], str]] = field(default_factory=dict)

    def of(self, system: LanguageSystem, tag: str) -> Forms:
        """Return the rules that a vertical feature gains in a language system."""
        return self.by_language.get(system.language, self.by_language[DEFAULT_LANGUAGE])[tag]

    def applies_first(self, system: LanguageSystem, glyph: str, form: str) -> bool:
        """Say whether a rule of `vert` must apply first in a language system."""
        default = self.before_features.get(DEFAULT_LANGUAGE, {})
        return self.before_features.get(system.language, default).get(glyph) == form


def missing_forms(features: Features, planned: Substitutions) -> Missing:
    """Return the rules that each feature of each language system lacks."""
    systems = sorted(features.tables["GSUB"] or features.defaults)
    cjk_scripts = scripts_of_cjk_text(systems)
    missing: Missing = {}
    for tag in VERTICAL_FEATURES:
        with_feature = [system for system in systems if features.lookups("GSUB", system, tag)]
        for system in systems:
            forms = planned.of(system, tag)
            if system in with_feature or (tag == "vert" and not with_feature):
                present = features.substitutions(system, tag)
                # A glyph that a later feature puts out has missed its rule, and needs a second one.
                brought_in = features.brought_in_later(system, tag) if tag == "vert" else set()
                missing[system, tag] = _lacking(forms, present.keys() - brought_in)
            elif with_feature and planned.changes_rules and system.script in cjk_scripts:
                # HarfBuzz lends a system another system's `vert` only while it has none of its own.
                missing[system, tag] = {**forms, **features.substitutions(with_feature[0], tag)}
    for tag, rules in planned.alternates.items():
        for system in systems:
            if features.lookups("GSUB", system, tag):
                missing[system, tag] = _lacking(rules, features.substitutions(system, tag))
    return {key: rules for key, rules in missing.items() if rules}


def add_forms_before_features(
    code: FeatureCode, features: Features, missing: Missing, planned: Substitutions
) -> CodeChange:
    """Return a `vert` block for the forms that apply first, right after the language systems."""
    needed: Missing = {}
    for (system, tag), rules in missing.items():
        if tag == "vert":
            needed[system, tag] = {
                glyph: form
                for glyph, form in rules.items()
                if planned.applies_first(system, glyph, form)
            }
    blocks = new_blocks(features, needed, is_first=True)
    lines = []
    for block in blocks:
        lines += ["", *block.text().splitlines()]
    declarations = [
        statement
        for statement in features.statements
        if isinstance(statement, ast.LanguageSystemStatement)
    ]
    if not (lines and declarations):
        return CodeChange(first=lines[1:])  # without the blank line
    start = code.offset_of(declarations[-1].location)
    return CodeChange(insertions=[Insertion(code.end_of_statement(start), lines, start)])


def add_forms(
    code: FeatureCode, features: Features, missing: Missing, planned: Substitutions
) -> CodeChange:
    """Return the code for the missing rules. They join the source's lookups where they can."""
    remaining = {key: dict(rules) for key, rules in missing.items()}
    insertions = []
    for lookup, users in _vertical_lookups(features):
        if insertion := _join(code, features, lookup, [remaining.get(user, {}) for user in users]):
            insertions.append(insertion)
    blocks = new_blocks(features, remaining, dash_ligatures(features, missing, planned))
    return CodeChange(insertions=insertions, blocks=blocks)


def new_blocks(
    features: Features, missing: Missing, ligatures: _Lookups = (), *, is_first: bool = False
) -> list[Block]:
    """Return feature blocks for these rules. At the end of the code, they see every alternate."""
    blocks = []
    for tag in dict.fromkeys([*VERTICAL_FEATURES, *(tag for _, tag in missing)]):
        wanted_by: dict[str, set[LanguageSystem]] = {}
        for (system, feature), rules in missing.items():
            if feature != tag:
                continue
            for glyph, form in rules.items():
                wanted_by.setdefault(_rule(glyph, form), set()).add(system)
        lookups: dict[frozenset[LanguageSystem], list[str]] = {}
        for rule, systems in wanted_by.items():
            lookups.setdefault(frozenset(systems), []).append(rule)
        later = ligatures if tag == "vert" else ()
        blocks += register(tag, "GSUB", [*lookups.items(), *later], features, is_first)
    return blocks


def dash_ligatures(features: Features, missing: Missing, planned: Substitutions) -> _Lookups:
    """Return the lookups that join dashes, for each system that has `vert` or gains it."""
    by_rules: dict[tuple[str, ...], set[LanguageSystem]] = {}
    default = planned.joined_dashes.get(DEFAULT_LANGUAGE, {})
    for system in features.tables["GSUB"] or features.defaults:
        ligatures = planned.joined_dashes.get(system.language, default)
        if ligatures and ((system, "vert") in missing or features.lookups("GSUB", system, "vert")):
            rules = tuple(
                f"sub {' '.join(map(ast.asFea, run))} by {ast.asFea(form)};"
                for run, form in ligatures.items()
            )
            by_rules.setdefault(rules, set()).add(system)
    return [(systems, rules) for rules, systems in by_rules.items()]


def _lacking(forms: Forms, present: Collection[str]) -> dict[str, str]:
    return {glyph: form for glyph, form in forms.items() if glyph not in present}


def _vertical_lookups(
    features: Features,
) -> Iterator[tuple[Lookup, list[tuple[LanguageSystem, str]]]]:
    """Yield the lookups that only vertical text gets, with their features; the most used first."""
    users: dict[Lookup, list[tuple[LanguageSystem, str]]] = {}
    for system, tags in features.tables["GSUB"].items():
        for tag, lookups in tags.items():
            for lookup in lookups:
                users.setdefault(lookup, []).append((system, tag))
    for lookup in sorted(users, key=lambda lookup: (-len(users[lookup]), lookup)):
        is_vertical = all(tag in VERTICAL_FEATURES for _, tag in users[lookup])
        if is_vertical and lookup not in features.called_from_contexts:
            yield lookup, users[lookup]


def _join(
    code: FeatureCode, features: Features, lookup: Lookup, missing: list[dict[str, str]]
) -> Insertion | None:
    """Return an insertion into a lookup, of the rules that all of its features lack.

    `missing` has the rules that each of those features lacks. The inserted rules are taken out.
    """
    shared = [
        (glyph, form)
        for glyph, form in missing[0].items()
        if all(lacked.get(glyph) == form for lacked in missing)
    ]
    rules = features.plain_rules(lookup) if shared else []
    if not rules:
        return None
    # The last line of a feature in a Glyphs source may also close its string, and should stay.
    starts = [code.offset_of(rule.location) for rule in reversed(rules[-2:])]
    ending_lines = [start for start in starts if code.ends_line(code.end_of_statement(start))]
    start = ending_lines[0] if ending_lines else starts[0]
    end = code.end_of_statement(start)
    piece = code.piece_at(end)
    if piece is None:
        return None
    # A later lookup, such as a stylistic set, would no longer see the glyph, or would bring it in.
    later = features.glyphs_substituted_after(rules[-1])
    joined = [
        (glyph, form)
        for glyph, form in shared
        if glyph not in later and (form == f"{glyph}.vert" or not piece.is_automatic)
    ]
    if not joined:
        return None
    for glyph, _ in joined:
        for lacked in missing:
            del lacked[glyph]
    return Insertion(end, tuple(_rule(glyph, form) for glyph, form in joined), start)


def _rule(glyph: str, form: str) -> str:
    return f"sub {ast.asFea(glyph)} by {ast.asFea(form)};"
