"""Give static instances interpolated origins; fontmake copies them from the default master."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ufo2ft.filters import FILTERS_KEY, loadFilters
from ufo2ft.instantiator import Instantiator, process_rules_swaps

from ..sources.source import INFO_KEYS
from .edits import put, take_back
from .family import Member, resolve_family
from .interpolation import Blend
from .master import Settings, logger

INTERPOLATED_KEY = "vmetrics_build.interpolated"


def instantiator_class(settings_for: Callable[[Iterable[Any]], Settings]) -> type:
    """`settings_for` takes the filters that the sources name."""

    @dataclass(frozen=True)
    class VerticalInstantiator(Instantiator):
        blend: Any = None

        @classmethod
        def from_designspace(cls, designspace: Any, **kwargs: Any) -> Any:
            plain = super().from_designspace(designspace, **kwargs)
            default = designspace.findDefault().font
            before, after = loadFilters(designspace if FILTERS_KEY in designspace.lib else default)
            blend = _blend_masters(designspace.sources, plain, settings_for([*before, *after]))
            return replace(plain, blend=blend, copy_feature_text=default.features.text)

        def generate_instance(self, instance: Any) -> Any:
            ufo = super().generate_instance(instance)
            _write_instance(ufo, instance, self)
            return ufo

    return VerticalInstantiator


def _blend_masters(sources: list[Any], instantiator: Any, settings: Settings) -> Blend:
    """Also takes `table vmtx` out of the default master's features, which instances copy."""
    for source in sources:
        take_back(source.font)
    members = [
        Member(source.font, glyphs, instantiator.normalize(location), bool(source.layerName))
        for source, (_, glyphs), location in zip(
            sources, instantiator.source_layers, instantiator.source_locations, strict=True
        )
    ]
    index = instantiator.default_source_idx
    family = resolve_family(members, index, instantiator.axis_order, settings)
    for notice in family.default.source.notices:
        logger.warning("%s", notice)
    if (features := family.default.source.features.remainder) is not None:
        put(members[index].ufo, members[index].ufo.features, "text", features)
    return family.blend


def _write_instance(ufo: Any, instance: Any, instantiator: Any) -> None:
    blend: Blend = instantiator.blend
    location = {**instantiator.default_design_location, **instance.location}
    normalised = instantiator.normalize(location)
    advances, origins = blend.at(normalised)
    # What no master sets stays unset, for the instance's own outlines to decide.
    values = {
        name: (advances[name] if has_advance else None, origins[name] if has_origin else None)
        for name, has_advance, has_origin in zip(blend.names, *blend.chosen, strict=True)
    }
    for one, other in process_rules_swaps(instantiator.designspace_rules, location, blend.names):
        values[one], values[other] = values[other], values[one]  # as their outlines were
    for name, (height, origin) in values.items():
        ufo[name].height, ufo[name].verticalOrigin = height or 0, origin
    # A glyph cannot say that its height of 0 is meant.
    if zeros := [
        f"VertAdvanceY \\{name} 0;" for name, (height, _) in values.items() if height == 0
    ]:
        ufo.features.text += "\ntable vmtx {\n" + "\n".join(zeros) + "\n} vmtx;\n"

    own_info = instantiator.designspace_root_lib_font_info | instance.lib.get("public.fontInfo", {})
    for name, value in blend.header_at(normalised).items():
        if INFO_KEYS[name] not in own_info:
            setattr(ufo.info, INFO_KEYS[name], value)
    ufo.tempLib[INTERPOLATED_KEY] = True
