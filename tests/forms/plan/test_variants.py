"""Each glyph that a character can become gets its form, with its class and its anchors."""

import pytest
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from support.fonts import Glyph, replace_tables, resave
from support.forms import LOWER_LEFT, TALL, WIDE, Reader, bar, feature, font_with

NARROW = Glyph(width=500, box=(100, -70, 400, 830))
FALLBACK = {"paren_v": Glyph(0xFE35, box=WIDE), "dash_v": Glyph(0xFE31, box=(470, -120, 530, 880))}
RING = Glyph(0x309A, 0, (-200, 600, -50, 750))
KANA = Glyph(ord("ㇷ"), box=(200, -20, 800, 480))
MARK = "markClass ring <anchor -125 600> @TOP;" + feature(
    "mark", "pos base kana <anchor 800 400> mark @TOP;"
)


def is_turned(ink):
    return ink.width > 1.25 * ink.height


@pytest.mark.parametrize("fallback", [{}, FALLBACK], ids=["no forms", "presentation forms"])
@pytest.mark.parametrize("character", "—…―")
def test_ligature_of_dashes_turns(turn, findings, kind, character, fallback):
    glyphs = {
        "dash": Glyph(ord(character), box=bar(0, 1000)),
        "two": Glyph(None, 2000, bar(0, 2000)),
    }
    font = font_with(feature("ccmp", "sub dash dash by two;"), f"font.{kind}", **glyphs, **fallback)
    turn(font)
    assert Reader(font).column(character * 2) == [(-30, 0, 30, 2000)]
    assert Reader(font).length(character * 2) == 2000
    assert not findings(font)


def test_ligature_that_lies_across_columns_is_reported(findings):
    glyphs = {"dash": Glyph(ord("―"), box=bar(0, 1000)), "two": Glyph(None, 2000, bar(0, 2000))}
    rules = feature("ccmp", "sub dash dash by two;") + feature("vert", "sub dash by dash_v;")
    others = dict.fromkeys(("corner", "paren", "long", "stop", "colon", "tsu"))
    font = font_with(rules, **glyphs, **others, dash_v=Glyph(box=(470, -120, 530, 880)))
    assert findings(font)["vertical-forms"]["characters"] == "―"


def test_latin_ligature_turns_if_its_dashes_did(turn):
    glyphs = {"dash": Glyph(ord("—"), 890, bar(40, 850)), "two": Glyph(None, 1680, bar(40, 1640))}
    turn(font := font_with(feature("ccmp", "sub dash dash by two;"), **glyphs, **FALLBACK))
    assert Reader(font).column("——") == [(-30, 40, 30, 1640)]


@pytest.mark.parametrize("fallback", [{}, FALLBACK], ids=["no forms", "presentation forms"])
@pytest.mark.parametrize("tag", ["pwid", "hwid", "ss01", "cv01"])
def test_alternate_has_its_own_form(turn, kind, tag, fallback):
    font = font_with(feature(tag, "sub paren by alt;"), f"font.{kind}", alt=NARROW, **fallback)
    turn(font)
    assert Reader(font).column("（", **{tag: True}) == [(-450, 100, 450, 400)]
    assert Reader(font).length("（", **{tag: True}) == 500
    assert Reader(font).length("（") == 1000


def test_each_choice_of_a_feature_has_its_form(turn):
    second = Glyph(box=(700, -70, 900, 830))
    turn(
        font := font_with(
            feature("salt", "sub paren from [alt second];"), alt=NARROW, second=second
        )
    )
    assert [Reader(font).ink("（", salt=value).height for value in (1, 2)] == pytest.approx(
        [0.3, 0.2]
    )


def test_alternate_of_an_alternate_has_its_form(turn):
    rules = feature("ss01", "sub paren by alt;") + feature("ss02", "sub alt by second;")
    turn(font := font_with(rules, alt=NARROW, second=Glyph(box=(700, -70, 900, 830))))
    assert Reader(font).boxes("（", ss01=True, ss02=True)["（"] == (-450, 700, 450, 900)


def test_narrow_alternate_of_a_wide_dash_turns(turn):
    glyphs = {"dots": Glyph(ord("…"), box=bar(100, 900)), "alt": Glyph(None, 500, bar(50, 450))}
    turn(font := font_with(feature("hwid", "sub dots by alt;"), **glyphs))
    assert Reader(font).column("…", hwid=True) == [(-30, 50, 30, 450)]


@pytest.mark.parametrize("fallback", [{}, FALLBACK], ids=["no forms", "presentation forms"])
def test_ascii_bracket_gets_no_form_though_a_feature_uses_it(turn, fallback):
    rules = feature("pwid", "sub paren by ascii;") + feature("ss01", "sub paren by alt;")
    glyphs = {"ascii": Glyph(ord("("), 400, (100, -70, 300, 830)), "alt": NARROW}
    turn(font := font_with(rules, **glyphs, **fallback))
    reader = Reader(font)
    assert reader.names("(") == reader.names("(", "ltr", vert=True) == ["ascii"]
    assert reader.ink("（", pwid=True) == reader.ink("（")
    assert is_turned(reader.ink("（", ss01=True))
    assert reader.ink("（", ss01=True).advance == (1 if fallback else 0.5)


def test_alternate_of_a_presentation_form_is_kept(turn):
    """Klee One's `ruby` replaces both a bracket and its form. The fallback ran before it."""
    rules = feature("ruby", "sub paren by alt; sub paren_v by alt_v;")
    glyphs = {"alt": Glyph(box=TALL), "alt_v": Glyph(box=(60, -60, 940, 220))}
    turn(font := font_with(rules, **glyphs, **FALLBACK))
    assert Reader(font).names("（", ruby=True) == ["alt_v"]


def test_dash_that_turns_as_an_alternate_turns_its_own_alternates(turn):
    glyphs = {"bar": Glyph(ord("―"), box=bar(0, 1000)), "dash": Glyph(ord("—"), 500, bar(0, 500))}
    rules = feature("pwid", "sub bar by dash;") + feature("hwid", "sub dash by half;")
    turn(font := font_with(rules, **glyphs, half=Glyph(None, 500, bar(20, 480))))
    assert Reader(font).column("—", hwid=True) == [(-30, 20, 30, 480)]


def dashes_as_in_ipaex():
    """`pwid` and `fwid` swap a wide dash and a narrow one, after `vert` has turned the wide one."""
    glyphs = {
        "bar": Glyph(ord("―"), box=bar(50, 950)),
        "dash": Glyph(ord("—"), 900, bar(0, 900)),
        "bar_v": Glyph(box=(460, -70, 540, 830)),
    }
    rules = feature("vert", "sub bar by bar_v;")
    rules += feature("fwid", "sub dash by bar;") + feature("pwid", "sub bar by dash;")
    return font_with(rules, **glyphs)


def test_dash_that_no_column_shows_as_an_alternate_needs_no_form(turn):
    assert "—" not in turn(font := dashes_as_in_ipaex())["made_forms"]
    assert Reader(font).names("—") == ["dash"]
    assert Reader(font).names("—", fwid=True) == ["bar"]


def test_glyph_that_a_feature_brings_in_after_vert_gets_the_designers_form(fix_all):
    fix_all(font := dashes_as_in_ipaex())
    assert Reader(font).names("—", fwid=True) == ["bar_v"]


@pytest.mark.parametrize("more", ["", feature("pwid", "sub [open close] by ascii;")])
def test_one_alternate_of_both_quotation_marks_mixes_no_brackets_up(turn, more):
    """In Simplified Chinese, ‘ and ’ borrow the forms of 「 and 」."""
    glyphs = {
        "end": Glyph(ord("」"), box=(50, -70, 350, 560)),
        "open": Glyph(ord("‘"), box=(700, 600, 850, 830)),
        "close": Glyph(ord("’"), box=(150, 600, 300, 830)),
        "ascii": Glyph(ord("'"), 300, (100, 600, 200, 830)),
        "half": Glyph(None, 500, (200, 600, 300, 830)),
    }
    rules = feature("hwid", "sub [open close] by half;") + more
    turn(font := font_with(rules, **glyphs), "--language", "zh-Hans", flag="--all")
    forms = Reader(font).names("「」")
    assert len(set(forms)) == 2
    assert Reader(font).names("‘’") == forms
    # A glyph that only `hwid` gives gets no refinement. Before the ASCII ', the forms go first.
    expected = forms if more else ["half", "half"]
    assert Reader(font).names("「」‘’", hwid=True) == forms + expected


def test_vrt2_keeps_a_half_width_comma_rotated_with_its_letters(turn):
    rules = feature("hwid", "sub stop by half;") + feature("vrt2", "sub half by turned;")
    glyphs = {
        "half": Glyph(None, 500, (50, -70, 250, 130)),
        "turned": Glyph(box=(50, 630, 250, 830)),
    }
    turn(font := font_with(rules, **glyphs))
    assert Reader(font).names("。", "ltr", hwid=True, vrt2=True) == ["turned"]


def test_vrt2_keeps_the_designers_form_beside_a_made_one(turn):
    rules = feature("hwid", "sub paren by alt;") + feature("vrt2", "sub alt by turned;")
    turned = Glyph(box=(50, 480, 950, 780))
    turn(font := font_with(rules, vertical=False, alt=NARROW, turned=turned))
    assert Reader(font).names("（", "ltr", hwid=True, vrt2=True) == ["turned"]
    assert is_turned(Reader(font).ink("（", hwid=True))


def test_vrt2_gains_a_glyph_that_is_also_the_alternate_of_one_it_has(turn, findings):
    glyphs = {"bar": Glyph(ord("―"), box=bar(0, 1000)), "dash": Glyph(ord("—"), box=bar(0, 1000))}
    rules = "".join(feature(tag, "sub dash by dash_v;") for tag in ("vert", "vrt2"))
    rules = feature("fwid", "sub dash by bar;") + rules
    turn(font := font_with(rules, **glyphs, dash_v=FALLBACK["dash_v"]))
    assert Reader(font).names("―", "ltr", vrt2=True) == Reader(font).names("―") != ["bar"]
    assert not findings(font)


def test_contextual_rules_survive_a_form_that_applies_first(turn):
    rules = "lookup swap { sub uni4E00 by uni4E01; } swap;"
    rules += feature("ccmp", "sub uni4E00' lookup swap uni4E02;") + feature(
        "pwid", "sub paren by ascii;"
    )
    turn(font := font_with(rules, ascii=Glyph(ord("("), 400, (100, -70, 300, 830))))
    assert Reader(font).names("一丂一") == ["uni4E01", "uni4E02", "uni4E00"]


def test_feature_that_offers_the_form_itself_adds_no_glyph(turn):
    rules = (
        "lookup v { sub corner by form; } v;"
        + feature("vert", "lookup v;")
        + feature("ss01", "lookup v;")
    )
    assert "「" not in turn(font_with(rules, form=Glyph(box=(320, -70, 950, 230))))["made_forms"]


@pytest.mark.parametrize("fallback", [{}, {"stop_v": Glyph(0xFE12, box=(700, 580, 950, 830))}])
def test_variation_sequence_has_its_form(turn, fallback):
    def add_selector(font):
        table = CmapSubtable.newSubtable(14)
        table.platformID, table.platEncID, table.language, table.cmap = 0, 5, 0, {}
        table.uvsDict = {0xFE00: [(ord("。"), "corner_stop")]}
        font["cmap"].tables.append(table)

    font = font_with(corner_stop=Glyph(box=(*LOWER_LEFT[:2], 250, 130)), **fallback)
    turn(font := resave(font, add_selector))
    assert Reader(font).column("。\ufe00") == [(250, 50, 450, 250)]


@pytest.mark.parametrize("form", [{}, {"kana.vert": Glyph(box=(300, 100, 900, 600))}])
def test_mark_moves_with_its_kana(turn, kind, form):
    font = font_with(MARK, f"font.{kind}", kana=KANA, ring=RING, **form)
    old_kana, old_ring = Reader(font).column("ㇷ\u309a")
    turn(font)
    kana, ring = Reader(font).column("ㇷ\u309a")
    assert kana != old_kana
    assert [a - b for a, b in zip(ring, kana, strict=True)] == [
        a - b for a, b in zip(old_ring, old_kana, strict=True)
    ]


def test_ligature_of_kana_and_mark_moves(turn):
    joined = Glyph(box=(200, -20, 850, 600))
    turn(
        font := font_with(
            feature("ccmp", "sub kana ring by liga;"), kana=KANA, ring=RING, liga=joined
        )
    )
    assert Reader(font).column("ㇷ\u309a") == [(-190, 170, 460, 790)]


def test_form_has_the_class_of_its_original(turn):
    gdef = "table GDEF { GlyphClassDef [paren], [two], , ; } GDEF;"
    glyphs = {"dash": Glyph(ord("―"), box=bar(0, 1000)), "two": Glyph(None, 2000, bar(0, 2000))}
    turn(font := font_with(feature("ccmp", "sub dash dash by two;") + gdef, **glyphs))
    classes = TTFont(font)["GDEF"].table.GlyphClassDef.classDefs
    assert (classes["uniFF08.vform"], classes["uni20152015.vform"]) == (1, 2)
    assert "uni3002.vform" not in classes


def test_wrong_rule_stays_in_a_feature_that_shares_its_lookup(turn):
    rules = "lookup both { sub paren by wrong; } both;"
    rules += feature("vert", "lookup both;") + feature("ss01", "lookup both;")
    turn(font := font_with(rules, wrong=Glyph(box=TALL)))
    assert Reader(font).names("（", "ltr", ss01=True) == ["wrong"]
    assert is_turned(Reader(font).ink("（"))
    assert is_turned(Reader(font).ink("（", ss01=True))


def test_wrong_rule_stays_in_a_lookup_that_a_context_calls(turn):
    rules = "lookup both { sub paren by wrong; } both;"
    rules += feature("vert", "lookup both;") + feature("calt", "sub uni4E00 paren' lookup both;")
    turn(font := font_with(rules, wrong=Glyph(box=TALL)))
    assert Reader(font).names("一（", "ltr") == ["uni4E00", "wrong"]


def test_harm_that_cannot_be_avoided_is_refused(vmetrics):
    """The font can take no glyph, and `rvrn` joins the dashes before any rule of `vert`."""
    glyphs = {"dash": Glyph(ord("—"), box=bar(0, 1000)), "two": Glyph(None, 2000, bar(0, 2000))}
    rules = feature("rvrn", "sub dash dash by two;")
    font = replace_tables(font_with(rules, **glyphs, **FALLBACK), {"Zapf": bytes(8)})
    before = font.read_bytes()
    run = vmetrics("fix", font, "--vertical-forms", "--in-place", status=2)
    assert "—— would come out wrong in a column" in run.err
    assert font.read_bytes() == before
