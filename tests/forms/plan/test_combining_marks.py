"""`--all` gives a combining mark the same place on its letter in a column as in a line."""

import shutil
from dataclasses import replace

import pytest
from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, cjk_letters, make_font, raw_tables
from support.forms import Reader, feature, glyphs_with
from support.sources import make_designspace, make_ufo
from support.writing import COMPILERS, built, compiled

VOICED, TONE = "\u3099", "\u302e"
KANA = {
    "a": Glyph(ord("あ")),
    "i": Glyph(ord("い")),
    "narrow": Glyph(ord("り"), 700, (100, 0, 600, 800)),
    "voiced": Glyph(0x3099, 0, (-250, 600, -50, 800)),
}
HANGUL = cjk_letters("가", width=920, box=(50, -70, 870, 830)) | {
    "tone": Glyph(0x302E, 250, (60, 300, 190, 430))
}
KERN = feature("kern", "pos uni4E00 uni4E01 -10;")
AS_MARK = "table GDEF { GlyphClassDef [a],,[voiced],; } GDEF;"
AS_BASE = "table GDEF { GlyphClassDef [a voiced],,,; } GDEF;"
ON_A_AND_TSU = """
    markClass voiced <anchor -150 700> @VOICED;
    feature mark { pos base [a tsu] <anchor 700 500> mark @VOICED; } mark;
"""
LAYOUTS = {
    "no GPOS": "",
    "only GDEF": AS_MARK,
    "kerned": KERN,
    "a mark in GDEF": KERN + AS_MARK,
    "a base in GDEF": KERN + AS_BASE,
    "anchors on some kana": ON_A_AND_TSU,
}


def font_with(features, path="font.ttf", *, vertical=True, **glyphs):
    return make_font(path, glyphs_with(**KANA | glyphs), features=features, vertical=vertical)


def way_to_last(reader, text, direction):
    """From the middle of the last glyph but one to that of the last."""
    pen, middles = 0j, []
    for info, at in reader.shape(text, direction):
        box = reader.font.get_glyph_extents(info.codepoint)
        middle = complex(box.x_bearing + box.width / 2, box.y_bearing + box.height / 2)
        middles.append(pen + complex(at.x_offset, at.y_offset) + middle)
        pen += complex(at.x_advance, at.y_advance)
    return middles[-1] - middles[-2]


def astray(path, letters="あいりっ", mark=VOICED, before="", face=0, **location):
    """The letters on which a column has the mark elsewhere than a line, or gives it an advance."""
    reader = Reader(path, face, **location)

    def is_astray(letter):
        in_line = way_to_last(reader, letter + mark, "ltr")
        in_column = way_to_last(reader, before + letter + mark, "ttb")
        gained = reader.length(before + letter + mark) - reader.length(before + letter)
        return abs(in_line - in_column) > 3 or gained != 0

    return "".join(filter(is_astray, letters))


@pytest.mark.parametrize("vertical", [True, False], ids=["with vmtx", "without"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_voicing_mark(vmetrics, fix_all, kind, layout, vertical):
    font = font_with(LAYOUTS[layout], f"font.{kind}", vertical=vertical)
    assert "い" in astray(font)
    report = fix_all(font)
    assert "っ" in report["made_forms"]
    assert (astray(font), astray(font, before="あ")) == ("", "")
    assert (report["moved_marks"], report["stacked_jamo"]) == (VOICED, 0)
    vmetrics("diff", "--only-worse", f"before.{kind}", font)


def test_it_lies_at_the_upper_right_of_any_base(vmetrics):
    run = vmetrics("fix", font_with(KERN), "--all", "-o", "out")
    assert "combining marks on their letters: U+3099" in run.out
    for base in "あ一":
        assert Reader("out").column(base + VOICED)[1] == (250, 80, 450, 280)


@pytest.mark.parametrize(
    "options",
    [
        ("--vertical-forms", "--punctuation-spacing"),
        ("--all", "--skip-forms", "U+3099"),
    ],
)
def test_is_a_refinement(vmetrics, options):
    vmetrics("fix", font_with(KERN), "-o", "out", *options)
    assert astray("out") == "あいりっ"
    vmetrics("check", "--strict", "out")


@pytest.mark.parametrize(
    ("width", "left", "moves"),
    [
        pytest.param(0, 50, True, id="a little beyond its letter"),
        pytest.param(0, 210, False, id="on the next letter even in a line"),
        pytest.param(490, 20, True, id="narrow"),
        pytest.param(500, 20, False, id="in a cell of its own"),
        pytest.param(1000, -250, True, id="wide, but draws back"),
    ],
)
def test_which_marks_belong_on_their_letter(fix_all, width, left, moves):
    font = font_with(KERN + AS_BASE, voiced=Glyph(0x3099, width, (left, 600, left + 200, 800)))
    before = Reader(font).column("あ" + VOICED)
    assert bool(fix_all(font)["moved_marks"]) == moves
    assert astray(font) == "" if moves else Reader(font).column("あ" + VOICED) == before


def test_sign_with_the_same_glyph_stays(fix_all):
    font = font_with("", voiced=Glyph(0x3099, 1000, (50, 600, 250, 800)))
    with TTFont(font) as opened:
        for table in opened["cmap"].tables:
            table.cmap[ord("゛")] = "voiced"
        opened.save("shared.ttf")
    before = Reader("shared.ttf").column("っ゛")[1]
    fix_all("shared.ttf")
    assert astray("shared.ttf", "あ") == ""
    assert Reader("shared.ttf").column("っ゛")[1] == before


@pytest.mark.parametrize(("off", "stays"), [(0, True), (240, True), (260, False)])
def test_designers_place(fix_all, off, stays):
    rules = feature("vert", f"pos voiced <500 {1000 - off} 0 0>;")
    font = font_with(rules, tsu=None, long=None, narrow=None)
    before = Reader(font).column("あ" + VOICED)
    assert bool(fix_all(font)["moved_marks"]) != stays
    assert Reader(font).column("あ" + VOICED) == before if stays else astray(font, "あい") == ""


def test_designers_rule_for_another_script_does_not_move_it_twice(fix_all):
    code = "languagesystem DFLT dflt; languagesystem kana dflt;" + KERN
    font = font_with(code + feature("vert", "script DFLT; pos voiced <500 1000 0 0>;"))
    fix_all(font)
    assert astray(font, "あっ") == ""


def test_anchors_that_only_one_language_has_stay_right(fix_all):
    systems = "languagesystem DFLT dflt; languagesystem kana dflt; languagesystem kana JAN;"
    in_japanese = ON_A_AND_TSU.replace("pos base", "script kana; language JAN; pos base")
    font = font_with(systems + KERN + in_japanese)
    before = Reader(font).column("あ" + VOICED, "ja")
    fix_all(font)
    assert Reader(font).column("あ" + VOICED, "ja") == before
    assert astray(font, "あい") == "あ"


def test_mark_that_the_designer_placed_follows_only_the_kana_that_we_move(fix_all):
    small = Glyph(ord("ぁ"), box=(200, -20, 800, 480))
    forms = {"small": small, "small.vert": Glyph(box=(320, 100, 920, 600))}
    rules = feature("vert", "sub small by small.vert; pos voiced <500 1000 0 0>;")
    font = font_with(rules, **forms)
    fix_all(font)
    assert astray(font, "あぁっ") == "ぁ"


@pytest.mark.parametrize("features", ["", KERN], ids=["no GPOS", "kerned"])
def test_hangul_tone_mark_stands_left_of_its_syllable(vmetrics, fix_all, kind, features):
    font = make_font(f"font.{kind}", glyphs_with(**HANGUL), features=features)
    assert Reader(font).length("가" + TONE) == 2000
    assert fix_all(font)["moved_marks"] == TONE
    reader = Reader(font)
    assert reader.column("가" + TONE)[0] == (-650, 450, -520, 580)
    assert reader.column("각가" + TONE)[1] == (-650, 1450, -520, 1580)
    assert (reader.length("가" + TONE), reader.length("각가" + TONE)) == (1000, 2000)
    vmetrics("diff", "--only-worse", f"before.{kind}", font)


def test_tone_mark_after_the_font_has_gained_gpos(vmetrics, fix_all):
    font = make_font(glyphs=glyphs_with(**HANGUL))
    vmetrics("fix", font, "--in-place", "--punctuation-spacing")
    fix_all(font)
    assert astray(font, "가", TONE) + astray(font, "가", TONE, before="각") == ""


def test_tone_mark_among_many_ideographs(fix_all):
    letters = cjk_letters(count=600) | {
        "uni4E05": Glyph(0x4E05, 800),
        "uni4E06": Glyph(0x4E06, 800),
    }
    tone = Glyph(0x302A, 0, (-1100, -100, -950, 50))
    font = make_font(glyphs=letters | {"tone": tone}, features=KERN)
    fix_all(font)
    assert astray(font, "一丅丆乐", "\u302a") == ""


def test_jamo_are_counted_apart(fix_all):
    jamo = {"l": Glyph(0x1113, 920), "v": Glyph(0x1167, 0, (-400, 300, -100, 800))}
    font = make_font(glyphs=glyphs_with(**HANGUL, **jamo), features=KERN)
    report = fix_all(font)
    assert (report["stacked_jamo"], report["moved_marks"]) == (1, TONE)
    reader = Reader(font)
    assert reader.length("\u1113\u1167" + TONE) == 1000
    assert reader.column("\u1113\u1167" + TONE)[0] == (-650, 450, -520, 580)


def test_reset_keeps_the_advance_that_the_rules_take_off(vmetrics, fix_all):
    font = font_with(KERN + AS_BASE)
    fix_all(font)
    vmetrics("fix", font, "--reset", "-o", "out")
    assert astray("out", "あいり") == ""


def with_forms_only_in(systems):
    """A font that needs no form, and in which Greek and Chinese text borrow `vert`."""
    declared = "".join(
        f"languagesystem {system};"
        for system in ("DFLT dflt", "grek dflt", "hani dflt", "hani ZHS", "kana dflt", "kana JAN")
    )
    forms = "".join(
        f"script {script}; language {language}; lookup forms;"
        for script, language in map(str.split, systems)
    )
    code = declared + "lookup forms { sub corner by corner.vert; } forms;" + KERN
    code += feature("ccmp", "sub uni4E02 by uni4E03;") + feature("vert", forms)
    corner = {
        "corner": Glyph(ord("「"), box=(650, 200, 950, 830)),
        "corner.vert": Glyph(box=(320, -70, 950, 230)),
    }
    return cjk_letters() | KANA | corner, code


@pytest.mark.parametrize("in_japanese", [True, False])
def test_text_that_borrows_vert_keeps_its_forms(fix_all, in_japanese):
    systems = ["DFLT dflt", "hani dflt", "kana dflt", *["kana JAN"] * in_japanese]
    glyphs, code = with_forms_only_in(systems)
    font = make_font(glyphs=glyphs, features=code)
    report = fix_all(font)
    for system in (("Grek", "und"), ("Hani", "zh-Hans"), ("Kana", "ja")):
        assert Reader(font).names("「", "ttb", *system) == ["corner.vert"]
    assert astray(font, "あ") == ("" if in_japanese else "あ")
    assert ("U+3099 was not moved" in str(report["notices"])) != in_japanese


def test_add_forms_leaves_the_forms_to_text_that_borrows_vert(vmetrics):
    glyphs, code = with_forms_only_in(["DFLT dflt", "hani dflt", "kana dflt", "kana JAN"])
    source = make_ufo(glyphs=glyphs, features=code)
    run = vmetrics("add-forms", source, "--in-place", "--all")
    assert "would lose its forms" in " ".join((run.out + run.err).split())
    assert Reader(compiled(vmetrics, source)).names("「", "ttb", "Grek") == ["corner.vert"]


def test_collection(fix_all):
    collection = TTCollection()
    collection.fonts = [TTFont(font_with(KERN, "kerned.ttf")), TTFont(font_with("", "plain.ttf"))]
    collection.save("font.ttc")
    fix_all("font.ttc")
    assert [astray("font.ttc", face=face) for face in (0, 1)] == ["", ""]


def family(features=KERN):
    light = glyphs_with(**KANA)
    bold = {name: replace(glyph, width=glyph.width * 6 // 5) for name, glyph in light.items()}
    return make_designspace(
        {"glyphs": light, "features": features}, {"glyphs": bold, "features": features}
    )


@pytest.mark.parametrize("way", ["fix", "build"])
def test_variable_font(fix_all, variable, way):
    font = variable(family(), *["--all"] * (way == "build"))
    if way == "fix":
        fix_all(font)
    assert [astray(font, wght=weight) for weight in (100, 500, 900)] == [""] * 3


def test_letter_that_has_another_glyph_at_a_master(fix_all, variable):
    glyphs = glyphs_with(**KANA | {"i.bold": replace(KANA["i"], code=None, width=1200)})
    master = {"glyphs": glyphs, "features": KERN}
    fix_all(font := variable(make_designspace(master, master, swap=("i", "i.bold"))))
    assert [astray(font, wght=weight) for weight in (100, 900)] == [""] * 2


def test_variable_font_that_can_have_no_gpos(fix_all, variable):
    report = fix_all(font := variable(family("")))
    assert "GPOS" not in raw_tables(font)
    assert not report["moved_marks"]
    assert "no placing of combining marks in a column" in str(report)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_add_forms(vmetrics, compiler):
    source = make_ufo(glyphs=glyphs_with(**KANA, **HANGUL), features=KERN)
    shutil.copytree(source, "Before.ufo")
    vmetrics("add-forms", source, "--in-place", "--all")
    assert "nothing to add" in vmetrics("add-forms", source, "--in-place", "--all").out
    for font in (compiled(vmetrics, source, compiler), built(vmetrics, "Before.ufo", "--all")):
        assert astray(font) + astray(font, "가", TONE, before="각") == ""


def test_add_forms_says_that_it_cannot_write_values_that_vary(vmetrics):
    run = vmetrics("add-forms", family(), "--in-place", "--all")
    assert "`vmetrics build --all` can add them" in " ".join((run.out + run.err).split())
    assert "U+3099" not in run.out
