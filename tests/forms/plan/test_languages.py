"""The forms that depend on the language, and the guess of a font's main language."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTFont, newTable
from support.browser import BROWSERS, ink_boxes
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.forms import UPPER_RIGHT, Reader, bar, feature, font_with, glyphs_with
from support.sentences import CORNERS_OF_QUOTES, LANGUAGES, Sentence

from vmetrics_build import Options, VMetricsError, apply, check
from vmetrics_build.rules.main_language import TELLING_CHARACTERS as COMMON

QUOTES = {
    "open2": Glyph(ord("“"), box=(600, 550, 900, 800)),
    "close2": Glyph(ord("”"), box=(100, 550, 400, 800)),
    "open1": Glyph(ord("‘"), box=(750, 550, 900, 800)),
    "close1": Glyph(ord("’"), box=(100, 550, 250, 800)),
    "end": Glyph(ord("」"), box=(50, -70, 350, 560)),
    "white": Glyph(ord("『"), box=(600, 150, 950, 830)),
    "white_end": Glyph(ord("』"), box=(50, -70, 400, 610)),
}
CENTRED_COLON = Glyph(ord("："), box=(450, 100, 550, 660))
DASH = Glyph(ord("—"), box=bar(0, 1000))
SENTENCE = QUOTES | {"dash": DASH, "close": Glyph(ord("）"), box=(50, -70, 350, 830))}
TELLING = {"ja": "駅", "ko": "가", "zh-Hans": "这", "zh-Hant": "這"}


def covering(*languages):
    return {f"u{ord(TELLING[language])}": Glyph(ord(TELLING[language])) for language in languages}


def language_of(vmetrics, *fonts):
    run = vmetrics("fix", *fonts, "--all", "--dry-run", "--json")
    languages = [file["faces"][0]["language"] for file in run.json["files"]]
    return [(language["tag"], language["basis"]) for language in languages]


def has_corner_quotes(font, language):
    reader = Reader(font)
    quotes, corners = map("".join, zip(*CORNERS_OF_QUOTES.items(), strict=True))
    return reader.names(quotes, language=language) == reader.names(corners, language=language)


def test_simplified_chinese_gets_corner_brackets_for_quotation_marks(turn, findings, kind):
    font = font_with(path=f"font.{kind}", **QUOTES, **covering("zh-Hans"))
    finding = findings(font)["vertical-forms"]
    assert set("“”‘’") <= set(finding["characters"])
    assert "a guess" in finding["message"]
    report = turn(font)
    assert set("“”‘’") <= set(report["linked_forms"])
    assert has_corner_quotes(font, "und") and has_corner_quotes(font, "zh-CN")
    for language in ("ja", "ko", "zh-TW", "zh-HK"):
        assert Reader(font).names("“", language=language) == ["open2"]
    assert not findings(font)


@pytest.mark.parametrize("language", ["ja", "ko", "zh-Hant"])
def test_quotation_marks_of_other_languages_are_a_refinement(turn, fix_all, findings, language):
    narrow = {"open1": Glyph(ord("‘"), 400, (150, 550, 300, 800))}
    turn(font := font_with(**QUOTES | narrow), "--language", language)
    assert Reader(font).names("“") == ["open2"]
    assert not findings(font, "--language", language)
    assert "“" in findings(font, "--language", "zh-Hans")["vertical-forms"]["characters"]
    fix_all(font, "--language", language)
    assert Reader(font).column("“‘") == [(170, 600, 420, 900), (170, 1150, 420, 1300)]
    assert Reader(font).length("“‘") == 1400


def test_each_kind_of_chinese_gets_its_own_quotation_marks(fix_all, kind):
    font = font_with(path=f"font.{kind}", **QUOTES, **covering("zh-Hans", "zh-Hant"))
    report = fix_all(font, "--language", "zh-Hant")
    assert report["language"] == {"tag": "zh-Hant", "basis": "option", "is_guess": False}
    assert report["other_languages"] == ["zh-Hans"]
    assert has_corner_quotes(font, "zh-Hans")
    for language in ("und", "zh-Hant"):
        assert Reader(font).names("“", language=language) == ["uni201C.vform"]


def test_language_that_the_font_does_not_cover_gets_no_system(fix_all):
    assert fix_all(font_with(**QUOTES, **covering("ja")))["other_languages"] == []


def test_new_language_system_keeps_the_features_of_the_default(fix_all):
    features = feature("ccmp", "sub uni4E00 by uni4E01;")
    fix_all(font := font_with(features, **QUOTES, **covering(*LANGUAGES)), "--language", "ja")
    assert all(
        Reader(font).names("一", "ltr", language=language) == ["uni4E01"] for language in LANGUAGES
    )


def test_form_that_the_designer_drew_wins(fix_all):
    font = font_with(feature("vert", "sub open2 by drawn;"), **QUOTES, drawn=Glyph(box=UPPER_RIGHT))
    fix_all(font, "--language", "zh-Hans")
    assert all(
        Reader(font).names("“", language=language) == ["drawn"] for language in ("und", "ja")
    )


def test_form_of_one_language_is_not_lent_to_another(fix_all):
    systems = "languagesystem DFLT dflt; languagesystem hani dflt; languagesystem hani ZHS;"
    vert = feature("vert", "sub stop by moved; script hani; language ZHS; sub open2 by drawn;")
    font = font_with(systems + vert, **QUOTES, drawn=Glyph(), moved=Glyph(box=UPPER_RIGHT))
    fix_all(font, "--language", "ja")
    assert Reader(font).names("“", language="zh-Hans") == ["drawn"]
    assert Reader(font).names("“") == ["uni201C.vform"]


def test_quotation_mark_without_its_corner_bracket_is_no_finding(fix_all, findings):
    font = make_font(glyphs=cjk_letters() | {"open2": QUOTES["open2"]})
    assert not findings(font, "--language", "zh-Hans")
    assert fix_all(font, "--language", "zh-Hans")["made_forms"] == "“"


def test_quotation_marks_that_share_a_glyph_get_no_corner_bracket(turn):
    def share(font):
        for table in font["cmap"].tables:
            table.cmap[ord("”")] = "open2"

    report = turn(font := resave(font_with(**QUOTES), share), "--language", "zh-Hans")
    assert Reader(font).names("“”") == ["open2"] * 2
    assert "no vertical form was made for “”" in " ".join(report["notices"])


@pytest.mark.parametrize(
    ("stop", "form", "right"),
    [
        pytest.param((50, -70, 300, 180), None, (275, 53, 375, 297), id="a made form"),
        pytest.param(
            (50, -70, 300, 180), (600, 500, 850, 750), (175, 133, 275, 377), id="a drawn one"
        ),
        pytest.param((375, 255, 625, 505), None, (-50, 378, 50, 622), id="a centred stop"),
    ],
)
def test_low_comma_goes_where_the_stop_is(turn, stop, form, right):
    glyphs = {
        "stop": Glyph(ord("、"), box=stop),
        "comma": Glyph(ord("，"), box=(450, -49, 550, 195)),
    }
    features = feature("vert", "sub stop by form;") if form else ""
    turn(font := font_with(features, **glyphs, form=Glyph(box=form)))
    assert Reader(font).column("，") == [right]


def test_low_centred_stop_is_a_refinement(turn, fix_all):
    turn(font := font_with(stop=Glyph(ord("。"), box=(375, -70, 625, 180))))
    assert Reader(font).names("。") == ["stop"]
    fix_all(font)
    assert Reader(font).column("。") == [(-125, 50, 125, 300)]


@pytest.mark.parametrize(("centre", "moves"), [(350, True), (449, True), (450, False)])
def test_marks_move_together(turn, centre, moves):
    marks = {
        f"m{ord(character)}": Glyph(ord(character), box=(200, 0, 300, 700)) for character in "；？"
    }
    marks["colon"] = Glyph(ord("："), box=(centre - 50, 0, centre + 50, 500))
    marks["bang"] = Glyph(ord("！"), box=(centre - 50, 0, centre + 50, 700))
    report = turn(font_with(**marks), "--language", "zh-Hans")
    assert set("：；！？") & set(report["made_forms"]) == set("：；！？" if moves else "；？")


def test_colon_by_language(fix_all):
    fix_all(font := font_with(colon=CENTRED_COLON, **covering(*LANGUAGES)), "--language", "ko")
    reader = Reader(font)
    assert reader.column("：", "ja") == [(-280, 450, 280, 550)]
    assert all(
        reader.names("：", language=language) == ["colon"] for language in ("und", "zh-TW", "zh-CN")
    )
    lookups = TTFont(font)["GSUB"].table.LookupList.Lookup
    assert {lookup.SubTable[0].mapping.get("colon") for lookup in lookups} == {
        None,
        "colon",
        "uniFF1A.vform",
    }


@pytest.mark.parametrize(
    ("language", "width", "is_needed"),
    [("zh-Hans", 1000, True), ("zh-Hant", 950, True), ("zh-Hant", 949, False), ("ja", 1000, False)],
)
def test_wide_em_dash(fix_all, findings, language, width, is_needed):
    font = make_font(glyphs=cjk_letters() | {"dash": Glyph(ord("—"), width, bar(0, width))})
    assert ("vertical-forms" in findings(font, "--language", language)) == is_needed
    fix_all(font, "--language", language)
    assert Reader(font).column("—") == [(-30, 0, 30, width)]


@pytest.mark.parametrize("language", LANGUAGES)
def test_sentence_is_set_well(fix_all, findings, language):
    fix_all(font := font_with(**SENTENCE), "--language", language)
    assert not Sentence(Reader(font), language, "und").wrong()
    assert not findings(font, "--language", language)


def test_every_way_in_sets_a_sentence_well(compiled, findings):
    if compiled.way == "plugin":
        pytest.skip("the filter makes no forms")
    font = compiled(glyphs_with(**SENTENCE), options={"all": True, "language": "zh-Hans"})
    assert not Sentence(Reader(font), "zh-Hans", "und").wrong()
    assert not findings(font, "--language", "zh-Hans")


@pytest.mark.parametrize("browser", BROWSERS)
def test_browsers_set_chinese_quotation_marks_as_corner_brackets(fix_all, browser):
    fix_all(font := font_with(**QUOTES), "--language", "zh-Hans")
    quote, _, corner, _ = ink_boxes(browser, font, "“一", "『一")
    assert quote[1::2] == pytest.approx(corner[1::2], abs=0.02)
    assert quote[2] - quote[0] == pytest.approx(0.68, abs=0.02)


class TestGuess:
    def font(
        self,
        *languages,
        name="Test",
        bits=(),
        meta=None,
        localized=None,
        path="font.ttf",
        more=None,
    ):
        def describe(font):
            font["OS/2"].ulCodePageRange1 = sum(1 << bit for bit in bits)
            if meta:
                font["meta"] = newTable("meta")
                font["meta"].data = {"dlng": meta}
            if localized:
                font["name"].setName("名", 1, 3, 1, localized)

        glyphs = glyphs_with(tsu=None, **covering(*languages), **more or {})
        return resave(make_font(path, glyphs, family=name), describe)

    @pytest.mark.parametrize("language", LANGUAGES)
    def test_coverage(self, vmetrics, language):
        assert language_of(vmetrics, self.font(language)) == [(language, "coverage")]

    @pytest.mark.parametrize(
        ("clues", "right"),
        [
            ({"meta": "Latn, Hant", "name": "Test JP", "bits": [17]}, ("zh-Hant", "meta")),
            ({"meta": "yue-Hant", "bits": [17]}, ("zh-Hant", "meta")),
            ({"meta": "cmn-Hans-CN", "bits": [17]}, ("zh-Hans", "meta")),
            ({"meta": "zh-yue-HK", "bits": [17]}, ("zh-Hant", "meta")),
            ({"meta": "und-Kore", "bits": [17]}, ("ko", "meta")),
            ({"meta": "nan-Latn", "bits": [17]}, ("ja", "code pages")),
            ({"meta": "Hans, Hant", "name": "Test TC"}, ("zh-Hant", "name")),
            ({"name": "Test KR", "bits": [17, 19]}, ("ko", "name")),
            ({"name": "Testscript SCRIPT", "bits": [17]}, ("ja", "code pages")),
            ({"bits": [21]}, ("ko", "code pages")),
            ({"bits": [17, 18, 20], "localized": 0x404}, ("zh-Hant", "name")),
            ({"bits": [17, 20]}, ("ja", "coverage")),
            ({}, ("zh-Hans", "coverage")),
        ],
    )
    def test_surer_clue_wins(self, vmetrics, clues, right):
        assert language_of(vmetrics, self.font(*LANGUAGES, **clues)) == [right]

    def whole(self, *languages, stops=None, **clues):
        """A font with all the common characters of some languages, and with stops in one place."""
        glyphs = {
            f"u{ord(character)}": Glyph(ord(character))
            for language in languages
            for character in COMMON.get(language, language)
        }
        glyphs["stop"] = Glyph(ord("。"), box=stops or (50, -70, 300, 180))
        return self.font(more=glyphs, **clues)

    @pytest.mark.parametrize(
        ("characters", "clues", "right"),
        [
            (["zh-Hans"], {"bits": [20]}, ("zh-Hans", "coverage")),
            (["这"], {"bits": [20]}, ("zh-Hans", "coverage")),
            (["這"], {"bits": [18]}, ("zh-Hant", "coverage")),
            (["ko", "あ"], {"bits": [17]}, ("ko", "coverage")),
            (["zh-Hans", "這"], {"bits": [20]}, ("zh-Hant", "code pages")),
            (["zh-Hans"], {"name": "Test TC"}, ("zh-Hant", "name")),
            pytest.param([], {"bits": [20]}, ("zh-Hant", "code pages"), id="a subset"),
            pytest.param(["這對"], {"bits": [17]}, ("ja", "code pages"), id="a Japanese subset"),
            pytest.param(["過あ"], {"bits": [17, 20]}, ("ja", "coverage"), id="過 is Japanese too"),
        ],
    )
    def test_code_page_counts_unless_the_characters_deny_it(
        self, vmetrics, characters, clues, right
    ):
        assert language_of(vmetrics, self.whole(*characters, **clues)) == [right]

    @pytest.mark.parametrize(
        ("characters", "right"),
        [
            (["ja", "ko", "zh-Hant", "あ"], "ko"),
            (["ja", "가", "あ"], "ja"),
            (["ja", "zh-Hant", "这"], "ja"),
            (["zh-Hant", "駅", "あ"], "zh-Hant"),
        ],
    )
    def test_language_that_is_covered_best_wins(self, vmetrics, characters, right):
        assert language_of(vmetrics, self.whole(*characters)) == [(right, "coverage")]

    @pytest.mark.parametrize(
        ("x", "y", "is_centred"),
        [(500, 380, True), (400, 250, True), (600, 550, True)]
        + [(x, y, False) for x, y in ((390, 380), (610, 380), (500, 240), (500, 560))],
    )
    def test_centred_stops_tell_the_kinds_of_chinese_apart(self, vmetrics, kind, x, y, is_centred):
        stops = (x - 100, y - 100, x + 100, y + 100)
        font = self.whole("zh-Hans", "zh-Hant", stops=stops, bits=[18, 20], path=f"font.{kind}")
        right = ("zh-Hant", "stops") if is_centred else ("zh-Hans", "coverage")
        assert language_of(vmetrics, font) == [right]

    @pytest.mark.parametrize("characters", ["zh-Hans", "あ", "ko"])
    def test_centred_stops_do_not_outweigh_the_characters(self, vmetrics, characters):
        font = self.whole(characters, stops=(400, 280, 600, 480))
        assert language_of(vmetrics, font) == [(characters.replace("あ", "ja"), "coverage")]

    def test_slices_pool_their_characters_and_their_stops(self, vmetrics):
        halves = COMMON["ko"][:5], COMMON["ko"][5:]
        fonts = [self.whole(half, bits=[17], path=f"{half}.ttf") for half in halves]
        assert language_of(vmetrics, fonts[0]) == [("ja", "code pages")]
        assert language_of(vmetrics, *fonts) == [("ko", "coverage")] * 2
        fonts = [
            self.font("zh-Hans", "zh-Hant", path="letters.ttf"),
            self.whole(stops=(400, 280, 600, 480), path="stops.ttf"),
        ]
        assert language_of(vmetrics, *fonts) == [("zh-Hant", "stops")] * 2

    def test_no_clue(self, vmetrics):
        assert language_of(vmetrics, self.font()) == [("ja", "default")]

    @pytest.mark.parametrize("options", [[], ["--em-box", "880,-120"]])
    def test_slices_of_one_font_get_one_language(self, vmetrics, options):
        fonts = [self.font("zh-Hans", path="a.ttf"), self.font(path="b.ttf")]
        other = self.font(name="Other", path="c.ttf")
        languages = [tag for tag, _ in language_of(vmetrics, *fonts, other, *options)]
        assert languages == ["zh-Hans", "zh-Hans", "ja"]

    def test_apply_reads_the_same_clues(self):
        font = TTFont(self.font(name="Test SC"))
        assert apply(font, options=Options(all=True)).language == ("zh-Hans", "name")
        assert not check(font)

    def test_summary_says_which_and_why(self, vmetrics):
        run = vmetrics("fix", self.font("ja", bits=[19]), "--all", "--dry-run")
        assert "Korean (ko), a guess from the code pages; --language overrules it" in run.out
        assert "other forms for text tagged ja" in run.out
        assert "language" not in vmetrics("fix", "font.ttf", "--dry-run").out

    def test_grouped_summary_says_it_too(self, vmetrics):
        fonts = [
            self.font(name=f"Font{n} {'KR' if n else 'JP'}", path=f"{n}.ttf") for n in range(6)
        ]
        out = vmetrics("fix", *fonts, "--all", "--dry-run").out
        assert "Add --verbose" in out
        assert out.count("language Korean (ko), a guess from the font's names") == 1
        assert out.count("language Japanese (ja)") == 1
        assert "made vertical forms for 「" in out


@pytest.mark.parametrize(
    ("language", "spellings"),
    [
        ("ja", "ja ja-JP ja_JP.UTF-8 JAN jpn"),
        ("ko", "ko ko-KR KOR"),
        ("zh-Hans", "zh-Hans zh-CN zh_sg ZHS zh-Hans-HK"),
        ("zh-Hant", "zh-hant zh_TW zh-HK ZHT ZHH zh-Hant-CN"),
    ],
)
def test_usual_spellings(language, spellings):
    assert {Options(language=spelling).language for spelling in spellings.split()} == {language}


@pytest.mark.parametrize("tag", ["zh", "en", "", "zh-XX"])
def test_unknown_tag_lists_the_known_ones(vmetrics, tag):
    with pytest.raises(VMetricsError, match="ja, ko, zh-Hans, zh-Hant"):
        Options(language=tag)
    assert "zh-Hans" in vmetrics("check", Path("font.ttf"), "--language", tag, status=2).err
