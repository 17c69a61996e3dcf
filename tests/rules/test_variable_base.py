"""In a variable font, what we compute follows every master."""

from pathlib import Path

import pytest
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables import otTables
from fontTools.varLib import builder
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, resave, strip_vertical
from support.judges import baselines, harfbuzz, ots_complaints
from support.sources import add_instances, fontmake, make_designspace, make_ufo

THIN, BLACK = (60, -71, 940, 803), (30, -102, 970, 826)
IDEO = "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList DFLT ideo %d; } BASE;"


@pytest.fixture(params=["variable", "variable-cff2"])
def output(request):
    return ["-o", request.param, "--output-path", "font.ttf"]


@pytest.fixture(params=["build", "fix", "fix --source"])
def with_base(request, vmetrics, output):
    def compile_(source):
        if request.param == "build":
            vmetrics("build", source, *output, "--base")
        else:
            fontmake(source, *output)
            given = ["--source", source] if "source" in request.param else []
            vmetrics("fix", "font.ttf", "--in-place", "--base", *given)
        return Path("font.ttf")

    return compile_


def master(box, **more):
    return {"glyphs": cjk_letters(box=box)} | more


def face(path, **location):
    horizontal, vertical = baselines(path, **location)
    return vertical["icfb"], horizontal["icfb"], vertical["icft"], horizontal["icft"]


def test_face_varies_with_the_masters(vmetrics, with_base):
    font = with_base(make_designspace(master(THIN), master(BLACK)))
    assert (face(font, wght=100), face(font, wght=900)) == (THIN, BLACK)
    assert face(font, wght=500) == pytest.approx((45, -86.5, 955, 814.5), abs=0.5)
    assert not ots_complaints(font)
    vmetrics("check", font, "--strict")
    assert "unchanged" in vmetrics("fix", font, "--in-place", "--base").out


def test_a_master_that_only_the_outlines_have(with_base):
    middle = (20, -110, 980, 860)
    font = with_base(make_designspace(master(THIN, layer=cjk_letters(box=middle)), master(BLACK)))
    assert [face(font, wght=at) for at in (100, 500, 900)] == [THIN, middle, BLACK]


def crossing(first, second):
    def draw(pen):
        for left, top in ((100, first), (600, second)):
            Glyph(box=(left, -70, left + 300, top)).draw_on(pen)

    return {"glyphs": cjk_letters(draw=draw)}


def test_a_named_instance_gets_the_face_of_the_static_one(with_base):
    """The top of the ink is another stroke at each end, so it does not interpolate."""
    font = with_base(make_designspace(crossing(830, 770), crossing(770, 830)))
    assert [face(font, wght=at)[3] for at in (100, 500, 900)] == [830, 800, 830]


def test_old_deltas_stay_beside_the_new_ones(vmetrics, output):
    masters = master(THIN, features=IDEO % -120), master(BLACK, features=IDEO % -140)
    vmetrics("build", make_designspace(*masters), *output, "--base")
    horizontal, vertical = baselines("font.ttf", wght=900)
    assert (horizontal["ideo"], vertical["romn"], face("font.ttf", wght=900)) == (-140, 140, BLACK)


def test_cells_that_vary_are_recorded(vmetrics, output):
    masters = ({"glyphs": cjk_letters(height=h, origin=o)} for h, o in ((1000, 880), (1250, 1000)))
    vmetrics("build", make_designspace(*masters), *output, "--base")
    found = baselines("font.ttf", wght=900)[0]
    assert (found["idtp"], found["ideo"]) == (1000, -250)


def test_reset_makes_a_constant_face_vary_and_then_changes_nothing(vmetrics, output):
    table = "HorizAxis.BaseTagList icfb icft ideo; HorizAxis.BaseScriptList DFLT ideo -71 803 -120;"
    features = f"table BASE {{ {table} }} BASE;"
    fontmake(make_designspace(*(master(b, features=features) for b in (THIN, BLACK))), *output)
    arguments = "fix", "font.ttf", "--in-place", "--base", "--reset"
    vmetrics(*arguments)
    assert face("font.ttf", wght=900) == BLACK
    assert "unchanged" in vmetrics(*arguments).out


@pytest.mark.parametrize(("delta", "status"), [(0, 0), ("ppem", 0), (20, 2)])
def test_only_real_deltas_make_the_em_box_vary(vmetrics, output, delta, status):
    masters = master(THIN, features=IDEO % -120), master(BLACK, features=IDEO % -140)
    fontmake(make_designspace(*masters), *output)

    def change(font):
        base = font["BASE"].table
        base.VarStore.VarData = [
            builder.buildVarData([0], [[delta if delta != "ppem" else 20]], False)
        ]
        if delta == "ppem":
            (record,) = base.HorizAxis.BaseScriptList.BaseScriptRecord
            device = record.BaseScript.BaseValues.BaseCoord[0].DeviceTable = otTables.Device()
            device.StartSize, device.EndSize, device.DeltaFormat, device.DeltaValue = 9, 9, 1, [1]

    run = vmetrics("fix", resave("font.ttf", change), "--in-place", status=status)
    assert ("the em-box varies" in run.err) == bool(status)


def wide_a(top):
    return {"A": Glyph(0xFF21, box=(200, 0, 800, top))}


def test_latin_is_centred_at_a_master_that_only_the_outlines_have(vmetrics, output):
    light = {"glyphs": cjk_letters() | wide_a(700), "layer": wide_a(810)}
    fontmake(make_designspace(light, {"glyphs": cjk_letters() | wide_a(720)}), *output)
    vmetrics("fix", "font.ttf", "--in-place", "--center-latin")
    assert [harfbuzz("font.ttf", wght=at)["A"][1] for at in (100, 500, 900)] == [850, 905, 860]


def test_latin_is_centred_at_a_corner(vmetrics, output):
    document = DesignSpaceDocument()
    for name, tag in (("Weight", "wght"), ("Width", "wdth")):
        document.addAxisDescriptor(name=name, tag=tag, minimum=100, default=100, maximum=200)
    for weight, width, top in ((100, 100, 700), (200, 100, 720), (100, 200, 740), (200, 200, 600)):
        ufo = make_ufo(f"{weight}-{width}.ufo", cjk_letters() | wide_a(top))
        document.addSourceDescriptor(filename=ufo.name, location={"Weight": weight, "Width": width})
    document.write("Test.designspace")
    fontmake("Test.designspace", *output)
    vmetrics("fix", "font.ttf", "--in-place", "--center-latin")
    assert harfbuzz("font.ttf", wght=200, wdth=200)["A"][1] == 800


def test_reset_drops_deltas_that_are_left_over(vmetrics):
    masters = ({"glyphs": cjk_letters(height=h, origin=o)} for h, o in ((1000, 880), (1200, 940)))
    vmetrics("build", make_designspace(*masters), "-o", "variable", "--output-path", "font.ttf")
    font = strip_vertical("font.ttf")
    assert "give --reset to drop them" in vmetrics("fix", font, "--in-place", status=2).err
    vmetrics("fix", font, "--in-place", "--reset")
    assert {harfbuzz(font, wght=at)["uni4E00"] for at in (100, 900)} == {(1000, 880)}
    assert "VVAR" in raw_tables(font) and TTFont(font)["gvar"].variations["uni4E00"]
    vmetrics("check", font, "--strict")


@pytest.mark.parametrize("stated", ["ideo", "idtp"])
@pytest.mark.parametrize("light_is_default", [True, False])
def test_edge_that_base_lacks_follows_the_cells(vmetrics, output, stated, light_is_default):
    """As in Adobe's Width and Vertical Width VF, where BASE has only `ideo`."""
    small = cjk_letters(box=(20, -70, 730, 640), width=750, height=750, origin=660)
    large = cjk_letters(box=(20, -130, 1230, 1080), width=1250, height=1250, origin=1100)
    at = {"ideo": -150, "idtp": 1100}[stated]
    code = (IDEO % at).replace("ideo", stated)
    masters = [{"glyphs": glyphs, "features": code} for glyphs in (small, large)]
    weights = (100, 900) if light_is_default else (900, 100)
    vmetrics("build", make_designspace(*masters[:: 1 if light_is_default else -1]), *output)
    vmetrics("fix", "font.ttf", "--in-place", "--base")
    for weight, letters in zip(weights, (small, large), strict=True):
        letter, (horizontal, vertical) = letters["uni4E00"], baselines("font.ttf", wght=weight)
        cell = {"ideo": letter.origin - letter.height, "idtp": letter.origin}
        assert {tag: horizontal[tag] for tag in cell} == cell | {stated: at}
        assert vertical["idtp"] == letter.width
        assert face("font.ttf", wght=weight) == letter.box


@pytest.mark.parametrize(("top", "idtp"), [(905, None), (1080, 1100)])
def test_static_base_keeps_the_edge_that_it_implies_if_that_holds_the_letters(vmetrics, top, idtp):
    letters = cjk_letters(box=(50, -70, 950, top), height=1220, origin=1100)
    vmetrics("fix", make_font(glyphs=letters, features=IDEO % -120), "-o", "out", "--base")
    assert baselines("out")[0].get("idtp") == idtp


@pytest.mark.parametrize(("dip", "top"), [(1, 830), (2, 828)])
def test_instance_gets_a_place_of_its_own_if_it_is_over_one_unit_off(vmetrics, output, dip, top):
    low = 830 - 2 * dip
    vmetrics("build", make_designspace(crossing(830, low), crossing(low, 830)), *output, "--base")
    assert face("font.ttf", wght=500)[3] == top


def test_instance_close_to_a_master_is_not_taken_for_it(vmetrics, output):
    source = add_instances(make_designspace(crossing(870, 860), crossing(70, 860)), [104])
    vmetrics("build", source, *output, "--base")
    assert face("font.ttf", wght=104)[3] == 866


@pytest.mark.parametrize(("options", "width"), [([], 1200), (["--em-box", "880,-120,1000"], 1000)])
def test_column_is_as_wide_as_the_ideographs_unless_it_is_given(vmetrics, options, width):
    letters = cjk_letters(width=1200) | cjk_letters("ぁ", width=800, box=(50, 0, 750, 800))
    vmetrics("fix", make_font(glyphs=letters), "-o", "out", "--base", *options)
    assert baselines("out")[1].get("idtp", 1000) == width
