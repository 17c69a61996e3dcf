"""Work out what one master's feature code gains, and prove that it loses nothing."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fontTools.feaLib.error import FeatureLibError

from ....errors import VMetricsError
from ..text.files import spliced
from .code import Block, CodeChange, FeatureCode
from .forms import VERTICAL_FEATURES, Forms, Missing, add_forms, missing_forms, new_blocks
from .languages import add_languages, register
from .marks import Derived, copy_marks
from .reading import DEFAULT_LANGUAGE, Features, System, is_single_substitution


@dataclass(frozen=True)
class Rules:
    """The rules that a source should have. Glyphs go by their names."""

    forms: Mapping[str, Forms]  # all forms of the default language, and of each that differs
    wrong: Collection[tuple[str, str]] = ()  # substitutions that must go
    made: Mapping[str, Derived] = field(default_factory=dict)
    positioning: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)  # lookups
    generated: Collection[System] = ()  # the systems of the GPOS that a compiler writes itself


class CannotJoinError(VMetricsError):
    """The source's code cannot safely take the new rules, which are in `code`."""

    def __init__(self, cause: str, code: str) -> None:
        super().__init__(f"{cause}; nothing was changed")
        self.code = code


def join(code: FeatureCode, rules: Rules, names: Sequence[str]) -> CodeChange:
    """Return the change that gives the code these rules. `names` has the new glyphs too."""
    features = Features(code.text, names)
    languages = add_languages(code, features, rules.forms.keys() - {DEFAULT_LANGUAGE})
    missing = missing_forms(features, rules.forms)
    forms, marks = add_forms(code, features, missing), copy_marks(code, features, rules.made)
    change = CodeChange(
        languages.first,
        [*forms.insertions, *marks.insertions, *languages.insertions],
        [*forms.blocks, *_positioning(features, rules)],
    )
    if obstacle := next(_obstacles(code, features, rules, missing, change, names), None):
        raise CannotJoinError(obstacle, standalone_code(rules, names))
    return change


def standalone_code(rules: Rules, names: Sequence[str]) -> str:
    """Return the rules as they would be in a source without any feature code."""
    systems = [System("DFLT", language) for language in rules.forms]
    declared = "".join(f"languagesystem DFLT {each.language.strip()};\n" for each in systems)
    features = Features(declared, names)
    blocks = new_blocks(features, missing_forms(features, rules.forms))
    blocks += _positioning(features, Rules(rules.forms, positioning=rules.positioning))
    return "\n".join([declared] * (len(systems) > 1) + [block.text() for block in blocks])


def _positioning(features: Features, rules: Rules) -> Iterator[Block]:
    """Only the systems that GPOS has get the rules, because a new one would hide other features."""
    scripts = {system.script for system in rules.generated}
    generated = {*rules.generated, *(each for each in features.declared if each.script in scripts)}
    systems = features.tables["GPOS"].keys() | generated or features.defaults
    for tag, lookups in rules.positioning.items():
        yield from register(tag, "GPOS", [(systems, each) for each in lookups], features)


def _obstacles(
    code: FeatureCode,
    before: Features,
    rules: Rules,
    missing: Missing,
    change: CodeChange,
    names: Sequence[str],
) -> Iterator[str]:
    """Yield the reasons why the change is not safe."""
    if wrong := _wrong_rules(code, before, rules):
        yield (
            f"{'; '.join(wrong)}. add-forms only inserts text, so remove each such rule yourself, "
            "or keep it with --skip-forms"
        )
    for insertion in change.insertions:
        if code.piece_at(insertion.offset) is None:
            yield (
                f"{code.place_of(insertion.model)}: `{insertion.lines[-1]}` is needed here, but "
                "this code is included twice, generated, or not a part of the copy"
            )
    if not (change.first or change.insertions or change.blocks):
        return
    try:
        after = Features(_changed_text(code, change), names)
    except FeatureLibError as error:
        yield f"{code.label}: feaLib refuses the new rules in this code ({error.args[0]})"
        return
    for problem in _differences(before, after, missing):
        yield f"{code.label}: with the new rules, {problem}"


def _changed_text(code: FeatureCode, change: CodeChange) -> str:
    insertions = [(each.offset, "\n".join(["", *each.lines, ""])) for each in change.insertions]
    blocks = (block.text() for block in change.blocks)
    return "\n".join([*change.first, spliced(code.text, insertions), *blocks])


def _differences(before: Features, after: Features, missing: Missing) -> Iterator[str]:
    """Yield each way in which the code does not do what it did, and what was planned."""
    for table, systems in before.tables.items():
        for system in systems.keys() | after.tables[table].keys() if table == "GSUB" else systems:
            tags = {*systems.get(system, ()), *after.tables[table].get(system, ())}
            for tag in sorted(tags):
                now = after.lookups(table, system, tag)
                old = [lookup for lookup in now if lookup < before.lookup_count]
                if old != before.lookups(table, system, tag):
                    yield f"`{tag}` would have other lookups for {_label(system)}"
    for system in after.tables["GSUB"]:
        for tag in VERTICAL_FEATURES:
            wanted = before.substitutions(system, tag) | missing.get((system, tag), {})
            found = after.substitutions(system, tag)
            for glyph, form in wanted.items():
                if found.get(glyph) != form:
                    yield f"`{tag}` would not replace {glyph} with {form} for {_label(system)}"


def _label(system: System) -> str:
    return f"script {system.script}, language {system.language.strip()}"


def _wrong_rules(code: FeatureCode, features: Features, rules: Rules) -> list[str]:
    """Describe the source's rules that stand in the way of the planned ones."""
    found: set[tuple[str, str]] = set()
    for system in features.tables["GSUB"] if rules.wrong else ():
        planned = rules.forms.get(system.language, rules.forms[DEFAULT_LANGUAGE])
        for tag in VERTICAL_FEATURES:
            present = features.substitutions(system, tag).items()
            found.update(each for each in rules.wrong if each in present - planned.items())
    return [
        f"{_place_of_rule(code, features, glyph, form)}: `sub {glyph} by {form};` is wrong"
        for glyph, form in sorted(found)
    ]


def _place_of_rule(code: FeatureCode, features: Features, glyph: str, form: str) -> str:
    for rule in filter(is_single_substitution, features.walk()):
        if glyph in rule.glyphs[0].glyphSet() and form in rule.replacements[0].glyphSet():
            return code.place_of(code.offset_of(rule.location))
    return code.label
