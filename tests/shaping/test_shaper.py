"""The one shaper and the one measure of ink, against HarfBuzz on its own."""

import random
from pathlib import Path

import pytest
import uharfbuzz as hb
from fontTools.pens.boundsPen import BoundsPen
from support.fonts import Glyph, cjk_letters, make_font, resave

from vmetrics_build.compiled import faces
from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.model.em_box import Cell
from vmetrics_build.pipeline.fix import read_container
from vmetrics_build.shaping.batch import Batch
from vmetrics_build.shaping.font_view import private_character
from vmetrics_build.shaping.ink import InkMeter
from vmetrics_build.shaping.shaper import Shaper
from vmetrics_build.shaping.text_style import LanguageSystem, LanguageTags, TextStyle

GLYPHS = cjk_letters() | {
    "dash": Glyph(ord("―"), box=(0, 350, 1000, 410)),
    "voicing": Glyph(ord("ﾞ"), width=500, box=(50, 600, 300, 800)),
    "newline": Glyph(ord("\n"), box=None),
    "corner": Glyph(ord("「"), box=(650, 250, 950, 850)),
    **{name: Glyph() for name in ("dash_dash", "dash.vert", "dash.vrt2", "dash.jan", "voicing.v")},
}
FEATURES = """
    languagesystem DFLT dflt; languagesystem hani dflt; languagesystem hani JAN;
    feature ccmp { sub dash dash by dash_dash; sub dash' newline by dash.jan; } ccmp;
    feature locl { script hani; language JAN; sub dash by dash.jan; } locl;
    feature vert { sub dash by dash.vert; sub voicing by voicing.v; } vert;
    feature vrt2 { sub dash by dash.vrt2; } vrt2;
"""


def opened(path):
    (font,) = read_container(open_container(Path(path)))
    return font


def shaped_alone(engine, text, language):
    buffer = hb.Buffer()
    buffer.add_str(text)
    buffer.direction, buffer.script, buffer.language = "ttb", "Hani", language
    hb.shape(engine, buffer)
    return tuple(info.codepoint for info in buffer.glyph_infos)


@pytest.mark.parametrize(
    ("language", "tagged"),
    [
        ("und", LanguageTags("und", "Hani")),
        ("und", LanguageSystem("hani")),
        ("ja", LanguageTags("ja", "Hani")),
        ("ja", LanguageSystem("hani", "JAN ")),
    ],
)
def test_each_text_of_a_batch_comes_out_as_it_does_alone(language, tagged):
    path = make_font(glyphs=GLYPHS, features=FEATURES)
    engine, shaper = hb.Font(hb.Face(path.read_bytes())), Shaper(opened(path))
    generator = random.Random(1)
    texts = ["".join(generator.choices("一――ﾞ「★", k=generator.randint(1, 3))) for _ in range(200)]
    expected = [shaped_alone(engine, text, language) for text in texts]
    assert shaper.in_columns(Batch(texts), TextStyle(tagged)).runs() == expected


def test_vrt2_takes_the_place_of_vert_with_either_kind_of_tag():
    shaper = Shaper(opened(make_font(glyphs=GLYPHS, features=FEATURES)))
    for tagged in (LanguageTags(), LanguageSystem("DFLT")):
        runs = shaper.in_columns(Batch("―ﾞ"), TextStyle(tagged).with_feature("vrt2")).runs()
        assert [shaper.glyph_name(glyph) for (glyph,) in runs] == ["dash.vrt2", "voicing"]


def test_notdef_has_a_private_character_too():
    shaper = Shaper(opened(make_font())).with_private_characters()
    assert shaper.line_width(private_character(0)) == 1000


def test_ink_lies_where_harfbuzz_draws_it():
    def shift_bearing(font):
        font["hmtx"]["corner"] = 1000, 500

    path = resave(make_font(glyphs=GLYPHS), shift_bearing, recalcBBoxes=False)
    engine, pen = hb.Font(hb.Face(path.read_bytes())), BoundsPen(None)
    glyph = engine.get_nominal_glyph(ord("「"))
    engine.draw_glyph_with_pen(glyph, pen)
    left, bottom, right, top = pen.bounds
    assert left == 500

    meter = InkMeter(opened(path).face)
    assert meter.boxes()[glyph].tolist() == [left - 500, -top, right - 500, -bottom]
    ink = meter.in_cell(glyph, Cell(advance=1000, origin=880))
    assert (ink.x, ink.y, ink.width, ink.height) == (150, 170, 300, 600)


@pytest.mark.parametrize(
    "command", ["check font.ttf", "fix font.ttf --all -o out", "diff font.ttf font.ttf"]
)
def test_a_run_decodes_each_cmap_once(vmetrics, command):
    make_font(glyphs=GLYPHS | {"acute": Glyph(0x301, width=0, box=(-300, 800, -100, 900))})
    faces._decoded_cmap.cache_clear()
    vmetrics(*command.split())
    tables = 2 if "--all" in command else 1  # it adds the presentation forms
    assert faces._decoded_cmap.cache_info().misses == tables
