"""Give feature code more language systems, and register new lookups under some systems only.

https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#4.b
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import count, groupby
from typing import Any

from fontTools.feaLib import ast

from ...model.languages import CJK_SCRIPTS, FALLBACK_SCRIPTS, languages_to_add
from ...shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem
from .code import Block, CodeChange, FeatureCode, Insertion
from .lookups import walk
from .reading import Features


def scripts_of_cjk_text(systems: Collection[LanguageSystem]) -> set[str]:
    """Return those scripts of a table whose features East Asian text gets."""
    scripts = {system.script for system in systems}
    fallback = [script for script in FALLBACK_SCRIPTS if script in scripts][:1]
    return scripts.intersection([*CJK_SCRIPTS, *fallback])


def has_fallback(systems: Collection[LanguageSystem]) -> bool:
    """Say whether a table has features for every script. If not, a new DFLT hides nothing."""
    return any(system.script in FALLBACK_SCRIPTS for system in systems)


def add_languages(code: FeatureCode, features: Features, languages: Collection[str]) -> CodeChange:
    """Return the code that adds these languages to the scripts, and note them in `features`.

    A new language system hides its script's default system, so it must get all of its features.
    No script is declared: ufo2ft writes kerning only for the scripts of the kerned glyphs, so text
    in a new script would lose the kerning that it fell back on.
    """
    systems = set(features.tables["GSUB"] or features.defaults)
    first: list[str] = []
    insertions: list[Insertion] = []
    has_declarations = bool(features.declared)
    for script in sorted(scripts_of_cjk_text(systems)):
        present = {system.language for system in systems if system.script == script}
        new = [LanguageSystem(script, tag) for tag in languages_to_add(languages, present)]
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
        lines = (f"script {script};", *(f"language {system.language.strip()};" for system in new))
        for block in _blocks_that_name(script, features, is_declared):
            end = code.end_of_contents(code.offset_of(block.location))
            insertions.append(Insertion(end, lines, code.offset_of(block.statements[0].location)))
        for system in new:
            features.add_system(system, is_declared)
    return CodeChange(first, insertions)


def register(
    tag: str,
    table: str,
    lookups: Sequence[tuple[Collection[LanguageSystem], Sequence[str] | str]],
    features: Features,
    is_first: bool = False,
) -> list[Block]:
    """Return the feature blocks that give each lookup to its systems.

    Each entry of `lookups` is some systems, and then either the rules of a new lookup or the name
    of an existing one: `({DEFAULT_SYSTEM}, ["sub a by a.vert;"])` or `({DEFAULT_SYSTEM}, "half")`.
    The blocks are meant to go after all others, or with `is_first` before all others.
    """
    if is_first:
        stem = f"{tag}_early"
    elif table == "GSUB":
        stem = f"{tag}_forms"
    else:
        stem = f"{tag}_spacing"
    numbered = (f"{stem}_{number}" for number in count(1))
    names = (name for name in numbered if name not in features.named)
    everywhere: list[str] = []
    by_system: dict[LanguageSystem, list[str]] = {}
    undefined: dict[str, Sequence[str]] = {}
    for systems, rules in lookups:
        if isinstance(rules, str):
            for system in systems:
                by_system.setdefault(system, []).append(rules)
        elif set(systems) == features.defaults and len(lookups) == 1:
            everywhere += rules
        elif set(systems) == features.defaults:
            everywhere += _definition(next(names), rules)
        else:
            name = next(names)
            undefined[name] = rules
            for system in systems:
                by_system.setdefault(system, []).append(name)

    def scoped(systems: Collection[LanguageSystem]) -> Iterator[str]:
        for script, group in groupby(sorted(systems), key=lambda system: system.script):
            yield f"script {script};"
            for system in group:
                if is_first:
                    yield f"language {system.language.strip()};"
                else:
                    yield from _language_statement(system, tag, table, features)
                for name in by_system[system]:
                    if rules := undefined.pop(name, None):  # its first use defines a new lookup
                        yield from _definition(name, rules)
                    else:
                        yield f"lookup {name};"

    # A language takes over the lookups that its script has so far, so the languages go first.
    defaults = {system for system in by_system if system.language == DEFAULT_LANGUAGE}
    bodies = [list(scoped(by_system.keys() - defaults)), list(scoped(defaults)), everywhere]
    return [Block(tag, lines) for lines in bodies if lines]


def _language_statement(
    system: LanguageSystem, tag: str, table: str, features: Features
) -> Iterator[str]:
    """Yield statements that select a language, and keep the lookups that it has so far."""
    of_language = set(features.lookups(table, system, tag))
    of_default = set(features.lookups(table, system.default, tag))
    language = system.language.strip()
    if of_default <= of_language:
        yield f"language {language};"
    else:
        yield f"language {language} exclude_dflt;"
        yield from (f"lookup {name};" for name in features.names_of(of_default & of_language))


def _definition(name: str, rules: Sequence[str]) -> list[str]:
    return [f"lookup {name} {{", *(f"\t{rule}" for rule in rules), f"}} {name};"]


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
            scopes = [
                statement
                for statement in walk(block.statements)
                if isinstance(statement, ast.ScriptStatement | ast.LanguageStatement)
            ]
            named = {scope.script for scope in scopes if isinstance(scope, ast.ScriptStatement)}
            if scopes and isinstance(scopes[0], ast.LanguageStatement):
                # Before any `script` statement, feaLib takes the first script in sorted order.
                named.add(min(features.defaults).script)
            if script in named:
                yield block
