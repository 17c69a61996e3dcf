"""Make a quick build of any kind of source: read the source, and compile its fonts."""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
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
from .compiling import compile_static, compile_variable
from .from_ufo import open_designspace, open_ufo

_COMPILERS = "fontTools", "fontmake", "glyphsLib", "ufo2ft"
# It takes the ufoLib2 layer of each source, in the document's order.
LayerEditor: TypeAlias = Callable[[Sequence[Any]], None]


class BareFont(NamedTuple):
    """A font that has no vertical tables yet."""

    data: bytes
    values: FamilySource | LoneUfo
    masters: dict[int, dict[str, float]]  # each source's normalised location, by axis tag


@dataclass(frozen=True)
class QuickBuild:
    """A source that has been read and compiled."""

    document: DesignSpaceDocument | None  # None for a lone UFO
    sources: list[Source]  # in the document's order
    lib: Mapping[str, Any]  # the designspace's or the default UFO's, which may name our filter
    fonts: list[BareFont]
    notices: tuple[str, ...] = ()


def quick_build(
    path: Path,
    boxing: Boxing,
    *,
    keep_outlines: bool,
    on_read: Callable[[], object],
    edit: LayerEditor | None = None,
) -> QuickBuild:
    """Read and compile a source. `on_read` is called after reading, and before compiling.

    Without `keep_outlines`, the compiler may change the outlines of the sources in memory.
    """
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    suffix = path.suffix.lower()
    with _quietly(), _failing_as(path, "cannot be read as a source"):
        if suffix == ".designspace":
            document = open_designspace(path, boxing)
            on_read()
            return _build_family(path, document, None, keep_outlines, edit)
        if suffix in (".glyphs", ".glyphspackage"):
            from .from_glyphs import open_glyphs_file  # glyphsLib is slow to import

            document = open_glyphs_file(path, boxing)
            on_read()
            return _build_family(path, document, str(path.parent), keep_outlines, edit)
        ufo: Any = open_ufo(path, boxing)
        on_read()
        if edit:
            edit([ufo.layers.defaultLayer])
        values = LoneUfo.open(ufo)
        source = read_ufo(ufo, layer_glyphs(ufo), features=values.source.features)
        with _failing_as(path, "cannot be compiled"):
            data = compile_static(ufo, source, None, None, in_place=not keep_outlines)
        return QuickBuild(None, [source], source.lib, [BareFont(data, values, {0: {}})])


def _build_family(
    path: Path,
    document: DesignSpaceDocument,
    include_dir: str | None,
    keep_outlines: bool,
    edit: LayerEditor | None,
) -> QuickBuild:
    document.path = str(path)
    if edit:
        named = ((descriptor.font.layers, descriptor.layerName) for descriptor in document.sources)
        edit([layers[name] if name else layers.defaultLayer for layers, name in named])
    sources = read_sources(document, include_dir)
    # The values of one master depend on the outlines of the others.
    in_place = not keep_outlines and len(sources) == 1
    compiler = _FamilyCompiler(document, sources, include_dir, in_place)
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
    return QuickBuild(document, sources, lib, fonts, notices)


class _FamilyCompiler(NamedTuple):
    """Compiles the masters of a designspace, one by one or as variable fonts."""

    document: DesignSpaceDocument
    sources: Sequence[Source]
    include_dir: str | None
    in_place: bool

    def compile_master(self, index: int) -> BareFont:
        """Compile the source that has this index in the document as a static font."""
        document, descriptor = self.document, self.document.sources[index]
        location = document.map_backward(descriptor.getFullDesignLocation(document))
        values = FamilySource(document, location, self.sources)
        data = compile_static(
            descriptor.font, self.sources[index], document, self.include_dir, in_place=self.in_place
        )
        return BareFont(data, values, {index: {}})

    def compile_part(self, part: DesignSpaceDocument, discrete: Mapping[str, float]) -> BareFont:
        """Compile the part of the document that has these values on the discrete axes.

        The part's sources are named by their index in the whole document.
        """
        tags = {axis.name: axis.tag for axis in part.axes}
        masters = {}
        for descriptor in part.sources:
            location = normal_location(part, descriptor.getFullDesignLocation(part))
            masters[int(descriptor.name)] = {tags[name]: value for name, value in location.items()}
        data = compile_variable(part, [self.sources[index] for index in masters], self.include_dir)
        return BareFont(data, FamilySource(self.document, discrete, self.sources), masters)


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
