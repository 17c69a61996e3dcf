"""Other engines than HarfBuzz must find the forms too, and other tables must keep working."""

import struct

import pytest
from fontTools.pens.boundsPen import BoundsPen
from fontTools.ttLib import TTFont, newTable
from support.advice import follow
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, replace_tables, resave
from support.forms import TALL, TEXT, WIDE, Reader, aat_table, add_aat, feature, font_with
from support.judges import glyph_order
from support.readers import READERS, libass, tex

RULE = "sub paren by form;"
FORM = Glyph(box=WIDE)
LATIN = {"f": Glyph(ord("f")), "l": Glyph(ord("l"))}


def with_aat(tag, features=""):
    def make(kind):
        font = font_with(features, f"font.{kind}", form=FORM, **LATIN)
        return add_aat(
            font, tag, {glyph_order(font).index("paren"): glyph_order(font).index("form")}
        )

    return make


def with_features(features):
    return lambda kind: font_with(features, f"font.{kind}", form=FORM, **LATIN)


FONTS = {
    "no GSUB": with_features(""),
    "only under latn": with_features("languagesystem latn dflt;" + feature("vert", RULE)),
    "only under DFLT": with_features(feature("vert", RULE)),
    "an extension": with_features(feature("vert", f"lookup a useExtension {{ {RULE} }} a;")),
    "vrt2 too": with_features(feature("vert", RULE) + feature("vrt2", RULE + "sub l by f;")),
    "vrt2 of two lookups": with_features(
        feature("vrt2", f"lookup a {{ {RULE} }} a; lookup b {{ sub l by f; }} b;")
    ),
    "a presentation form": lambda kind: font_with("", f"font.{kind}", form=Glyph(0xFE35, box=WIDE)),
    "mort": with_aat("mort"),
    "morx beside vert": with_aat("morx", feature("vert", "sub l by f;")),
}


@pytest.mark.parametrize("name", FONTS)
def test_every_reader_finds_every_form(turn, kind, name):
    turn(font := FONTS[name](kind))
    forms = Reader(font).names(TEXT)
    assert forms[1] == ("uniFF08.vform" if name == "no GSUB" else "form")
    assert not Reader(font).wrong()
    for reader in READERS:
        assert reader(font, TEXT) == forms, reader.__name__


@pytest.mark.parametrize(("character", "width"), [("（", 400), ("（", 1000), ("⸺", 2000)])
def test_libass_draws_a_form_of_any_length_in_its_cell(turn, kind, character, width):
    """It reads no origin, but puts the end of each cell at sTypoDescender."""
    box = (100, -70, 300, 830) if character == "（" else (100, 350, 1900, 410)
    turn(font := font_with(path=f"font.{kind}", paren=Glyph(ord(character), width, box)))
    tables, (form,) = TTFont(font), libass(font, character)
    tables.getGlyphSet()[form].draw(ink := BoundsPen(None))
    top = tables["vmtx"][form][0] + tables["OS/2"].sTypoDescender
    assert (top - ink.bounds[3], top - ink.bounds[1]) == (box[0], box[2])


@pytest.mark.parametrize(
    ("features", "code"),
    [("", 0xFE35), ("languagesystem latn dflt;" + feature("vert", RULE), None)],
    ids=["a presentation form", "only under latn"],
)
def test_form_that_only_harfbuzz_reaches_is_written_into_vert(turn, kind, features, code):
    glyphs = cjk_letters() | {"paren": Glyph(ord("（"), box=TALL), "form": Glyph(code, box=WIDE)}
    report = turn(font := make_font(f"font.{kind}", glyphs, features=features))
    assert not report["made_forms"]
    assert all(reader(font, "（") == ["form"] for reader in READERS)


def test_old_rules_of_vrt2_stay(turn, kind):
    turn(font := FONTS["vrt2 of two lookups"](kind))
    assert tex(font, "l") == ["f"]
    assert Reader(font).names("l") == ["l"]


def test_truetype_font_gets_no_vrt2(turn):
    turn(font := font_with())
    assert {
        record.FeatureTag for record in TTFont(font)["GSUB"].table.FeatureList.FeatureRecord
    } == {"vert"}


def test_new_scripts_keep_the_languages_of_dflt(turn):
    systems = "languagesystem DFLT dflt; languagesystem DFLT JAN;"
    turn(
        font := font_with(
            systems + feature("locl", "script DFLT; language JAN; sub f by l;"), **LATIN
        )
    )
    assert Reader(font).names("f", "ltr", "Hani", "ja") == ["l"]
    assert Reader(font).names("f", "ltr", "Hani") == ["f"]


@pytest.mark.parametrize(
    "vrt2", ["sub l by f;", "sub paren by copy;"], ids=["lacks it", "is wrong"]
)
def test_vrt2_that_differs_is_reported_and_repaired(vmetrics, findings, vrt2):
    glyphs = cjk_letters() | LATIN | {"paren": Glyph(ord("（"), box=TALL), "form": FORM}
    features = feature("vert", RULE) + feature("vrt2", vrt2)
    font = make_font(glyphs=glyphs | {"copy": Glyph(box=TALL)}, features=features)
    finding = findings(font)["vrt2-differs"]
    assert finding["characters"] == "（"
    assert not findings(font, "--skip-forms", "（")
    follow(vmetrics, finding)
    assert tex(font, "（") == ["form"]
    assert not findings(font)


def test_vrt2_may_have_a_form_of_its_own(findings):
    glyphs = cjk_letters() | {"paren": Glyph(ord("（"), box=TALL), "form": FORM, "other": FORM}
    features = feature("vert", RULE) + feature("vrt2", "sub paren by other;")
    assert not findings(make_font(glyphs=glyphs, features=features))


def test_form_of_any_character_leaves_mort_before_that_goes(turn):
    arrows = {"arrow": Glyph(ord("→")), "down": Glyph()}
    font = font_with(feature("vert", RULE), form=FORM, **arrows)
    order = glyph_order(font)
    turn(add_aat(font, "mort", {order.index("arrow"): order.index("down")}))
    assert "mort" not in TTFont(font)
    assert Reader(font).names("→") == ["down"]


def test_mort_stays_if_it_hides_horizontal_features(turn):
    report = turn(font := with_aat("mort", feature("liga", "sub f l by l;"))("ttf"))
    assert Reader(font).names("fl", "ltr") == ["f", "l"]
    assert "an engine that prefers mort" in " ".join(report["notices"])


@pytest.mark.parametrize("tag", ["mort", "morx"])
def test_lookup_with_an_entry_for_each_glyph_goes_on_working(turn, tag):
    font = font_with(**LATIN)
    order = glyph_order(font)
    entries = [order.index("l") if name == "f" else at for at, name in enumerate(order)]
    lookup = struct.pack(f">{1 + len(entries)}H", 0, *entries)
    table = aat_table(tag, lookup, vertical=False)
    assert Reader(replace_tables(font, {tag: table})).names("f", "ltr") == ["l"]
    turn(font)
    assert Reader(font).names("f", "ltr") == ["l"]
    assert not Reader(font).wrong()


def test_hinting_sources_get_an_entry_for_each_glyph(turn):
    def add(font):
        for index, text in (("TSI0", "TSI1"), ("TSI2", "TSI3")):
            font[index], font[text] = newTable(index), newTable(text)
            font[text].glyphPrograms = {"stop": "short", "tsu": "x" * 0x9000}
            font[text].extraPrograms = {}
        font["TSI5"] = newTable("TSI5")
        font["TSI5"].glyphGrouping = {"stop": 3}

    turn(path := resave(font_with(), add))
    font, count = TTFont(path), len(glyph_order(path))
    assert [len(raw_tables(path)[tag]) for tag in ("TSI0", "TSI5")] == [8 * (count + 5), 2 * count]
    assert (
        font["TSI1"].glyphPrograms
        == font["TSI3"].glyphPrograms
        == {"stop": "short", "tsu": "x" * 0x9000}
    )
    assert font["TSI5"].glyphGrouping["stop"] == 3


@pytest.mark.parametrize(("before", "after"), [(0, 1), (3, 3)])
def test_longest_context_allows_for_the_new_gsub(turn, before, after):
    turn(
        font := resave(font_with(), lambda ttfont: setattr(ttfont["OS/2"], "usMaxContext", before))
    )
    assert TTFont(font)["OS/2"].usMaxContext == after


@pytest.mark.parametrize("tag", ["vkrn", "vpal", "vhal", "vchw"])
def test_positioning_feature_in_gsub_is_reported(findings, tag):
    glyphs = cjk_letters() | {"joined": Glyph()}
    misfiled = make_font(glyphs=glyphs, features=feature(tag, "sub uni4E00 uni4E01 by joined;"))
    assert tag in findings(misfiled)["misfiled-feature"]["message"]
    assert not findings(make_font(glyphs=glyphs, features=feature(tag, "pos joined <0 0 0 -50>;")))


@pytest.mark.parametrize(
    ("first", "count", "bit", "is_reported"),
    [("一", 1001, 0, True), ("一", 1000, 0, False), ("가", 1001, 0, True), ("ꀀ", 1001, 0, False)]
    + [("一", 1001, bit, bit in (16, 22)) for bit in (16, 17, 21, 22)],
)
def test_font_of_many_letters_needs_a_code_page(findings, first, count, bit, is_reported):
    font = make_font(glyphs=cjk_letters(first, count))
    font = resave(font, lambda ttfont: setattr(ttfont["OS/2"], "ulCodePageRange1", 1 << bit))
    assert ("no-code-page" in findings(font)) == is_reported


@pytest.mark.parametrize("letter", ["ก", "\u1161"])
def test_mort_stays_if_it_turns_off_the_rules_of_a_script(turn, letter):
    font = font_with(form=FORM, letter=Glyph(ord(letter)))
    order = glyph_order(font)
    turn(add_aat(font, "mort", {order.index("paren"): order.index("form")}))
    assert "mort" in TTFont(font)


def test_mark_stays_where_it_was_when_mort_goes(turn):
    font = font_with(form=FORM, mark=Glyph(0x3099, box=(700, 600, 900, 800)))
    order = glyph_order(font)
    add_aat(font, "mort", {order.index("paren"): order.index("form")})
    before = [
        [at.position for _, at in Reader(font).shape(text, "ltr")]
        for text in ("\u3099", "一\u3099")
    ]
    turn(font)
    assert "mort" not in TTFont(font)
    assert before == [
        [at.position for _, at in Reader(font).shape(text, "ltr")]
        for text in ("\u3099", "一\u3099")
    ]


def test_all_copies_a_turned_colon_into_vrt2(turn, fix_all):
    glyphs = cjk_letters() | {
        "colon": Glyph(ord("："), box=(430, 40, 570, 440)),
        "colon_v": Glyph(box=(300, 310, 700, 450)),
    }
    glyphs |= {"paren": Glyph(ord("（"), box=(650, -70, 950, 830)), "paren_v": Glyph(box=WIDE)}
    features = feature("vert", "sub paren by paren_v; sub colon by colon_v;")
    font = make_font(glyphs=glyphs, features=features + feature("vrt2", "sub paren by paren_v;"))
    turn(font)
    assert Reader(font).names("：", "ltr", vrt2=True) == ["colon"]
    fix_all(font)
    assert Reader(font).names("：（", "ltr", vrt2=True) == ["colon_v", "paren_v"]
