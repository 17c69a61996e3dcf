"""Keep ufo2ft from flagging a composite to use a component's different vertical metrics.

ufo2ft sets USE_MY_METRICS wherever the widths agree, and does not look at vertical metrics.

https://github.com/googlefonts/ufo2ft/blob/main/Lib/ufo2ft/instructionCompiler.py
"""

from collections.abc import Callable

from ..model.arrays import round_half_up
from ..model.ufo import GlyphSet, Ufo, UfoComponent, UfoGlyph
from .edits import set_undoable

_OBJECT_LIBS = "public.objectLibs"
_FLAG = "public.truetype.useMyMetrics"
_IDENTIFIER = "vmetrics-build"


def withhold_use_my_metrics(
    ufo: Ufo, glyph_set: GlyphSet, differ_elsewhere: Callable[[str, str], bool] | None = None
) -> None:
    """Turn the flag off where it would do harm. The glyphs must have their final values.

    A variable font gets the default master's flags. `differ_elsewhere` says whether two glyphs
    have different values in another master.
    """
    for name, compiled in glyph_set.items():
        if not compiled.components or name not in ufo:
            continue
        glyph = ufo[name]  # ufo2ft reads the flags from the UFO, even when it compiles a copy
        component = _to_be_flagged(glyph, glyph_set)
        if component is None:
            continue
        base = glyph_set[component.baseGlyph]
        differ = (base.height, base.verticalOrigin) != (compiled.height, compiled.verticalOrigin)
        if differ or (differ_elsewhere and differ_elsewhere(name, component.baseGlyph)):
            if component.identifier is None:
                set_undoable(ufo, component, "identifier", _IDENTIFIER)
            libs = dict(glyph.lib.get(_OBJECT_LIBS, {}))
            libs[component.identifier] = {**libs.get(component.identifier, {}), _FLAG: False}
            set_undoable(ufo, glyph, "lib", {**glyph.lib, _OBJECT_LIBS: libs})


def _to_be_flagged(glyph: UfoGlyph, glyph_set: GlyphSet) -> UfoComponent | None:
    """Return the component that ufo2ft would flag, unless the glyph's width depends on the flag."""
    libs = glyph.lib.get(_OBJECT_LIBS, {})
    stated = [libs.get(component.identifier, {}).get(_FLAG) for component in glyph.components]
    automatic = all(flag is None for flag in stated)
    for component, flag in zip(glyph.components, stated, strict=True):
        base = glyph_set.get(component.baseGlyph)
        same_width = base is not None and round_half_up(base.width) == round_half_up(glyph.width)
        only_shifted_in_y = tuple(component.transformation)[:5] == (1, 0, 0, 1, 0)
        if flag or (automatic and same_width and only_shifted_in_y):
            return component if same_width else None
    return None
