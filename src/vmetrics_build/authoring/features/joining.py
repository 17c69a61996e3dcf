"""Work out what one master's feature code gains."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fontTools.feaLib.error import FeatureLibError

from ...errors import VMetricsError
from ...shaping.text_style import DEFAULT_LANGUAGE, LanguageSystem
from .code import CodeChange, FeatureCode
from .forms import (
    VERTICAL_FEATURES,
    Substitutions,
    add_forms,
    add_forms_before_features,
    dash_ligatures,
    missing_forms,
    new_blocks,
)
from .kerning import copy_vertical_kerning
from .languages import RARE_LANGUAGES, add_languages, empty_systems, systems_to_begin_with
from .marks import NamedDerivation, copy_marks
from .reading import Features, is_single_substitution
from .spacing import Spacing, spacing_blocks
from .vrt2 import split_vrt2_by_language


@dataclass(frozen=True)
class Rules:
    """The rules that a source should gain. Glyphs go by their names."""

    substitutions: Substitutions
    wrong: Collection[tuple[str, str]] = ()  # substitutions that must go
    derivations: Mapping[str, NamedDerivation] = field(default_factory=dict)  # of the new glyphs
    spacing: Spacing = field(default_factory=dict)
    may_add_default_script: bool = True
    gpos_systems: Collection[LanguageSystem] = ()  # of the compiled font, with kerning and marks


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
    for system in systems_to_begin_with(
        features.tables["GSUB"], features, rules.may_add_default_script
    ):
        features.tables["GSUB"].setdefault(system, {})
    for system in rules.gpos_systems:
        features.tables["GPOS"].setdefault(system, {})
    if empty := next(empty_systems(features, planned.languages), None):
        cause = (
            f"{code.label}: {empty} needs forms of its own, but `exclude_dflt` leaves it without "
            "any substitution, which compilers read differently; remove that statement"
        )
        raise CannotJoinError(cause, rules, names)
    languages = add_languages(code, features, planned.languages)
    missing = missing_forms(features, planned)
    languages, remaining = split_vrt2_by_language(code, features, missing, languages)
    # At one offset, a rule must come before a statement that changes the language.
    change = add_forms(code, features, remaining, dash_ligatures(features, missing, planned))
    change += copy_marks(code, features, rules.derivations)
    change += copy_vertical_kerning(code, features, rules.derivations)
    change += languages + add_forms_before_features(code, features, missing, planned)
    change += CodeChange(blocks=list(spacing_blocks(features, rules.spacing)))
    if obstacle := next(_obstacles(code, features, rules, change), None):
        raise CannotJoinError(obstacle, rules, names)
    return change


def _standalone_code(rules: Rules, names: Sequence[str]) -> str:
    """Return the rules as they would be in a source without any feature code."""
    languages = [DEFAULT_LANGUAGE, *sorted(rules.substitutions.languages - RARE_LANGUAGES)]
    declared = "".join(f"languagesystem DFLT {language.strip()};\n" for language in languages)
    features = Features(declared, names)
    features.tables["GSUB"] = {system: {} for system in features.defaults}
    missing = missing_forms(features, rules.substitutions)
    blocks = new_blocks(features, missing, dash_ligatures(features, missing, rules.substitutions))
    blocks += spacing_blocks(features, rules.spacing)
    texts = [block.text() for block in blocks]
    return "\n".join([declared, *texts] if len(languages) > 1 else texts)


def _obstacles(
    code: FeatureCode, features: Features, rules: Rules, change: CodeChange
) -> Iterator[str]:
    """Yield the reasons why the change cannot be written."""
    if wrong := _wrong_rules(code, features, rules):
        yield (
            f"{'; '.join(wrong)}. add-forms only inserts text, so remove each such rule yourself, "
            "or keep it with --skip-forms"
        )
    for insertion in change.insertions:
        if code.piece_at(insertion.offset) is None:
            yield (
                f"{code.place_of(insertion.model)}: `{insertion.lines[-1].strip()}` is needed "
                "here, but this code is included twice, used by another source, or generated"
            )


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
