"""Insert new glyphs and rules into a source of any format, and save it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TypeAlias

from fontTools.designspaceLib import DesignSpaceDocument

from ..errors import VMetricsError
from .change import CodeRoot, FontChange, Writer
from .features.code import CodeChange, Editable, FeatureCode
from .features.joining import join
from .neighbours import included_by_others
from .text.files import SourceFiles
from .text.saving import save_copy

_Edits: TypeAlias = dict[Editable, list[tuple[int, str]]]  # each offset, and the text for it


class ChangedSource:
    """A source with its insertions, which are still in memory."""

    def __init__(
        self,
        path: Path,
        document: DesignSpaceDocument | None,
        changes: Sequence[FontChange],
        output: Path | None = None,
    ) -> None:
        """With an `output`, a changed copy is saved there, and the source stays as it is."""
        self._path, self._output = path, output
        self._files = SourceFiles()
        self._writer = self._open(document)
        self._includes: list[Path] = []
        self._included_by_others = cache(partial(included_by_others, changed=path))
        self._writer.add_glyphs(changes)
        self.new_rules = self._add_rules(changes)
        self.files = list(self._files.changed())
        self.notices = self._writer.notices

    def save_copy(self) -> Path:
        """Write the whole copy or nothing, and return the path of the changed source."""
        assert self._output is not None
        places = self._places(self._output)
        save_copy(places, self.files)
        return places[_absolute(self._path)]

    def _open(self, document: DesignSpaceDocument | None) -> Writer:
        if document and self._path.suffix.lower() != ".designspace":
            from .glyphs import GlyphsWriter  # glyphsLib is slow to import

            return GlyphsWriter(self._path, document, self._files)
        from .ufo import UfoWriter

        return UfoWriter(self._path, document, self._files)

    def _add_rules(self, changes: Sequence[FontChange]) -> list[str]:
        """Insert the rules, and return those that are new."""
        roots = self._writer.code_roots(changes)
        joined = self._join(roots, self._open_include)
        if joined is None:  # the masters include one file, and need different things of it
            joined = self._join(roots, lambda path: None)
        assert joined is not None
        code_changes, edits = joined
        for root, change in zip(roots, code_changes, strict=True):
            root.add_to_ends(replace(change, blocks=()))
        for editable, insertions in edits.items():
            for offset, text in insertions:
                editable.insert(offset, text)
        for root, change in zip(roots, code_changes, strict=True):
            root.add_to_ends(replace(change, first=()))
        self._writer.notices += (notice for change in code_changes for notice in change.notices)
        return list(dict.fromkeys(rule for change in code_changes for rule in change.rules))

    def _join(
        self, roots: Sequence[CodeRoot], open_include: Callable[[Path], Editable | None]
    ) -> tuple[list[CodeChange], _Edits] | None:
        """Return each root's change and all edits, or None if two roots differ about one file."""
        changes: list[CodeChange] = []
        edits: _Edits = {}
        for root in roots:
            code = FeatureCode(root.file, root.pieces, root.include_dir, open_include)
            self._includes += code.includes
            changes.append(join(code, root.change.rules, root.change.names))
            code.make_manual(changes[-1].insertions)
            needed: _Edits = {editable: [] for editable in code.editables}
            for editable, offset, text in map(code.resolve, changes[-1].insertions):
                needed[editable].append((offset, text))
            for editable, insertions in needed.items():
                if edits.setdefault(editable, insertions) != insertions:
                    return None
        return changes, edits

    def _open_include(self, path: Path) -> Editable | None:
        """Open an included file. Return None if a source without the new glyphs uses it too."""
        if self._output:
            return None if self._is_shared_with_copy(path, self._output) else self._files.open(path)
        folders = [_absolute(path).parent, _absolute(self._path).parent]
        others = self._included_by_others(Path(os.path.commonpath(folders)))
        is_shared = os.path.realpath(path) in others
        return None if is_shared else self._files.open(path)

    def _is_shared_with_copy(self, path: Path, output: Path) -> bool:
        """Say whether the copy will use this very file, because it lies in the same folder."""
        parts = map(_absolute, self._writer.parts)
        is_inside = any(_absolute(path).is_relative_to(part) for part in parts)
        is_beside = _absolute(output).parent == _absolute(self._path).parent
        return self._names_the_copy(output) and is_beside and not is_inside

    def _names_the_copy(self, output: Path) -> bool:
        """Say whether `output` is the copy's own name, and not a folder to put the copy in."""
        return output.suffix.lower() == self._path.suffix.lower()

    def _places(self, output: Path) -> dict[Path, Path]:
        """Return the new path of each file and folder. Their relative paths stay the same."""
        source, *others = map(_absolute, self._writer.parts)
        for path in map(_absolute, self._includes):
            is_inside = any(path.is_relative_to(part) for part in (source, *others))
            if not is_inside and not self._is_shared_with_copy(path, output):
                others.append(path)
        if any(_absolute(output).is_relative_to(part) for part in (source, *others)):
            raise VMetricsError(f"{output} is a part of the source; give --in-place to change that")
        if not self._names_the_copy(output):
            top = Path(os.path.commonpath([part.parent for part in (source, *others)]))
            return {part: output / part.relative_to(top) for part in (source, *others)}
        is_beside = _absolute(output).parent == source.parent
        for part in others:
            if is_beside or not part.is_relative_to(source.parent):
                raise VMetricsError(
                    f"the copy needs its own {part.name}; give -o the name of a new folder"
                )
        beside_output = {part: output.parent / part.relative_to(source.parent) for part in others}
        return {source: output} | beside_output


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))
