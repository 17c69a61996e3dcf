"""Work out what one master's feature code gains, and prove that it loses nothing."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from fontTools.feaLib.error import FeatureLibError

from ...errors import VMetricsError
from ...shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem
from ..text.files import LINE_BREAK, spliced
from .code import CodeChange, FeatureCode
from .forms import (
    VERTICAL_FEATURES,
    Missing,
    Substitutions,
    add_forms,
    add_forms_before_features,
    dash_ligatures,
    missing_forms,
    new_blocks,
)
from .kerning import copy_vertical_kerning
from .languages import add_languages, has_fallback
from .marks import NamedDerivation, copy_marks
from .reading import Features, Lookup, is_single_substitution
from .spacing import Spacing, spacing_blocks

_NEW = " # a new line"


@dataclass(frozen=True)
class Rules:
    """The rules that a source should gain. Glyphs go by their names."""

    substitutions: Substitutions
    wrong: Collection[tuple[str, str]] = ()  # substitutions that must go
    derivations: Mapping[str, NamedDerivation] = field(default_factory=dict)  # of the new glyphs
    spacing: Spacing = field(default_factory=Spacing)
    may_add_default_script: bool = True


class CannotJoinError(VMetricsError):
    """The source's code cannot safely take the new rules, which are in `code`."""

    def __init__(self, cause: str, rules: Rules, names: Sequence[str]) -> None:
        super().__init__(f"{cause}; nothing was changed")
        self.code = _standalone_code(rules, names)


def join(code: FeatureCode, rules: Rules, names: Sequence[str]) -> CodeChange:
    """Return the change that gives the code these rules. `names` has the new glyphs too."""
    planned = rules.substitutions
    try:
        features = Features(code.text, names)
    except FeatureLibError as error:
        place = code.place_of(code.offset_of(error.location)) if error.location else code.label
        raise CannotJoinError(f"{place}: {error.args[0]}", rules, names) from None
    systems = set(features.tables["GSUB"] or features.defaults)
    if rules.may_add_default_script and not has_fallback(systems):
        for system in (*systems, DEFAULT_SYSTEM):
            features.tables["GSUB"].setdefault(system, {})
    languages = add_languages(code, features, planned.by_language.keys() - {DEFAULT_LANGUAGE})
    missing = missing_forms(features, planned)
    # At one offset, a rule must come before a statement that changes the language.
    change = add_forms(code, features, missing, planned)
    change += copy_marks(code, features, rules.derivations)
    change += copy_vertical_kerning(code, features, rules.derivations)
    change += languages + add_forms_before_features(code, features, missing, planned)
    change += CodeChange(
        blocks=list(spacing_blocks(features, rules.spacing, rules.may_add_default_script))
    )
    if obstacle := next(_obstacles(code, features, rules, missing, change, names), None):
        raise CannotJoinError(obstacle, rules, names)
    return change


def _standalone_code(rules: Rules, names: Sequence[str]) -> str:
    """Return the rules as they would be in a source without any feature code."""
    languages = rules.substitutions.by_language
    declared = "".join(f"languagesystem DFLT {language.strip()};\n" for language in languages)
    features = Features(declared, names)
    missing = missing_forms(features, rules.substitutions)
    blocks = new_blocks(features, missing, dash_ligatures(features, missing, rules.substitutions))
    blocks += spacing_blocks(features, Spacing(rules.spacing.lookups), may_add_default_script=True)
    texts = [block.text() for block in blocks]
    return "\n".join([declared, *texts] if len(languages) > 1 else texts)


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
                "this code is included twice, used by another source, or generated"
            )
    if not change:
        return
    text = _changed_text(code, change)
    try:
        after = Features(text, names)
    except FeatureLibError as error:
        yield f"{code.label}: feaLib refuses the new rules in this code ({error.args[0]})"
        return
    lost_lookups = _lost_lookups(before, after, text, rules.spacing)
    for problem in chain(lost_lookups, _lost_rules(before, after, missing)):
        yield f"{code.label}: with the new rules, {problem}"


def _changed_text(code: FeatureCode, change: CodeChange) -> str:
    """Return the code after the change. A comment marks each new line."""

    def marked(lines: Sequence[str]) -> str:
        return "".join(f"\n{line}{_NEW}" for line in lines) + "\n"

    insertions = [(insertion.offset, marked(insertion.lines)) for insertion in change.insertions]
    blocks = (marked(block.text().splitlines()) for block in change.blocks)
    return "".join([marked(change.first), spliced(code.text, insertions), *blocks])


def _lost_lookups(before: Features, after: Features, text: str, spacing: Spacing) -> Iterator[str]:
    """Describe each feature that would lose one of the source's lookups, or gain one of them.

    `text` is the code of `after`, in which `_NEW` marks the new lines.
    """
    lines = LINE_BREAK.split(text)
    old_number: dict[Lookup, Lookup] = {}  # from a lookup's number in `after` to that in `before`
    for lookup, line_number in enumerate(after.lookup_lines):
        if not lines[line_number - 1].endswith(_NEW):
            old_number[lookup] = len(old_number)
    for table, systems in before.tables.items():
        for system in sorted(systems):
            for tag in sorted({*systems[system], *after.tables[table].get(system, ())}):
                now = after.lookups(table, system, tag)
                kept = [old_number[lookup] for lookup in now if lookup in old_number]
                had = before.lookups(table, system, tag)
                if kept != had and (had or tag not in spacing.lookups):
                    yield f"`{tag}` would have other lookups for {_label(system)}"


def _lost_rules(before: Features, after: Features, missing: Missing) -> Iterator[str]:
    """Describe each old or new substitution that `vert` or `vrt2` would not make."""
    for system in sorted({*after.tables["GSUB"], *(system for system, _ in missing)}):
        for tag in VERTICAL_FEATURES:
            wanted = missing.get((system, tag), {}) | before.substitutions(system, tag)
            actual = after.substitutions(system, tag)
            for glyph, form in wanted.items():
                if actual.get(glyph) != form:
                    yield f"`{tag}` would not replace {glyph} with {form} for {_label(system)}"


def _label(system: LanguageSystem) -> str:
    return f"script {system.script}, language {system.language.strip()}"


def _wrong_rules(code: FeatureCode, features: Features, rules: Rules) -> list[str]:
    """Describe the source's rules that stand in the way of the planned ones."""
    if not rules.wrong:
        return []
    wrong: set[tuple[str, str]] = set()
    for system in features.tables["GSUB"]:
        for tag in VERTICAL_FEATURES:
            present = features.substitutions(system, tag).items()
            wrong |= (present - rules.substitutions.of(system, tag).items()) & set(rules.wrong)
    return [
        f"{_place_of_rule(code, features, glyph, form)}: `sub {glyph} by {form};` is wrong"
        for glyph, form in sorted(wrong)
    ]


def _place_of_rule(code: FeatureCode, features: Features, glyph: str, form: str) -> str:
    for rule in filter(is_single_substitution, features.walk()):
        if glyph in rule.glyphs[0].glyphSet() and form in rule.replacements[0].glyphSet():
            return code.place_of(code.offset_of(rule.location))
    return code.label
