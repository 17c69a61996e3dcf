"""Make fonts in memory that stand for what `vmetrics build` would make of a source."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..compiled.containers.container import unpack
from ..compiled.faces import CompiledFont
from ..errors import naming, require_usable_path
from ..options import BUILD_OPTIONS, Options
from ..report import Report
from .fix import fix_container, read_container
from .request import SOURCE_SUFFIXES, Request, load_overrides
from .steps import FurtherSteps

if TYPE_CHECKING:  # a command that is given only fonts should not wait for these
    from fontTools.designspaceLib import DesignSpaceDocument

    from ..sources.quick_build.source import LayerEditor, QuickBuild
    from ..sources.ufo.source import Source

STEPS = ("reading the source", "compiling", "planning")


@dataclass(frozen=True, eq=False)
class BuiltSource:
    """What a source gives.

    Attributes:
        fonts: TrueType fonts with the source's glyph names. A family gives one variable font
            for each value of its discrete axes, or its masters if they do not interpolate.
        reports: What `build` would say of each font.
        masters: For each font, the indices of its `sources`, each with its normalised location.
        options: The caller's options, filled in by the filter in the source's lib.
        document: The family with its UFOs, or None for a lone UFO.
        sources: The layers that were compiled, in the document's order.
        compiler_notices: Warnings for the user, besides those in the reports.
        compiled: The fonts as the compiler gave them.
    """

    fonts: list[CompiledFont]
    reports: list[Report]
    masters: list[dict[int, dict[str, float]]]
    options: Options
    document: DesignSpaceDocument | None
    sources: list[Source]
    compiler_notices: tuple[str, ...]
    compiled: QuickBuild

    @property
    def notices(self) -> tuple[str, ...]:
        """All warnings for the user."""
        of_reports = (notice for report in self.reports for notice in report.notices)
        return tuple(dict.fromkeys([*self.compiler_notices, *of_reports]))


def is_source(path: Path) -> bool:
    """Say whether a path names a UFO, a designspace or a Glyphs source."""
    return path.suffix.lower() in SOURCE_SUFFIXES


def build_source(
    path: Path,
    options: Options,
    steps: FurtherSteps,
    *,
    text: str = "",
    keep_outlines: bool = True,
    boxes_all_letters: bool = False,
    with_kerning: bool = False,
    begin_step: Callable[[str], object] = lambda step: None,
    edit: LayerEditor | None = None,
) -> BuiltSource:
    """Compile a source in a few seconds, and give it what `build` would with these options.

    Every glyph has its width and its ink box. But most ideographs and Hangul syllables are drawn
    as that box.

    Args:
        path: The source.
        options: Those that `build` takes count.
        steps: What the fonts get besides their metrics.
        text: The characters that keep their outlines in any case.
        keep_outlines: Without it the build is faster, but the outlines in `sources` may no longer
            be the designer's.
        boxes_all_letters: Whether other letters, digits and symbols are drawn as boxes too.
        with_kerning: Whether the horizontal kerning is compiled.
        begin_step: Is told of each of the `STEPS`.
        edit: May read or change the glyphs in memory, before they are compiled.
    """
    from ..sources.quick_build.boxes import Boxing
    from ..sources.quick_build.source import quick_build
    from ..sources.ufo.filters import options_in_lib

    options = Options(
        **{name: value for name, value in options.choices.items() if name in BUILD_OPTIONS}
    )
    require_usable_path(path)
    load_overrides(options)  # to fail before the slow part
    reading, compiling, planning = STEPS
    begin_step(reading)
    boxing = Boxing(frozenset(text), boxes_all_letters)
    compiled = quick_build(
        path,
        boxing,
        keep_outlines=keep_outlines,
        with_kerning=with_kerning,
        on_read=lambda: begin_step(compiling),
        edit=edit,
    )
    begin_step(planning)
    return _fixed(path, compiled, options.filled_in_by(options_in_lib(compiled.lib)), steps)


def rebuild_source(
    built: BuiltSource, unsaved: Mapping[Path, bytes], glyph_orders: Mapping[int, Sequence[str]]
) -> BuiltSource:
    """Compile a source as it will be once some files are saved, and give it only its metrics.

    `glyph_orders` has the order of the glyphs for each of the `sources`, by its index. Afterwards,
    only the fonts and the reports of `built` are still those of the old source.
    """
    from ..sources.quick_build.source import rebuild
    from ..sources.quick_build.unsaved import UnsavedFiles

    compiled = rebuild(built.compiled, UnsavedFiles(unsaved), glyph_orders)
    no_steps = FurtherSteps(lambda drafts, *_: drafts, lambda drafts, *_: drafts)
    return _fixed(compiled.opened.path, compiled, built.options, no_steps)


def _fixed(path: Path, compiled: QuickBuild, options: Options, steps: FurtherSteps) -> BuiltSource:
    overrides = load_overrides(options)

    fonts, reports = [], []
    for bare in compiled.fonts:
        request = Request(options, overrides, bare.values.values_for)
        with naming(path):
            container = unpack(bare.data)
            pack, of_font = fix_container(container, request.plan, options, steps)
            fonts += read_container(unpack(b"".join(pack())) if pack else container)
        reports += of_font
    return BuiltSource(
        fonts,
        reports,
        [bare.masters for bare in compiled.fonts],
        options,
        compiled.document,
        compiled.sources,
        compiled.notices,
        compiled,
    )
