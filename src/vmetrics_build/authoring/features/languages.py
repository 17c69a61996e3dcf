"""Give feature code more language systems, and register new lookups under some systems only.

https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#4.b
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from fontTools.feaLib import ast

from ...forms.shape.language_systems import has_text
from ...model.languages import CJK_SCRIPTS, FALLBACK_SCRIPTS, languages_to_add
from ...shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem
from .code import Block, CodeChange, FeatureCode, Insertion
from .lookups import walk
from .reading import Features

# Text with these tags gets the system of KOR or ZHH, unless the font has one for its own tag.
RARE_LANGUAGES = {"KOH ", "ZHTM"}


class NewLookup(NamedTuple):
    """A lookup, and the systems that are to get it. Without rules, it is one that the code has."""

    systems: Collection[LanguageSystem]
    rules: Sequence[str]
    name: str  # for a new lookup, only a proposal


def scripts_of_cjk_text(systems: Collection[LanguageSystem]) -> set[str]:
    """Return those scripts of a table whose features East Asian text gets."""
    scripts = {system.script for system in systems}
    fallback = [script for script in FALLBACK_SCRIPTS if script in scripts][:1]
    return scripts.intersection([*CJK_SCRIPTS, *fallback])


def systems_to_begin_with(
    systems: Collection[LanguageSystem], features: Features, may_add_default_script: bool
) -> set[LanguageSystem]:
    """Return the systems that a table has or gains, so that East Asian text finds its features."""
    systems = {*systems, *(system.default for system in systems)}
    if any(system.script in FALLBACK_SCRIPTS for system in systems):
        return systems
    if not may_add_default_script:
        return {*systems, *map(LanguageSystem, CJK_SCRIPTS)}
    systems = systems or features.defaults
    has_fallback = any(system.script in FALLBACK_SCRIPTS for system in systems)
    return set(systems) if has_fallback else {*systems, DEFAULT_SYSTEM}


def add_languages(code: FeatureCode, features: Features, languages: Collection[str]) -> CodeChange:
    """Return the code that adds these languages to the scripts, and note them in `features`.

    A new language system hides its script's default system, so it must get all of its features.
    No script is declared: ufo2ft writes kerning only for the scripts of the kerned glyphs, so text
    in a new script would lose the kerning that it fell back on.
    """
    systems, wanted = set(features.tables["GSUB"]), set(languages) - RARE_LANGUAGES
    first: list[str] = []
    insertions: list[Insertion] = []
    has_declarations = bool(features.declared)
    for script in sorted(scripts_of_cjk_text(systems)):
        present = {system.language for system in systems if system.script == script}
        tags = languages_to_add(wanted, present)
        new = [LanguageSystem(script, tag) for tag in tags if has_text(script, tag)]
        if not new:
            continue
        is_declared = new[0].default in features.defaults
        declarations = [_declaration(system) for system in new if system not in features.declared]
        if is_declared and has_declarations:
            start = code.offset_of(_declaration_of(new[0].default, features).location)
            insertions.append(Insertion(code.end_of_statement(start), tuple(declarations), start))
        elif is_declared:
            first = [_declaration(DEFAULT_SYSTEM), *declarations]
        # `languagesystem` does not apply to the rules that follow a `script` statement.
        lines = [language_statement(system) for system in new]
        for block in _blocks_that_name(script, features, is_declared):
            insertions.append(in_script(code, features, block, script, lines))
        for system in new:
            features.add_system(system, is_declared)
    return CodeChange(first, insertions)


def in_script(
    code: FeatureCode, features: Features, block: Any, script: str, lines: Sequence[str]
) -> Insertion:
    """Return an insertion of `language` statements after all that a block gives a script.

    makeotf stops at a script that a block names twice.
    """
    statements = block.statements
    model = code.offset_of(statements[0].location)
    ends = [code.end_before(code.offset_of(later.location)) for later in statements[1:]]
    ends.append(code.end_of_contents(code.offset_of(block.location)))
    current, end_of_script = None, None
    for statement, end in zip(statements, ends, strict=True):
        for scope in _scopes([statement]):
            current = getattr(scope, "script", current or _implied_script(features))
        if current == script:
            end_of_script = end
    if end_of_script is None:
        scoped = (index for index, later in enumerate(statements[1:]) if _scopes([later]))
        index = next(scoped, -1) if script == _implied_script(features) else -1
        return Insertion(ends[index], (f"script {script};", *lines), model)
    return Insertion(end_of_script, tuple(lines), model)


def names_language(block: Any, language: str) -> bool:
    """Say whether a block has a statement for a language, in any script."""
    return any(getattr(scope, "language", None) == language for scope in _scopes(block.statements))


def register(tag: str, lookups: Sequence[NewLookup], features: Features) -> list[Block]:
    """Return a feature block for the lookups of all declared systems, and one for the others.

    In one block, the compilers would disagree on which systems inherit the former.
    """
    defaults = features.defaults
    named = {
        features.unused_name(lookup.name) if lookup.rules else lookup.name: lookup
        for lookup in lookups
    }
    undefined = {name: lookup.rules for name, lookup in named.items() if lookup.rules}
    for_all = [name for name, lookup in named.items() if defaults.issubset(lookup.systems)]
    wanted: dict[LanguageSystem, list[str]] = {}
    for name, lookup in named.items():
        for system in lookup.systems:
            if name not in for_all or system not in defaults:
                wanted.setdefault(system, []).append(name)
    if len(for_all) == 1 and not any(for_all[0] in names for names in wanted.values()):
        unscoped = list(undefined.get(for_all[0]) or using(for_all, undefined))  # it needs no name
    else:
        unscoped = list(using(for_all, undefined))
    scoped = list(_in_systems(wanted, undefined, _implied_script(features)))
    return [Block(tag, lines) for lines in (unscoped, scoped) if lines]


def _in_systems(
    wanted: Mapping[LanguageSystem, Sequence[str]],
    undefined: dict[str, Sequence[str]],
    first_script: str,
) -> Iterator[str]:
    """Yield the statements of a block that gives each system the lookups that it wants.

    What a block says of a script or a language holds only for that block's own lookups.
    """

    def order(system: LanguageSystem) -> tuple[object, ...]:
        return system.script != first_script, system.script, system != system.default, system

    for script, systems in groupby(sorted(wanted, key=order), key=lambda system: system.script):
        yield f"script {script};"
        of_default = wanted.get(LanguageSystem(script), ())
        for system in systems:
            names = wanted[system]
            if system != system.default:
                inherits = set(of_default) <= set(names)
                yield language_statement(system, inherits)
                names = [name for name in names if not (inherits and name in of_default)]
            yield from using(names, undefined)


def language_statement(system: LanguageSystem, inherits: bool = True) -> str:
    """Return the statement that selects a language, with or without its script's lookups."""
    return f"language {system.language.strip()}{'' if inherits else ' exclude_dflt'};"


def using(names: Sequence[str], undefined: dict[str, Sequence[str]]) -> Iterator[str]:
    """Yield a reference to each lookup. One that is `undefined` is defined, and taken out of it."""
    for name in names:
        if rules := undefined.pop(name, None):
            yield from (f"lookup {name} {{", *(f"\t{rule}" for rule in rules), f"}} {name};")
        else:
            yield f"lookup {name};"


def _declaration(system: LanguageSystem) -> str:
    return f"languagesystem {system.script} {system.language.strip()};"


def _declaration_of(system: LanguageSystem, features: Features) -> Any:
    return next(
        statement
        for statement in features.statements
        if isinstance(statement, ast.LanguageSystemStatement)
        and (statement.script, statement.language) == system
    )


def _blocks_that_name(script: str, features: Features, in_gpos_too: bool) -> Iterator[Any]:
    """Yield the blocks that give a script's default language some lookups by naming the script."""
    default = LanguageSystem(script, DEFAULT_LANGUAGE)
    tags = set(features.tables["GSUB"].get(default, ()))
    if in_gpos_too:
        tags.update(features.tables["GPOS"].get(default, ()))
    for block in features.statements:
        if isinstance(block, ast.FeatureBlock) and block.name in tags:
            scopes = _scopes(block.statements)
            named = {scope.script for scope in scopes if isinstance(scope, ast.ScriptStatement)}
            if scopes and getattr(scopes[0], "language", None) == DEFAULT_LANGUAGE:
                named.add(_implied_script(features))
            if script in named:
                yield block


def empty_systems(features: Features, languages: Collection[str]) -> Iterator[LanguageSystem]:
    """Yield the systems of these languages that `exclude_dflt` leaves without any substitution.

    fontc keeps such a system, and feaLib drops it. So with forms, one of them changes its lines.
    """
    systems = features.tables["GSUB"]
    for script in sorted(scripts_of_cjk_text(systems)):
        for language in sorted(_excluded_languages(script, features).intersection(languages)):
            is_used = has_text(script, language) or language in RARE_LANGUAGES
            if is_used and LanguageSystem(script, language) not in systems:
                yield LanguageSystem(script, language)


def _excluded_languages(script: str, features: Features) -> set[str]:
    excluded = set()
    for block in features.statements:
        current = _implied_script(features)
        for scope in _scopes([block]):
            current = getattr(scope, "script", current)
            if current == script and not getattr(scope, "include_default", True):
                excluded.add(scope.language)
    return excluded


def _scopes(statements: Sequence[Any]) -> list[Any]:
    kinds = ast.ScriptStatement, ast.LanguageStatement
    return [statement for statement in walk(statements) if isinstance(statement, kinds)]


def _implied_script(features: Features) -> str:
    """Return the script of a `language` statement that no `script` statement precedes.

    For makeotf, each block begins by naming this script. So no other may be named before it.
    """
    return min(features.defaults).script
