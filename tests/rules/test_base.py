"""`--base` records the em-box in a BASE table."""

from pathlib import Path

import pytest
import ufo2ft
import ufoLib2
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import baselines, harfbuzz, line_extents, ots_complaints
from support.sources import PLUGIN, fontmake, make_designspace, make_glyphs_file, make_ufo

from vmetrics_build import Options, VerticalMetricsPostProcessor, apply

HAN = cjk_letters(box=(46, -74, 954, 834))
HORIZONTAL = {"icfb": -74, "icft": 834, "ideo": -120, "romn": 0}
VERTICAL = {"icfb": 46, "icft": 954, "ideo": 0, "romn": 120}
OWN = """table BASE {
    HorizAxis.BaseTagList hang icft ideo;
    HorizAxis.BaseScriptList hani ideo 700 850 -130, deva hang 710 850 -130;
    HorizAxis.MinMax hani dflt -300, 1100;
} BASE;"""


@pytest.fixture(params=["build", "filter", "post-processor", "fix", "apply"])
def with_base(request, vmetrics, kind):
    """Compile a UFO with `base` on, in each way that we offer."""

    class PostProcessor(VerticalMetricsPostProcessor):
        options = Options(base=True)

    def compile_(**keywords):
        ufo = make_ufo(glyphs=HAN, typo=(940, -180), **keywords)
        output = ["-o", kind, "--output-path", "out"]
        compiler = ufo2ft.compileTTF if kind == "ttf" else ufo2ft.compileOTF
        if request.param == "build":
            vmetrics("build", ufo, *output, "--base")
        elif request.param == "filter":
            fontmake(ufo, *output, "--filter", f"{PLUGIN}(base=True)")
        elif request.param == "post-processor":
            compiler(ufoLib2.Font.open(ufo), postProcessorClass=PostProcessor).save("out")
        elif request.param == "fix":
            fontmake(ufo, *output)
            vmetrics("fix", "out", "--in-place", "--base")
        else:
            apply(font := compiler(ufoLib2.Font.open(ufo)), options=Options(base=True))
            font.save("out")
        return Path("out")

    return compile_


def default_baselines(path):
    axis = TTFont(path)["BASE"].table.HorizAxis
    return {
        record.BaseScriptTag: axis.BaseTagList.BaselineTag[
            record.BaseScript.BaseValues.DefaultIndex
        ]
        for record in axis.BaseScriptList.BaseScriptRecord
    }


def test_both_axes_are_written(vmetrics, with_base):
    font = with_base()
    assert baselines(font) == baselines(font, "Latn") == (HORIZONTAL, VERTICAL)
    assert {"DFLT": "ideo", "kana": "ideo", "latn": "romn"}.items() <= default_baselines(
        font
    ).items()
    assert not ots_complaints(font)
    assert "880/-120, from the BASE table" in vmetrics("check", font, "--strict").out


def test_existing_table_is_completed_and_keeps_its_values(with_base):
    font = with_base(features=OWN)
    kept = {"hang": 700, "icft": 850, "ideo": -130}
    assert baselines(font) == (HORIZONTAL | kept, VERTICAL | {"romn": 130})
    assert baselines(font, "Deva")[0]["hang"] == 710
    assert default_baselines(font)["deva"] == "hang"
    records = TTFont(font)["BASE"].table.HorizAxis.BaseScriptList.BaseScriptRecord
    (extents,) = (
        record.BaseScript.DefaultMinMax for record in records if record.BaseScriptTag == "hani"
    )
    assert extents.MaxCoord.Coordinate == 1100


def test_box_that_is_not_one_em_square_gets_idtp(vmetrics):
    font = make_font(glyphs=HAN, vertical=False)
    vmetrics("fix", font, "--in-place", "--base", "--em-box", "900,-200,960")
    assert [axis["idtp"] for axis in baselines(font)] == [900, 960]
    (face,) = vmetrics("check", font, "--json").json["files"][0]["faces"]
    assert [face["em_box"][key] for key in ("top", "bottom", "width")] == [900, -200, 960]


def test_second_run_changes_nothing(vmetrics):
    vmetrics("fix", make_font(glyphs=HAN, features=OWN), "-o", "once", "--base")
    assert "unchanged" in vmetrics("fix", "once", "--in-place", "--base").out


def test_em_box_that_differs_from_the_table_gets_a_warning(vmetrics):
    run = vmetrics("fix", make_font(features=OWN), "-o", "out", "--base", "--em-box", "880,-120")
    assert "BASE keeps its em-box 870/-130" in run.err


def test_table_in_the_overrides_is_written(vmetrics):
    Path("o.fea").write_text(OWN.replace("-130", "-150").replace("deva", "kana"), "utf-8")
    vmetrics(
        "fix", make_font(glyphs=HAN, features=OWN), "-o", "out", "--base", "--overrides", "o.fea"
    )
    assert {baselines("out", script)[0]["ideo"] for script in ("Hani", "Deva", "Latn")} == {-150}


def test_guess_gives_way_to_the_cells_that_the_letters_have(vmetrics, findings):
    font = make_font(glyphs=cjk_letters(origin=860), typo=(940, -180))
    vmetrics("fix", font, "--in-place", "--base")
    assert baselines(font)[0]["ideo"] == -140
    assert not findings(font)


@pytest.mark.parametrize("features", ["", "feature vert { sub uni4E00 by uni4E01; } vert;"])
def test_filter_says_that_its_baselines_are_constant(caplog, features):
    source = make_designspace(
        {"glyphs": HAN, "features": features}, {"glyphs": cjk_letters(), "features": features}
    )
    fontmake(source, "-o", "variable", "--output-path", "out", "--filter", f"{PLUGIN}(base=True)")
    assert "constant" in caplog.text
    assert baselines("out", wght=900) == (HORIZONTAL, VERTICAL)


def test_variable_baselines_keep_their_deltas(vmetrics):
    table = "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList hani ideo N; } BASE;"
    masters = ({"features": table.replace(" N;", f" {ideo};")} for ideo in (-120, -100))
    vmetrics(
        "build", make_designspace(*masters), "-o", "variable", "--output-path", "out", "--base"
    )
    assert [baselines("out", wght=weight)[0]["ideo"] for weight in (100, 900)] == [-120, -100]


def overridden(vmetrics, font, tags, values):
    table = f"HorizAxis.BaseTagList {tags}; HorizAxis.BaseScriptList hani ideo {values};"
    Path("o.fea").write_text(f"table BASE {{ {table} }} BASE;", "utf-8")
    vmetrics("fix", font, "-o", "out", "--base", "--overrides", "o.fea")
    return baselines("out")


def test_overrides_replace_the_axis_that_they_name(vmetrics):
    old = "HorizAxis.BaseTagList ideo idtp; HorizAxis.BaseScriptList hani ideo -200 1000;"
    font = make_font(glyphs=HAN, features=f"table BASE {{ {old} }} BASE;")
    assert overridden(vmetrics, font, "ideo", "-120") == (HORIZONTAL, VERTICAL)


def test_vertical_roman_baseline_follows_the_horizontal_one(vmetrics):
    font = make_font(glyphs=cjk_letters(box=(46, 46, 954, 954)), vertical=False)
    assert overridden(vmetrics, font, "ideo romn", "0 120")[1]["romn"] == 120


@pytest.mark.parametrize(
    ("kana", "ideographs", "face"),
    [(80, 1, "kana"), (9, 9, "han"), (10, 9, "kana"), (60, 19, "kana"), (60, 20, "han")],
)
def test_main_kind_of_letter_decides_the_face(vmetrics, kana, ideographs, face):
    glyphs = cjk_letters("ぁ", kana, box=(50, -70, 950, 830))
    glyphs |= cjk_letters(count=ideographs, box=(50, 340, 950, 420))
    vmetrics("fix", make_font(glyphs=glyphs), "-o", "out", "--base")
    found = baselines("out")[0]
    assert (found["icfb"], found["icft"]) == {"kana": (-70, 830), "han": (340, 420)}[face]


@pytest.mark.parametrize(("width", "column"), [(800, 800), (899, 899), (900, 1000), (1101, 1101)])
def test_em_box_is_as_wide_as_the_letters(compiled, findings, width, column):
    glyphs = cjk_letters(width=width, box=(40, -70, 760, 830))
    font = compiled(glyphs, options={"base": True})
    assert baselines(font)[1].get("idtp") == (None if column == 1000 else column)
    assert (TTFont(font)["vhea"].ascent, TTFont(font)["vhea"].descent) == (
        column // 2,
        -(column // 2),
    )
    assert "base-mismatch" not in findings(font)


@pytest.mark.parametrize(("others", "column"), [(2, 800), (3, 1000)])
def test_nearly_all_letters_must_share_the_width(vmetrics, others, column):
    glyphs = cjk_letters(count=18, width=800) | cjk_letters("あ", others, width=700)
    vmetrics("fix", make_font(glyphs=glyphs, vertical=False), "-o", "out")
    assert TTFont("out")["vhea"].ascent == column // 2


@pytest.mark.parametrize(("typo", "top"), [((856, -150), 856), ((940, -180), 880)])
def test_letters_with_a_height_of_their_own(vmetrics, findings, typo, top):
    source = make_glyphs_file(typo, cjk_letters(box=(50, -70, 950, 830), height=976))
    vmetrics("build", source, "-o", "ttf", "--output-path", "out", "--base")
    assert harfbuzz("out")["uni4E00"] == (976, top)
    assert [baselines("out")[0][tag] for tag in ("idtp", "ideo")] == [top, top - 976]
    assert not findings("out")


def test_a_line_height_is_not_recorded_as_the_em_box(vmetrics):
    font = make_font(glyphs=cjk_letters(height=1120, origin=940), typo=(940, -180))
    vmetrics("fix", font, "-o", "out", "--base")
    assert baselines("out")[0]["ideo"] == -120


def test_reset_computes_the_face_again(vmetrics):
    table = "HorizAxis.BaseTagList icfb icft ideo; HorizAxis.BaseScriptList hani ideo -60 800 -120;"
    font = make_font(glyphs=HAN, features=f"table BASE {{ {table} }} BASE;")
    vmetrics("fix", font, "-o", "kept", "--base")
    vmetrics("fix", font, "-o", "again", "--base", "--reset")
    assert (baselines("kept")[0]["icfb"], baselines("again")) == (-60, (HORIZONTAL, VERTICAL))


def test_new_scripts_start_as_copies_of_the_default(with_base):
    table = """HorizAxis.BaseTagList ideo romn;
        HorizAxis.BaseScriptList DFLT ideo -125 3, kana ideo -120 0;
        HorizAxis.MinMax DFLT dflt -300, 1100;
        HorizAxis.MinMax DFLT JAN -350, 1200;"""
    font = with_base(features=f"table BASE {{ {table} }} BASE;")
    for script in ("Latn", "Hani", "Thai"):
        assert {"ideo": -125, "romn": 3}.items() <= baselines(font, script)[0].items()
        assert line_extents(font, script) == {None: (-300, 1100), "JAN ": (-350, 1200)}
    assert line_extents(font, "Kana") == {}


@pytest.mark.parametrize("bottom", [-120, -131])
def test_mismatch_at_the_bottom_alone(findings, bottom):
    table = f"HorizAxis.BaseTagList ideo idtp; HorizAxis.BaseScriptList hani ideo {bottom} 880;"
    font = make_font(glyphs=HAN | {"a": Glyph(0x61)}, features=f"table BASE {{ {table} }} BASE;")
    assert ("base-mismatch" in findings(font)) == (bottom != -120)
