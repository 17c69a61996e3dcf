"""What a source is to gain, and what the writer of each format offers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

from ..sources.family.masters import Member
from ..sources.features.lexer import FeatureFile
from .drawing import DrawnForm
from .features.code import CodeChange, Piece
from .features.joining import Rules


@dataclass(frozen=True, eq=False)
class FontChange:
    """The new glyphs and the rules of one font. With discrete axes, a source has several."""

    members: Mapping[Member, int]  # each with its index among the sources
    default: Member
    names: Sequence[str]  # of its glyphs, the new ones included
    glyphs: Sequence[DrawnForm]
    rules: Rules


class CodeRoot(NamedTuple):
    """Feature code that a compiler starts from, such as a features.fea, and how to add to it."""

    file: FeatureFile
    pieces: Sequence[Piece]
    include_dir: Path
    add_to_ends: Callable[[CodeChange], None]  # inserts a change's `first` lines and `blocks`
    change: FontChange


class Writer(Protocol):
    """Inserts into the files of one format."""

    parts: list[Path]  # the files and folders of the source, besides included feature files
    notices: list[str]

    def add_glyphs(self, changes: Sequence[FontChange]) -> None:
        """Insert the new glyphs."""

    def code_roots(self, changes: Sequence[FontChange]) -> list[CodeRoot]:
        """Return the feature code that must get the rules, once for each file that holds it."""
