"""`--punctuation-spacing`, `--all`, and what else GPOS gains for vertical text."""

from functools import partial

import pytest
from fontTools.ttLib import TTFont
from support.advice import follow
from support.browser import ink_boxes
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, make_font
from support.forms import TALL, WIDE, Reader, feature, font_with, glyphs_with
from support.judges import harfbuzz
from support.sources import make_designspace

MARKS = {
    "end": Glyph(ord("」"), box=(50, -70, 350, 560)),
    "dot": Glyph(ord("・"), box=(420, 300, 580, 460)),
    "space": Glyph(0x3000, box=None),
}
HALT = feature("halt", "pos corner <-500 0 -500 0>;")
CHWS = feature("chws", "pos end -500 corner;")
WEIGHTS = (100, 300, 500, 700, 900)


@pytest.fixture
def space(turn):
    return partial(turn, flag="--punctuation-spacing")


def tags(font):
    return {record.FeatureTag for record in TTFont(font)["GPOS"].table.FeatureList.FeatureRecord}


def test_each_mark_keeps_the_half_with_its_ink(fix_all, kind):
    report = fix_all(font := font_with(path=f"font.{kind}", colon=None, **MARKS))
    reader = Reader(font)
    assert report["spaced"] == {"vhal": "「」（。・"}
    for character, rise in zip("「」。・", (500, 0, 0, 250), strict=True):
        left, top, right, bottom = reader.column(character)[0]
        assert reader.column(character, vhal=True) == [(left, top - rise, right, bottom - rise)]
        assert (reader.length(character), reader.length(character, vhal=True)) == (1000, 500)
    assert reader.length("一ー\u3000", vhal=True) == 3000
    assert tags(font) == {"vhal"}


@pytest.mark.parametrize(("top", "is_halved"), [(420, True), (421, False)])
def test_ink_may_pass_its_half_by_a_little(space, top, is_halved):
    glyphs = {"paren": Glyph(ord("（"), box=TALL), "form": Glyph(box=(50, -70, 950, top))}
    font = make_font(glyphs=cjk_letters() | glyphs, features=feature("vert", "sub paren by form;"))
    assert bool(space(font)["spaced"]) == is_halved


@pytest.mark.parametrize(("width", "is_halved"), [(850, True), (849, False)])
def test_only_a_full_cell_is_halved(fix_all, width, is_halved):
    glyphs = cjk_letters() | {"it": Glyph(ord("）"), width, (50, -70, 350, 830))}
    assert bool(fix_all(make_font(glyphs=glyphs))["spaced"]) == is_halved


def test_spacing_alone_makes_no_forms_and_skips_unturned_brackets(space):
    report = space(font := font_with(**MARKS))
    assert report["spaced"] == {"vhal": "・"}
    assert "GSUB" not in TTFont(font)


def test_each_language_gets_the_half_of_its_own_glyph(fix_all):
    systems = "languagesystem DFLT dflt; languagesystem hani dflt; languagesystem hani ZHT;"
    locl = feature("locl", "script hani; language ZHT; sub stop by centred;")
    fix_all(font := font_with(systems + locl, centred=Glyph(box=(375, 255, 625, 505))))
    assert Reader(font).ink("。", language="ja", vhal=True).top == 0.05
    assert Reader(font).ink("。", language="zh-Hant", vhal=True).top == 0.125


def test_values_of_the_designer_stay(fix_all):
    fix_all(font := font_with(feature("vhal", "pos dot <0 100 0 -300>;"), **MARKS))
    assert [Reader(font).length(character, vhal=True) for character in "・」"] == [700, 500]


def test_kerning_and_marks_survive(fix_all):
    glyphs = {"A": Glyph(ord("A")), "V": Glyph(ord("V")), "acute": Glyph(0x301, 0)}
    features = "languagesystem latn dflt; markClass acute <anchor 0 0> @TOP;"
    features += feature("kern", "pos A V -80;") + feature(
        "mark", "pos base V <anchor 9 9> mark @TOP;"
    )
    font = font_with(features, **glyphs)

    def line(script):
        return [at.position for _, at in Reader(font).shape("AV\u0301", "ltr", script)]

    before = line("Latn")
    fix_all(font)
    assert before[0][2] == 920
    assert line("Latn") == line("Hani") == line("Cyrl") == before


@pytest.mark.parametrize(
    ("text", "length"),
    [
        *(("」「", 1500), ("。」", 1500), ("」・", 1500), ("」\u3000", 1500), ("「（", 1500)),
        *(("・「", 1500), ("\u3000「", 1500), ("」」「「", 2500), ("「。", 2000), ("・」", 2000)),
        *(("」一「", 3000), ("「一」", 3000)),
    ],
)
def test_vchw_closes_the_gap_between_two_marks(fix_all, text, length):
    fix_all(font := font_with(CHWS, **MARKS))
    assert Reader(font).length(text, vchw=True) == length
    assert Reader(font).length(text) == 1000 * len(text)
    assert TTFont(font)["OS/2"].usMaxContext >= 2


def test_opening_mark_moves_up_in_vchw(fix_all):
    fix_all(font := font_with(CHWS, **MARKS))
    assert Reader(font).column("「（", vchw=True)[1] == (-450, 1150, 450, 1450)


@pytest.mark.parametrize(("features", "right"), [(HALT, {"vhal"}), (HALT + CHWS, {"vhal", "vchw"})])
@pytest.mark.parametrize("has_forms", [True, False])
def test_finding_and_its_command(vmetrics, turn, findings, features, right, has_forms):
    font = font_with(features, **MARKS)
    if has_forms:
        turn(font)
    finding = findings(font)["punctuation-spacing"]
    assert ("--vertical-forms" in finding["command"]) != has_forms
    follow(vmetrics, finding)
    assert tags(font) - {"halt", "chws"} == right
    assert not findings(font)


def test_font_with_nothing_to_halve_gets_no_finding(findings):
    features = feature("halt", "pos uni4E00 <0 0 -500 0>;")
    assert not findings(make_font(glyphs=cjk_letters(), features=features))


def test_made_form_joins_the_features_that_the_font_has(turn, kind):
    features = feature("vert", "sub paren by paren_v; sub end by end_v;")
    features += feature("vhal", "pos paren_v <0 500 0 -500>;")
    features += feature("vpal", "pos paren_v <0 550 0 -550>; pos tsu <0 300 0 -350>;")
    features += feature("palt", "pos corner <-600 0 -580 0>; pos stop <0 0 -600 0>;")
    features += feature(
        "vchw", "pos end_v <0 0 0 -500> paren_v; pos paren_v paren_v' <0 500 0 -500>;"
    )
    forms = {"paren_v": Glyph(box=WIDE), "end_v": Glyph(box=(50, 530, 680, 830))}
    turn(font := font_with(features, f"font.{kind}", **MARKS, **forms))
    reader = Reader(font)
    assert [reader.length(character, vhal=True) for character in "「。・"] == [500, 500, 1000]
    assert reader.column("「", vpal=True) == [(-180, 50, 450, 350)]
    lengths = [reader.length(character, vpal=True) for character in "「。っー"]
    assert lengths == [420, 400, 650, 1000]
    assert reader.ink("っ", vpal=True).top == 0.1
    for text in ("」「", "」（", "。（", "「（", "（「", "（（"):
        assert reader.length(text, vchw=True) == 1500, text


def test_palt_that_would_cut_the_form_is_not_taken(turn):
    features = feature("vpal", "pos tsu <0 0 0 -9>;") + feature("palt", "pos corner <0 0 -500 0>;")
    turn(font := font_with(features))
    assert Reader(font).length("「", vpal=True) == 1000


def test_forms_alone_add_no_spacing(turn):
    assert turn(font := font_with(**MARKS))["spaced"] == {}
    assert "GPOS" not in TTFont(font)


def test_chromium_trims_adjacent_marks(fix_all, turn):
    turn(font := font_with(**MARKS))
    before = ink_boxes("chromium", font, "一」「丁")
    fix_all(font)
    assert before[-1][1] - ink_boxes("chromium", font, "一」「丁")[-1][1] == pytest.approx(
        0.5, abs=0.02
    )


class TestVariableFonts:
    def test_half_follows_a_cell_that_varies(self, variable):
        def master(height, origin):
            return {"glyphs": glyphs_with(**cjk_letters(height=height, origin=origin), **MARKS)}

        source = make_designspace(master(1000, 880), master(1200, 980))
        font = variable(source, "--all")
        for weight in WEIGHTS:
            reader, cell = Reader(font, wght=weight), harfbuzz(font, wght=weight)["uni4E00"][0]
            assert reader.length("「", vhal=True) == pytest.approx(cell / 2, abs=1)
            rise = reader.column("「")[0][1] - reader.column("「", vhal=True)[0][1]
            assert rise == pytest.approx(cell / 2, abs=1)

    def test_ink_must_fit_at_every_master(self, variable, fix_all):
        bold = glyphs_with(corner=Glyph(ord("「"), box=(400, 200, 950, 830)))
        font = variable(make_designspace({"glyphs": glyphs_with()}, {"glyphs": bold}))
        assert "（" in (spaced := fix_all(font)["spaced"]["vhal"])
        assert "「" not in spaced

    def test_palt_and_kerning_that_vary(self, variable, turn):
        def master(amount):
            features = feature("palt", f"pos corner <-{amount} 0 -{amount} 0>;")
            features += feature("vpal", "pos tsu <0 0 0 -9>;")
            return {"glyphs": glyphs_with(), "features": features}

        turn(font := variable(make_designspace(master(600), master(400))))
        for weight in WEIGHTS:
            reader = Reader(font, wght=weight)
            line = reader.ink("「", "ltr", palt=True).advance
            assert reader.ink("「", vpal=True).advance == pytest.approx(line, abs=0.001)


class TestJamo:
    GLYPHS = {  # noqa: RUF012
        "initial": Glyph(0x1113, box=(50, 400, 500, 830)),
        "vowel": Glyph(0x1167, 0, (-450, 300, -50, 830)),
        "final": Glyph(0x11A8, 0, (-800, -70, -200, 250)),
    }
    SYLLABLE = "\u1113\u1167\u11a8"

    @pytest.mark.parametrize("vertical", [True, False], ids=["with vmtx", "without vmtx"])
    def test_syllable_takes_one_cell(self, turn, findings, kind, vertical):
        report = turn(font := font_with(path=f"font.{kind}", vertical=vertical, **self.GLYPHS))
        right = [(-450, 50, 0, 480), (50, 50, 450, 580), (-300, 630, 300, 950)]
        assert Reader(font).column(self.SYLLABLE) == right
        assert Reader(font).length(self.SYLLABLE + "一") == 2000
        assert report["stacked_jamo"] == 2
        assert not findings(font)

    def test_finding_names_the_command(self, vmetrics, findings):
        sample = {"h": Glyph(0x1112), "araea": Glyph(0x119E, 0, (-600, 300, -400, 400))}
        sample["n"] = Glyph(0x11AB, 0, (-800, -70, -200, 250))
        follow(
            vmetrics, findings(font := make_font(glyphs=cjk_letters() | sample))["shaped-advance"]
        )
        assert Reader(font).length("\u1112\u119e\u11ab") == 1000


class TestHeader:
    def test_all_resets_it_where_check_advises_that(self, fix_all, findings):
        font = set_fields(font_with(), "vhea", ascent=1500, descent=-1500, lineGap=70)
        fix_all(font)
        vhea = TTFont(font)["vhea"]
        assert (vhea.ascent, vhea.descent, vhea.lineGap) == (500, -500, 70)
        assert not findings(font)

    def test_all_keeps_one_that_check_passes(self, fix_all):
        fix_all(font := set_fields(font_with(), "vhea", ascent=540, descent=-540))
        assert TTFont(font)["vhea"].ascent == 540

    def test_all_moves_no_letter_and_adds_no_base(self, fix_all):
        fix_all(font := font_with(**cjk_letters(height=1448, origin=1160)))
        assert harfbuzz(font)["uni4E00"] == (1448, 1160)
        assert "BASE" not in TTFont(font)


@pytest.mark.parametrize(("closing_right", "length"), [(540, 500), (544, 1000)])
def test_pair_of_brackets_is_spaced_together_or_not_at_all(fix_all, closing_right, length):
    opening = Glyph(ord("〈"), box=(600, -70, 950, 830))
    closing = Glyph(ord("〉"), box=(50, -70, closing_right, 830))
    fix_all(font := font_with(opening=opening, closing=closing))
    assert [Reader(font).length(bracket, vhal=True) for bracket in "〈〉"] == [length, length]
    assert Reader(font).length("（", vhal=True) == 500  # whose partner the font lacks
