"""Foresee what ufo2ft's filters will do to a source's outlines."""

import copy
from collections.abc import Iterable, Sequence
from itertools import chain
from types import EllipsisType
from typing import TypeAlias

from fontTools.designspaceLib import DesignSpaceDocument
from ufo2ft.constants import FILTERS_KEY
from ufo2ft.filters import BaseFilter, TransformationsFilter, loadFilters

from ...model.ufo import GlyphSet, Ufo
from .source import layer_glyphs

FilterList: TypeAlias = (
    Sequence[BaseFilter | EllipsisType] | None
)  # as fontmake's --filter gives it


def filters_of(ufo: Ufo, given: FilterList) -> list[BaseFilter]:
    """Return the filters that ufo2ft will run. An ellipsis, or None, stands for the UFO's."""
    return [
        each
        for entry in ([...] if given is None else given)
        for each in (chain(*loadFilters(ufo)) if entry is ... else [entry])
    ]


def transformations(filters: Iterable[BaseFilter]) -> list[BaseFilter]:
    """Return the filters that move or scale outlines, in the order in which they run."""
    moving = [each for each in filters if isinstance(each, TransformationsFilter)]
    return sorted(moving, key=lambda each: not each.pre)


def as_transformed(ufo: Ufo, layer: str | None, filters: Iterable[BaseFilter]) -> GlyphSet:
    """Return a layer's glyphs with the size and place that the filters will give them.

    The UFO is not changed.
    """
    glyphs = layer_glyphs(ufo, layer)
    if moving := transformations(filters):
        glyphs = copy.deepcopy(glyphs)
        for each in moving:
            each(ufo, glyphs)
    return glyphs


def designspace_filters(document: DesignSpaceDocument, given: FilterList) -> FilterList:
    """Return the filters that fontmake uses: those of its command, or else the designspace's."""
    if given is None and FILTERS_KEY in document.lib:
        return list(chain(*loadFilters(document)))
    return given
