"""Compare our quick reading of a Glyphs source with stock glyphsLib's reading of all of it."""

import glyphsLib
import numpy as np
import pytest
from fontTools.misc.roundTools import otRound
from fontTools.pens.boundsPen import BoundsPen

from vmetrics_build.sources.glyphs.reading import GlyphsFile
from vmetrics_build.sources.ufo.geometry import measure_source

_LIB_KEYS = "public.glyphOrder", "public.postscriptNames", "public.skipExportGlyphs"


def read_by_glyphslib(path):
    """As fontmake converts it."""
    font = glyphsLib.load(str(path))
    return glyphsLib.to_designspace(font, minimal=True, write_skipexportglyphs=True)


def assert_read_as_by_glyphslib(path):
    document, file = read_by_glyphslib(path), GlyphsFile(path)
    assert _places(file.document) == _places(document)
    both = zip(document.sources, file.document.sources, file.sources(), strict=True)
    for theirs, converted, ours in both:
        ufo = theirs.font
        layer = ufo.layers[theirs.layerName or ufo.layers.defaultLayer.name]
        assert {name: glyph[:4] for name, glyph in ours.glyphs.items()} == {
            glyph.name: _values(glyph) for glyph in layer
        }
        for key in _LIB_KEYS:
            assert (ours.lib.get(key) or None) == (ufo.lib.get(key) or None), key
        assert ours.info == ufo.info
        assert converted.font.features.text == ufo.features.text
        names = [glyph.name for glyph in layer if _has_its_components(glyph, layer)]
        found = measure_source(ours, names)
        boxes = np.column_stack([found.x_min, found.y_min, found.x_max, found.y_max])
        for name, box in zip(names, boxes.tolist(), strict=True):
            layer[name].draw(pen := BoundsPen(layer))
            assert box == pytest.approx(pen.bounds or (0,) * 4, abs=0.999), name


def _places(document):
    sources = [(source.name, source.layerName, source.location) for source in document.sources]
    rules = [(rule.conditionSets, rule.subs) for rule in document.rules]
    return sources, rules, [(instance.name, instance.location) for instance in document.instances]


def _values(glyph):
    origin = None if glyph.verticalOrigin is None else otRound(glyph.verticalOrigin)
    return otRound(glyph.width), tuple(glyph.unicodes), otRound(glyph.height) or None, origin


def _has_its_components(glyph, layer):
    """A sparse layer may lack them."""
    bases = [component.baseGlyph for component in glyph.components]
    return all(base in layer and _has_its_components(layer[base], layer) for base in bases)
