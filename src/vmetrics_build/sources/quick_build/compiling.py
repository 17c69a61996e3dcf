"""Compile a quick build with ufo2ft, as fontmake would, but without the vertical tables."""

import contextlib
import struct
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any, NamedTuple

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
from .shortcut import boxes_set_aside

# Version 1.0, and three offsets to lists that have no scripts, no features and no lookups.
_EMPTY_GPOS = struct.pack(">L6H", 0x00010000, 10, 12, 14, 0, 0, 0)


class FontData(NamedTuple):
    """A compiled font, and the names that its glyphs have in the source."""

    data: bytes
    glyph_order: list[str]


class Compiler(NamedTuple):
    """Compiles the UFOs of one source.

    Attributes:
        include_dir: Where included feature files lie, if not beside each UFO.
        with_kerning: Whether GPOS gets all that a compiler writes, and not only what columns need.
        in_place: It is faster, but leaves a static font's UFO as the filters have changed it.
    """

    include_dir: str | None
    with_kerning: bool
    in_place: bool

    def static(
        self, ufo: ufoLib2.Font, source: Source, document: DesignSpaceDocument | None
    ) -> FontData:
        """Compile a UFO that was read as `source`, and that may be a master of a `document`."""
        arguments = self._ufo2ft_arguments(ufo, document)
        skipped = set((document or ufo).lib.get(SKIP_EXPORT_KEY, ()))
        is_kerned = _is_kerned(ufo, ufo, document)
        with (
            _horizontal_only([(ufo, source)]),
            boxes_set_aside(ufo, arguments.get("filters"), skipped) as shortcut,
        ):
            arguments |= shortcut | _guessed_categories(ufo, document)
            font = ufo2ft.compileTTF(
                ufo, inplace=self.in_place, skipExportGlyphs=skipped, **arguments
            )
        return _font_data(font, is_kerned)

    def variable(self, document: DesignSpaceDocument, sources: Iterable[Source]) -> FontData:
        """Compile a designspace without discrete axes into one variable font."""
        default = document.findDefault().font
        arguments = self._ufo2ft_arguments(default, document)
        arguments |= _guessed_categories(default, document)
        # A master may also be built alone, and then only its own kerning gives it a GPOS.
        is_kerned = all(_is_kerned(master.font, default, document) for master in document.sources)
        ufos = (master.font for master in document.sources)
        with (
            _horizontal_only(zip(ufos, sources, strict=True)),
            replacing(document, "variableFonts", []),
        ):
            font = ufo2ft.compileVariableTTF(document, optimizeGvar=False, **arguments)
        return _font_data(font, is_kerned)

    def _ufo2ft_arguments(
        self, default: ufoLib2.Font, document: DesignSpaceDocument | None
    ) -> dict[str, Any]:
        arguments: dict[str, Any] = {"useProductionNames": False, "feaIncludeDir": self.include_dir}
        if document:
            arguments["filters"] = designspace_filters(without_our_filter(document.lib), None)
        # Each writer walks all of GSUB, even if it has nothing to write.
        needless = set() if self.with_kerning else {"kern", "curs"}
        anchors = {anchor.name or "" for glyph in default for anchor in glyph.anchors}
        if not anchors:
            needless.add("mark")
        if not any(anchor.startswith(("entry", "exit")) for anchor in anchors):
            needless.add("curs")
        writers = _all_feature_writers(default, document)
        arguments["featureWriters"] = [
            writer for writer in writers if needless.isdisjoint(writer.features)
        ]
        return arguments


def _all_feature_writers(default: ufoLib2.Font, document: DesignSpaceDocument | None) -> list[Any]:
    owner = document if document and FEATURE_WRITERS_KEY in document.lib else default
    writers = loadFeatureWriters(owner)
    return list(FeatureCompiler.defaultFeatureWriters if writers is None else writers)


def _is_kerned(
    ufo: ufoLib2.Font, default: ufoLib2.Font, document: DesignSpaceDocument | None
) -> bool:
    """Say whether a compiler writes kerning for a master, which a quick build may leave out."""
    if not any("kern" in writer.features for writer in _all_feature_writers(default, document)):
        return False
    lib = document.lib if document else ufo.lib
    skipped = set(lib.get(SKIP_EXPORT_KEY, ()))

    def is_exported(side: str) -> bool:
        return any(name in ufo and name not in skipped for name in ufo.groups.get(side, [side]))

    return any(value and all(map(is_exported, pair)) for pair, value in ufo.kerning.items())


def _guessed_categories(ufo: ufoLib2.Font, document: DesignSpaceDocument | None) -> dict[str, Any]:
    """Return ufo2ft's argument for the glyph categories that fontmake would guess, if any.

    Newer versions of fontmake guess the marks of a source that does not name them.
    """
    libs = [ufo.lib] if document is None else [ufo.lib, document.lib]
    if any("public.openTypeCategories" in lib for lib in libs):
        return {}
    from fontmake import font_project

    guess = getattr(font_project, "_preliminary_categories_for_font", None)
    categories = guess and guess(ufo)
    return {"preliminaryOpenTypeCategories": categories} if categories else {}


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


def _font_data(font: TTFont, is_kerned: bool) -> FontData:
    if is_kerned and "GPOS" not in font:  # engines treat marks otherwise once that table is there
        font["GPOS"] = DefaultTable("GPOS")
        font["GPOS"].data = _EMPTY_GPOS
    # post holds only Latin-1. Such a glyph is still matched by its character or its position.
    names = enumerate(font.getGlyphOrder())
    font["post"].mapping = {name: f"gid{glyph}" for glyph, name in names if not name.isascii()}
    font["post"].extraNames = []
    # ufo2ft has measured each glyph, so of what saving recalculates, only the totals are needed.
    font.recalcBBoxes = False
    font["maxp"].recalc(font)
    font["hhea"].recalc(font)
    font.cfg[OPTIMIZE_FONT_SPEED] = True
    stream = BytesIO()
    font.save(stream)
    return FontData(stream.getvalue(), font.getGlyphOrder())
