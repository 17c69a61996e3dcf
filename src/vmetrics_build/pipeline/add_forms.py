"""Plan the forms of a source, and turn the plan into glyphs and rules that go by name."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count
from pathlib import Path

from fontTools.misc.transform import Transform

from ..errors import VMetricsError, naming
from ..model.form_plan import NewForm
from ..options import Options
from ..report import Report
from ..sources.family.masters import Member
from ..sources.ufo.filters import as_transformed, designspace_filters
from ..sources.writing.change import FontChange
from ..sources.writing.drawing import Masters, NewGlyph, Placement
from ..sources.writing.features.joining import Rules
from ..sources.writing.features.marks import Derived
from ..sources.writing.features.reading import DEFAULT_LANGUAGE
from ..sources.writing.source import ChangedSource
from .from_source import BuiltSource, build_source, is_source

STEPS = ("reading the source", "drawing the forms", "joining the feature code")


@dataclass(frozen=True)
class Addition:
    """What a source gains. Nothing is written until `source.save()`."""

    source: ChangedSource
    glyphs: list[str]
    reports: list[Report]  # one for each font that the source builds
    notices: tuple[str, ...]


def plan_addition(
    path: Path, options: Options, output: Path | None, begin_step: Callable[[str], object]
) -> Addition:
    """Work out all insertions. `begin_step` is told of each of the `STEPS`."""
    if not is_source(path):
        raise VMetricsError(
            f"{path}: is no UFO, designspace or Glyphs source; for a compiled font, use "
            "`vmetrics fix --vertical-forms`"
        )
    planning, drawing, joining = STEPS
    begin_step(planning)
    built = build_source(path, replace(options, vertical_forms=True))
    begin_step(drawing)
    with naming(path):
        _require_untransformed(built)
        changes = [_Font(built, index).change() for index in range(len(built.fonts))]
    begin_step(joining)
    source = ChangedSource(path, built.document, changes, output)
    glyphs = list(dict.fromkeys(glyph.name for change in changes for glyph in change.glyphs))
    return Addition(source, glyphs, built.reports, (*built.notices, *source.notices))


def _require_untransformed(built: BuiltSource) -> None:
    filters = designspace_filters(built.document.lib, None) if built.document else None
    if any(as_transformed(source, filters) is not source for source in built.sources):
        raise VMetricsError(
            "its Transformations filter would move the new glyphs a second time; apply that "
            "filter to the outlines, or let `vmetrics build --vertical-forms` make the forms"
        )


class _Font:
    """One font that the source builds, and its plan."""

    def __init__(self, built: BuiltSource, index: int) -> None:
        self._font, self._report = built.fonts[index], built.reports[index]
        assert self._report.form_plan is not None
        self._plan = self._report.form_plan
        self._members: dict[Member, int] = {}
        for at, location in built.masters[index].items():
            is_layer = bool(built.document and built.document.sources[at].layerName)
            self._members[Member(built.sources[at], location, is_layer)] = at
        self._default = next(each for each in self._members if not any(each.location.values()))
        self._names = list(self._font.names.order[: self._plan.glyph_count])
        self._forms_by_language = {DEFAULT_LANGUAGE: self._plan.forms}
        taken = {name for source in built.sources for name in source.unfiltered}
        for glyph, form in enumerate(self._plan.new_forms, self._plan.glyph_count):
            self._names.append(self._unused_name(glyph, form, taken))
            taken.add(self._names[-1])

    def change(self) -> FontChange:
        """Return the plan as the writers of sources take it."""
        masters = Masters(list(self._members), self._default)
        glyphs, made = [], {}
        new_names = self._names[self._plan.glyph_count :]
        for name, form in zip(new_names, self._plan.new_forms, strict=True):
            original = self._name(form.original)
            layers = masters.layers(original, partial(self._placement, form))
            em_box = self._report.em_box
            cells = {(layer.advance, layer.origin) for layer in layers.values()}
            glyphs.append(NewGlyph(name, original, layers, cells == {(em_box.height, em_box.top)}))
            made[name] = Derived(original, self._placement(form, self._default).transform)
        forms = {
            language: {self._name(glyph): self._name(form) for glyph, form in rules.items()}
            for language, rules in self._forms_by_language.items()
        }
        wrong = [(self._names[glyph], self._names[form]) for glyph, form in self._plan.wrong]
        rules = Rules(forms, wrong, made)
        return FontChange(self._members, self._default, self._names, glyphs, rules)

    def _name(self, glyph: int) -> str:
        """Return the name of a glyph that the new code will use."""
        name = self._names[glyph]
        is_drawn = name in self._default.source.unfiltered and ".BRACKET." not in name
        if glyph < self._plan.glyph_count and not is_drawn:
            raise VMetricsError(
                f"'{name}' needs a form, but it is an alternate layer or a glyph that feature code "
                "cannot name; leave its character out with --skip-forms"
            )
        return name

    def _unused_name(self, glyph: int, form: NewForm, taken: Collection[str]) -> str:
        """Only the main language's form is `NAME.vert`, because that name is linked for all."""
        languages = [
            tag for tag, forms in self._forms_by_language.items() if glyph in forms.values()
        ]
        name = f"{self._name(form.original)}.vert"
        if languages and DEFAULT_LANGUAGE not in languages:
            name += languages[0].strip()
        numbered = (f"{name}{number}" for number in count(2))
        return next(each for each in chain([name], numbered) if each not in taken)

    def _placement(self, form: NewForm, member: Member) -> Placement:
        axes = self._font.variations.space.axes if self._font.variations else ()
        at = tuple(member.location.get(axis.tag, 0.0) for axis in axes)
        cell = (each.at(at) for each in (form.width, form.advance, form.origin))
        return Placement(Transform(*form.transformation.at(at)), *cell)
