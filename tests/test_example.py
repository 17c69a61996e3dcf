"""The built example, before HarfBuzz, FreeType and OTS."""

import pytest
from support.fonts import raw_tables
from support.judges import free_type, harfbuzz, ots_complaints
from support.positioning import positioning
from support.sources import EXAMPLE_UFO, fontmake

EXPECTED = {
    ".notdef": (1000, 880),
    "uni5C71": (1000, 880),
    "uni3000": (1000, 880),
    "uni3099": (0, 880),
    "uni3031": (2000, 1380),
    "uni3032": (2000, 1380),
    "uni30AC": (1000, 880),
    "A.rot": (620, 880),
    "uni300C.vert": (500, 360),
    "uni300D.vert": (500, 880),
}


@pytest.mark.parametrize("name", ["Regular.ttf", "Regular.otf", "VF.ttf", "VF.otf"])
def test_engines_agree(example, findings, name):
    font = example / f"TateExample-{name}"
    metrics = harfbuzz(font)
    assert {glyph: metrics[glyph] for glyph in EXPECTED} == EXPECTED
    assert free_type(font) == metrics
    assert not findings(font)
    assert not {line for line in ots_complaints(font) if not (name == "VF.otf" and "VORG" in line)}


@pytest.mark.parametrize("name", ["VF.ttf", "VF.otf"])
def test_origin_varies(example, name):
    assert harfbuzz(example / f"TateExample-{name}", wght=550)["uni300C.vert"] == (500, 370)


@pytest.mark.parametrize("name", ["Regular.otf", "VF.ttf"])
def test_kerning_and_anchors(example, name):
    assert positioning(example / f"TateExample-{name}", "コー。") == {
        "vkrn": {"コー": -60, "コ。": -40},
        "vpal": {"コ": (120, -190)},
        "vhal": {"。": (0, -500)},
    }


def test_stock_fontmake_writes_no_vertical_tables():
    fontmake(EXAMPLE_UFO, "-o", "otf", "--output-path", "stock")
    assert not {"vhea", "vmtx", "VORG"} & raw_tables("stock").keys()
