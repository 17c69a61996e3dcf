"""Make a quick build of any kind of source: read the source, and compile its fonts."""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ...errors import VMetricsError, describe
from ..family.designspace import normal_location, read_sources
from ..family.source import FamilySource
from ..family.values import LoneUfo
from ..ufo.source import Source, layer_glyphs, read_ufo
from .boxes import Boxing
from .compiling import Compiler
from .from_ufo import open_designspace, open_ufo, reopen_designspace, reopen_ufo
from .unsaved import UnsavedFiles

_COMPILERS = "fontTools", "fontmake", "glyphsLib", "ufo2ft"
# It takes the ufoLib2 layer of each source, in the document's order.
LayerEditor: TypeAlias = Callable[[Sequence[Any]], None]


class BareFont(NamedTuple):
    """A font that has no vertical tables yet."""

    data: bytes
    glyph_order: list[str]
    values: FamilySource | LoneUfo
    masters: dict[int, dict[str, float]]  # each source's normalised location, by axis tag


class _OpenSource(NamedTuple):
    """What it takes to compile a source a second time."""

    path: Path
    compiler: Compiler
    reopen: Callable[[UnsavedFiles], Any]  # gives the designspace or the lone UFO


@dataclass(frozen=True)
class QuickBuild:
    """A source that has been read and compiled."""

    document: DesignSpaceDocument | None  # None for a lone UFO
    sources: list[Source]  # in the document's order
    lib: Mapping[str, Any]  # the designspace's or the default UFO's, which may name our filter
    fonts: list[BareFont]
    notices: tuple[str, ...]
    opened: _OpenSource


def quick_build(
    path: Path,
    boxing: Boxing,
    *,
    keep_outlines: bool,
    with_kerning: bool,
    on_read: Callable[[], object],
    edit: LayerEditor | None = None,
) -> QuickBuild:
    """Read and compile a source. `on_read` is called after reading, and before compiling.

    Without `keep_outlines`, the compiler may change the outlines of the sources in memory.
    """
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    suffix, compiler = path.suffix.lower(), Compiler(None, with_kerning, not keep_outlines)
    reopen: Callable[[UnsavedFiles], Any]
    with _quietly(), _failing_as(path, "cannot be read as a source"):
        if suffix == ".designspace":
            contents = open_designspace(path, boxing)
            reopen = partial(reopen_designspace, path, contents)
        elif suffix in (".glyphs", ".glyphspackage"):
            from .from_glyphs import BoxedGlyphsFile  # glyphsLib is slow to import

            file = BoxedGlyphsFile(path, boxing, with_kerning)
            contents, reopen = file.document(), file.reopen
            compiler = compiler._replace(include_dir=str(path.parent))
        else:
            contents = open_ufo(path, boxing)
            reopen = partial(reopen_ufo, contents)
        on_read()
        if edit:
            edit(_layers(contents))
        return _build(contents, _OpenSource(path, compiler, reopen))


def rebuild(
    built: QuickBuild, unsaved: UnsavedFiles, glyph_orders: Mapping[int, Sequence[str]]
) -> QuickBuild:
    """Compile a source again, as it will be once some files are saved. This uses `built` up.

    `glyph_orders` has the order of the glyphs for each source, by its index in the document.
    """
    path, compiler, reopen = built.opened
    with _quietly(), _failing_as(path, "cannot be read as a source"):
        contents = reopen(unsaved)
        for index, order in glyph_orders.items():
            ufo = contents.sources[index].font if built.document else contents
            ufo.glyphOrder = list(order)
        return _build(contents, _OpenSource(path, compiler._replace(in_place=True), reopen))


def _layers(contents: Any) -> list[Any]:
    if not isinstance(contents, DesignSpaceDocument):
        return [contents.layers.defaultLayer]
    named = ((descriptor.font.layers, descriptor.layerName) for descriptor in contents.sources)
    return [layers[name] if name else layers.defaultLayer for layers, name in named]


def _build(contents: Any, opened: _OpenSource) -> QuickBuild:
    """Compile a designspace whose fonts are loaded, or a lone UFO."""
    if isinstance(contents, DesignSpaceDocument):
        return _build_family(contents, opened)
    values = LoneUfo.open(contents)
    source = replace(values.source, skipped=frozenset())
    if values.source.glyphs is not values.source.unfiltered:  # a filter will move the outlines
        source = read_ufo(contents, layer_glyphs(contents), features=source.features)
    with _failing_as(opened.path, "cannot be compiled"):
        font = BareFont(*opened.compiler.static(contents, source, None), values, {0: {}})
    return QuickBuild(None, [source], source.lib, [font], (), opened)


def _build_family(document: DesignSpaceDocument, opened: _OpenSource) -> QuickBuild:
    path, ufo_compiler, _ = opened
    document.path = str(path)
    sources = read_sources(document, ufo_compiler.include_dir)
    if len(sources) > 1:  # the values of one master depend on the outlines of the others
        ufo_compiler = ufo_compiler._replace(in_place=False)
    compiler = _FamilyCompiler(document, sources, ufo_compiler)
    lib = FamilySource(document, None, sources).lib
    numbered = document.deepcopyExceptFonts()
    for index, descriptor in enumerate(numbered.sources):
        descriptor.name = str(index)

    fonts: list[BareFont] = []
    notices: tuple[str, ...] = ()
    with _failing_as(path, "cannot be compiled"):
        for discrete, part in splitInterpolable(numbered):
            if len(part.sources) > 1:
                try:
                    fonts.append(compiler.compile_part(part, discrete))
                    continue
                except MemoryError:
                    raise
                except Exception as error:  # a fault in one master is raised again below
                    cause = describe(error).strip().splitlines()[0]
                    notices = (f"no variable font can be made ({cause}); each master is a face",)
            for descriptor in part.sources:
                if not descriptor.layerName:
                    fonts.append(compiler.compile_master(int(descriptor.name)))
    return QuickBuild(document, sources, lib, fonts, notices, opened)


class _FamilyCompiler(NamedTuple):
    """Compiles the masters of a designspace, one by one or as variable fonts."""

    document: DesignSpaceDocument
    sources: Sequence[Source]
    compiler: Compiler

    def compile_master(self, index: int) -> BareFont:
        """Compile the source that has this index in the document as a static font."""
        document, descriptor = self.document, self.document.sources[index]
        location = document.map_backward(descriptor.getFullDesignLocation(document))
        values = FamilySource(document, location, self.sources)
        font = self.compiler.static(descriptor.font, self.sources[index], document)
        return BareFont(*font, values, {index: {}})

    def compile_part(self, part: DesignSpaceDocument, discrete: Mapping[str, float]) -> BareFont:
        """Compile the part of the document that has these values on the discrete axes.

        The part's sources are named by their index in the whole document.
        """
        tags = {axis.name: axis.tag for axis in part.axes}
        masters = {}
        for descriptor in part.sources:
            location = normal_location(part, descriptor.getFullDesignLocation(part))
            masters[int(descriptor.name)] = {tags[name]: value for name, value in location.items()}
        font = self.compiler.variable(part, [self.sources[index] for index in masters])
        return BareFont(*font, FamilySource(self.document, discrete, self.sources), masters)


@contextlib.contextmanager
def _failing_as(path: Path, failure: str) -> Iterator[None]:
    try:
        yield
    except (VMetricsError, MemoryError):
        raise
    except Exception as error:  # these libraries pass on whatever their parsers raise
        cause = " ".join(describe(error).split())
        raise VMetricsError(f"{path}: {failure} ({cause})") from error


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Hide the compilers' warnings, which are about other things than vertical text."""
    levels = {logger: logger.level for logger in map(logging.getLogger, _COMPILERS)}
    try:
        for logger in levels:
            logger.setLevel(logging.CRITICAL)
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
