"""Letters that print on their neighbours, and columns that stand apart."""

import pytest
from fontTools.ttLib import TTFont
from support.advice import follow, run_printed_commands
from support.browser import BROWSERS, ink_boxes
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz, shape
from support.sources import VHEA_KEYS, fontmake, make_designspace

INK = (50, -70, 950, 830)
LETTERS = cjk_letters(box=INK)
VERT = "feature vert { sub dash by form; } vert;"
DASH = {"dash": Glyph(0x2E3A, box=(50, 350, 950, 410))}
MONGOLIAN = {f"g{n}": Glyph(0x1820 + n) for n in range(3)}


def offered(finding):
    return {g["name"]: (g["right_advance"], g["right_origin"]) for g in finding["glyphs"]}


class TestOneGlyph:
    def test_each_gets_the_default_cell(self, vmetrics, findings, kind):
        odd = {
            "uni4E00": Glyph(0x4E00, box=INK, height=600),
            "uni4E01": Glyph(0x4E01, box=INK, origin=530),
            "form": Glyph(box=(470, -549, 530, 1309), height=2000),
        }
        font = make_font(f"font.{kind}", LETTERS | DASH | odd, features=VERT)
        right = {"uni4E00": (1000, 880), "uni4E01": (1000, 880), "form": (2000, 1380)}
        finding = findings(font)["outside-cell"]
        assert offered(finding) == right
        follow(vmetrics, finding)
        assert right.items() <= harfbuzz(font).items()
        assert not findings(font)

    @pytest.mark.parametrize(
        ("glyph", "right"),
        [
            pytest.param(Glyph(0x5C71, box=INK, origin=580), None, id="a quarter above"),
            pytest.param(Glyph(0x5C71, box=INK, origin=579), (1000, 880), id="more above"),
            pytest.param(Glyph(0x5C71, box=INK, height=700), None, id="a quarter below"),
            pytest.param(Glyph(0x5C71, box=INK, height=699), (1000, 880), id="more below"),
            pytest.param(Glyph(0x61, box=INK, height=600), None, id="no letter"),
            pytest.param(Glyph(0x5C71, box=(0, -300, 9, 1140)), None, id="no cell holds it"),
            pytest.param(Glyph(0x5C71, box=INK, height=960, origin=500), (960, 880), id="own cell"),
            pytest.param(
                Glyph(0x61, box=(0, 0, 9, 200), height=500), (500, 350), id="centred in its own"
            ),
            pytest.param(
                Glyph(0x67, box=(0, -220, 9, 550), origin=1500), (1000, 880), id="descender"
            ),
            pytest.param(Glyph(0x5C71, box=(0, -160, 9, -140)), (1000, 350), id="low letter"),
            pytest.param(Glyph(0xA7, box=(0, -700, 9, 0)), (1000, 150), id="drawn far below"),
            pytest.param(Glyph(box=(0, -700, 9, 0)), None, id="unused part"),
            pytest.param(Glyph(origin=1500), (1000, 880), id="unencoded, with its own origin"),
            pytest.param(Glyph(0x301, origin=1500), None, id="mark"),
            pytest.param(Glyph(0x5F, box=(0, -30, 9, -10), height=500), None, id="at the bottom"),
            pytest.param(
                Glyph(0x5F, box=(0, -29, 9, -9), height=500), (500, 231), id="above the bottom"
            ),
            pytest.param(Glyph(0xAF, box=(0, 770, 9, 790), origin=700), None, id="at the top"),
        ],
    )
    def test_what_is_reported(self, findings, glyph, right):
        found = findings(make_font(glyphs=LETTERS | {"odd": glyph}))
        assert (offered(found["outside-cell"])["odd"] if found else None) == right

    def test_notdef_and_other_scripts_are_not(self, findings):
        assert not findings(make_font(glyphs=LETTERS | {".notdef": Glyph(origin=1500)}))
        assert not findings(make_font(glyphs=MONGOLIAN | {"a": Glyph(0x61, origin=1500)}))

    def test_form_in_vrt2_is_used(self, findings):
        glyphs = LETTERS | DASH | {"form": Glyph(box=(0, -700, 9, 0))}
        assert "outside-cell" in findings(
            make_font(glyphs=glyphs, features=VERT.replace("vert", "vrt2"))
        )


class TestZeroAdvance:
    def test_form_alone(self, vmetrics, findings):
        glyphs = LETTERS | DASH | {"form": Glyph(height=0), "part": Glyph(height=0)}
        finding = findings(font := make_font(glyphs=glyphs, features=VERT))["zero-advance"]
        assert offered(finding) == {"form": (1000, 880)}
        follow(vmetrics, finding)
        assert shape(font, "⸺") == [("form", 1000)]

    @pytest.mark.parametrize(
        "form",
        [
            pytest.param(Glyph(height=0, box=None), id="empty"),
            pytest.param(Glyph(height=0, width=0), id="no width"),
            pytest.param(Glyph(height=0, box=(-160, 300, -20, 450)), id="left of the column"),
            pytest.param(Glyph(height=0, box=(1020, 300, 1160, 450)), id="right of the column"),
        ],
    )
    def test_form_that_nothing_prints_on(self, findings, form):
        font = make_font(glyphs=LETTERS | DASH | {"form": form}, features=VERT)
        assert not findings(font).keys() & {"zero-advance", "outside-cell"}

    def test_blank_mark_gains_no_cell_when_all_others_do(self, findings):
        marks = {"blank": Glyph(0x3099, box=None, height=0), "ring": Glyph(0x309A, height=0)}
        font = make_font(glyphs=cjk_letters(height=0) | marks)
        assert offered(findings(font)["zero-advance"]).keys() & marks.keys() == {"ring"}

    def test_rotated_form_of_a_glyph_without_width(self, vmetrics, findings):
        glyphs = {
            "dash": Glyph(0x301, width=0, box=(-300, 700, -100, 750), height=0),
            "form": Glyph(box=(820, 680, 870, 880), height=0),
            "a": Glyph(0x61, height=0),
        }
        font = make_font(glyphs=LETTERS | glyphs, features=VERT.replace("vert", "vrt2"))
        assert list(offered(findings(font)["zero-advance"])) == ["a"]


class TestScaledEm:
    def font(self, advance=1000, count=12, **others):
        ink = (100, -140, 1900, 1700)
        glyphs = cjk_letters(count=count, width=2048, box=ink, height=advance, origin=1780)
        return make_font(glyphs=glyphs | others, em=2048, typo=(1802, -246))

    def test_fix_repairs_it(self, vmetrics, findings):
        font = self.font(
            comma=Glyph(0x2C, box=(0, 0, 200, 200), origin=880),
            repeat=Glyph(0x3031, box=(0, -1000, 900, 2600), height=2048, origin=2700),
            own=Glyph(0x61, height=2100, origin=1500),
        )
        assert {code: finding["level"] for code, finding in findings(font).items()} == {
            "overlap": "error"
        }
        assert "repaired  overlap" in vmetrics("fix", font, "--in-place").out
        metrics = harfbuzz(font)
        assert metrics["uni4E00"] == metrics["comma"] == (2048, 1802)
        assert (metrics["repeat"], metrics["own"]) == ((4096, 2826), (2100, 1500))
        assert not findings(font)

    @pytest.mark.parametrize(("advance", "level"), [(1471, "error"), (1472, "warning")])
    def test_level(self, findings, advance, level):
        assert findings(self.font(advance))["overlap"]["level"] == level

    def test_one_letter_proves_nothing(self, findings):
        assert "overlap" not in findings(self.font(count=1))

    def test_no_error_that_the_users_em_box_would_keep(self, findings):
        finding = findings(self.font(), "--em-box", "880,-120")["overlap"]
        assert finding["level"] == "warning"

    def test_no_error_that_only_another_master_has(self, findings):
        boxes = INK, (0, -270, 900, 1030)
        masters = ({"glyphs": cjk_letters(height=1000, box=box), **VHEA_KEYS} for box in boxes)
        fontmake(make_designspace(*masters), "-o", "variable", "--output-path", "vf")
        finding = findings("vf")["overlap"]
        assert (finding["level"], finding["command"]) == ("warning", None)


def with_column(ascender, descender, glyphs=LETTERS, **fields):
    font = make_font(glyphs=glyphs)
    return set_fields(
        font, "vhea", vertTypoAscender=ascender, vertTypoDescender=descender, **fields
    )


def header(path):
    vhea = TTFont(path)["vhea"]
    return vhea.ascent, vhea.descent, vhea.lineGap, vhea.caretSlopeRise, vhea.caretSlopeRun


class TestColumn:
    @pytest.mark.parametrize(
        ("ascender", "descender", "glyphs", "codes"),
        [
            (625, -625, LETTERS, []),
            (626, -625, LETTERS, ["wide-column"]),
            (626, 625, LETTERS, ["wide-column"]),
            (700, -700, {"a": Glyph(0x61)}, ["wide-column"]),
            (700, -700, cjk_letters(width=1120), []),
            (701, -700, cjk_letters(width=1120), ["wide-column"]),
            (1457, -293, MONGOLIAN, []),
            (550, -450, LETTERS, []),
            (551, -450, LETTERS, ["odd-header"]),
            (880, 100, LETTERS, ["odd-header"]),
            (0, 0, MONGOLIAN, ["odd-header"]),
        ],
    )
    def test_what_is_reported(self, vmetrics, findings, ascender, descender, glyphs, codes):
        font = with_column(ascender, descender, glyphs)
        assert list(findings(font)) == codes
        run_printed_commands(vmetrics, font)
        assert not findings(font)

    def test_line_gap_neither_counts_nor_is_reset(self, vmetrics, findings):
        assert not findings(with_column(500, -500, vertTypoLineGap=1000))
        font = with_column(1488, -1514, vertTypoLineGap=1000, caretSlopeRise=1, caretSlopeRun=0)
        assert [field["right"] for field in findings(font)["wide-column"]["fields"]] == [500, -500]
        vmetrics("fix", font, "--in-place", "--reset-header")
        assert header(font) == (500, -500, 1000, 0, 1)

    def test_column_of_another_script_is_not_reset_for_its_caret(self, findings):
        upright = {"caretSlopeRise": 1, "caretSlopeRun": 0}
        assert not findings(with_column(1457, -293, MONGOLIAN, **upright))["odd-header"]["command"]
        assert findings(with_column(500, -500, MONGOLIAN, **upright))["odd-header"]["command"]

    def test_reset_header_by_every_way_in(self, compiled):
        keys = {"openTypeVheaVertTypoAscender": 1488, "openTypeVheaVertTypoDescender": -1514}
        path = compiled(**VHEA_KEYS | keys, options={"reset_header": True})
        assert header(path) == (500, -500, 0, 0, 1)

    def test_overrides_win_over_reset_header(self, vmetrics, tmp_path):
        (tmp_path / "o.fea").write_text("table vhea { VertTypoAscender 520; } vhea;")
        vmetrics(
            "fix", with_column(1488, -1514), "-o", "out", "--reset-header", "--overrides=o.fea"
        )
        assert header("out")[:2] == (520, -500)


class TestInBrowsers:
    def distance(self, browser, font):
        first, second = ink_boxes(browser, font, "一", "丁")
        return second[0] - first[0]

    def test_only_firefox_spreads_a_wide_column(self, vmetrics):
        font = with_column(1488, -1514)
        assert self.distance("firefox", font) > 3
        assert self.distance("chromium", font) == pytest.approx(1.45, abs=0.02)
        run_printed_commands(vmetrics, font)
        assert self.distance("firefox", font) == pytest.approx(1.45, abs=0.02)

    @pytest.mark.parametrize("browser", BROWSERS)
    def test_odd_header_makes_no_difference(self, findings, browser):
        usual = ink_boxes(browser, with_column(500, -500), "一丁", "丂")
        for column in ((0, 0), (880, -120)):
            font = with_column(*column, caretSlopeRise=1, caretSlopeRun=0)
            assert findings(font)["odd-header"]["effect"].startswith("No difference")
            for box, expected in zip(ink_boxes(browser, font, "一丁", "丂"), usual, strict=True):
                assert box == pytest.approx(expected, abs=0.02)

    @pytest.mark.parametrize("browser", BROWSERS)
    def test_glyphs_stand_on_the_grid(self, vmetrics, browser):
        stop = {
            "dash": Glyph(ord("。"), width=500, box=(50, -80, 300, 170)),
            "form": Glyph(box=(700, 580, 950, 830)),
        }
        features = VERT + VERT.replace("vert", "vrt2")
        font = make_font(glyphs=LETTERS | stop, features=features, vertical=False)
        vmetrics("fix", font, "--in-place")
        tops = [box[1] for box in ink_boxes(browser, font, "一。丁")]
        assert tops == pytest.approx([0.05, 1.05, 2.05], abs=0.02)

    @pytest.mark.parametrize("browser", BROWSERS)
    def test_dakuten_of_the_example_sits_on_its_letter(self, example, browser):
        (voiced,) = ink_boxes(browser, example / "TateExample-Regular.otf", ["こ\u3099"])
        (plain,) = ink_boxes(browser, example / "TateExample-Regular.otf", "こ")
        assert voiced[3] == pytest.approx(plain[3], abs=0.02)
        assert 0 <= voiced[1] < plain[1]
