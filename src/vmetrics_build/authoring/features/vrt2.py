"""Keep `vrt2` one lookup in each language system, though the languages' forms differ.

Windows reads no other `vrt2`. The default language keeps the source's lookup. A language with
other forms leaves that lookup out, and gets a whole one of its own.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from ...shaping.text_style import DEFAULT_LANGUAGE
from .code import CodeChange, FeatureCode, Insertion
from .forms import Missing, common_rules, glyphs_that_cannot_join, rules_for, vertical_lookups
from .languages import in_script, language_statement, names_language, using
from .lookups import FeatureKey
from .reading import Features, Lookup


def split_vrt2_by_language(
    code: FeatureCode, features: Features, missing: Missing, languages: CodeChange
) -> tuple[CodeChange, Missing]:
    """Return the change that adds the `languages` with their own lookups, and what still lacks."""
    remaining, insertions = dict(missing), list(languages.insertions)
    for lookup, users in list(vertical_lookups(features)):
        leaving = _users_with_other_forms(users, remaining)
        if not (leaving and _can_leave(code, features, lookup, leaving)):
            continue
        own_rules = {}
        for user in leaving:
            later = glyphs_that_cannot_join(features, lookup, {tag for _, tag in users})
            forms = remaining.get(user, {})
            remaining[user] = {glyph: form for glyph, form in forms.items() if glyph in later}
            joined = {glyph: form for glyph, form in forms.items() if glyph not in later}
            own_rules[user] = features.single_substitutions(lookup) | joined
            features.leave_out(user, lookup)
        for insertion in _own_lookups(code, features, own_rules):
            insertions = _after_others(insertions, insertion)
    return replace(languages, insertions=insertions), remaining


def _users_with_other_forms(users: Sequence[FeatureKey], missing: Missing) -> list[FeatureKey]:
    """Return the features of other languages that the default language's rules would not suit."""
    of_default = [user for user in users if user.system.language == DEFAULT_LANGUAGE]
    if not any(tag == "vrt2" for _, tag in of_default):
        return []
    joining = common_rules([missing.get(user, {}) for user in of_default]).items()

    def differs(user: FeatureKey) -> bool:
        forms = missing.get(user, {}).items()
        return forms != joining if user.tag == "vrt2" else not forms >= joining

    return [user for user in users if user not in of_default and differs(user)]


def _can_leave(
    code: FeatureCode, features: Features, lookup: Lookup, users: Sequence[FeatureKey]
) -> bool:
    """Say whether `exclude_dflt` can take a lookup, and nothing else, from each of the features."""
    for system, tag in users:
        block, *others = features.blocks(tag)
        if others or features.lookups("GSUB", system, tag) != [lookup]:
            return False
        end = in_script(code, features, block, system.script, ()).offset
        if names_language(block, system.language) or not code.piece_at(end):
            return False
    return features.is_plain(lookup)


def _own_lookups(
    code: FeatureCode, features: Features, own_rules: dict[FeatureKey, dict[str, str]]
) -> list[Insertion]:
    """Return the statements that give each feature a lookup with its rules. Equal ones share."""

    def in_block(user: FeatureKey, lines: Sequence[str] = ()) -> Insertion:
        return in_script(code, features, features.blocks(user.tag)[0], user.system.script, lines)

    names: dict[frozenset[tuple[str, str]], str] = {}
    undefined: dict[str, Sequence[str]] = {}
    insertions = []
    # A lookup is defined where the text first uses it.
    users = sorted(own_rules, key=lambda user: (in_block(user).offset, in_block(user).lines, user))
    for _, group in groupby(users, key=lambda user: (user.tag, user.system.script)):
        lines: list[str] = []
        for user in group:
            if (rules := frozenset(own_rules[user].items())) not in names:
                names[rules] = features.unused_name(f"{user.tag}_{user.system.language.strip()}")
                undefined[names[rules]] = rules_for(own_rules[user])
            lines += [language_statement(user.system, False), *using([names[rules]], undefined)]
        insertions.append(in_block(user, lines))
    return insertions


def _after_others(insertions: Sequence[Insertion], new: Insertion) -> list[Insertion]:
    """Add an insertion. One at its offset loses the `language` statements that the new one has."""
    superseded = {line.replace(" exclude_dflt", "") for line in new.lines if "exclude_dflt" in line}
    kept = []
    for insertion in insertions:
        if insertion.offset == new.offset and not new.lines[0].startswith("script"):
            lines = tuple(line for line in insertion.lines if line not in superseded)
            insertion = insertion._replace(lines=lines)
        if insertion.lines:
            kept.append(insertion)
    return [*kept, new]
