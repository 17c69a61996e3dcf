"""Find the made forms of a source whose originals have been redrawn since."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ufoLib2.objects import Anchor, Glyph, Layer

from ..forms.plan.named import original_name
from ..forms.rules.vertical_orientation import NEED_FORMS
from ..forms.steps import FORM_STEPS
from ..options import Options
from ..pipeline.from_source import BuiltSource, build_source
from .own_forms import FormState, OwnForms


class CheckedSource(NamedTuple):
    """A built source. `stale` has each font's stale forms by glyph ID, with their characters."""

    built: BuiltSource
    stale: list[dict[int, str]]


def build_to_check(path: Path, options: Options, drawn: str | None = None) -> CheckedSource:
    """Build a source for `check`, or for a proof that needs the outlines of the letters `drawn`."""
    forms = _StaleForms()
    # Of a letter, the findings need only the box. But a family's outlines must interpolate.
    is_lone_ufo = path.suffix.lower() in (".ufo", ".ufoz")
    built = build_source(
        path,
        options,
        FORM_STEPS,
        text=NEED_FORMS if drawn is None else drawn,
        keep_outlines=False,
        boxes_all_letters=is_lone_ufo and drawn is None,
        edit=forms.keep,
    )
    return CheckedSource(built, [forms.find(built, index) for index in range(len(built.fonts))])


class _StaleForms:
    """A fast build changes a source's outlines in memory, so `keep` must see them before that."""

    def __init__(self) -> None:
        self._kept: list[dict[str, Glyph]] = []

    def keep(self, layers: Sequence[Layer]) -> None:
        """Copy the named forms of each source, their originals, and all parts of those."""
        names = {name for layer in layers for name in layer.keys()}  # noqa: SIM118
        forms = [name for name in names if original_name(name) in names]
        corners = (name for name in names if name.startswith(("_corner", "_cap")))
        wanted, seen = [*forms, *map(original_name, forms), *corners], set[str]()
        self._kept = [{} for _ in layers]
        for name in wanted:
            if name not in seen:
                seen.add(name)
                for layer, kept in zip(layers, self._kept, strict=True):
                    if name in layer:
                        kept[name] = _drawing_of(layer[name])
                        wanted += (component.baseGlyph for component in kept[name].components)

    def find(self, built: BuiltSource, index: int) -> dict[int, str]:
        """Return the stale forms that one font uses, by glyph ID, each with its character."""
        sources = [
            replace(source, outlines=partial(_whole_set, kept))
            for source, kept in zip(built.sources, self._kept, strict=True)
        ]
        forms, stale = OwnForms(replace(built, sources=sources), index), {}
        for name, original in forms.originals.items():
            is_stale = forms.state(name) is FormState.STALE and forms.is_used(name)
            if is_stale and (shaped := forms.text_of(name, original)):
                stale[forms.ids[name]] = shaped.character
        return stale


def _drawing_of(glyph: Glyph) -> Glyph:
    """Return a copy of a glyph's drawing. `Glyph.copy` takes several times as long."""
    anchors = [Anchor(anchor.x, anchor.y, anchor.name) for anchor in glyph.anchors]
    copy = Glyph(glyph.name, lib=dict(glyph.lib), anchors=anchors)
    glyph.drawPoints(copy.getPointPen())
    return copy


def _whole_set(glyphs: dict[str, Glyph], names: Collection[str]) -> dict[str, Glyph]:
    return glyphs
