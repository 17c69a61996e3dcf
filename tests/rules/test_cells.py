"""A default cell is shorter than the letters' only with proof, and holds its glyph."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.fonts import Glyph, cjk_letters, make_font, strip_vertical
from support.harm import harm
from support.judges import harfbuzz, shape
from support.sources import make_ufo

from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.model.em_box import EmBox
from vmetrics_build.pipeline.fix import read_container
from vmetrics_build.rules.defaults import default_values, depends_on_ink

LETTERS = cjk_letters(box=(50, -70, 950, 830))
CELL = (1000, 880)
STOP = Glyph(ord("。"), width=500, box=(50, -80, 300, 170))
A = Glyph(0x41, width=600, box=(10, 0, 590, 700))
TURNED_A = (120, 290, 820, 870)


def rules(*features, rule="sub upright by form;"):
    return " ".join(f"feature {tag} {{ {rule} }} {tag};" for tag in features)


def fixed(vmetrics, glyphs, *options, features=""):
    font = make_font(glyphs=LETTERS | glyphs, features=features, vertical=False)
    vmetrics("fix", font, "-o", "out", *options)
    return harfbuzz("out")


def test_forms_that_vert_reaches_keep_the_grid(compiled):
    glyphs = {
        "stop": STOP,
        "stop.v": Glyph(width=500, box=(200, 580, 450, 830)),
        "dot": Glyph(ord("·"), width=254, box=(55, 313, 200, 458)),
        "dot.v": Glyph(box=(428, 313, 573, 458)),
        "open": Glyph(ord("（"), width=400, box=(100, -100, 350, 850)),
        "open.v": Glyph(box=(20, 530, 970, 780)),
    }
    rule = "sub [stop dot open] by [stop.v dot.v open.v];"
    path = compiled(LETTERS | glyphs, features=rules("vert", "vrt2", rule=rule))
    assert shape(path, "。·（") == [("stop.v", 1000), ("dot.v", 1000), ("open.v", 1000)]
    assert {harfbuzz(path)[name] for name in glyphs} == {CELL}


def test_mark_with_a_width_gets_a_cell_that_only_gdef_takes_away(compiled):
    glyphs = {"dakuten": Glyph(0x3099, box=(50, 600, 300, 830)), "acute": Glyph(0x301)}
    gdef = "table GDEF { GlyphClassDef [uni4E00 dakuten], , [acute], ; } GDEF;"
    # Without GPOS, HarfBuzz would place the marks by itself.
    path = compiled(LETTERS | glyphs, features=rules("kern", rule="pos uni4E00 uni4E01 -9;") + gdef)
    assert [advance for _, advance in shape(path, "一\u3099一\u0301")] == [1000, 1000, 1000, 0]


def test_rotated_form_in_a_ligature_lookup(compiled):
    glyphs = {"A": A, "A.rot": Glyph(box=TURNED_A), "d": Glyph(0x64), "dd": Glyph()}
    path = compiled(glyphs, features=rules("vrt2", rule="sub A by A.rot; sub d d by dd;"))
    assert (harfbuzz(path)["A.rot"], harfbuzz(path)["dd"]) == ((600, 880), CELL)


def test_box_drawing_and_blocks_get_one_cell(compiled):
    long = (400, -400, 600, 1120)
    glyphs = {
        "double": Glyph(ord("║"), box=long),
        "block": Glyph(ord("▟"), box=long),
        "sextant": Glyph(0x1FB00, box=long),
        "upright": Glyph(ord("─"), width=1100, box=(-260, 280, 1260, 480)),
        "form": Glyph(box=long),
    }
    others = {"square": Glyph(ord("■"), box=long)}
    metrics = harfbuzz(compiled(LETTERS | glyphs | others, features=rules("vert", "vrt2")))
    assert {metrics[name] for name in glyphs} == {CELL}
    assert metrics["square"] == (2000, 1380)


def test_ink_that_would_print_on_a_neighbour_is_centred(compiled):
    glyphs = {
        "high": Glyph(ord("Ẫ"), box=(0, 1, 600, 1131)),
        "lower": Glyph(ord("Ã"), box=(0, 0, 600, 1130)),
        "low": Glyph(ord("§"), box=(0, -371, 600, 201)),
        "higher": Glyph(ord("_"), box=(0, -370, 600, -300)),
        "mark": Glyph(0x323, box=(0, -600, 600, -500)),
    }
    metrics = harfbuzz(compiled(LETTERS | glyphs))
    assert [metrics[name] for name in glyphs] == [(1000, 1066), CELL, (1000, 415), CELL, CELL]


@pytest.mark.parametrize(("bottom", "origin"), [(-220, 880), (-222, 478)])
def test_vertical_form_is_centred_sooner(compiled, bottom, origin):
    """Komatuna P's forms were drawn for another origin, and hang into the next cell."""
    box = (100, bottom, 700, bottom + 400)
    glyphs = {"upright": Glyph(ord("」")), "form": Glyph(box=box), "other": Glyph(0xA7, box=box)}
    metrics = harfbuzz(compiled(LETTERS | glyphs, features=rules("vert")))
    assert (metrics["form"], metrics["other"]) == ((1000, origin), CELL)


def test_rebase_moves_no_ink_onto_a_neighbour(vmetrics):
    fallback = {"height": 1120, "origin": 940}
    glyphs = cjk_letters(**fallback) | {
        "high": Glyph(ord("Ẫ"), box=(0, 0, 600, 1140), **fallback),
        "long": Glyph(0x3031, box=(100, -500, 900, 1260), **fallback),
        "own": Glyph(ord("Ễ"), box=(0, 0, 600, 1140), height=1120, origin=1200),
    }
    vmetrics("fix", make_font(glyphs=glyphs, typo=(940, -180)), "-o", "out", "--rebase")
    metrics = [harfbuzz("out")[name] for name in ("uni4E00", "high", "long", "own")]
    assert metrics == [CELL, (1000, 1070), (2000, 1380), (1000, 1140)]
    assert "unchanged" in vmetrics("fix", "out", "--in-place", "--rebase").out


def test_em_box_that_the_user_sets_far_from_the_ink_is_obeyed(vmetrics):
    low = {f"g{n}": Glyph(0x61 + n, box=(0, 0, 500, 400)) for n in range(20)}
    assert fixed(vmetrics, low, "--em-box", "500,-500")["uni4E00"] == (1000, 500)
    vmetrics("fix", make_font(vertical=False), "-o", "out", "--em-box", "500,-500")
    assert harfbuzz("out")["a"] == (1000, 500)


@pytest.mark.parametrize(("height", "expected"), [(1500, (1000, 880)), (1502, (2000, 1380))])
def test_tall_ink(vmetrics, height, expected):
    box = (0, 380 - height // 2, 900, 380 + height // 2)
    assert fixed(vmetrics, {"tall": Glyph(0x3031, box=box)})["tall"] == expected


PERIOD = Glyph(0x2E, width=300, box=(100, 0, 200, 100))
DASH = Glyph(0x2E3A, width=1200, box=(50, 350, 1150, 410))


@pytest.mark.parametrize(
    ("upright", "form", "features", "advance"),
    [
        pytest.param(A, Glyph(box=(120, 261, 820, 870)), "vrt2", 600, id="5% taller"),
        pytest.param(A, Glyph(box=(120, 260, 820, 870)), "vrt2", 1000, id="more"),
        pytest.param(PERIOD, Glyph(box=(120, 660, 220, 780)), "vrt2", 300, id="0.02 em taller"),
        pytest.param(PERIOD, Glyph(box=(120, 659, 220, 780)), "vrt2", 1000, id="more than that"),
        pytest.param(PERIOD, Glyph(box=(270, 680, 370, 780)), "vrt2", 300, id="other baseline"),
        pytest.param(PERIOD, Glyph(box=(271, 680, 371, 780)), "vrt2", 1000, id="moved across"),
        pytest.param(PERIOD, Glyph(box=(120, 529, 220, 629)), "vrt2", 1000, id="moved along"),
        pytest.param(STOP, Glyph(box=(700, 580, 950, 830)), "vrt2", 1000, id="stop, moved"),
        pytest.param(Glyph(0x20, width=250, box=None), Glyph(box=None), "vrt2", 250, id="space"),
        pytest.param(A, Glyph(box=TURNED_A), "vert vrt2", 1000, id="also in vert"),
        pytest.param(A, Glyph(0xFE35, box=TURNED_A), "vrt2", 1000, id="also encoded"),
        pytest.param(A, Glyph(box=TURNED_A, width=0), "vert", 0, id="no width"),
        pytest.param(DASH, Glyph(box=(470, -270, 530, 830)), "vert vrt2", 1200, id="long"),
        pytest.param(
            Glyph(0x2014, width=1100, box=(50, 350, 1050, 410)),
            Glyph(box=(470, -120, 530, 880)),
            "vert vrt2",
            1000,
            id="wide, but one cell holds it",
        ),
        pytest.param(
            Glyph(0x2014, width=900, box=(-100, 350, 1000, 410)),
            Glyph(box=(470, -170, 530, 930)),
            "vert vrt2",
            1000,
            id="long, but narrow",
        ),
    ],
)
def test_what_proves_a_rotated_form(vmetrics, upright, form, features, advance):
    glyphs = {"upright": upright, "form": form}
    assert fixed(vmetrics, glyphs, features=rules(*features.split()))["form"][0] == advance


class TestTableOfZeros:
    def font(self, zeros=12, **others):
        glyphs = cjk_letters(count=zeros, height=0, origin=800)
        bar = Glyph(0x2D, box=(100, 340, 900, 420), height=0, origin=480)
        return make_font(glyphs=glyphs | {"bar": bar} | others)

    def test_odd_bearing_is_not_trusted(self, vmetrics):
        vmetrics("fix", self.font(own=Glyph(0x61, height=900, origin=850)), "-o", "out")
        assert (harfbuzz("out")["bar"], harfbuzz("out")["own"]) == (CELL, (900, 850))

    def test_unless_half_of_the_records_are_designed(self, vmetrics):
        vmetrics("fix", self.font(2), "-o", "out")
        assert harfbuzz("out")["bar"] == (1000, 480)

    @pytest.mark.parametrize(("zeros", "advance"), [(12, 1000), (0, 0)])
    def test_mark_with_a_width(self, vmetrics, zeros, advance):
        font = self.font(zeros, mark=Glyph(0x3099, height=0), **cjk_letters("山", count=3))
        vmetrics("fix", font, "-o", "out")
        assert harfbuzz("out")["mark"][0] == advance


class TestSummary:
    GLYPHS = LETTERS | {
        "upright": A,
        "form": Glyph(box=TURNED_A),
        "mark": Glyph(0x301, width=0),
        "joiner": Glyph(0x200D, width=0, box=None),
        "repeat": Glyph(0x3031, box=(100, -500, 900, 1260)),
        "low": Glyph(ord("§"), box=(0, -500, 600, 200)),
        "full": Glyph(ord("ｇ"), box=(100, -220, 900, 550)),
        "vowel": Glyph(0x1161, width=0),
        "final": Glyph(0x11A8, width=0),
        "own": Glyph(0x62, height=500),
    }
    FEATURES = rules("vrt2") + rules(
        "vert", rule="pos vowel <0 0 0 -500>; pos final <0 0 0 -1000>;"
    )
    ROW = "7 defaults unlike the letters' cell: 2 without width, 1 adjusted by GPOS, 1 rotated, "
    ROW += "1 tall, 2 centred\n"

    def test_fix(self, vmetrics):
        font = make_font(glyphs=self.GLYPHS, features=self.FEATURES, vertical=False)
        assert self.ROW in vmetrics("fix", font, "--dry-run", "--center-latin").out
        (face,) = vmetrics("fix", font, "--dry-run", "--json").json["files"][0]["faces"]
        kinds = {"zero_width": 2, "gpos": 1, "rotated": 1, "tall": 1, "centred": 1}
        assert face["other_defaults"] == kinds

    def test_build(self, vmetrics):
        ufo = make_ufo(glyphs=self.GLYPHS, features=self.FEATURES)
        assert self.ROW in vmetrics("build", ufo, "-o", "ttf", "--center-latin").out

    def test_kept_values_are_not_counted(self, vmetrics):
        font = make_font(glyphs=self.GLYPHS | {"zero": Glyph(0x63, height=0)})
        assert "unlike" not in vmetrics("fix", font, "--dry-run").out

    def test_letters_that_have_cells_of_their_own(self, vmetrics):
        glyphs = cjk_letters(height=980) | {"a": Glyph(0x61)}
        font = make_font(glyphs=glyphs, vertical=False)
        run = vmetrics("fix", font, "--dry-run", "--source", make_ufo(glyphs=glyphs))
        assert "2 defaults unlike the letters' cell: 2 on the em-box" in run.out

    def test_file_with_a_kind_of_its_own_stands_out_of_a_batch(self, vmetrics):
        for number in range(6):
            make_font(f"fonts/{number}.ttf", LETTERS, vertical=False)
        make_font("fonts/odd.ttf", LETTERS | {"tall": self.GLYPHS["repeat"]}, vertical=False)
        printed = vmetrics("fix", "fonts", "--dry-run").out
        assert "1 default unlike the letters' cell: 1 tall" in printed.split("odd.ttf")[1]


def test_the_judge_sees_each_kind_of_harm():
    before = LETTERS | {"stop": STOP, "a": Glyph(0x61), "b": Glyph(0x62)}
    after = {
        "stop": Glyph(ord("。"), box=(600, 600, 800, 800), height=500),
        "a": Glyph(0x61, origin=450),
        "b": Glyph(0x62, box=None, height=0),
    }
    features = rules("vert", rule="pos b <0 0 0 -1000>;")
    found = harm(
        make_font("before.ttf", before, features=features),
        make_font("after.ttf", before | after, features=features),
    )
    assert found == {"collide": "a", "move the pen backwards": "b", "leave the grid": "。"}


sizes = st.sampled_from([100, 250, 600, 1100, 1450, 1900])
glyph_shapes = st.tuples(sizes, sizes, sizes, st.integers(-900, 900))
quick = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])


def random_font(shapes, features):
    """Punctuation of any size and place. Each has a form, which is turned or only moved."""
    glyphs, rule = dict(LETTERS), ""
    for number, (width, across, along, bottom) in enumerate(shapes):
        box = (0, bottom, across, bottom + along)
        turned = (0, bottom, along, bottom + across) if number % 2 else box
        glyphs[f"u{number}"] = Glyph(0x3008 + number, width=min(width, 1000), box=box)
        glyphs[f"f{number}"] = Glyph(box=turned)
        rule += f"sub u{number} by f{number};"
    return strip_vertical(make_font(glyphs=glyphs, features=rules(*features, rule=rule)))


@quick
@given(st.lists(glyph_shapes, min_size=1, max_size=8), st.sets(st.sampled_from(["vert", "vrt2"])))
def test_defaults_harm_no_glyph(vmetrics, shapes, features):
    font = random_font(shapes, sorted(features))
    vmetrics("fix", font, "-o", "out")
    assert not harm(font, "out")
    vmetrics("check", "out", "--strict", "--ignore", "vertical-forms")


@quick
@given(st.lists(glyph_shapes, min_size=1, max_size=8), st.sampled_from([790, 880, 970]))
def test_depends_on_ink_names_every_glyph_whose_ink_decides(shapes, top):
    font = random_font(shapes, ["vert"])
    glyphs = read_container(open_container(Path(font)))[0].face.glyphs
    advance, origin = default_values(glyphs, EmBox(top, top - 1000, 1000, "option"))
    assert depends_on_ink(glyphs, 1000)[(advance != 1000) | (origin != top)].all()
