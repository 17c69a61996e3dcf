"""Open any kind of source as a sketch, and compile the fonts that it stands for."""

import contextlib
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.designspaceLib.split import splitInterpolable

from ...errors import VMetricsError, describe
from ..family.designspace import normal_location, read_sources
from ..family.source import FamilySource
from ..family.values import LoneUfo
from ..ufo.source import Source, layer_glyphs, read_ufo
from .boxes import Boxing
from .compiling import compile_static, compile_variable
from .from_ufo import sketch_designspace, sketch_ufo

_COMPILERS = "fontTools", "fontmake", "glyphsLib", "ufo2ft"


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
    lib: Mapping[str, Any]  # the one that may name our filter
    fonts: list[BareFont]
    notices: tuple[str, ...] = ()


def quick_build(
    path: Path, boxing: Boxing, *, keep_outlines: bool, on_read: Callable[[], object]
) -> QuickBuild:
    """Read and compile a source. `on_read` is called between the two.

    Without `keep_outlines`, the compiler may change the outlines of the sources in memory.
    """
    if not path.exists():
        raise VMetricsError(f"{path}: no such source; check the path")
    suffix = path.suffix.lower()
    with _quietly(), _failing_as(path, "cannot be read as a source"):
        if suffix == ".designspace":
            document = sketch_designspace(path, boxing)
            on_read()
            return _sketch_family(path, document, None, keep_outlines)
        if suffix in (".glyphs", ".glyphspackage"):
            from .from_glyphs import sketch_glyphs_file  # glyphsLib is slow to import

            document = sketch_glyphs_file(path, boxing)
            on_read()
            return _sketch_family(path, document, str(path.parent), keep_outlines)
        ufo: Any = sketch_ufo(path, boxing)
        on_read()
        values = LoneUfo.open(ufo)
        source = read_ufo(ufo, layer_glyphs(ufo), features=values.source.features)
        with _failing_as(path, "cannot be compiled"):
            data = compile_static(ufo, source, None, None, in_place=not keep_outlines)
        return QuickBuild(None, [source], source.lib, [BareFont(data, values, {0: {}})])


def _sketch_family(
    path: Path, document: DesignSpaceDocument, include_dir: str | None, keep_outlines: bool
) -> QuickBuild:
    document.path = str(path)
    sources = read_sources(document, include_dir)
    # The values of one master depend on the outlines of the others.
    family = _Family(document, sources, include_dir, not keep_outlines and len(sources) == 1)
    lib = FamilySource(document, None, sources).lib
    numbered = document.deepcopyExceptFonts()
    for index, each in enumerate(numbered.sources):
        each.name = str(index)

    fonts: list[BareFont] = []
    notices: tuple[str, ...] = ()
    with _failing_as(path, "cannot be compiled"):
        for discrete, part in splitInterpolable(numbered):
            if len(part.sources) > 1:
                try:
                    fonts.append(family.variable(part, discrete))
                    continue
                except MemoryError:
                    raise
                except Exception as error:  # any fault that is not the family's will come again
                    cause = describe(error).strip().splitlines()[0]
                    notices = (f"no variable font can be made ({cause}); each master is a face",)
            fonts += [family.master(int(each.name)) for each in part.sources if not each.layerName]
    return QuickBuild(document, sources, lib, fonts, notices)


class _Family(NamedTuple):
    document: DesignSpaceDocument
    sources: Sequence[Source]
    include_dir: str | None
    in_place: bool

    def master(self, index: int) -> BareFont:
        document, descriptor = self.document, self.document.sources[index]
        location = document.map_backward(descriptor.getFullDesignLocation(document))
        values = FamilySource(document, location, self.sources)
        data = compile_static(
            descriptor.font, self.sources[index], document, self.include_dir, in_place=self.in_place
        )
        return BareFont(data, values, {index: {}})

    def variable(self, part: DesignSpaceDocument, discrete: Mapping[str, float]) -> BareFont:
        """Compile a part, whose sources are named by their index in the whole document."""
        tags = {axis.name: axis.tag for axis in part.axes}
        masters = {}
        for each in part.sources:
            location = normal_location(part, each.getFullDesignLocation(part))
            masters[int(each.name)] = {tags[name]: value for name, value in location.items()}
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
