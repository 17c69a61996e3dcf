"""Keep ufo2ft from flagging a composite to use a component's different vertical metrics."""

from collections.abc import Mapping
from typing import Any

from .edits import put

_OBJECT_LIBS = "public.objectLibs"
_FLAG = "public.truetype.useMyMetrics"
_IDENTIFIER = "vmetrics-build"


def withhold_use_my_metrics(ufo: Any, glyph_set: Mapping[str, Any]) -> None:
    """Call once the glyphs have their heights and origins."""
    for name, compiled in glyph_set.items():
        if not compiled.components or name not in ufo:
            continue
        glyph = ufo[name]  # ufo2ft reads the flags from the UFO, even when it compiles a copy
        component = _to_be_flagged(glyph, glyph_set)
        if component is None:
            continue
        base = glyph_set[component.baseGlyph]
        if (base.height, base.verticalOrigin) != (compiled.height, compiled.verticalOrigin):
            if component.identifier is None:
                put(ufo, component, "identifier", _IDENTIFIER)
            libs = dict(glyph.lib.get(_OBJECT_LIBS, {}))
            libs[component.identifier] = {**libs.get(component.identifier, {}), _FLAG: False}
            put(ufo, glyph, "lib", {**glyph.lib, _OBJECT_LIBS: libs})


def _to_be_flagged(glyph: Any, glyph_set: Mapping[str, Any]) -> Any:
    """The component that ufo2ft would flag, if the glyph's width does not depend on it."""
    libs = glyph.lib.get(_OBJECT_LIBS, {})
    stated = [libs.get(component.identifier, {}).get(_FLAG) for component in glyph.components]
    automatic = all(flag is None for flag in stated)
    for component, flag in zip(glyph.components, stated, strict=True):
        base = glyph_set.get(component.baseGlyph)
        same_width = base is not None and round(base.width) == round(glyph.width)
        upright = tuple(component.transformation)[:5] == (1, 0, 0, 1, 0)
        if flag or (automatic and same_width and upright):
            return component if same_width else None
    return None
