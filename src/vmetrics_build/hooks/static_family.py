"""Pool the ink of UFOs that are compiled one by one, so that each family gets one em-box."""

import contextlib
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast

from ..model.letter_ink import LetterInk
from ..model.ufo import GlyphSet, Ufo
from ..rules.em_box import FamilyKey, family_key
from ..sources.family.ink import pool_by_family, sample_source_ink
from ..sources.master import SourceSettings, logger, master_lines
from ..sources.ufo.filters import FilterList, as_transformed, filters_of, transformations
from ..sources.ufo.glifs import scan_ufo
from ..sources.ufo.source import read_ufo


def pool_static_ink(
    ufos: Sequence[Ufo],
    filters: FilterList,
    settings_for: Callable[[Ufo], SourceSettings],
    *,
    is_one_family: bool,
) -> list[LetterInk | None]:
    """Return the pooled ink for each UFO that has others of its family beside it."""
    if len(ufos) < 2:
        return [None] * len(ufos)

    def key(index: int) -> FamilyKey:
        ufo = ufos[index]
        with _skipping_damage():
            settings = settings_for(ufo)
            features = read_ufo(ufo, {}, settings.include_dir, logger.debug).features
            if not settings.options.em_box and (is_one_family or ufo.info.familyName):
                name = "" if is_one_family else str(ufo.info.familyName)
                return family_key(name, master_lines(ufo, features, settings))
        return (index,)

    def measure(index: int) -> LetterInk:
        with _skipping_damage():
            return _sample(ufos[index], filters)
        return sample_source_ink({}, {})

    return pool_by_family(list(map(key, range(len(ufos)))), measure)


def _skipping_damage() -> contextlib.suppress:
    """Whatever is wrong with a source is reported when that source is compiled."""
    return contextlib.suppress(Exception)


def _sample(ufo: Ufo, filters: FilterList) -> LetterInk:
    skipped = set(ufo.lib.get("public.skipExportGlyphs", ()))
    moving = transformations(filters_of(ufo, filters))
    if ufo.path and os.path.isdir(ufo.path) and not moving:
        # Only the sample's outlines are parsed. The rest are left to the worker that compiles them.
        unicodes = {name: glyph.unicodes for name, glyph in scan_ufo(Path(ufo.path)).glyphs.items()}
        return sample_source_ink(unicodes, cast(GlyphSet, ufo), skipped)
    glyphs = as_transformed(ufo, None, moving)
    return sample_source_ink({name: g.unicodes for name, g in glyphs.items()}, glyphs, skipped)
