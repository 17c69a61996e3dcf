"""Compile a quick build with ufo2ft, as fontmake would, but without the vertical tables."""

import contextlib
import struct
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import OPTIMIZE_FONT_SPEED, TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from ufo2ft.featureCompiler import FeatureCompiler
from ufo2ft.featureWriters import FEATURE_WRITERS_KEY, loadFeatureWriters

from ..patching import replacing
from ..ufo.filters import designspace_filters, without_our_filter
from ..ufo.source import SKIP_EXPORT_KEY, Source

# Version 1.0, and three offsets to lists that have no scripts, no features and no lookups.
_EMPTY_GPOS = struct.pack(">L6H", 0x00010000, 10, 12, 14, 0, 0, 0)


def compile_static(
    ufo: ufoLib2.Font,
    source: Source,
    document: DesignSpaceDocument | None,
    include_dir: str | None,
    *,
    in_place: bool,
) -> bytes:
    """Compile one UFO, which may be a master of a `document`, and return the font's bytes.

    `source` is what was read from the UFO. `in_place` is faster, but leaves the UFO's outlines as
    the filters have changed them.
    """
    arguments = _ufo2ft_arguments(ufo, document, include_dir)
    if document:
        arguments["skipExportGlyphs"] = document.lib.get(SKIP_EXPORT_KEY, [])
    with _horizontal_only([(ufo, source)]):
        is_kerned = _is_kerned(ufo, ufo, document)
        return _font_bytes(ufo2ft.compileTTF(ufo, inplace=in_place, **arguments), is_kerned)


def compile_variable(
    document: DesignSpaceDocument, sources: Iterable[Source], include_dir: str | None
) -> bytes:
    """Compile a designspace without discrete axes into one variable font. Return its bytes."""
    default = document.findDefault().font
    arguments = _ufo2ft_arguments(default, document, include_dir)
    # A master may also be built alone, and then only its own kerning gives it a GPOS.
    is_kerned = all(_is_kerned(master.font, default, document) for master in document.sources)
    ufos = (master.font for master in document.sources)
    with (
        _horizontal_only(zip(ufos, sources, strict=True)),
        replacing(document, "variableFonts", []),
    ):
        font = ufo2ft.compileVariableTTF(document, optimizeGvar=False, **arguments)
        return _font_bytes(font, is_kerned)


def _ufo2ft_arguments(
    default: ufoLib2.Font, document: DesignSpaceDocument | None, include_dir: str | None
) -> dict[str, Any]:
    arguments: dict[str, Any] = {"useProductionNames": False, "feaIncludeDir": include_dir}
    if document:
        arguments["filters"] = designspace_filters(without_our_filter(document.lib), None)
    arguments["featureWriters"] = _feature_writers(default, document)
    if categories := _guessed_categories(default, document):
        arguments["preliminaryOpenTypeCategories"] = categories
    return arguments


def _feature_writers(default: ufoLib2.Font, document: DesignSpaceDocument | None) -> list[Any]:
    """Return the writers that can add to vertical text. Each of the others would walk all GSUB."""
    needless = {"kern", "curs"}
    if not any(glyph.anchors for glyph in default):
        needless.add("mark")
    writers = _all_feature_writers(default, document)
    return [writer for writer in writers if needless.isdisjoint(writer.features)]


def _all_feature_writers(default: ufoLib2.Font, document: DesignSpaceDocument | None) -> list[Any]:
    owner = document if document and FEATURE_WRITERS_KEY in document.lib else default
    writers = loadFeatureWriters(owner)
    return list(FeatureCompiler.defaultFeatureWriters if writers is None else writers)


def _is_kerned(
    ufo: ufoLib2.Font, default: ufoLib2.Font, document: DesignSpaceDocument | None
) -> bool:
    """Say whether a compiler writes kerning for a master, which a quick build leaves out."""
    if not any("kern" in writer.features for writer in _all_feature_writers(default, document)):
        return False
    lib = document.lib if document else ufo.lib
    skipped = set(lib.get(SKIP_EXPORT_KEY, ()))

    def is_exported(side: str) -> bool:
        return any(name in ufo and name not in skipped for name in ufo.groups.get(side, [side]))

    return any(value and all(map(is_exported, pair)) for pair, value in ufo.kerning.items())


def _guessed_categories(
    ufo: ufoLib2.Font, document: DesignSpaceDocument | None
) -> dict[str, str] | None:
    """Return the glyph categories that fontmake would guess, or None.

    Newer versions of fontmake guess the marks of a source that does not name them.
    """
    libs = [ufo.lib] if document is None else [ufo.lib, document.lib]
    if any("public.openTypeCategories" in lib for lib in libs):
        return None
    from fontmake import font_project

    guess = getattr(font_project, "_preliminary_categories_for_font", None)
    categories: dict[str, str] | None = guess and guess(ufo)
    return categories


@contextlib.contextmanager
def _horizontal_only(masters: Iterable[tuple[ufoLib2.Font, Source]]) -> Iterator[None]:
    """Hide the vertical values, which the pipeline will write."""
    with contextlib.ExitStack() as stack:
        for ufo, source in masters:
            stack.enter_context(replacing(ufo.info, "openTypeVheaVertTypoLineGap", None))
            stack.enter_context(replacing(ufo, "lib", without_our_filter(ufo.lib)))
            if (text := source.features.remainder) is not None:
                stack.enter_context(replacing(ufo.features, "text", text))
        yield


def _font_bytes(font: TTFont, is_kerned: bool) -> bytes:
    if is_kerned and "GPOS" not in font:  # engines treat marks otherwise once that table is there
        font["GPOS"] = DefaultTable("GPOS")
        font["GPOS"].data = _EMPTY_GPOS
    # post holds only Latin-1. Such a glyph is still matched by its character or its position.
    names = enumerate(font.getGlyphOrder())
    font["post"].mapping = {name: f"gid{glyph}" for glyph, name in names if not name.isascii()}
    font["post"].extraNames = []
    # ufo2ft has measured each glyph, so of what saving recalculates, only the totals are needed.
    font.recalcTimestamp = font.recalcBBoxes = False
    font["maxp"].recalc(font)
    font["hhea"].recalc(font)
    font.cfg[OPTIMIZE_FONT_SPEED] = True
    stream = BytesIO()
    font.save(stream)
    return stream.getvalue()
