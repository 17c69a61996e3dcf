"""Small sources, with the same defaults as `fonts`."""

from pathlib import Path

import glyphsLib
import ufoLib2
from fontmake.__main__ import main as fontmake_main
from fontTools.designspaceLib import DesignSpaceDocument

from .fonts import letters

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "example_ufo" / "TateExample.designspace"
EXAMPLE_UFO = ROOT / "example_ufo" / "TateExample-Regular.ufo"

VHEA_KEYS = {
    "openTypeVheaVertTypoAscender": 500,
    "openTypeVheaVertTypoDescender": -500,
    "openTypeVheaVertTypoLineGap": 0,
}
PLUGIN = "vmetrics_build::VerticalMetricsFilter"


def fontmake(*arguments):
    fontmake_main([str(argument) for argument in arguments])


def fill_layer(layer, glyphs):
    for name, spec in glyphs.items():
        glyph = layer.newGlyph(name)
        glyph.width, glyph.height = spec.width, spec.height or 0
        glyph.unicodes = [spec.code] if spec.code else []
        if spec.origin is not None:
            glyph.lib["public.verticalOrigin"] = spec.origin
        for anchor, (x, y) in (spec.anchors or {}).items():
            glyph.appendAnchor({"name": anchor, "x": x, "y": y})
        spec.draw_on(glyph.getPen())


def make_ufo(
    path="Test.ufo", glyphs=None, *, typo=(880, -120), features="", lib=None, layer=None, **info
):
    glyphs = letters() if glyphs is None else glyphs
    font = ufoLib2.Font(lib={"public.glyphOrder": list(glyphs)} | (lib or {}))
    info = {"familyName": "Test", "styleName": Path(path).stem, "unitsPerEm": 1000} | info
    info = {"ascender": 750, "descender": -250} | info
    info |= {"openTypeOS2TypoAscender": typo[0], "openTypeOS2TypoDescender": typo[1]}
    for key, value in info.items():
        setattr(font.info, key, value)
    font.features.text = features
    fill_layer(font.layers.defaultLayer, glyphs)
    if layer:
        fill_layer(font.newLayer("middle"), layer)
    structure = "zip" if str(path).endswith("z") else "package"
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    font.save(path, overwrite=True, validate=False, structure=structure)
    return Path(path)


def make_designspace(light, bold, *, lib=None, swap=None):
    """Masters at weights 100 and 900 from `make_ufo` arguments; any layer and instance at 500."""
    document = DesignSpaceDocument()
    document.lib.update(lib or {})
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=100, default=100, maximum=900)
    for name, weight, arguments in (("Light", 100, light), ("Bold", 900, bold)):
        make_ufo(f"{name}.ufo", **arguments)
        document.addSourceDescriptor(filename=f"{name}.ufo", name=name, location={"Weight": weight})
    if "layer" in light:
        document.addSourceDescriptor(
            filename="Light.ufo", name="Middle", layerName="middle", location={"Weight": 500}
        )
    document.addInstanceDescriptor(
        name="Mid", familyName="Test", styleName="Mid", filename="Mid.ufo", location={"Weight": 500}
    )
    if swap:
        conditions = [[{"name": "Weight", "minimum": 400, "maximum": 900}]]
        document.addRuleDescriptor(name="swap", conditionSets=conditions, subs=[swap])
    document.write("Test.designspace")
    return Path("Test.designspace")


def add_instances(source, weights):
    """Name each instance after its weight, as in `W300`."""
    document = DesignSpaceDocument.fromfile(source)
    for weight in weights:
        name = f"W{weight}"
        document.addInstanceDescriptor(
            name=name,
            familyName="Test",
            styleName=name,
            filename=f"{name}.ufo",
            location={"Weight": weight},
        )
    document.write(source)
    return source


def make_glyphs_file(typo, glyphs, *, font_wide=False, features=None, han_lines=None):
    """A `Glyph`'s height is its layer's vertWidth, and its origin is the vertOrigin.

    `features` has the code of each feature, and `han_lines` the ascender and descender for Han.
    """
    font = glyphsLib.GSFont()
    font.familyName, font.upm = "Test", 1000
    master = glyphsLib.GSFontMaster()
    master.id, master.ascender, master.descender = "m1", 800, -200
    font.masters.append(master)
    owner = font if font_wide else master
    owner.customParameters["typoAscender"], owner.customParameters["typoDescender"] = typo
    for name, spec in glyphs.items():
        glyph, layer = glyphsLib.GSGlyph(name), glyphsLib.GSLayer()
        glyph.unicode = spec.code and f"{spec.code:04X}"
        font.glyphs.append(glyph)
        layer.layerId = layer.associatedMasterId = "m1"
        layer.width, layer.vertWidth, layer.vertOrigin = spec.width, spec.height, spec.origin
        glyph.layers.append(layer)
        spec.draw_on(layer.getPen())
    for tag, code in (features or {}).items():
        font.features.append(glyphsLib.GSFeature(tag, code))
    if han_lines:
        font.format_version = 3
        font.metrics = list(font.metrics)  # glyphsLib shares its default list between fonts
        for kind, position in zip(("ascender", "descender"), han_lines, strict=True):
            font.metrics.append(glyphsLib.classes.GSMetric(type=kind))
            font.metrics[-1].filter = 'script == "han"'
            master.metrics += [glyphsLib.classes.GSMetricValue()] * (
                len(font.metrics) - len(master.metrics) - 1
            )
            master.metrics.append(glyphsLib.classes.GSMetricValue(position))
    font.save("Test.glyphs")
    return Path("Test.glyphs")
