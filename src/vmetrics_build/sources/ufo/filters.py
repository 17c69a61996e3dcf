"""What the filters that a source names mean for us: ours has options, and one moves outlines."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from types import EllipsisType, SimpleNamespace
from typing import TYPE_CHECKING, Any, TypeAlias

from ...errors import VMetricsError
from ...options import FILTER_OPTIONS, Options
from .positioning import read_positioning
from .source import FILTERS_KEY, GlyphReader, Source

if TYPE_CHECKING:  # ufo2ft is slow to import, and most sources name neither filter
    from ufo2ft.filters import BaseFilter

# None leaves an argument open.
FILTER_ARGUMENTS: dict[str, object] = dict.fromkeys([*FILTER_OPTIONS, "include_dir"])

_OUR_FILTER = "vmetrics_build", "verticalmetrics"

# As fontmake's --filter gives it. An ellipsis, or None, stands for the filters in the UFO's lib.
FilterList: TypeAlias = "Sequence[BaseFilter | EllipsisType] | None"


def filter_options(arguments: Mapping[str, Any]) -> Options:
    """Return the options that these arguments of our filter stand for."""
    if unknown := arguments.keys() - FILTER_ARGUMENTS.keys():
        raise VMetricsError(f"the filter VerticalMetrics has no argument '{min(unknown)}'")
    given = {name: value for name, value in arguments.items() if name != "include_dir"}
    if given.get("rebase") is False:  # left open, it means: only for a Glyphs source
        given["no_rebase"] = True
    return Options(**given)


def options_in_lib(lib: Mapping[str, Any]) -> Options:
    """Return the options that a lib gives our filter."""
    ours = _entries(lib, *_OUR_FILTER)
    return filter_options(ours[-1].get("kwargs", {}) if ours else {})


def combined_options(of_filters: Iterable[Options], libs: Iterable[Mapping[str, Any]]) -> Options:
    """Return the options of several of our filters. The caller's win over those from the libs."""
    in_libs = [options_in_lib(lib).choices for lib in libs]
    strongest_first = sorted(of_filters, key=lambda options: options.choices in in_libs)
    return reduce(Options.filled_in_by, strongest_first, Options())


def without_our_filter(lib: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of a lib that names only the other filters."""
    if not (ours := _entries(lib, *_OUR_FILTER)):
        return dict(lib)
    return {**lib, FILTERS_KEY: [entry for entry in lib[FILTERS_KEY] if entry not in ours]}


def filters_of(lib: Mapping[str, Any], given: FilterList) -> list[BaseFilter]:
    """Return the filters that ufo2ft will run on a UFO with this lib."""
    from ufo2ft.filters import loadFilters

    filters: list[BaseFilter] = []
    for entry in [...] if given is None else given:
        if entry is ...:
            pre_filters, post_filters = loadFilters(SimpleNamespace(lib=lib))
            filters += [*pre_filters, *post_filters]
        else:
            filters.append(entry)
    return filters


def designspace_filters(lib: Mapping[str, Any], given: FilterList) -> FilterList:
    """Return the filters that fontmake uses: those of its command, or else the designspace's."""
    return filters_of(lib, None) if given is None and FILTERS_KEY in lib else given


def as_transformed(source: Source, given: FilterList) -> Source:
    """Return a source with the size and place that the filters will give its glyphs."""
    if given is None and not _entries(source.lib, "ufo2ft.filters", "transformations"):
        return source
    transformations = _transformations(filters_of(source.lib, given))
    if not transformations:
        return source
    from ufoLib2 import Font

    glyph_set = copy.deepcopy(dict(source.outlines(source.glyphs)))
    font = Font()
    for key in ("unitsPerEm", "capHeight", "xHeight"):  # from which the filter takes its origin
        setattr(font.info, key, getattr(source.info, key, None))
    for transformation in transformations:
        transformation(font, glyph_set)
    glyphs = GlyphReader(source.label).read_all(glyph_set)
    positioning = read_positioning(source.positioning.kerning, glyph_set, source.label)
    return replace(source, glyphs=glyphs, outlines=lambda names: glyph_set, positioning=positioning)


def _transformations(filters: Iterable[BaseFilter]) -> list[BaseFilter]:
    """Return the filters that move or scale outlines, in the order in which ufo2ft runs them."""
    from ufo2ft.filters import TransformationsFilter

    transformations = [
        ufo_filter for ufo_filter in filters if isinstance(ufo_filter, TransformationsFilter)
    ]
    return sorted(transformations, key=lambda transformation: not transformation.pre)


def _entries(lib: Mapping[str, Any], namespace: str, name: str) -> list[Mapping[str, Any]]:
    """Return the entries of a lib's filter list that name one filter. `name` is in lower case."""
    return [
        entry
        for entry in lib.get(FILTERS_KEY, ())
        if entry.get("namespace", "ufo2ft.filters") == namespace
        and str(entry.get("name")).replace(" ", "").lower() == name
    ]
