"""Small random families give the same values in every output, through real fontmake."""

import random

import pytest
from fontTools.designspaceLib import DesignSpaceDocument
from support.fonts import Glyph
from support.judges import harfbuzz
from support.sources import PLUGIN, add_instances, fontmake, make_designspace, make_ufo

WEIGHTS = (100, 300, 500, 700, 900)
FILTERS_KEY = "com.github.googlei18n.ufo2ft.filters"
PLAIN, COMPOSITES = "abcd", {"e": "a", "f": "b"}


def random_family(rng):
    """Two masters; maybe a sparse layer at 500, and a third master with placeholders at 700."""

    def glyph(name, **fixed):
        values = {
            "box": (100, rng.choice([-40, 0]), 900, rng.choice([720, 800])),
            "height": rng.choice([None, None, 800, 1200]),
            "origin": rng.choice([None, None, 820, 940]),
            "component": COMPOSITES.get(name),
        }
        return Glyph(ord(name), **values | fixed)

    def master(**changes):
        return {
            "glyphs": {name: glyph(name) for name in (*PLAIN, *COMPOSITES)} | changes,
            "typo": rng.choice([(880, -120), (940, -180), (920, -80)]),
            "lib": rng.choice([{}, {FILTERS_KEY: [{"name": "sortContours"}]}]),
        }

    light = master()
    if rng.random() < 0.7:
        light["layer"] = {name: glyph(name) for name in rng.sample(PLAIN, 2)}
    document = DesignSpaceDocument.fromfile(source := make_designspace(light, master()))
    if rng.random() < 0.5:
        make_ufo("Third.ufo", **master(d=Glyph(ord("d"), box=None)))
        document.addSourceDescriptor(filename="Third.ufo", name="Third", location={"Weight": 700})
    document.instances = []
    document.write(source)
    return add_instances(source, WEIGHTS)


def values(metrics_by_weight):
    names = (*PLAIN, *COMPOSITES)
    return {
        (weight, name, quantity): value
        for weight, metrics in zip(WEIGHTS, metrics_by_weight, strict=True)
        for name in names
        for quantity, value in zip(("advance", "origin"), metrics[name], strict=True)
    }


@pytest.mark.parametrize("seed", range(12))
def test_every_output_agrees_at_every_location(vmetrics, seed):
    source = random_family(random.Random(seed))
    vmetrics("build", source, "-i", "-o", "ttf", "--output-dir", "static", "-j", 1)
    static = values(harfbuzz(f"static/W{weight}.ttf") for weight in WEIGHTS)
    for output in ("variable", "variable-cff2"):
        vmetrics("build", source, "-o", output, "--output-path", "built")
        fontmake(
            source, "-o", output, "--output-path", "filtered", "--filter", "...", "--filter", PLUGIN
        )
        built, filtered = (
            values(harfbuzz(font, wght=weight) for weight in WEIGHTS)
            for font in ("built", "filtered")
        )
        assert built == pytest.approx(static, abs=1), output
        assert filtered == built, output
