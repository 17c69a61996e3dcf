"""Put the rules for vertical forms into `vert` and `vrt2`."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from fontTools.feaLib import ast

from ...model.languages import CJK_SCRIPTS, language_of
from ...shaping.text_style import DEFAULT_LANGUAGE, LanguageSystem
from .code import Block, CodeChange, FeatureCode, Insertion
from .languages import NewLookup, register, scripts_of_cjk_text
from .lookups import FeatureKey
from .reading import Features, Lookup

VERTICAL_FEATURES = ("vert", "vrt2")
_SECOND_VRT2_LOOKUP = (
    "the new rules of vrt2 cannot join its one lookup, so they are a second one; Windows needs a "
    "single lookup in a CFF font, so merge the two"
)

Forms: TypeAlias = Mapping[str, str]  # by glyph name
Missing: TypeAlias = dict[tuple[LanguageSystem, str], dict[str, str]]  # by system and feature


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

    @property
    def languages(self) -> set[str]:
        """The languages that need a system of their own, because their text gets other glyphs.

        A rule that replaces a glyph with itself matters only to Firefox, and is not worth one.
        """

        def effect(language: str) -> object:
            replaced = {
                tag: {glyph: form for glyph, form in forms.items() if glyph != form}
                for tag, forms in self.by_language[language].items()
            }
            return replaced, self.before_features.get(language), self.joined_dashes.get(language)

        return {tag for tag in self.by_language if effect(tag) != effect(DEFAULT_LANGUAGE)}

    def applies_first(self, system: LanguageSystem, glyph: str, form: str) -> bool:
        """Say whether a rule of `vert` must apply first in a language system."""
        default = self.before_features.get(DEFAULT_LANGUAGE, {})
        return self.before_features.get(system.language, default).get(glyph) == form


def missing_forms(features: Features, planned: Substitutions) -> Missing:
    """Return the rules that each feature of each language system lacks."""
    systems = sorted(features.tables["GSUB"])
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
    blocks = register("vert", _lookups("vert", "vert_early", needed), features)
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
    code: FeatureCode, features: Features, remaining: Missing, ligatures: Sequence[NewLookup]
) -> CodeChange:
    """Return the code for the `remaining` rules. They join the source's lookups where they can."""
    remaining = {key: dict(rules) for key, rules in remaining.items()}
    insertions = []
    for lookup, users in vertical_lookups(features):
        insertions += _join(code, features, lookup, users, remaining)
    splits_vrt2 = any(
        rules and tag == "vrt2" and len(features.lookups("GSUB", system, tag)) == 1
        for (system, tag), rules in remaining.items()
    )
    notices = [f"{code.label}: {_SECOND_VRT2_LOOKUP}"] if splits_vrt2 else []
    return CodeChange((), insertions, new_blocks(features, remaining, ligatures), notices)


def new_blocks(features: Features, missing: Missing, ligatures: Sequence[NewLookup]) -> list[Block]:
    """Return feature blocks for these rules. At the end of the code, they see every alternate."""
    blocks = []
    for tag in dict.fromkeys([*VERTICAL_FEATURES, *(tag for _, tag in missing)]):
        blocks += register(tag, _lookups(tag, tag, missing), features)
    # In a block of their own, the ligatures come after the forms of every language.
    return blocks + register("vert", ligatures, features)


def _lookups(tag: str, stem: str, missing: Missing) -> list[NewLookup]:
    """Return a lookup with the missing rules that all systems share, and one for each other set."""
    lacking = {
        system: forms for (system, feature), forms in missing.items() if feature == tag and forms
    }
    if not lacking:
        return []
    common = common_rules(list(lacking.values()))
    if tag == "vrt2" and any(forms != common for forms in lacking.values()):
        common = {}  # Windows reads that feature only if it is one lookup
    lookups = [NewLookup(set(lacking), rules_for(common), f"{stem}_forms")] if common else []
    others: dict[frozenset[str], NewLookup] = {}
    for system in sorted(lacking, key=lambda system: (system != system.default, system)):
        forms = {glyph: form for glyph, form in lacking[system].items() if glyph not in common}
        # No East Asian text gets a system such as Latin for Turkish.
        if forms and (
            system == system.default or language_of(system.language) or system.script in CJK_SCRIPTS
        ):
            rules, name = rules_for(forms), f"{stem}_{system.language.strip()}"
            first = others.setdefault(frozenset(rules), NewLookup((), rules, name))
            others[frozenset(rules)] = first._replace(systems={*first.systems, system})
    return [*lookups, *others.values()]


def dash_ligatures(features: Features, missing: Missing, planned: Substitutions) -> list[NewLookup]:
    """Return the lookups that join dashes, for each system that has `vert` or gains it."""
    by_rules: dict[tuple[str, ...], set[LanguageSystem]] = {}
    default = planned.joined_dashes.get(DEFAULT_LANGUAGE, {})
    for system in features.tables["GSUB"]:
        ligatures = planned.joined_dashes.get(system.language, default)
        if ligatures and ((system, "vert") in missing or features.lookups("GSUB", system, "vert")):
            rules = tuple(
                f"sub {' '.join(map(ast.asFea, run))} by {ast.asFea(form)};"
                for run, form in ligatures.items()
            )
            by_rules.setdefault(rules, set()).add(system)
    return [NewLookup(systems, rules, "vert_dashes") for rules, systems in by_rules.items()]


def _lacking(forms: Forms, present: Collection[str]) -> dict[str, str]:
    return {glyph: form for glyph, form in forms.items() if glyph not in present}


def vertical_lookups(features: Features) -> Iterator[tuple[Lookup, list[FeatureKey]]]:
    """Yield the lookups that only vertical text gets, with their features; the most used first."""
    users: dict[Lookup, list[FeatureKey]] = {}
    for system, tags in features.tables["GSUB"].items():
        for tag, lookups in tags.items():
            for lookup in lookups:
                users.setdefault(lookup, []).append(FeatureKey(system, tag))
    for lookup in sorted(users, key=lambda lookup: (-len(users[lookup]), lookup)):
        is_vertical = all(tag in VERTICAL_FEATURES for _, tag in users[lookup])
        if is_vertical and lookup not in features.called_from_contexts:
            yield lookup, users[lookup]


def glyphs_that_cannot_join(features: Features, lookup: Lookup, tags: Collection[str]) -> set[str]:
    """Return the glyphs whose rules must come later than a plain lookup that these features use.

    A later lookup, such as a stylistic set, would no longer see the glyph, or would bring it in.
    """
    if "vert" in tags:
        return features.glyphs_substituted_after(features.plain_rules(lookup)[-1])
    # That `vrt2` stays one lookup matters more than the optional features.
    return features.glyphs_always_substituted_after(lookup)


def _join(
    code: FeatureCode,
    features: Features,
    lookup: Lookup,
    users: Sequence[FeatureKey],
    remaining: Missing,
) -> list[Insertion]:
    """Return the insertion into a lookup, of the rules that all of its `users` lack.

    The inserted rules are taken out of `remaining`.
    """
    missing = [remaining.get(user, {}) for user in users]
    shared = common_rules(missing)
    rules = features.plain_rules(lookup) if shared else []
    if not rules:
        return []
    # The last line of a feature in a Glyphs source may also close its string, and should stay.
    starts = [code.offset_of(rule.location) for rule in reversed(rules[-2:])]
    ending_lines = [start for start in starts if code.ends_line(code.end_of_statement(start))]
    start = ending_lines[0] if ending_lines else starts[0]
    end = code.end_of_statement(start)
    piece = code.piece_at(end)
    if piece is None:
        return []
    tags = {tag for _, tag in users}
    later = glyphs_that_cannot_join(features, lookup, tags)
    joined = {glyph: form for glyph, form in shared.items() if glyph not in later}
    by_name = {glyph: form for glyph, form in joined.items() if form == f"{glyph}.vert"}
    if piece.make_manual and "vrt2" not in tags:  # a block of their own keeps `vert` automatic
        joined = by_name
    for lacked in missing:
        for glyph in joined:
            del lacked[glyph]
    lines = tuple(rules_for(joined))
    return [Insertion(end, lines, start, is_automatic=joined == by_name)] if lines else []


def common_rules(all_forms: Sequence[Forms]) -> dict[str, str]:
    """Return the rules that each of some mappings has, in the order of the first mapping."""
    return {
        glyph: form
        for glyph, form in all_forms[0].items()
        if all(forms.get(glyph) == form for forms in all_forms)
    }


def rules_for(forms: Forms) -> list[str]:
    """Return the statements that replace glyphs with their forms."""
    return [f"sub {ast.asFea(glyph)} by {ast.asFea(form)};" for glyph, form in forms.items()]
