"""The forms that a font has already, and how ours join its GSUB."""

import struct

import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, replace_tables, resave
from support.forms import (
    RIGHT_BOXES,
    SCRIPTS,
    TALL,
    TEXT,
    UPPER_RIGHT,
    WIDE,
    Reader,
    add_aat,
    feature,
    font_with,
    glyphs_with,
)
from support.judges import glyph_order, harfbuzz
from support.sources import fontmake, make_ufo

LANGUAGES = "languagesystem DFLT dflt; languagesystem hani dflt; "
LANGUAGES += "languagesystem hani JAN; languagesystem hani ZHS;"
LOCL = "feature locl { sub uni4E00 by uni4E01; } locl;"
LATIN = {"f": Glyph(ord("f")), "l": Glyph(ord("l")), "f_l": Glyph()}


def ids(font, pairs):
    order = glyph_order(font)
    return {order.index(a): b if isinstance(b, int) else order.index(b) for a, b in pairs.items()}


@pytest.mark.parametrize(
    ("features", "name", "code"),
    [
        pytest.param(feature("vrt2", "sub paren by form;"), "form", None, id="vrt2"),
        pytest.param(
            LANGUAGES
            + feature("vert", "sub l by f; script hani; language JAN; sub paren by form;"),
            "form",
            None,
            id="another language",
        ),
        pytest.param("", "paren.vert", None, id="its name"),
        pytest.param(feature("vert", "sub l by f;"), "form", 0xFE35, id="a presentation form"),
    ],
)
@pytest.mark.parametrize("box", [WIDE, TALL, None], ids=["turned", "not turned", "empty"])
def test_form_that_the_font_has_is_linked_if_it_is_right(turn, features, name, code, box):
    font = font_with(features, **LATIN, **{name: Glyph(code, box=box)})
    report = turn(font)
    assert report["linked_forms"] == ("（" if box == WIDE else "")
    for system in SCRIPTS:
        assert Reader(font).names("（", "ttb", *system) == [
            name if box == WIDE else "uniFF08.vform"
        ]


def test_stop_mark_and_small_kana_are_linked(turn):
    forms = {
        "tsu.vert": Glyph(box=(300, 100, 900, 600)),
        "colon_v": Glyph(0xFE13, box=(700, 300, 800, 800)),
        "stop.vert": Glyph(box=UPPER_RIGHT),
    }
    font = font_with(feature("vert", "sub long by long_v;"), long_v=Glyph(box=TALL), **forms)
    assert turn(font)["linked_forms"] == "。：っ"
    assert Reader(font).names("っ：。ー") == [*forms, "long_v"]


def test_form_without_an_advance_is_not_linked(turn):
    assert turn(font_with(**{"paren.vert": Glyph(box=WIDE, height=0)}))["made_forms"] == TEXT


def test_linked_form_has_the_cell_that_a_run_from_the_source_gives_it(turn):
    glyphs = glyphs_with(
        paren=Glyph(ord("（"), 500, (100, -70, 400, 830)), form=Glyph(box=(50, 480, 950, 780))
    )
    ufo = make_ufo(glyphs=glyphs, features=feature("vrt2", "sub paren by form;"))
    fontmake(ufo, "-o", "ttf", "--output-path", "font.ttf")
    assert turn("font.ttf", "--source", ufo)["linked_forms"] == "（"


@pytest.mark.parametrize(
    "rules",
    [
        "sub paren by form;",
        "sub paren by form; sub f_l by f l;",
        "sub paren by form; sub f l by f_l;",
        "sub paren from [form f];",
        "lookup far useExtension { sub paren by form; } far;",
    ],
)
@pytest.mark.parametrize("form", [Glyph(box=TALL), Glyph(box=None), Glyph(ord("山"), box=WIDE)])
def test_wrong_form_in_vert_is_replaced(turn, rules, form):
    turn(font := font_with(feature("vert", rules), form=form, **LATIN))
    assert Reader(font).boxes() == RIGHT_BOXES
    assert Reader(font).names("山") == ["form" if form.code else ".notdef"]


def test_rule_that_cannot_be_overridden_is_an_error(vmetrics):
    rules = "lookup bad { sub paren by form; } bad;" + feature("vert", "sub paren' lookup bad;")
    font = font_with(rules, form=Glyph(box=TALL))
    before = font.read_bytes()
    run = vmetrics("fix", font, "--vertical-forms", "--in-place", status=2)
    assert "override the new vertical forms of （" in run.err
    assert font.read_bytes() == before


def test_empty_presentation_forms_are_replaced(turn):
    turn(font := font_with(empty=Glyph(0xFE35, box=None)))
    assert Reader(font).boxes() == RIGHT_BOXES


def test_presentation_forms_go_on_working(turn):
    dash = {"dash": Glyph(ord("—"), box=WIDE), "dash_v": Glyph(0xFE31, box=TALL)}
    font = font_with(form=Glyph(0xFE35, box=WIDE), **dash)
    assert turn(font)["linked_forms"] == "（—"
    assert Reader(font).names("（—") == ["form", "dash_v"]


@pytest.mark.parametrize("tag", ["mort", "morx"])
class TestAppleTables:
    def test_their_forms_go_on_working(self, turn, tag):
        font = font_with(form=Glyph(box=WIDE), less=Glyph(ord("＜")), less_v=Glyph())
        add_aat(font, tag, ids(font, {"paren": "form", "less": "less_v"}))
        assert Reader(font).names("（＜") == ["form", "less_v"]
        turn(font)
        assert Reader(font).names("（＜") == ["form", "less_v"]
        assert tag not in TTFont(font)

    def test_their_forms_are_linked_where_gsub_hides_them(self, turn, tag):
        font = font_with(LOCL, form=Glyph(box=WIDE))
        assert turn(add_aat(font, tag, ids(font, {"paren": "form"})))["linked_forms"] == "（"

    @pytest.mark.parametrize("target", ["uni4E00", "E", 9999, 21])
    def test_wrong_letter_or_missing_glyph_is_dropped(self, turn, findings, tag, target):
        font = font_with(D=Glyph(ord("Ｄ")), E=Glyph(ord("Ｅ")))
        add_aat(font, tag, ids(font, {"D": target}))
        assert "Ｄ" in findings(font)["vertical-forms"]["characters"]
        assert "wrong vertical forms of Ｄ" in " ".join(turn(font)["notices"])
        assert Reader(font).names("Ｄ") == ["D"]


@pytest.mark.parametrize(
    ("unlike", "width", "is_scrambled"), [(4, 599, False), (5, 599, True), (5, 600, False)]
)
def test_vert_that_was_made_for_another_glyph_order_is_not_believed(
    turn, unlike, width, is_scrambled
):
    brackets = {
        f"b{ord(bracket)}": Glyph(ord(bracket), box=TALL) for bracket in "〈〉《》【"[:unlike]
    }
    rules = "".join(f"sub {name} by speck;" for name in brackets) + "sub paren by form; sub l by f;"
    forms = {"form": Glyph(box=WIDE), "speck": Glyph(box=(0, 300, width, 400))}
    turn(font := font_with(feature("vert", rules), **brackets, **forms, **LATIN))
    assert Reader(font).names("（l") == (["uniFF08.vform", "l"] if is_scrambled else ["form", "f"])


def test_form_that_is_also_a_character_is_not_turned_again(turn):
    signs = {"dash": Glyph(ord("–"), box=WIDE), "bar": Glyph(ord("｜"), box=TALL)}
    turn(font := font_with(feature("vert", "sub dash by bar;"), **signs))
    assert Reader(font).names("–｜") == ["bar", "uniFF5C.vform"]


def test_glyph_that_a_subtable_lists_twice_keeps_its_form(turn):
    signs = {name: Glyph(code) for name, code in zip("abc", range(0x2190, 0x2193), strict=True)}
    rules = "sub a by z; sub b by y; sub c by x;"
    font = font_with(feature("vert", rules), **signs, x=Glyph(), y=Glyph(), z=Glyph())
    a, b, c = map(glyph_order(font).index, "abc")
    listed, twice = (struct.pack(">5H", 1, 3, a, b, last) for last in (c, b))
    gsub = raw_tables(font)["GSUB"]
    assert listed in gsub
    replace_tables(font, {"GSUB": gsub.replace(listed, twice)})
    before = Reader(font).names("←↑→")
    turn(font)
    assert Reader(font).names("←↑→") == before == ["z", "y", "c"]


def test_glyph_that_a_letter_shares_is_left_alone(turn, findings):
    def share(font):
        for table in font["cmap"].tables:
            table.cmap[ord("山")] = "long"

    report = turn(font := resave(font_with(), share))
    assert Reader(font).names("山ー") == ["long", "long"]
    assert "no vertical form was made for ー" in " ".join(report["notices"])
    assert findings(font)["vertical-forms"]["command"] is None


def test_gsub_with_only_latn_keeps_its_ligatures_everywhere(turn):
    features = "languagesystem latn dflt;" + feature("liga", "sub f l by f_l;")
    turn(font := font_with(features + feature("zero", "sub f by l;"), **LATIN))
    reader = Reader(font)
    for script in ("Latn", "Hani", "Hira", "Hang", "Cyrl", "Zyyy"):
        assert reader.names("fl", "ltr", script) == ["f_l"]
        assert reader.names("f", "ltr", script, zero=True) == ["l"]
    for index, script in enumerate(scripts := reader.face.get_table_script_tags("GSUB")):
        assert "vert" in reader.face.get_language_feature_tags("GSUB", index), script
    assert scripts == ["DFLT", "bopo", "hang", "hani", "kana", "latn"]


def test_new_gsub_does_not_change_the_shaping_of_devanagari(turn):
    turn(font := font_with(ka=Glyph(ord("क")), i=Glyph(ord("ि"))))
    assert Reader(font).names("कि", "ltr", "Deva") == ["i", "ka"]
    assert not Reader(font).wrong()


def test_system_that_gains_vert_keeps_the_forms_that_it_borrowed(turn):
    features = LANGUAGES + LOCL + feature("vert", "script hani; language JAN; sub l by f;")
    turn(font := font_with(features, **LATIN))
    assert all(Reader(font).names("l", "ttb", *system) == ["f"] for system in SCRIPTS)


def test_each_language_gets_the_form_of_its_own_glyph(turn):
    features = LANGUAGES + feature("locl", "script hani; language ZHS; sub colon by colon_cn;")
    centred = Glyph(ord("："), box=(450, 100, 550, 600))
    turn(font := font_with(features, colon=centred, colon_cn=Glyph(box=(200, 0, 300, 500))))
    assert Reader(font).names("：", language="ja") == ["colon"]
    assert Reader(font).boxes("：", language="zh-Hans")["："] == RIGHT_BOXES["："]


def test_forms_go_into_vrt2_too(turn):
    turn(font := font_with(feature("vrt2", "sub l by f;"), **LATIN))
    assert Reader(font).boxes(vert=False, vrt2=True) == RIGHT_BOXES
    assert Reader(font).boxes(vrt2=True) == RIGHT_BOXES
    assert Reader(font).names("l") == ["l"]


def test_required_feature_stays_required(turn):
    features = feature("zero", "script hani; language JAN required; sub f by l;")
    turn(font := font_with(features, **LATIN))
    assert Reader(font).names("f", "ltr", "Hani", "ja") == ["l"]


def test_font_that_needs_nothing_is_copied(turn, kind):
    glyphs = cjk_letters() | {"paren": Glyph(ord("（"), box=TALL), "form": Glyph(0xFE35, box=WIDE)}
    font = make_font(f"font.{kind}", glyphs, features=feature("vert", "sub paren by form;"))
    gsub = raw_tables(font)["GSUB"]
    turn(font)
    before = font.read_bytes()
    assert turn(font)["changed_tables"] == []
    assert font.read_bytes() == before
    assert raw_tables(font)["GSUB"] == gsub


def test_latin_font_gets_no_forms(turn):
    glyphs = LATIN | {"dots": Glyph(ord("…"), box=WIDE), "fl": Glyph(0xFB02)}
    assert not turn(make_font(glyphs=glyphs))["made_forms"]


@pytest.mark.parametrize("room", [0, 2])
def test_full_font_links_what_it_can(turn, findings, room):
    def fill(font):
        blank = [f"g{number}" for number in range(0xFFFF - room - len(font.getGlyphOrder()))]
        for tag in ("hmtx", "vmtx"):
            font[tag].metrics.update(dict.fromkeys(blank, (1000, 0)))
        font["glyf"].glyphs.update(dict.fromkeys(blank, font["glyf"]["blank"]))
        font["post"].formatType = 3
        font.setGlyphOrder(font.getGlyphOrder() + blank)
        addOpenTypeFeaturesFromString(font, feature("vrt2", "sub paren by form;"))

    font = resave(font_with(form=Glyph(box=WIDE), blank=Glyph(box=None)), fill)
    report = turn(font)
    assert (report["linked_forms"], report["made_forms"]) == ("（", "「ー"[:room])
    notice = (
        f"no vertical form was made for {'「ー。：っ'[room:]}, because a font can have only 65,535"
    )
    assert notice in " ".join(report["notices"])
    assert len(harfbuzz(font)) == 0xFFFF
    assert findings(font)["vertical-forms"]["command"] is None
