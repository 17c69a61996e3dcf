"""Edits that would harm a font's own text are refused, and odd tables come through unharmed."""

import struct
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, raw_tables, replace_tables
from support.forms import Reader, feature, font_with
from support.judges import ots_complaints
from support.lines import origins

from vmetrics_build.edit.layout import LayoutTable

# No usual test text has these.
CYRILLIC = {f"c{number}": Glyph(0x430 + number, 500 + number) for number in range(4)}
RING = {"ring": Glyph(0x309A, 0, (-250, 600, 0, 850))}
ON_RING = "markClass ring <anchor -125 600> @TOP;"


def refusal(vmetrics, font, *options, flag="--all"):
    before = Path(font).read_bytes()
    error = vmetrics("fix", font, flag, "--in-place", *options, status=2).err
    assert Path(font).read_bytes() == before
    return error


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        (feature("kern", "pos c2 c3 -40;"), "вг"),
        (feature("kern", "pos [c0 c1] [c2] -40;"), "ав"),
        (feature("liga", "sub c1 c2 by c0;"), "бв"),
        (feature("dlig", "sub c1 c2 by c0;"), "with dlig"),
        (ON_RING + feature("mark", "pos base c0 <anchor 9 9> mark @TOP;"), "U+309A"),
    ],
)
def test_edit_that_loses_a_rule_of_the_font(vmetrics, monkeypatch, rules, named):
    font, compile_table = font_with(rules, **CYRILLIC, **RING), LayoutTable.compile
    tag = rules.partition("feature ")[2][:4]

    def without_the_feature(table):
        table.change_feature(tag, lambda language, lookups: [], everywhere=False)
        return compile_table(table)

    monkeypatch.setattr(LayoutTable, "compile", without_the_feature)
    error = refusal(vmetrics, font)
    assert named in error
    assert "would change in horizontal text" in error
    assert "--skip-forms" not in error


def test_mark_that_would_leave_its_kana(vmetrics, fix_all):
    """A form takes its original's anchors as a base, but not those as a ligature."""
    rules = ON_RING + feature("mark", "pos ligature tsu <anchor 800 400> mark @TOP;")
    font = font_with(rules, **RING)
    error = refusal(vmetrics, font, flag="--vertical-forms")
    assert "the mark of っ\u309a would leave its kana" in error
    assert "っ" in fix_all(font)["made_forms"]  # which moves the mark too


def with_coverage(font, tag, glyphs, order):
    """Write the glyphs of a format 1 Coverage table in another order."""
    ids = TTFont(font).getReverseGlyphMap()
    old, new = (
        struct.pack(f">{2 + len(names)}H", 1, len(names), *map(ids.get, names))
        for names in (glyphs, order)
    )
    table = raw_tables(font)[tag]
    assert old in table
    return replace_tables(font, {tag: table.replace(old, new)})


@pytest.mark.parametrize("order", [["c3", "c1", "c0"], ["c0", "c0", "c1"]])
@pytest.mark.parametrize(
    ("tag", "rules"),
    [
        ("GPOS", feature("kern", "pos c0 c2 -10; pos c1 c2 -20; pos c3 c2 -30;")),
        ("GSUB", feature("calt", "sub [c0 c1 c3] c2' by uni4E00;")),
    ],
)
def test_coverage_that_is_not_sorted_stays_so(fix_all, tag, rules, order):
    font = with_coverage(font_with(rules, **CYRILLIC), tag, ["c0", "c1", "c3"], order)
    before, text = Reader(font), "авбвгв"
    assert fix_all(font)["spaced"]
    assert "rejected" not in ots_complaints(font)
    assert origins(Reader(font), text) == origins(before, text)


def test_substitution_that_engines_miss_must_not_come_to_life(vmetrics):
    rules = feature("ss01", "sub [c0 c1 c3] by [uni4E02 uni4E00 uni4E01];")
    font = font_with(rules, **CYRILLIC)
    with_coverage(font, "GSUB", ["c0", "c1", "c3"], ["c3", "c1", "c0"])
    assert "a Coverage table of ss01 are not in order" in refusal(vmetrics, font)


def test_jstf_follows_its_lookups(turn):
    """The form of （ must come before `pwid`, so its lookup becomes the first."""
    rules = feature("pwid", "sub paren by parenleft;") + feature("jalt", "sub c0 by c1;")
    font = font_with(rules, parenleft=Glyph(ord("("), 300, (80, -200, 260, 800)), **CYRILLIC)
    header = struct.pack(">LH4sH", 0x10000, 1, b"cyrl", 12)
    script_and_system = struct.pack(">5H", 0, 6, 0, 1, 4)
    priority = struct.pack(">10H", 20, *[0] * 9) + struct.pack(">HH", 1, 1)
    turn(replace_tables(font, {"JSTF": header + script_and_system + priority}))
    opened = TTFont(font)
    system = opened["JSTF"].table.JstfScriptRecord[0].JstfScript.DefJstfLangSys
    (index,) = system.JstfPriority[0].ShrinkageEnableGSUB.GSUBLookupIndex
    assert index != 1
    assert opened["GSUB"].table.LookupList.Lookup[index].SubTable[0].mapping == {"c0": "c1"}


def test_sign_that_extends_a_grapheme_is_judged_too(fix_all, findings):
    glyphs = {
        "dash": Glyph(ord("ｰ"), 500, (50, 350, 450, 410)),
        "voiced": Glyph(ord("ﾞ"), 500, (50, 600, 250, 800)),
        "blank": Glyph(box=None),
    }
    font = font_with(feature("vert", "sub [dash voiced] by blank;"), **glyphs)
    assert set("ｰﾞ") <= set(findings(font)["vertical-forms"]["characters"])
    fix_all(font)
    assert Reader(font).ink("ｰ") and Reader(font).ink("ﾞ")
