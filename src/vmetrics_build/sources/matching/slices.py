"""Match the slices of a web font with their source together.

One slice may have only Latin, which was merged in from another font. Alone, it would seem to have
another source, and it has no letters whose cell its glyphs could join.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...compiled.containers.container import open_container
from ...compiled.faces import CompiledFont, read_faces
from ...compiled.quick_look import read_font_names
from ...errors import VMetricsError, WrongSourceError
from ...model.arrays import NONE
from ...model.letter_ink import stored_cell
from ...model.metrics import SourceValues
from ..master import SourceSettings


class _MatchingSlice(NamedTuple):
    """A slice that matches the source, with the values that the source gives it."""

    font: CompiledFont
    values: SourceValues


class Slices:
    """Gives a source's values to the fonts of one command, one font at a time.

    The command's other fonts are read only if a font needs help from another slice.
    """

    def __init__(
        self,
        values_for: Callable[[CompiledFont, SourceSettings], SourceValues],
        paths: Sequence[Path],
    ) -> None:
        self._values_for, self._paths = values_for, paths
        self._matching: dict[object, _MatchingSlice | None] = {}

    def values_for(self, font: CompiledFont, settings: SourceSettings) -> SourceValues:
        """Return the source's values for a font, which another of its slices may vouch for."""
        try:
            values = self._values_for(font, settings)
        except WrongSourceError:
            other = self._matching_slice(font, settings)
            if other is None or not _has_other_characters(font, other.font):
                raise
            values = self._values_for(font, replace(settings, is_known_match=True))
        em_box = values.metrics.em_box
        if font.face.glyphs.letters.any() or em_box.letters_cell or not values.unmatched.any():
            return values
        other = self._matching_slice(font, settings)
        if other is None:
            return values
        letters, theirs = other.font.face.glyphs.letters, other.values.metrics.values
        cell = stored_cell(theirs.advance[letters], theirs.origin[letters])
        metrics = replace(values.metrics, em_box=replace(em_box, letters_cell=cell))
        return replace(values, metrics=metrics)

    def _matching_slice(
        self, font: CompiledFont, settings: SourceSettings
    ) -> _MatchingSlice | None:
        """Return a slice of this font that matches the source, if possible one with letters."""
        names = read_font_names(font.tables)
        if not any(names):
            return None
        key = names, font.face.line_metrics.units_per_em
        if key not in self._matching:
            self._matching[key] = None
            for other in self._fonts_named(*key):
                with contextlib.suppress(VMetricsError):  # its own job reports that
                    self._matching[key] = _MatchingSlice(other, self._values_for(other, settings))
                    if other.face.glyphs.letters.any():
                        break
        return self._matching[key]

    def _fonts_named(self, names: object, em: int) -> Iterator[CompiledFont]:
        for path in self._paths:
            fonts = []
            with contextlib.suppress(VMetricsError):  # as above
                faces = [font.tables for font in open_container(path, lazily=True).fonts]
                fonts = read_faces([tables for tables in faces if read_font_names(tables) == names])
            yield from (font for font in fonts if font.face.line_metrics.units_per_em == em)


def _has_other_characters(font: CompiledFont, other: CompiledFont) -> bool:
    """Say whether two fonts of one name are slices, and not two versions of the same glyphs."""
    ours, theirs = font.face.glyphs.classes.code_point, other.face.glyphs.classes.code_point
    shared = np.isin(ours[ours != NONE], theirs)
    return bool(2 * np.count_nonzero(shared) < len(shared))
