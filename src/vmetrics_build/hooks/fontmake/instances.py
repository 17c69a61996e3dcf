"""Give static instances interpolated values. fontmake copies origins from the default master."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from fontTools.designspaceLib import DesignSpaceDocument, InstanceDescriptor
from ufo2ft.instantiator import Instantiator

from ...model.em_box import EmBox
from ...model.metrics import Provenance
from ...model.ufo import Ufo
from ...rules.precedence import resolve_metrics
from ...sources.family.designspace import normal_location, swapped_names
from ...sources.family.masters import Family
from ...sources.master import Master, MasterInput, with_metrics
from ...sources.ufo.source import INFO_KEYS, layer_glyphs
from ..component_flags import withhold_use_my_metrics

_INTERPOLATED_KEY = "vmetrics_build.interpolated"


@dataclass(frozen=True, eq=False)
class Interpolated:
    """An instance's values, which no filter may change."""

    em_box: EmBox
    provenance: Mapping[str, Sequence[int]]  # of the advance and the origin, by glyph name
    notices: tuple[str, ...]
    cells: Mapping[str, tuple[float, float | None]] = field(default_factory=dict)

    def resolve(self, read: MasterInput) -> Master:
        """Return the instance as a master. Only overrides outrank its interpolated values."""
        cells = [self.cells.get(name, (None, None)) for name in read.names]
        advance, origin = np.array(cells, float).reshape(-1, 2).T
        own = replace(read.candidates[Provenance.SOURCE], advance=advance, origin=origin)
        candidates = {**read.candidates, Provenance.SOURCE: own}
        metrics = resolve_metrics(read.glyphs, self.em_box, candidates)
        unknown = Provenance.DEFAULT, Provenance.DEFAULT
        came_from = np.array([self.provenance.get(name, unknown) for name in read.names]).T
        metrics = metrics.with_source_provenance(*came_from)
        return with_metrics(read, replace(metrics, notices=self.notices))


def is_interpolated(ufo: Ufo) -> bool:
    """Say whether a UFO is an instance that has been given its values."""
    return _INTERPOLATED_KEY in ufo.tempLib


def interpolated_values(ufo: Ufo) -> Interpolated | None:
    """Return an instance's values, or None for any other UFO. Call it before the filters run."""
    noted: Interpolated | None = ufo.tempLib.get(_INTERPOLATED_KEY)
    if noted and not noted.cells:  # not earlier, as an instance's parameters may rename glyphs
        cells = {name: (g.height, g.verticalOrigin) for name, g in layer_glyphs(ufo).items()}
        noted = ufo.tempLib[_INTERPOLATED_KEY] = replace(noted, cells=cells)
    return noted


def instantiator_class(resolve: Callable[[DesignSpaceDocument], Family]) -> type:
    """Return an Instantiator that also interpolates vertical metrics.

    It reads each set of sources once, however many designspaces name it.
    """
    made: dict[object, Instantiator] = {}

    @dataclass(frozen=True)
    class VerticalInstantiator(Instantiator):
        document: DesignSpaceDocument | None = None
        family: Family | None = None

        @classmethod
        def from_designspace(
            cls, designspace: DesignSpaceDocument, **kwargs: object
        ) -> Instantiator:
            key = tuple((each.name, each.filename, each.layerName) for each in designspace.sources)
            if key not in made:
                plain = super().from_designspace(designspace, **kwargs)
                family = resolve(designspace)
                text = family.default.ufo.features.text
                made[key] = replace(
                    plain, document=designspace, family=family, copy_feature_text=text
                )
            return made[key]

        def generate_instance(self, instance: InstanceDescriptor) -> Ufo:
            ufo: Ufo = super().generate_instance(instance)
            assert self.family
            _write_instance(ufo, instance, self.document, self.family)
            return ufo

    return VerticalInstantiator


def _write_instance(
    ufo: Ufo, instance: InstanceDescriptor, document: DesignSpaceDocument, family: Family
) -> None:
    interpolator, location = family.interpolator, normal_location(document, instance.location)
    glyphs = layer_glyphs(ufo)
    sources = list(swapped_names(document, instance.location, list(glyphs)).values())
    values = interpolator.at(location, sources)
    cells = np.array([values.advance, values.origin], np.int64).T.tolist()
    for glyph, (height, origin) in zip(glyphs.values(), cells, strict=True):
        glyph.height, glyph.verticalOrigin = height, origin
    withhold_use_my_metrics(ufo, glyphs)  # for stock fontmake, if this UFO is saved

    own_info = document.lib.get("public.fontInfo", {}) | instance.lib.get("public.fontInfo", {})
    for name, value in values.header.items():
        if INFO_KEYS[name] not in own_info:
            setattr(ufo.info, INFO_KEYS[name], value)
    provenance = np.array(interpolator.provenance(sources)).T.tolist()
    ufo.tempLib[_INTERPOLATED_KEY] = Interpolated(
        interpolator.em_box_at(location), dict(zip(glyphs, provenance, strict=True)), family.notices
    )
