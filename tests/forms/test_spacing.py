"""`--punctuation-spacing`, `--all`, and what else GPOS gains for vertical text."""

from dataclasses import replace
from functools import partial

import pytest
from fontTools.ttLib import TTFont
from support.advice import follow
from support.browser import ink_boxes
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, resave
from support.forms import TALL, WIDE, Reader, feature, font_with, glyphs_with
from support.judges import harfbuzz
from support.sentences import marked_letters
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
    return {each.FeatureTag for each in TTFont(font)["GPOS"].table.FeatureList.FeatureRecord}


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
    assert [Reader(font).length(each, vhal=True) for each in "・」"] == [700, 500]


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
    assert [reader.length(each, vhal=True) for each in "「。・"] == [500, 500, 1000]
    assert reader.column("「", vpal=True) == [(-180, 50, 450, 350)]
    assert [reader.length(each, vpal=True) for each in "「。っー"] == [420, 400, 650, 1000]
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


class TestCombiningMarks:
    """HarfBuzz places them by itself, but only in a font that has no GPOS."""

    LETTERS = {  # noqa: RUF012
        "x": Glyph(ord("x"), 500, (50, 0, 450, 500)),
        "H": Glyph(ord("H"), 700, (50, 0, 650, 700)),
        "a": Glyph(ord("あ"), box=(100, -30, 900, 790)),
    }

    def marks(self, width):
        left = width - 400
        boxes = {0x301: (left, 560, left + 201, 700), 0x302: (left, 780, left + 300, 900)}
        boxes |= {0x323: (left, -200, left + 100, -100), 0x3099: (left, 600, left + 200, 800)}
        return {f"m{code}": Glyph(code, width, box) for code, box in boxes.items()}

    @pytest.mark.parametrize("width", [0, 500])
    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x m769], , , ; } GDEF;"])
    def test_they_stay_where_they_were(self, fix_all, width, gdef):
        font = font_with(gdef, **self.LETTERS, **self.marks(width))
        before, on_ideograph = marked_letters(Reader(font)), Reader(font).shape("一\u0301", "ltr")
        report = fix_all(font)
        after = marked_letters(Reader(font))
        assert {text: after[text] for text in before if len(text) == 2} == {
            text: before[text] for text in before if len(text) == 2
        }
        assert after["x\u0302\u0302"][2][2] > after["x\u0302\u0302"][1][2] + 100
        assert Reader(font).shape("一\u0301", "ltr")[1][1].position == on_ideograph[1][1].position
        assert Reader(font).length("あ\u3099") == Reader(font).length("一\u0301") == 1000
        assert Reader(font).column("一\u0323")[1][1] < 1100
        assert "vhal" in tags(font)
        assert "also places the combining marks" in " ".join(report["notices"])

    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x], , [tone], ; } GDEF;"])
    def test_hangul_tone_mark_stays_too(self, fix_all, gdef):
        """It is a spacing mark, which HarfBuzz calls a letter in a font without classes."""
        glyphs = {"ga": Glyph(ord("가")), "tone": Glyph(0x302E, 0, (-990, 300, -870, 420))}
        font = font_with(gdef, **self.LETTERS, **self.marks(0), **glyphs)
        before = Reader(font).shape("가\u302e", "ltr")[1][1].position
        assert before != (0, 0, 0, 0)
        assert fix_all(font)["spaced"]
        assert Reader(font).shape("가\u302e", "ltr")[1][1].position == before
        assert Reader(font).length("가\u302e") == 1000

    @pytest.mark.parametrize("text", ["가가\u302e", "\u302e\u302e"])
    def test_tone_mark_with_a_width_sits_only_on_a_letter(self, fix_all, text):
        glyphs = {"ga": Glyph(ord("가")), "tone": Glyph(0x302E, 900, (400, 300, 520, 420))}
        font = font_with(**self.LETTERS, **glyphs)
        before = [at.position for _, at in Reader(font).shape(text, "ltr")]
        assert fix_all(font)["spaced"]
        assert [at.position for _, at in Reader(font).shape(text, "ltr")] == before

    def test_they_take_no_cell_among_hangul(self, fix_all):
        """The Hangul shaper leaves a mark its advance, once the font has GPOS."""
        marks = {name: replace(mark, height=1000) for name, mark in self.marks(0).items()}
        fix_all(font := font_with(**self.LETTERS, **marks))
        shaped = Reader(font).shape("x\u0301", script="Hang")
        assert [at.y_advance for _, at in shaped] == [-1000, 0]

    def test_they_stack_beside_a_mark_that_is_two_others(self, fix_all):
        pair = {
            "dots": Glyph(0x308, 0, (-400, 560, -100, 640)),
            "both": Glyph(0x344, 0, height=1000),
        }
        font = font_with(**self.LETTERS, **self.marks(0), **pair)
        texts = "x\u0344", "x\u0308\u0301", "x\u0302\u0301"
        before = [Reader(font).shape(text, "ltr")[2][1].position for text in texts]
        fix_all(font)
        for text, position in zip(texts, before, strict=True):
            assert Reader(font).shape(text, "ltr")[2][1].position == pytest.approx(position, abs=20)
        assert Reader(font).shape("x\u0344", script="Hang")[1][1].y_advance == 0

    @pytest.mark.parametrize("width", [0, 500])
    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x], , [m769], ; } GDEF;"])
    def test_their_alternates_stay_too(self, fix_all, width, gdef):
        flat = Glyph(None, width, (-300, 750, -50, 800), height=1000)
        rules = feature("case", "sub m769 by flat;") + gdef
        font = font_with(rules, **self.LETTERS, **self.marks(0), flat=flat)
        before = Reader(font).shape("H\u0301", "ltr", case=True)[1][1].position
        fix_all(font)
        assert Reader(font).shape("H\u0301", "ltr", case=True)[1][1].position == before
        assert Reader(font).shape("H\u0301", script="Hang", case=True)[1][1].y_advance == 0

    @pytest.mark.parametrize(("twin", "is_spaced"), [("´", True), ("'", False)])
    def test_sign_with_the_glyph_of_an_accent(self, fix_all, twin, is_spaced):
        def share(font):
            for table in font["cmap"].tables:
                table.cmap[ord(twin)] = "m769"

        font = resave(font_with(**self.LETTERS, **self.marks(500)), share)
        texts = f"x{twin}", "x\u0301", f"一{twin}"
        before = [[at.position for _, at in Reader(font).shape(each, "ltr")] for each in texts]
        assert bool(fix_all(font)["spaced"]) == is_spaced
        assert before == [
            [at.position for _, at in Reader(font).shape(each, "ltr")] for each in texts
        ]

    def test_arabic_marks_keep_the_font_without_gpos(self, fix_all):
        report = fix_all(font := font_with(fatha=Glyph(0x64E, 0)))
        assert "GPOS" not in raw_tables(font)
        assert "no spacing" in " ".join(report["notices"])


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
