"""Give static instances interpolated values. fontmake copies origins from the default master."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fontTools.designspaceLib import DesignSpaceDocument, InstanceDescriptor
from ufo2ft.instantiator import Instantiator

from ...model.ufo import Ufo
from ...sources.family.designspace import as_members, normal_location, read_sources, swapped_names
from ...sources.family.font_place import FontPlace
from ...sources.family.masters import Family, resolve_family
from ...sources.family.positioning import FamilyPositioning
from ...sources.ufo.filters import FilterList, filters_of
from ...sources.ufo.source import INFO_KEYS, layer_glyphs
from ..edits import set_undoable, undo_edits
from ..positioning import note_instance
from ..prepare import InstanceMetrics
from ..withheld_flags import withhold_use_my_metrics
from .compilers import Build


def instantiator_class(build: Build, filters: FilterList, include_dir: str | None) -> type:
    """Return an Instantiator that also interpolates vertical metrics.

    It reads each set of sources once, however many designspaces name it.
    """
    instantiators: dict[object, Instantiator] = {}

    @dataclass(frozen=True)
    class VerticalInstantiator(Instantiator):
        document: DesignSpaceDocument | None = None
        family: Family | None = None
        positioning: FamilyPositioning | None = None

        @classmethod
        def from_designspace(
            cls, designspace: DesignSpaceDocument, **kwargs: object
        ) -> Instantiator:
            key = tuple(
                (source.name, source.filename, source.layerName) for source in designspace.sources
            )
            if key not in instantiators:
                plain = super().from_designspace(designspace, **kwargs)
                family, positioning = _resolve(designspace, build, filters, include_dir)
                text = designspace.findDefault().font.features.text
                instantiators[key] = replace(
                    plain,
                    document=designspace,
                    family=family,
                    positioning=positioning,
                    copy_feature_text=text,
                )
            return instantiators[key]

        def generate_instance(self, instance: InstanceDescriptor) -> Ufo:
            ufo: Ufo = super().generate_instance(instance)
            assert self.family and self.positioning
            document, names = self.document, list(layer_glyphs(ufo))
            drawn_as = list(swapped_names(document, instance.location, names).values())
            build.note_family(ufo, _write_instance(ufo, instance, document, self.family, drawn_as))
            place = FontPlace(document, instance.location)
            note_instance(ufo, replace(self.positioning, place=place), drawn_as)
            return ufo

    return VerticalInstantiator


def _resolve(
    document: DesignSpaceDocument, build: Build, filters: FilterList, include_dir: str | None
) -> tuple[Family, FamilyPositioning]:
    """Resolve the masters. Also take `table vmtx` out of the features that instances copy."""
    for source in document.sources:
        undo_edits(source.font)
    members, base = as_members(document, read_sources(document, include_dir), filters)
    settings = build.settings(filters_of(base.source.lib, filters), [base.source.lib], include_dir)
    categories = document.lib.get("public.openTypeCategories") or {}
    family = resolve_family(members, base, replace(settings, categories=categories))
    if (text := base.source.features.remainder) is not None:
        default = document.findDefault().font
        set_undoable(default, default.features, "text", text)
    return family, FamilyPositioning(members, base)


def _write_instance(
    ufo: Ufo,
    instance: InstanceDescriptor,
    document: DesignSpaceDocument,
    family: Family,
    drawn_as: Sequence[str],
) -> InstanceMetrics:
    """Write interpolated heights, origins and vhea fields into an instance's UFO. Return them."""
    glyphs = layer_glyphs(ufo)
    metrics = family.interpolator.at(normal_location(document, instance.location), drawn_as)
    cells = zip(metrics.advance.tolist(), metrics.origin.tolist(), strict=True)
    for glyph, (height, origin) in zip(glyphs.values(), cells, strict=True):
        glyph.height, glyph.verticalOrigin = height, origin
    withhold_use_my_metrics(ufo, glyphs)  # for stock fontmake, if this UFO is saved

    stated_info = document.lib.get("public.fontInfo", {}) | instance.lib.get("public.fontInfo", {})
    for name, value in metrics.header.items():
        if INFO_KEYS[name] not in stated_info:
            setattr(ufo.info, INFO_KEYS[name], value)
    return InstanceMetrics(metrics, list(glyphs))
