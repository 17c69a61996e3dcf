"""Put the rules for vertical forms into `vert` and `vrt2`."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from fontTools.feaLib import ast

from .code import Block, CodeChange, FeatureCode, Insertion
from .languages import register, scripts_of_cjk_text
from .lookups import DEFAULT_LANGUAGE, System
from .reading import Features, Lookup

VERTICAL_FEATURES = ("vert", "vrt2")

Forms: TypeAlias = Mapping[str, str]  # by glyph name
Missing: TypeAlias = dict[tuple[System, str], dict[str, str]]  # by system and feature


@dataclass(frozen=True)
class Substitutions:
    """A `FormPlan`'s rules by name.

    Attributes:
        by_language: For the default language and for each that differs, all that `vert` and
            `vrt2` gain.
        changes_rules: Whether there is anything to do. A script may only lack a feature.
        early: By language too, those rules of `vert` that must also apply before all others.
        alternates: For each such feature, what it makes of the early forms.
    """

    by_language: Mapping[str, Mapping[str, Forms]]
    changes_rules: bool
    early: Mapping[str, Forms] = field(default_factory=dict)
    alternates: Mapping[str, Forms] = field(default_factory=dict)

    def of(self, system: System, tag: str) -> Forms:
        """Return the rules that a vertical feature gains in a language system."""
        return self.by_language.get(system.language, self.by_language[DEFAULT_LANGUAGE])[tag]

    def is_early(self, system: System, glyph: str, form: str) -> bool:
        """Say whether a rule of `vert` must apply first in a language system."""
        rules = self.early.get(system.language, self.early.get(DEFAULT_LANGUAGE, {}))
        return rules.get(glyph) == form


def missing_forms(features: Features, planned: Substitutions) -> Missing:
    """Return the rules that each feature of each language system lacks."""
    systems = sorted(features.tables["GSUB"] or features.defaults)
    cjk_scripts = scripts_of_cjk_text(systems)
    missing: Missing = {}
    for tag in VERTICAL_FEATURES:
        having = [system for system in systems if features.lookups("GSUB", system, tag)]
        for system in systems:
            forms = planned.of(system, tag)
            if system in having or (tag == "vert" and not having):
                present = features.substitutions(system, tag)
                # A later feature may bring a glyph in when its rule has passed. It needs another.
                too_early = features.brought_in_later(system, tag) if tag == "vert" else set()
                missing[system, tag] = _lacking(forms, present.keys() - too_early)
            elif having and planned.changes_rules and system.script in cjk_scripts:
                # HarfBuzz has been lending it another system's `vert`, and now stops doing so.
                missing[system, tag] = {**forms, **features.substitutions(having[0], tag)}
    for tag, rules in planned.alternates.items():
        for system in systems:
            if features.lookups("GSUB", system, tag):
                missing[system, tag] = _lacking(rules, features.substitutions(system, tag))
    return {key: rules for key, rules in missing.items() if rules}


def add_early_forms(
    code: FeatureCode, features: Features, missing: Missing, planned: Substitutions
) -> CodeChange:
    """Return a `vert` block for the early forms. It follows the language systems at once."""
    needed = {
        (system, tag): dict(rule for rule in rules.items() if planned.is_early(system, *rule))
        for (system, tag), rules in missing.items()
        if tag == "vert"
    }
    blocks = new_blocks(features, needed, is_first=True)
    lines = [line for block in blocks for line in ["", *block.text().splitlines()]]
    declarations = [s for s in features.statements if isinstance(s, ast.LanguageSystemStatement)]
    if not (lines and declarations):
        return CodeChange(first=lines[1:])
    start = code.offset_of(declarations[-1].location)
    return CodeChange(insertions=[Insertion(code.end_of_statement(start), lines, start)])


def add_forms(code: FeatureCode, features: Features, missing: Missing) -> CodeChange:
    """Return the code for the missing rules. They join the source's lookups where they can."""
    left = {key: dict(rules) for key, rules in missing.items()}
    insertions = []
    for lookup, users in _vertical_lookups(features):
        if insertion := _join(code, features, lookup, [left.get(user, {}) for user in users]):
            insertions.append(insertion)
    return CodeChange(insertions=insertions, blocks=new_blocks(features, left))


def new_blocks(features: Features, missing: Missing, is_first: bool = False) -> list[Block]:
    """Return feature blocks for these rules. At the end of the code, they see every alternate."""
    blocks = []
    for tag in dict.fromkeys([*VERTICAL_FEATURES, *(tag for _, tag in missing)]):
        wanted_by: dict[str, set[System]] = {}
        for (system, feature), rules in missing.items():
            for glyph, form in rules.items() if feature == tag else ():
                wanted_by.setdefault(_rule(glyph, form), set()).add(system)
        lookups: dict[frozenset[System], list[str]] = {}
        for rule, systems in wanted_by.items():
            lookups.setdefault(frozenset(systems), []).append(rule)
        blocks += register(tag, "GSUB", list(lookups.items()), features, is_first)
    return blocks


def _lacking(forms: Forms, present: Collection[str]) -> dict[str, str]:
    return {glyph: form for glyph, form in forms.items() if glyph not in present}


def _vertical_lookups(features: Features) -> Iterator[tuple[Lookup, list[tuple[System, str]]]]:
    """Yield the lookups that only vertical text gets, with the features that use each."""
    users: dict[Lookup, list[tuple[System, str]]] = {}
    for system, tags in features.tables["GSUB"].items():
        for tag, lookups in tags.items():
            for lookup in lookups:
                users.setdefault(lookup, []).append((system, tag))
    for lookup in sorted(users, key=lambda each: (-len(users[each]), each)):
        is_vertical = all(tag in VERTICAL_FEATURES for _, tag in users[lookup])
        if is_vertical and lookup not in features.called_from_contexts:
            yield lookup, users[lookup]


def _join(
    code: FeatureCode, features: Features, lookup: Lookup, missing: list[dict[str, str]]
) -> Insertion | None:
    """Move the rules that all users of a lookup lack from `missing` into that lookup."""
    shared = [rule for rule in missing[0].items() if all(rule in each.items() for each in missing)]
    rules = features.plain_rules(lookup) if shared else []
    if not rules:
        return None
    # The last line of a feature in a Glyphs source may also close its string, and should stay.
    starts = [code.offset_of(rule.location) for rule in reversed(rules[-2:])]
    start = next((at for at in starts if code.ends_line(code.end_of_statement(at))), starts[0])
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
    for glyph, _ in joined:
        for each in missing:
            del each[glyph]
    return Insertion(end, tuple(_rule(*each) for each in joined), start) if joined else None


def _rule(glyph: str, form: str) -> str:
    return f"sub {ast.asFea(glyph)} by {ast.asFea(form)};"
