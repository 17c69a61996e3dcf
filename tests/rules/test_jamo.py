"""Jamo and marks without width draw back over their letter, but only across the page."""

from dataclasses import replace

import pytest
from fontTools.fontBuilder import FontBuilder
from support.advice import follow
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.harm import Column, assert_no_harm, harm
from support.judges import harfbuzz

SYLLABLE = "\u1113\u1167\u11a8"
JAMO = cjk_letters() | {
    "l": Glyph(0x1113, box=(50, 300, 500, 800)),
    "v": Glyph(0x1167, width=0, box=(-400, 300, -100, 800)),
    "t": Glyph(0x11A8, width=0, box=(-750, -50, -200, 250)),
}
# As in most fonts, the characters have a width, and their forms in a syllable have none.
WITH_FORMS = JAMO | {
    "v": Glyph(0x1167),
    "t": Glyph(0x11A8),
    "v.form": replace(JAMO["v"], code=None),
    "t.form": replace(JAMO["t"], code=None),
    "accent.case": Glyph(width=0, box=(-600, 600, -400, 800)),
}
FORMS = """
    languagesystem DFLT dflt; languagesystem hang dflt;
    feature vjmo { sub l v' by v.form; } vjmo;
    feature tjmo { sub t by t.form; } tjmo;
"""
KERN = "feature kern { pos ka ka -1; } kern;"
ATTACHED = """
    markClass v <anchor -1000 0> @VOWEL; markClass t <anchor -1000 0> @VOWEL;
    feature mark { pos base l <anchor 0 0> mark @VOWEL; } mark;
"""


def without_cells(glyphs, **values):
    return {name: g if g.width else replace(g, height=0, **values) for name, g in glyphs.items()}


def overhang(path):
    return Column(path).run(SYLLABLE).overhang


@pytest.mark.parametrize(("glyphs", "features"), [(JAMO, ""), (WITH_FORMS, FORMS)])
def test_no_way_lets_them_print_on_the_next_syllable(compiled, glyphs, features):
    path = compiled(glyphs, features=features)
    assert overhang(path) <= 0
    assert harfbuzz(path).get("accent.case", (0,))[0] == 0


@pytest.mark.parametrize("features", ["", "table GDEF { GlyphClassDef [l],,[v t],; } GDEF;"])
def test_plain_fix_of_a_font_without_tables(vmetrics, findings, kind, features):
    font = make_font(f"font.{kind}", JAMO, vertical=False, features=features)
    vmetrics("fix", font, "-o", "out")
    assert overhang("out") <= 0
    assert_no_harm("out", kept_from=font)
    assert "takes 3 cells" in findings("out")["shaped-advance"]["message"]


def test_form_that_only_a_ligature_reaches(vmetrics):
    font = make_font(
        glyphs=WITH_FORMS, vertical=False, features="feature ccmp { sub v t by t.form; } ccmp;"
    )
    vmetrics("fix", font, "-o", "out")
    assert [harfbuzz("out")[name][0] for name in ("t.form", "v.form")] == [1000, 0]


@pytest.mark.parametrize(("glyphs", "features"), [(JAMO, ""), (WITH_FORMS, FORMS)])
def test_check_sees_the_overprint_and_fix_repairs_it(vmetrics, findings, glyphs, features):
    font = make_font(glyphs=without_cells(glyphs), features=features)
    assert overhang(font) > 500
    found = findings(font)["shaped-advance"]
    assert (found["level"], len(found["glyphs"])) == ("error", 2)
    follow(vmetrics, found)
    assert overhang(font) <= 0


@pytest.mark.parametrize(
    ("features", "values"),
    [
        ("feature vert { pos [v t] <500 1000 0 0>; } vert;", {}),
        ("feature vert { pos [l v] [v t]' <500 1000 0 0>; } vert;", {}),
        (ATTACHED, {}),
        ("", {"origin": -120}),
    ],
)
def test_jamo_that_the_designer_placed_keep_advance_0(vmetrics, findings, features, values):
    font = make_font(glyphs=without_cells(JAMO, **values), features=features)
    assert overhang(font) <= 0
    assert "shaped-advance" not in findings(font)
    vmetrics("fix", font, "-o", "out", *["--reset"] * bool(features))
    assert Column("out").run(SYLLABLE) == Column(font).run(SYLLABLE)


def test_only_jamo_that_draw_back_get_a_cell(vmetrics):
    forward = replace(JAMO["v"], box=(100, 300, 400, 800))
    accent = Glyph(0x301, width=0, box=(-600, 600, -400, 800))
    glyphs, features = (
        JAMO | {"v": forward, "acute": accent},
        "feature ss01 { sub t by acute; } ss01;",
    )
    vmetrics("fix", make_font(glyphs=glyphs, vertical=False, features=features), "-o", "out")
    assert [harfbuzz("out")[name][0] for name in ("v", "acute", "t")] == [0, 0, 1000]


def test_gpos_that_takes_the_advance_off_but_does_not_move_them(findings):
    font = make_font(glyphs=JAMO, features="feature vert { pos [v t] <0 0 0 -1000>; } vert;")
    found = findings(font)["shaped-advance"]
    assert (found["level"], found["command"]) == ("warning", None)
    assert "print on the next" in str(found)


@pytest.mark.parametrize(
    ("marks", "rules", "advance"),
    [
        pytest.param("", KERN, 1000, id="loose"),
        pytest.param("", "", 0, id="placed by the shaper, as there is no GPOS"),
        pytest.param("ring", KERN, 0, id="a mark in GDEF"),
        pytest.param("", "feature vert { pos ring <500 1000 0 0>; } vert;", 0, id="placed"),
    ],
)
def test_mark_that_shapers_take_for_a_letter_keeps_a_cell(vmetrics, marks, rules, advance):
    """As in M PLUS and Komatuna."""
    ring = Glyph(0x309A, width=0, box=(-300, 600, -100, 800))
    classes = f"table GDEF {{ GlyphClassDef [ka],,{marks and f'[{marks}]'},; }} GDEF;"
    glyphs = cjk_letters() | {"ka": Glyph(ord("か")), "ring": ring}
    font = make_font(glyphs=glyphs, features=classes + rules, vertical=False)
    vmetrics("fix", font, "-o", "out")
    assert harfbuzz("out")["ring"][0] == advance
    assert_no_harm("out", kept_from=font)


class TestTheJudgeOfSequences:
    def test_sees_jamo_that_overprint(self):
        before = make_font("before.ttf", JAMO, vertical=False)
        after = make_font("after.ttf", without_cells(JAMO))
        assert SYLLABLE in harm(before, after)["in sequences overprint"]

    def test_sees_a_mark_that_falls_into_the_next_cell(self):
        ring = Glyph(0x309A, width=0, box=(-300, 600, -100, 800), height=0)
        glyphs = cjk_letters() | {"ka": Glyph(ord("か"))}
        lifted = glyphs | {"ring": replace(ring, origin=-120)}
        before = make_font("before.ttf", lifted, features=KERN)  # so HarfBuzz moves no mark
        after = make_font("after.ttf", glyphs | {"ring": ring}, features=KERN)
        assert harm(before, after) == {"in sequences overprint": "か\u309a"}

    def test_sees_dashes_that_come_apart_or_lie_across(self):
        glyphs = cjk_letters() | {
            "dash": Glyph(ord("―"), box=(470, -120, 530, 880)),
            "long": Glyph(width=2000, box=(0, 350, 2000, 410)),
        }
        before = make_font("before.ttf", glyphs)
        apart = make_font("apart.ttf", glyphs | {"dash": replace(glyphs["dash"], height=2000)})
        across = make_font(glyphs=glyphs, features="feature ccmp { sub dash dash by long; } ccmp;")
        assert harm(before, apart) == {"in sequences come apart": "――"}
        assert harm(before, across) == {"in sequences leave the column": "――"}

    def test_sees_a_selected_glyph_that_stops_turning(self):
        flat, turned = Glyph(box=(0, 350, 1000, 410)), Glyph(box=(470, -120, 530, 880))
        glyphs = {"bar": replace(flat, code=0x30FC), "bar.alt": flat, "bar.vert": turned}

        def font(path, inputs):
            features = f"feature vert {{ sub [{inputs}] by bar.vert; }} vert;"
            made = make_font(path, cjk_letters() | glyphs, features=features)
            return resave(made, select)

        def select(font):
            selected = [(0x30FC, 0xFE00, "bar.alt")]
            FontBuilder(font=font).setupCharacterMap(font.getBestCmap(), selected)

        found = harm(font("before.ttf", "bar bar.alt"), font("after.ttf", "bar"))
        assert found == {"in sequences stop turning": "ー\ufe00"}
