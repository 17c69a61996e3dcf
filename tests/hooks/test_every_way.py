"""Every way in gives the same values."""

import random
from pathlib import Path

import pytest
from support.fonts import Glyph, cjk_letters, make_font, strip_vertical
from support.judges import baselines, harfbuzz, shape
from support.sources import PLUGIN, add_instances, fontmake, make_designspace, make_ufo
from support.ways import WAYS, as_glyphs, compile_ufo

INK = (50, -70, 950, 830)
SKIP_KEY = "public.skipExportGlyphs"
FILTERS_KEY = "com.github.googlei18n.ufo2ft.filters"
JAMO = {"l": Glyph(0x1100), "v": Glyph(0x1161, width=0)}
TAKE_OFF = "<500 1000 0 -1000>"


def ideographs(**values):
    return cjk_letters(**{"box": INK} | values)


def drafts():
    """Letters that are not exported, and that would call for a much taller em-box."""
    return cjk_letters("亜", 30, box=(50, -400, 950, 1200))


def test_glyphs_that_are_not_exported_have_no_say(compiled):
    font = compiled(ideographs() | drafts(), lib={SKIP_KEY: list(drafts())})
    assert harfbuzz(font)["uni4E00"] == (1000, 880)


@pytest.mark.parametrize("source", ["Light.ufo", "Test.designspace"])
def test_fix_reads_our_filter_in_the_lib(vmetrics, source):
    ours = {"name": "VerticalMetrics", "namespace": "vmetrics_build"}
    master = {
        "glyphs": ideographs(),
        "lib": {FILTERS_KEY: [ours | {"kwargs": {"em_box": "860,-140"}}]},
    }
    make_designspace(master, master)
    vmetrics("build", "Light.ufo", "-o", "ttf", "--output-path", "font.ttf")
    assert "unchanged" in vmetrics("fix", "font.ttf", "--source", source, "--in-place").out
    assert harfbuzz("font.ttf")["uni4E00"] == (1000, 860)
    vmetrics("fix", "font.ttf", "--source", source, "--in-place", "--em-box", "870,-130")
    assert harfbuzz("font.ttf")["uni4E00"] == (1000, 870)


@pytest.mark.parametrize(
    "rules",
    [
        pytest.param(
            "lookup a { pos v <0 0 0 -500>; } a; lookup b { pos v <0 0 0 -500>; } b;", id="twice"
        ),
        pytest.param("pos v <0 0 # a comment\n 0 -1000>;", id="comment"),
        pytest.param(f"pos l v' {TAKE_OFF};", id="context"),
        pytest.param(f"pos [l uni4E00] [v]' {TAKE_OFF} [uni4E01 l];", id="classes"),
        pytest.param(f"pos l <NULL> v {TAKE_OFF};", id="pair"),
        pytest.param(f"pos [l uni4E00] <0 0 0 0> [v] {TAKE_OFF};", id="pair of classes"),
    ],
)
def test_what_gpos_takes_off_leaves_nothing(compiled, rules):
    font = compiled(ideographs() | JAMO, features=f"feature vert {{ {rules} }} vert;")
    assert [advance for _, advance in shape(font, "\u1100\u1161\u1100")] == [1000, 0, 1000]


def test_a_context_counts_only_for_the_glyphs_that_it_names(compiled):
    code = (
        f"lookup off {{ pos [v w] {TAKE_OFF}; }} off; feature vert {{ pos l v' lookup off; }} vert;"
    )
    metrics = harfbuzz(compiled(ideographs() | JAMO | {"w": Glyph(width=0)}, features=code))
    assert (metrics["v"][0], metrics["w"][0]) == (1000, 0)


@pytest.mark.parametrize("way", ["build", "plugin", "fix", "fix --source"])
@pytest.mark.parametrize("written", ["in each master", "as a variable scalar"])
@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
def test_an_amount_that_varies(vmetrics, way, written, output):
    amounts = ["-800", "-1000"] if "each" in written else ["(wght=100:-800 wght=900:-1000)"] * 2
    masters = (
        {
            "glyphs": ideographs() | JAMO,
            "features": f"feature vert {{ pos l v' <0 0 0 {amount}>; }} vert;",
        }
        for amount in amounts
    )
    arguments = [source := make_designspace(*masters), "-o", output, "--output-path", "font.ttf"]
    if way == "build":
        vmetrics("build", *arguments)
    elif way == "plugin":
        fontmake(*arguments, "--filter", PLUGIN)
    else:
        fontmake(*arguments)
        vmetrics("fix", "font.ttf", "--in-place", *(["--source", source] if way != "fix" else []))
    shaped = [shape("font.ttf", "\u1100\u1161", wght=at)[1][1] for at in (100, 500, 900)]
    # The filter is not told the axes' tags, so it allows for the most that a scalar takes off.
    is_loose = way == "plugin" and "scalar" in written
    assert shaped == ([200, 100, 0] if is_loose else [0, 0, 0])


def lowered_forms():
    forms = {f"{name}.vert": Glyph(box=(50, -450, 950, 450)) for name in ideographs()}
    rules = " ".join(f"sub {name} by {name}.vert;" for name in ideographs())
    return {"glyphs": ideographs() | forms, "features": f"feature vert {{ {rules} }} vert;"}


def test_letters_are_judged_by_their_vertical_forms(compiled):
    assert harfbuzz(compiled(**lowered_forms()))["uni4E00.vert"] == (1000, 500)


def test_static_masters_pool_the_ink_of_their_vertical_forms(vmetrics):
    source = make_designspace(lowered_forms(), lowered_forms())
    vmetrics("build", source, "-M", "-o", "ttf", "--output-dir", "out")
    assert harfbuzz("out/Bold.ttf")["uni4E00.vert"] == (1000, 500)


def test_line_metrics_are_the_sources(vmetrics):
    kana = cjk_letters("あ", box=(100, 25, 900, 735))
    font = make_font("font.otf", kana, vertical=False, typo=(711, -289))
    vmetrics("fix", font, "--in-place", "--source", make_ufo(glyphs=kana), "--base")
    assert harfbuzz(font)["uni3042"] == (1000, 880)
    assert baselines(font)[0]["ideo"] == -120


@pytest.mark.parametrize("says_so", [True, False], ids=["with Glyphs' lib keys", "without"])
def test_saved_fallback_is_rebased_and_centred(vmetrics, says_so):
    fallback = {"height": 1120, "origin": 940}
    master = {
        "glyphs": ideographs(**fallback) | {"A": Glyph(0xFF21, box=(200, 0, 800, 700), **fallback)},
        "typo": (940, -180),
        "lib": {"com.schriftgestaltung.fontMasterOrder": 0} if says_so else {},
    }
    source = make_designspace(master, master)
    fontmake(source, "-o", "variable", "--output-path", "font.ttf")
    arguments = ["fix", "font.ttf", "--source", source, "-o", "new.ttf", "--center-latin"]
    assert ("--rebase would move" in vmetrics(*arguments).err) == says_so
    assert "--rebase" not in vmetrics(*arguments, "--rebase").err
    metrics = harfbuzz("new.ttf", wght=900)
    assert (metrics["uni4E00"], metrics["A"]) == ((1000, 880), (1000, 850))


def test_layout_may_name_a_glyph_that_is_merged_in_later(vmetrics):
    master = {"glyphs": ideographs(), "features": "feature vrt2 { sub A by A.rot; } vrt2;"}
    font = make_font("font.ttf", ideographs(), vertical=False)
    source = make_designspace(master, master)
    vmetrics("fix", font, "--in-place", "--source", source, "--location", "wght=500")
    assert harfbuzz(font)["uni4E00"] == (1000, 880)


class TestDonor:
    CENTRED = Glyph(0x430, box=(200, 0, 800, 512), origin=756)

    def fixed(self, vmetrics, glyphs):
        donor = make_font("donor.ttf", ideographs() | {"acyr": self.CENTRED})
        font = make_font("font.ttf", ideographs(origin=900) | glyphs)
        vmetrics("fix", font, "--in-place", "--source", donor)
        return harfbuzz(font)

    def test_a_glyph_that_it_lacks_keeps_its_own_cell(self, vmetrics):
        dash = Glyph(0x2E3A, box=(480, -549, 520, 1309), height=2000, origin=1380)
        assert self.fixed(vmetrics, {"dash": dash})["dash"] == (2000, 1380)

    def test_another_design_joins_the_letters(self, vmetrics):
        other = Glyph(0x430, width=550, box=(40, -10, 500, 540), origin=900)
        assert self.fixed(vmetrics, {"acyr": other})["acyr"] == (1000, 880)

    def test_the_same_design_takes_its_values(self, vmetrics):
        same = Glyph(0x430, box=self.CENTRED.box, origin=900)
        assert self.fixed(vmetrics, {"acyr": same})["acyr"] == (1000, 756)

    def test_the_cell_that_merged_glyphs_share_is_not_their_own(self, vmetrics):
        latin = {name: Glyph(ord(name), height=1200, origin=950) for name in "abc"}
        assert self.fixed(vmetrics, latin)["b"] == (1000, 880)

    @pytest.mark.parametrize(("alike", "status"), [(5, 2), (6, 0)])
    def test_half_of_the_letters_must_be_alike(self, vmetrics, alike, status):
        glyphs = ideographs(box=(100, 0, 900, 700)) | cjk_letters(count=alike, box=INK)
        font, donor = make_font("font.ttf", glyphs), make_font("donor.ttf", ideographs(origin=860))
        run = vmetrics("fix", font, "--in-place", "--source", donor, status=status)
        assert ("is not what this font was made from" in run.err) == bool(status)


def random_master(rng, features):
    """Letters that may call for a guess, drafts, and glyphs whose defaults follow the layout."""

    def glyph(code=None, **fixed):
        values = {"height": rng.choice([None, None, None, 800]), "width": rng.choice([500, 1000])}
        return Glyph(code, **values | fixed)

    bottom, top = rng.choice([(-70, 830), (-70, 830), (-200, 700), (-150, 990)])
    width = rng.choice([400, 600])
    glyphs = ideographs(box=(50, bottom, 950, top)) | drafts() | JAMO
    glyphs |= {
        "A": Glyph(0x41, width=width, box=(20, 0, width - 20, 700)),
        "A.rot": Glyph(box=(150, 900 - width, 850, 860)),
        "wide": glyph(0xFF21, width=1000, box=(200, 0, 800, rng.choice([680, 720]))),
        "stop": glyph(0x3002, box=(50, -50, 350, 250)),
        "stop.vert": glyph(box=(650, 550, 950, 850)),
        "dash": glyph(0x2E3A, box=(480, -549, 520, rng.choice([700, 1309]))),
        "acute": glyph(0x301, width=0),
    }
    return {"glyphs": glyphs, "features": features, "lib": {SKIP_KEY: list(drafts())}}


def random_features(rng):
    choices = {
        "vert": ["sub stop by stop.vert;", "sub A by A.rot;"],
        "vrt2": ["sub stop by stop.vert;", "sub A by A.rot;", "sub A A by wide;"],
    }
    chosen = {tag: [rule for rule in rules if rng.random() < 0.6] for tag, rules in choices.items()}
    chosen["vert"] += rng.sample(
        [
            "lookup one { pos v <0 0 0 -400>; } one;",
            "lookup two { pos l v' <0 0 0 -600>; } two;",
            "lookup three { pos acute <0 0 0 -100>; } three;",
        ],
        rng.randrange(4),
    )
    return "\n".join(
        f"feature {tag} {{ {' '.join(rules)} }} {tag};" for tag, rules in chosen.items()
    )


def by_id(path, **location):
    return list(harfbuzz(path, **location).values())


@pytest.mark.parametrize("seed", range(8))
def test_a_random_master_is_the_same_every_way(vmetrics, seed):
    rng = random.Random(seed)
    ufo = make_ufo(**random_master(rng, random_features(rng)))
    options = rng.choice([{}, {"center_latin": True}])
    values = {
        way: by_id(compile_ufo(way, ufo, Path("out.ttf"), vmetrics, **options)) for way in WAYS
    }
    assert values == dict.fromkeys(WAYS, values["build"])


@pytest.mark.parametrize("seed", range(8))
def test_a_random_family_is_the_same_every_way(vmetrics, seed):
    """Stock fontmake interpolates an instance before the filter runs, so that way is left out."""
    rng = random.Random(100 + seed)
    features, flags = random_features(rng), rng.choice([[], ["--center-latin"]])
    masters = (random_master(rng, features) for _ in range(2))
    source = add_instances(make_designspace(*masters, lib={SKIP_KEY: list(drafts())}), [100, 900])
    names = {100: "W100", 500: "Mid", 900: "W900"}
    vmetrics("build", source, "-i", "-M", "-o", "ttf", "--output-dir", "built", "-j", 1, *flags)
    expected = [by_id(f"built/{name}.ttf") for name in names.values()]
    assert [by_id(f"built/{name}.ttf") for name in ("Light", "Bold")] == expected[::2]

    def require_same_when_variable(path):
        for weight, values in zip(names, expected, strict=True):
            found = by_id(path, wght=weight)
            assert sum(found, ()) == pytest.approx(sum(values, ()), abs=1), path

    variable = [source, "-o", "variable", "--output-path"]
    vmetrics("build", *variable, "built.ttf", *flags)
    fontmake(*variable, "filtered.ttf", "--filter", f"{PLUGIN}(center_latin={bool(flags)})")
    fontmake(*variable, "stock.ttf")
    require_same_when_variable("built.ttf")
    require_same_when_variable("filtered.ttf")
    for given in (source, as_glyphs(source)):
        vmetrics("fix", "stock.ttf", "--source", given, "-o", f"fixed{given.suffix}.ttf", *flags)
        require_same_when_variable(f"fixed{given.suffix}.ttf")
        for (weight, name), values in zip(names.items(), expected, strict=True):
            font = strip_vertical(f"built/{name}.ttf", "static.ttf")
            where = ["--source", given, "--location", f"wght={weight}"]
            vmetrics("fix", font, "--in-place", *where, *flags)
            assert by_id(font) == values, (given, name)


def test_a_subset_gets_the_em_box_of_the_whole_source(vmetrics):
    low = cjk_letters("亜", 40, box=(50, -200, 950, 700))
    ufo = make_ufo(glyphs=ideographs() | low, typo=(1000, -400))
    whole = harfbuzz(compile_ufo("build", ufo, Path("whole.ttf"), vmetrics))
    font = make_font("font.ttf", ideographs(), vertical=False, typo=(1000, -400))
    vmetrics("fix", font, "--in-place", "--source", ufo)
    assert harfbuzz(font)["uni4E00"] == whole["uni4E00"] != (1000, 880)


def test_a_transformations_filter_scales_heights(compiled):
    scale = {"name": "transformations", "kwargs": {"ScaleY": 50}, "pre": True}
    font = compiled({"a": Glyph(0x61, height=1200)}, lib={FILTERS_KEY: [scale]})
    assert harfbuzz(font)["a"][0] == 600
