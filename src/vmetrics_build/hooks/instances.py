"""Give static instances interpolated origins; fontmake copies them from the default master."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

from fontTools.designspaceLib import DesignSpaceDocument, InstanceDescriptor, SourceDescriptor
from ufo2ft.filters import FILTERS_KEY, BaseFilter, loadFilters
from ufo2ft.instantiator import Instantiator, process_rules_swaps

from ..model.ufo import Ufo
from ..sources.source import INFO_KEYS
from .edits import set_undoable, undo_edits
from .family import DesignspaceSource, resolve_family
from .interpolation import MasterInterpolator
from .master import HookSettings, logger

INTERPOLATED_KEY = "vmetrics_build.interpolated"


def instantiator_class(settings_for: Callable[[Iterable[BaseFilter]], HookSettings]) -> type:
    """Return an Instantiator that also interpolates vertical metrics.

    `settings_for` is given the filters that the sources name.
    """

    @dataclass(frozen=True)
    class VerticalInstantiator(Instantiator):
        interpolator: MasterInterpolator | None = None

        @classmethod
        def from_designspace(cls, designspace: DesignSpaceDocument, **kwargs: object) -> Self:
            plain = super().from_designspace(designspace, **kwargs)
            default = designspace.findDefault().font
            before, after = loadFilters(designspace if FILTERS_KEY in designspace.lib else default)
            interpolator = _interpolator_for(
                designspace.sources, plain, settings_for([*before, *after])
            )
            made: Self = replace(
                plain, interpolator=interpolator, copy_feature_text=default.features.text
            )
            return made

        def generate_instance(self, instance: InstanceDescriptor) -> Ufo:
            ufo: Ufo = super().generate_instance(instance)
            _write_instance(ufo, instance, self)
            return ufo

    return VerticalInstantiator


def _interpolator_for(
    sources: list[SourceDescriptor], instantiator: Instantiator, settings: HookSettings
) -> MasterInterpolator:
    """Resolve the masters. Also take `table vmtx` out of the features that instances copy."""
    for source in sources:
        undo_edits(source.font)
    members = [
        DesignspaceSource(
            source.font, glyphs, instantiator.normalize(location), bool(source.layerName)
        )
        for source, (_, glyphs), location in zip(
            sources, instantiator.source_layers, instantiator.source_locations, strict=True
        )
    ]
    index = instantiator.default_source_idx
    family = resolve_family(members, index, instantiator.axis_order, settings)
    for notice in family.default.source.notices:
        logger.warning("%s", notice)
    if (features := family.default.source.features.remainder) is not None:
        set_undoable(members[index].ufo, members[index].ufo.features, "text", features)
    return family.interpolator


def _write_instance(ufo: Ufo, instance: InstanceDescriptor, instantiator: Instantiator) -> None:
    interpolator: MasterInterpolator = instantiator.interpolator
    location = {**instantiator.default_design_location, **instance.location}
    normalised = instantiator.normalize(location)
    advances, origins = interpolator.at(normalised)
    # What no master sets stays unset, for the instance's own outlines to decide.
    values = {
        name: (advances[name] if has_advance else None, origins[name] if has_origin else None)
        for name, has_advance, has_origin in zip(
            interpolator.names, *interpolator.chosen, strict=True
        )
    }
    for one, other in process_rules_swaps(
        instantiator.designspace_rules, location, interpolator.names
    ):
        values[one], values[other] = values[other], values[one]  # as their outlines were
    for name, (height, origin) in values.items():
        ufo[name].height, ufo[name].verticalOrigin = height or 0, origin
    # A glyph cannot say that its height of 0 is meant.
    if zeros := [
        f"VertAdvanceY \\{name} 0;" for name, (height, _) in values.items() if height == 0
    ]:
        ufo.features.text += "\ntable vmtx {\n" + "\n".join(zeros) + "\n} vmtx;\n"

    own_info = instantiator.designspace_root_lib_font_info | instance.lib.get("public.fontInfo", {})
    for name, value in interpolator.header_at(normalised).items():
        if INFO_KEYS[name] not in own_info:
            setattr(ufo.info, INFO_KEYS[name], value)
    ufo.tempLib[INTERPOLATED_KEY] = True
