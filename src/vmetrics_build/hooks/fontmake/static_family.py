"""Pool the ink of UFOs that are compiled one by one, so that each family gets one em-box."""

import contextlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...model.letter_ink import LetterInk, pool_by_family
from ...model.ufo import Ufo
from ...rules.em_box import FamilyKey, family_key
from ...sources.master import logger, master_lines
from ...sources.ufo.filters import FilterList, as_transformed, filters_of
from ...sources.ufo.geometry import sample_source_ink
from ...sources.ufo.glifs import scan_ufo
from ...sources.ufo.source import SKIP_EXPORT_KEY, layer_glyphs, read_ufo
from .compilers import Build


def pool_static_ink(
    ufos: Sequence[Ufo],
    build: Build,
    filters: FilterList,
    include_dir: str | None,
    *,
    is_one_family: bool,
) -> list[LetterInk | None]:
    """Return the pooled ink for each UFO that has others of its family beside it.

    Whatever is wrong with a source is left to be reported when that source is compiled.
    """

    def key(index: int) -> FamilyKey:
        with contextlib.suppress(Exception):
            source = read_ufo(ufos[index], {}, None, include_dir, logger.debug)
            settings = build.settings(filters_of(source.lib, filters), [source.lib], include_dir)
            name = "" if is_one_family else source.info.familyName
            if not settings.options.em_box and name is not None:
                return family_key(name, master_lines(source, source.features, settings))
        return (index,)

    def measure(index: int) -> list[LetterInk]:
        ufo = ufos[index]
        with contextlib.suppress(Exception):
            features = read_ufo(ufo, {}, None, include_dir, logger.debug).features
            if ufo.path and os.path.isdir(ufo.path):
                # Only the sample's outlines are parsed. The rest are left to the UFO's worker.
                source = scan_ufo(Path(ufo.path), features=features)
            else:
                source = read_ufo(ufo, layer_glyphs(ufo), features=features)
            source = replace(source, skipped=frozenset(source.lib.get(SKIP_EXPORT_KEY, ())))
            return [sample_source_ink(as_transformed(source, filters), features.layout)]
        return []

    return pool_by_family(list(map(key, range(len(ufos)))), measure)
