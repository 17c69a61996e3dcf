"""Compile a sketch with ufo2ft, as fontmake would, but without the vertical tables."""

import contextlib
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import OPTIMIZE_FONT_SPEED, TTFont
from ufo2ft.featureCompiler import FeatureCompiler
from ufo2ft.featureWriters import FEATURE_WRITERS_KEY, loadFeatureWriters

from ..patching import replacing
from ..ufo.filters import designspace_filters, without_our_filter
from ..ufo.source import SKIP_EXPORT_KEY, Source


def compile_static(
    ufo: ufoLib2.Font,
    source: Source,
    document: DesignSpaceDocument | None,
    include_dir: str | None,
    *,
    in_place: bool,
) -> bytes:
    """Compile one UFO, which may be a master of a `document`. `source` is what was read from it.

    `in_place` is faster, but leaves the UFO's outlines as the filters have changed them.
    """
    arguments = _arguments(ufo, document, include_dir)
    if document:
        arguments["skipExportGlyphs"] = document.lib.get(SKIP_EXPORT_KEY, [])
    with _horizontal_only([(ufo, source)]):
        return _saved(ufo2ft.compileTTF(ufo, inplace=in_place, **arguments))


def compile_variable(
    document: DesignSpaceDocument, sources: Iterable[Source], include_dir: str | None
) -> bytes:
    """Compile a designspace that has no discrete axis into one font that covers all of it."""
    arguments = _arguments(document.findDefault().font, document, include_dir)
    ufos = (each.font for each in document.sources)
    with (
        _horizontal_only(zip(ufos, sources, strict=True)),
        replacing(document, "variableFonts", []),
    ):
        return _saved(ufo2ft.compileVariableTTF(document, optimizeGvar=False, **arguments))


def _arguments(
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
    owner = document if document and FEATURE_WRITERS_KEY in document.lib else default
    writers = loadFeatureWriters(owner)
    if writers is None:
        writers = FeatureCompiler.defaultFeatureWriters
    needless = {"kern", "curs"}
    if not any(glyph.anchors for glyph in default):
        needless.add("mark")
    return [writer for writer in writers if needless.isdisjoint(writer.features)]


def _guessed_categories(
    ufo: ufoLib2.Font, document: DesignSpaceDocument | None
) -> dict[str, str] | None:
    """Newer versions of fontmake guess the marks of a source that does not name them."""
    if any("public.openTypeCategories" in each.lib for each in (ufo, document) if each is not None):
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


def _saved(font: TTFont) -> bytes:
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
