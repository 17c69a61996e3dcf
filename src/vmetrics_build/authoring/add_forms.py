"""Plan the forms of a source as `build` would, and work out the text to insert for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ..errors import VMetricsError, naming
from ..forms.rules.vertical_orientation import NEED_FORMS
from ..forms.steps import FORM_STEPS
from ..options import Options
from ..pipeline.from_source import STEPS as BUILD_STEPS
from ..pipeline.from_source import BuiltSource, build_source, is_source
from ..report import Report
from ..sources.features.glyph_names import CID_MAP_KEY
from ..sources.quick_build.boxes import Boxing
from ..sources.quick_build.source import LayerEditor
from ..sources.ufo.filters import as_transformed, designspace_filters
from .change import FontChange
from .replanning import settled_build
from .source import ChangedSource
from .source_change import PlannedFont, plans_in
from .verify import verify

_JOINING = "joining the feature code"
_VERIFYING = "compiling the result"
STEPS = (*BUILD_STEPS, _JOINING, _VERIFYING)


@dataclass(frozen=True)
class Addition:
    """What a source gains. Nothing has been written yet."""

    source: ChangedSource
    glyphs: list[str]
    reports: list[Report]  # one for each font that the source builds
    notices: tuple[str, ...]
    remade: list[str]  # those of the `glyphs` that are overwritten
    edited: list[str]  # those of the `remade` that a designer has drawn or edited


def plan_addition(
    path: Path,
    options: Options,
    output: Path | None,
    begin_step: Callable[[str], object],
    remake: str = "",
) -> Addition:
    """Return all insertions, unsaved. `begin_step` is called as each of the `STEPS` begins."""
    if not is_source(path):
        raise VMetricsError(
            f"{path}: is no UFO, designspace or Glyphs source; for a compiled font, use "
            "`vmetrics fix --vertical-forms`"
        )
    build = partial(_quick_build, path, begin_step=begin_step)
    built, redrawing = settled_build(path, build, replace(options, vertical_forms=True), remake)
    begin_step(_JOINING)
    with naming(path):
        _require_untransformed(built)
        _require_code_in_all_or_none(built)
        fonts = [PlannedFont(built, index) for index in range(len(built.fonts))]
        changes = [font.change(redrawing) for font in fonts]
        _require_no_cids(changes)
    source = ChangedSource(path, built.document, changes, output)
    begin_step(_VERIFYING)
    if source.files:
        verify(path, built, changes, source.files)
    glyphs = list(dict.fromkeys(glyph.name for change in changes for glyph in change.glyphs))
    font_notices = (notice for font in fonts for notice in font.notices)
    notices = (*built.compiler_notices, *redrawing.notices, *font_notices, *source.notices)
    return Addition(
        source,
        glyphs,
        [font.report for font in fonts],
        tuple(dict.fromkeys(notices)),
        redrawing.remade,
        redrawing.edited,
    )


def _quick_build(
    path: Path, options: Options, edit: LayerEditor | None, begin_step: Callable[[str], object]
) -> BuiltSource:
    """Build the source with boxes for its letters, except those that a form is made from."""
    build = partial(
        build_source,
        path,
        options,
        FORM_STEPS,
        boxes_all_letters=True,
        with_kerning=True,
        begin_step=begin_step,
        edit=edit,
    )
    built = build(text=NEED_FORMS)
    boxing = Boxing(frozenset(NEED_FORMS), all_letters=True)
    # A feature may give punctuation the glyph of a letter, which only the first build reveals.
    originals: set[str] = set()
    for font, report in zip(built.fonts, built.reports, strict=True):
        form_plan, _ = plans_in(report)
        originals.update(font.names.order[form.original] for form in form_plan.new_forms)
    boxed = "".join(
        boxing.boxed_characters(name, source.unfiltered[name].unicodes)
        for source in built.sources
        for name in originals & source.unfiltered.keys()
    )
    return build(text=NEED_FORMS + boxed) if boxed else built


def _require_untransformed(built: BuiltSource) -> None:
    filters = designspace_filters(built.document.lib, None) if built.document else None
    if any(as_transformed(source, filters) is not source for source in built.sources):
        raise VMetricsError(
            "its Transformations filter would move the new glyphs a second time; apply that "
            "filter to the outlines, or let `vmetrics build --vertical-forms` make the forms"
        )


def _require_code_in_all_or_none(built: BuiltSource) -> None:
    """Refuse masters that are built one by one, if only some of them have feature code.

    The others would gain code of their own, and fontc builds no family whose code differs.
    """
    blank = [source.label for source in built.sources if source.features.is_blank]
    if built.compiler_notices and 0 < len(blank) < len(built.sources):
        raise VMetricsError(
            f"{built.compiler_notices[0]}, but {blank[0]} has no feature code; give all masters "
            "the same code"
        )


def _require_no_cids(changes: Sequence[FontChange]) -> None:
    """Refuse new glyphs for a CID-keyed UFO. AFDKO cannot read it if a glyph has no CID."""
    for change in changes:
        cids = change.default.source.lib.get(CID_MAP_KEY)
        if cids and any(glyph.name not in cids for glyph in change.glyphs):
            raise VMetricsError(
                "it is CID-keyed, and only you can choose the CID of a new glyph; draw the forms, "
                "or let `vmetrics build --vertical-forms` make them"
            )
