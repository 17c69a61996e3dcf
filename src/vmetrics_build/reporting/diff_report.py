"""A comparison of two fonts as lines for a terminal, and as JSON."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from ..comparison.changes import Change, Comparison
from ..rules.glyph_classes import has_mark_category
from ..shaping.text_style import UNTAGGED
from .json_report import Json
from .terminal import printable
from .wording import is_invisible, plural

UNITS = "Lengths are in thousandths of an em."
_ALL_NAMED, _SOME_NAMED = 60, 20  # texts in one line
_WITH_LENGTHS = ("advance", "origin", "shift", "header", "baseline")


def comparison_lines(comparison: Comparison, *, in_full: bool) -> Iterator[str]:
    """Yield the report on one pair of fonts, the worse first. `in_full` names every character."""
    worse = [change for change in comparison.changes if change.is_worse]
    others = [change for change in comparison.changes if not change.is_worse]
    yield from _section("Worse", worse, in_full)
    yield from _characters("Lost", comparison.lost_characters, in_full)
    yield from _section("Changed", others, in_full)
    yield from _characters("Added", comparison.added_characters, in_full)


def summary(comparison: Comparison, *, only_worse: bool) -> str:
    """Say in a few words how two fonts compare."""
    if comparison.worse:
        return "worse"
    if only_worse:
        return "not worse"
    return "changed" if comparison else "the same"


def has_lengths(comparison: Comparison) -> bool:
    """Say whether the report needs `UNITS`."""
    messages = (change.message for change in comparison.changes if change.kind in _WITH_LENGTHS)
    return any(character.isdigit() for message in messages for character in message)


def describe_change(change: Change) -> str:
    """Say what has changed and where, without naming the characters."""
    where = []
    if change.feature:
        where.append(f"with {change.feature}")
    if change.languages:
        names = ("untagged text" if tag == UNTAGGED else tag for tag in change.languages)
        where.append(f"in {', '.join(names)}")
    if change.locations:
        where.append(f"at {'; '.join(change.locations)}")
    if change.faces:
        noun = "faces" if len(change.faces) > 1 else "face"
        where.append(f"in {noun} {', '.join(map(str, change.faces))}")
    words = f"{change.message}, {', '.join(where)}" if where else change.message
    return f"{words} [{change.finding}]" if change.finding else words


def count_texts(texts: Sequence[str]) -> str:
    """Return such words as "12,000 letters" or "3 characters and 40 sequences"."""
    singles = [text for text in texts if len(text) == 1]
    noun = "letter" if all(unicodedata.category(text) == "Lo" for text in singles) else "character"
    counts = ((len(singles), noun), (len(texts) - len(singles), "sequence"))
    return " and ".join(plural(count, name) for count, name in counts if count)


def named_texts(texts: Sequence[str], at_most: int | None = None) -> tuple[str, str]:
    """List texts as people type them. Of many, some are taken from all over the list.

    Returns:
        Such words as "200 letters, such as ", or none if all texts are listed; and the list.
    """
    if len(texts) <= (at_most or _ALL_NAMED):
        return "", " ".join(map(_as_typed, texts))
    count = at_most or _SOME_NAMED
    some = (texts[len(texts) * step // count] for step in range(count))
    return f"{count_texts(texts)}, such as ", " ".join(map(_as_typed, some))


def comparison_json(comparison: Comparison) -> Json:
    """Return a comparison with all of its characters."""
    return asdict(comparison)


def _section(heading: str, changes: Sequence[Change], in_full: bool) -> Iterator[str]:
    if changes:
        yield f"{heading}:"
    for change in changes:
        # The message of a finding names its own characters.
        is_named = change.kind == "finding" or not change.texts
        texts = "" if is_named else f": {_name_texts(change.texts, in_full)}"
        yield printable(f"  {describe_change(change)}{texts}")


def _characters(verb: str, characters: str, in_full: bool) -> Iterator[str]:
    if characters:
        yield f"{verb} characters:"
        yield printable(f"  {_name_texts(characters, in_full)}")


def _name_texts(texts: Sequence[str], in_full: bool) -> str:
    return "".join(named_texts(texts, len(texts) if in_full else None))


def _as_typed(text: str) -> str:
    """Give the code of what would not show: a space, a lone mark, a selector or a private use."""
    codes = [f"U+{ord(character):04X}" for character in text]
    if has_mark_category(text[0]) or any(map(is_invisible, text)):
        return "+".join(
            code if has_mark_category(character) or is_invisible(character) else character
            for character, code in zip(text, codes, strict=True)
        )
    if "VARIATION SELECTOR" in unicodedata.name(text[-1], ""):
        return f"{text[:-1]}+{codes[-1]}"
    return text
