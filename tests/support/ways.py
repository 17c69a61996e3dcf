"""Every way in which a source can become a finished font."""

from pathlib import Path

import glyphsLib
import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from vmetrics_build import Options, VerticalMetricsPostProcessor

from .fonts import strip_vertical
from .sources import PLUGIN, fontmake

WAYS = (
    "build",
    "build -i",
    "plugin",
    "post-processor",
    "fix --source UFO",
    "fix --source designspace",
    "fix --source Glyphs",
    "fix --source donor",
)


def compile_ufo(way, ufo, path, vmetrics, **options):
    """Make the font `path` of a UFO. The options have their Python names."""
    kind, flags = path.suffix[1:], []
    for name, value in options.items():
        flags += [f"--{name.replace('_', '-')}", *([] if value is True else [value])]
    output = ["-o", kind, "--output-path", path]
    if way == "build":
        vmetrics("build", ufo, *output, *flags)
    elif way == "build -i":
        vmetrics("build", as_designspace(ufo), "-i", *output, *flags)
    elif way == "plugin":
        arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
        fontmake(ufo, *output, "--filter", "...", "--filter", f"{PLUGIN}({arguments})")
    elif way == "post-processor":
        hook = type("Hook", (VerticalMetricsPostProcessor,), {"options": Options(**options)})
        compiler = ufo2ft.compileTTF if kind == "ttf" else ufo2ft.compileOTF
        compiler(ufoLib2.Font.open(ufo), postProcessorClass=hook).save(path)
    elif way == "fix --source donor":
        donor = compile_ufo("build", ufo, path.with_stem("donor"), vmetrics, **options)
        vmetrics("fix", strip_vertical(donor, path), "--in-place", "--source", donor, *flags)
    else:
        convert = {"UFO": Path, "designspace": as_designspace, "Glyphs": as_glyphs}[way.split()[-1]]
        fontmake(ufo, *output)
        vmetrics("fix", path, "--in-place", "--source", convert(ufo), *flags)
    return path


def as_designspace(ufo):
    """A family of one master, with an instance on it."""
    document, where = DesignSpaceDocument(), {"location": {"Weight": 400}}
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=400, default=400, maximum=900)
    document.addSourceDescriptor(filename=ufo.name, name="Only", familyName="Test", **where)
    document.addInstanceDescriptor(
        name="Same", familyName="Test", styleName="Same", filename="Same.ufo", **where
    )
    skipped = ufoLib2.Font.open(ufo).lib.get("public.skipExportGlyphs")
    document.lib.update({"public.skipExportGlyphs": skipped} if skipped else {})
    document.write(ufo.with_suffix(".designspace"))
    return ufo.with_suffix(".designspace")


def as_glyphs(source):
    """A UFO or a designspace as a Glyphs source, in which a value that is not set stays so."""
    if source.suffix == ".ufo":
        given = ufos = [ufoLib2.Font.open(str(source))]
    else:
        given = DesignSpaceDocument.fromfile(str(source))
        ufos = given.loadSourceFonts(ufoLib2.Font.open)
    features = ufos[0].features.text
    for ufo in ufos:
        ufo.features.text = ""  # glyphsLib cannot split every feature file
    font = glyphsLib.to_glyphs(given, ufo_module=ufoLib2)
    font.featurePrefixes.append(glyphsLib.GSFeaturePrefix("All", features))
    for master, ufo in zip(font.masters, ufos, strict=True):
        master.customParameters["typoAscender"] = ascender = ufo.info.openTypeOS2TypoAscender
        master.customParameters["typoDescender"] = ufo.info.openTypeOS2TypoDescender
        for glyph in ufo:
            layer, origin = font.glyphs[glyph.name].layers[master.id], glyph.verticalOrigin
            layer.vertWidth = glyph.height or None
            layer.vertOrigin = None if origin is None else ascender - float(origin)
    font.save(str(source.with_suffix(".glyphs")))
    return source.with_suffix(".glyphs")
