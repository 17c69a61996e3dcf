"""Put the rules for vertical forms into `vert` and `vrt2`."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

from fontTools.feaLib import ast

from .code import Block, CodeChange, FeatureCode, Insertion
from .languages import register, scripts_of_cjk_text
from .reading import DEFAULT_LANGUAGE, Features, Lookup, System

VERTICAL_FEATURES = ("vert", "vrt2")

Forms: TypeAlias = Mapping[str, str]  # by glyph name
Missing: TypeAlias = dict[tuple[System, str], dict[str, str]]  # by system and feature


def missing_forms(features: Features, by_language: Mapping[str, Forms]) -> Missing:
    """Return the rules that each vertical feature of each language system lacks."""
    systems = sorted(features.tables["GSUB"] or features.defaults)
    lenders = [system for system in systems if features.lookups("GSUB", system, "vert")]
    cjk_scripts = scripts_of_cjk_text(systems)
    missing: Missing = {}
    for system in systems:
        forms = by_language.get(system.language, by_language[DEFAULT_LANGUAGE])
        if system in lenders:
            missing[system, "vert"] = _lacking(forms, features.substitutions(system, "vert"))
        elif not lenders:
            missing[system, "vert"] = dict(forms)
        elif system.script in cjk_scripts and forms:
            # HarfBuzz has been lending it another system's `vert`, and now stops doing so.
            missing[system, "vert"] = {**forms, **features.substitutions(lenders[0], "vert")}
        if features.lookups("GSUB", system, "vrt2"):
            missing[system, "vrt2"] = _lacking(forms, features.substitutions(system, "vrt2"))
    return {key: rules for key, rules in missing.items() if rules}


def add_forms(code: FeatureCode, features: Features, missing: Missing) -> CodeChange:
    """Return the code for the missing rules. They join the source's lookups where they can."""
    left = {key: dict(rules) for key, rules in missing.items()}
    insertions = []
    for lookup, users in _vertical_lookups(features):
        if insertion := _join(code, features, lookup, [left.get(user, {}) for user in users]):
            insertions.append(insertion)
    return CodeChange(insertions=insertions, blocks=new_blocks(features, left))


def new_blocks(features: Features, missing: Missing) -> list[Block]:
    """Return feature blocks for these rules. They go last, where they see every alternate."""
    blocks = []
    for tag in VERTICAL_FEATURES:
        wanted_by: dict[str, set[System]] = {}
        for (system, feature), rules in missing.items():
            for glyph, form in rules.items() if feature == tag else ():
                wanted_by.setdefault(_rule(glyph, form), set()).add(system)
        lookups: dict[frozenset[System], list[str]] = {}
        for rule, systems in wanted_by.items():
            lookups.setdefault(frozenset(systems), []).append(rule)
        blocks += register(tag, "GSUB", list(lookups.items()), features)
    return blocks


def _lacking(forms: Forms, present: Forms) -> dict[str, str]:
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
