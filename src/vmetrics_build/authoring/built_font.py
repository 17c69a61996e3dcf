"""One font of a quick build, together with the sources that it was compiled from."""

from collections.abc import Collection
from functools import partial

from fontTools.misc.transform import Transform

from ..forms.plan.form_plan import NewForm
from ..pipeline.from_source import BuiltSource
from ..sources.family.masters import Member
from .drawing import DrawnForm, Masters, Placement


class BuiltFont:
    """Draws the forms that were planned for a font, in each of its sources."""

    def __init__(self, built: BuiltSource, index: int) -> None:
        self.font, self.report = built.fonts[index], built.reports[index]
        self.members: dict[Member, int] = {}  # each with its index among the sources
        for source_index, location in built.masters[index].items():
            is_layer = bool(built.document and built.document.sources[source_index].layerName)
            self.members[Member(built.sources[source_index], location, is_layer)] = source_index
        self.default = next(member for member in self.members if not any(member.location.values()))
        self.masters = Masters(list(self.members), self.default)

    def draw(self, name: str, original: str, form: NewForm) -> DrawnForm:
        """Return a form in each source that needs it."""
        layers = self.masters.layers(name, original, partial(self.placement, form))
        cells = {(layer.advance, layer.origin) for layer in layers.values()}
        em_box = self.report.em_box
        return DrawnForm(name, original, layers, cells == {(em_box.height, em_box.top)})

    def placement(self, form: NewForm, member: Member) -> Placement:
        """Return how a form is made at the location of a source."""
        axes = self.font.variations.space.axes if self.font.variations else ()
        location = tuple(member.location.get(axis.tag, 0.0) for axis in axes)
        cell = (value.at(location) for value in (form.width, form.advance, form.origin))
        return Placement(Transform(*form.transformation.at(location)), *cell)

    def having(self, name: str) -> Collection[Member]:
        """Return the sources that have a glyph."""
        return [member for member in self.members if name in member.source.unfiltered]

    def lacking(self, name: str, original: str) -> Collection[Member]:
        """Return the whole masters that have an original, but not its form."""
        whole = (member for member in self.having(original) if not member.is_sparse(self.default))
        return [member for member in whole if name not in member.source.unfiltered]
