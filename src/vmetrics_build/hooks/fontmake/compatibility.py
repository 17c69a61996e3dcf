"""Check that the installed fontmake and ufo2ft have everything that `build` hooks."""

from importlib import import_module
from operator import attrgetter

from ...errors import VMetricsError

TESTED = "fontmake 3.10 with ufo2ft 3.6, and fontmake 3.12 with ufo2ft 3.11"
_HOOKED = {
    "fontmake.__main__": ("main", "ArgumentParser", "FontProject"),
    "fontmake.font_project": (
        *("ufo2ft", "ttfautohint", "instantiator.Instantiator.from_designspace"),
        *(f"FontProject.run_from_{kind}" for kind in ("glyphs", "designspace", "ufos")),
        *(
            f"FontProject.{name}"
            for name in ("interpolate_instance_ufos", "subset_otf_from_ufo", "open_ufo")
        ),
    ),
    "ufo2ft": (
        *("compileTTF", "compileOTF", "compileVariableTTFs", "compileVariableCFF2s"),
        *("compileInterpolatableTTFsFromDS", "compileInterpolatableOTFsFromDS"),
    ),
    "ufo2ft.preProcessor": tuple(
        f"{outlines}{kind}PreProcessor.process"
        for outlines in ("TTF", "OTF")
        for kind in ("", "Interpolatable")
    ),
    "ufo2ft.postProcessor": ("PostProcessor.process",),
    "ufo2ft.instantiator": ("Instantiator.generate_instance", "process_rules_swaps"),
    "glyphsLib.builder.builders": (
        "UFOBuilder.to_ufo_master_attributes",
        "UFOBuilder.to_ufo_glyph",
        "UFOBuilder.to_ufo_glyph_height_and_vertical_origin",
    ),
}


def require_hooks() -> None:
    """Raise an error that names what is missing, and what the user can do instead."""
    for module, names in _HOOKED.items():
        for name in names:
            try:
                attrgetter(name)(import_module(module))
            except (ImportError, AttributeError):
                raise VMetricsError(
                    f"`vmetrics build` needs {module}.{name}, which {_installed('fontmake')} and "
                    f"{_installed('ufo2ft')} do not have. It is tested with {TESTED}. The filter "
                    "and `vmetrics fix` still work: compile with fontmake, and use one of them"
                ) from None


def _installed(package: str) -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:
        return f"{package} (not installed)"
