"""`--base` records the em-box in a BASE table."""

from pathlib import Path

import pytest
import ufo2ft
import ufoLib2
from fontTools.ttLib import TTFont
from support.fonts import cjk_letters, make_font
from support.judges import baselines, ots_complaints
from support.sources import PLUGIN, fontmake, make_designspace, make_ufo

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
    (extents,) = (each.BaseScript.DefaultMinMax for each in records if each.BaseScriptTag == "hani")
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
def test_variable_font_says_that_it_is_constant(vmetrics, caplog, features):
    source = make_designspace(
        {"glyphs": HAN, "features": features}, {"glyphs": cjk_letters(), "features": features}
    )
    assert (
        "constant"
        in vmetrics("build", source, "-o", "variable", "--output-path", "built", "--base").err
    )
    fontmake(
        source, "-o", "variable", "--output-path", "filtered", "--filter", f"{PLUGIN}(base=True)"
    )
    assert "constant" in caplog.text
    assert baselines("built", wght=900) == baselines("filtered", wght=900) == (HORIZONTAL, VERTICAL)


def test_variable_baselines_keep_their_deltas(vmetrics):
    table = "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList hani ideo N; } BASE;"
    masters = ({"features": table.replace(" N;", f" {ideo};")} for ideo in (-120, -100))
    vmetrics(
        "build", make_designspace(*masters), "-o", "variable", "--output-path", "out", "--base"
    )
    assert [baselines("out", wght=weight)[0]["ideo"] for weight in (100, 900)] == [-120, -100]
