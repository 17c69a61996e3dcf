"""What `diff` reports."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

# In the order of the report.
Kind: TypeAlias = Literal[
    "face",
    "axis",
    "code-page",
    "finding",
    "wrong",
    "added-wrong",
    "blank",
    "form-lost",
    "alternate-lost",
    "spacing-lost",
    "advance",
    "origin",
    "shift",
    "form-changed",
    "form-added",
    "spacing-changed",
    "spacing-added",
    "accent",
    "header",
    "baseline",
]


@dataclass(frozen=True)
class Change:
    """One thing that changes for a reader of vertical text.

    Attributes:
        kind: What changed, such as "form-lost". docs/comparing.md lists the kinds.
        is_worse: Whether something was lost, or is now judged wrong.
        message: The change in words. Lengths are in thousandths of an em.
        texts: The characters, or the short runs of characters, in which it shows.
        feature: The OpenType feature that must be on for it to show, or None.
        finding: The code of the finding that makes it worse, or None.
        languages: Where it shows, unless it does in all. "und" is text without a language tag.
        locations: The same for the masters of a variable font, such as "wght=900".
        faces: The same for the faces of a collection, by their numbers in the new file.
    """

    kind: Kind
    is_worse: bool
    message: str
    texts: tuple[str, ...] = ()
    feature: str | None = None
    finding: str | None = None
    languages: tuple[str, ...] = ()
    locations: tuple[str, ...] = ()
    faces: tuple[int, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """All that changes between two fonts. It is true if anything does.

    Attributes:
        changes: What changes in the characters that both fonts have, the worse first.
        lost_characters: The characters that only the old font has.
        added_characters: The characters that only the new font has.
    """

    changes: tuple[Change, ...] = ()
    lost_characters: str = ""
    added_characters: str = ""

    def __bool__(self) -> bool:
        return bool(self.changes or self.lost_characters or self.added_characters)

    @property
    def worse(self) -> "Comparison":
        """Only what was lost, or is now judged wrong."""
        changes = tuple(change for change in self.changes if change.is_worse)
        return replace(self, changes=changes, added_characters="")
