"""In a variable font, a new form is right at every master and between them."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from fontTools.varLib.builder import buildVarData
from fontTools.varLib.featureVars import addFeatureVariations
from fontTools.varLib.instancer import instantiateVariableFont
from support.fonts import Glyph, cjk_letters, resave
from support.forms import Reader, glyphs_with, polygon
from support.judges import free_type, harfbuzz, ots_complaints
from support.sources import fontmake, make_designspace

from vmetrics_build import Options, apply

WEIGHTS = (100, 300, 500, 700, 900)


def family(**keywords):
    """The letters widen, （ is proportional and has a third master, and ） is its mirror image."""

    def master(bold):
        width = 1000 + 2 * bold

        def mirrored(pen):
            pen.addComponent("paren", (-1, 0, 0, 1, 500 + bold, bold // 10))

        wave = polygon((100, 340 - bold), (900 + bold, 340), (900, 400), (100, 460 + bold))
        return glyphs_with(
            **cjk_letters(width=width, box=(50, -70, width - 50, 830)),
            corner=Glyph(ord("「"), width, (650 - bold, 200, 950 + bold, 830)),
            paren=Glyph(ord("（"), 500 + bold, (100, -70, 400 + bold, 830)),
            close=Glyph(ord("）"), 500 + bold, draw=mirrored),
            long=Glyph(ord("ー"), width, draw=wave),
            stop=Glyph(ord("。"), width, (50, -70, 300 + bold, 180 + bold)),
            colon=Glyph(ord("："), width, (200, 0, 300 + bold, 500)),
            tsu=Glyph(ord("っ"), width, (200, -20, 800 + 3 * bold, 480)),
        )

    layer = {"corner": Glyph(ord("「"), 1100, (500, 150, 1000, 830))}
    light, bold = {"glyphs": master(0), "layer": layer}, {"glyphs": master(100)}
    return make_designspace(light, bold, **keywords)


def assert_right_everywhere(font):
    for weight in WEIGHTS:
        reader = Reader(font, wght=weight)
        column = reader.ink("一", "ltr").advance
        for character in "「（）ー":
            flat, form = reader.ink(character, "ltr"), reader.ink(character)
            advance = flat.advance if character in "（）" else 1
            top = flat.left + (advance - flat.advance) / 2
            left = -flat.height / 2 if character == "ー" else -flat.bottom - 0.38
            right = (left, top, left + flat.height, top + flat.width, advance)
            assert (*form.box, form.advance) == pytest.approx(right, abs=0.002), (character, weight)
        for character in "。：":
            flat, form = reader.ink(character, "ltr"), reader.ink(character)
            assert column / 2 - form.right == pytest.approx(flat.left, abs=0.002)
            assert (form.width, form.height) == pytest.approx((flat.width, flat.height), abs=0.002)
        assert reader.ink("。").top == pytest.approx(0.05, abs=0.002)
        assert reader.ink("っ").right <= column / 2
        assert reader.ink("）").area * reader.ink("（").area > 0


@pytest.mark.parametrize("source", [False, True], ids=["alone", "with its source"])
def test_fix(variable, turn, findings, source):
    font = variable(designspace := family())
    turn(font, *(["--source", designspace] if source else []))
    assert_right_everywhere(font)
    assert "vertical-forms" not in findings(font)
    assert free_type(font, 900)["uniFF08.vform"][0] == 600


def test_build(variable, findings):
    font = variable(family(), "--vertical-forms")
    assert_right_everywhere(font)
    assert not findings(font)
    assert not ots_complaints(font)


def test_apply_and_then_instantiate(variable):
    apply(font := TTFont(path := variable(family())), options=Options(vertical_forms=True))
    font.save(path)
    assert_right_everywhere(path)
    instantiateVariableFont(TTFont(path), {"wght": 700}).save("static.ttf")
    assert Reader("static.ttf").ink("（")[1:6] == pytest.approx(
        Reader(path, wght=700).ink("（")[1:6], abs=0.002
    )


def test_forms_follow_a_cell_that_varies(variable):
    light = {"glyphs": glyphs_with(**cjk_letters(height=1000, origin=880))}
    tall = {"glyphs": glyphs_with(**cjk_letters(height=1200, origin=1000))}
    font = variable(make_designspace(light, tall), "--vertical-forms")
    for weight in WEIGHTS:
        cells = harfbuzz(font, wght=weight)
        assert cells["uni3002.vform"] == cells["uniFF08.vform"] == cells["uni4E00"]
        advance, origin = cells["uni4E00"]
        margin = (-70 - (origin - advance)) / 1000  # below the horizontal stop
        assert Reader(font, wght=weight).ink("。").top == pytest.approx(margin, abs=0.002)


def test_glyph_that_a_rule_swaps_in_gets_its_own_form(variable, turn):
    master = {"glyphs": glyphs_with(heavy=Glyph(box=(500, -70, 950, 830)))}
    turn(font := variable(make_designspace(master, master, swap=("paren", "heavy"))))
    assert Reader(font, wght=100).boxes("（")["（"] == (-450, 650, 450, 950)
    assert Reader(font, wght=900).boxes("（")["（"] == (-450, 500, 450, 950)


@pytest.mark.parametrize("tag", ["vert", "zero"])
def test_feature_that_is_replaced_between_the_masters(variable, turn, tag):
    def vary(font):
        condition = [{"wght": (0.2, 0.3)}]
        addFeatureVariations(font, [(condition, {"uni4E00": "uni4E01"})], featureTag=tag)

    master = {"glyphs": glyphs_with()}
    turn(font := resave(variable(make_designspace(master, master)), vary))
    assert not any(Reader(font, wght=weight).wrong() for weight in WEIGHTS)
    assert Reader(font, wght=300).names("一", **{tag: True}) == ["uni4E01"]


def test_reset_twice_changes_nothing(variable, vmetrics):
    font = Path(variable(family()))
    command = "fix", font, "--reset", "--vertical-forms", "--in-place"
    vmetrics(*command)
    once = font.read_bytes()
    vmetrics(*command)
    assert font.read_bytes() == once
    assert_right_everywhere(font)


def test_comma_follows_the_stop_at_every_master(variable, turn):
    def master(bold):
        stop = Glyph(ord("。"), box=(50 + bold, -70, 300 + 2 * bold, 180 + bold))
        return {"glyphs": glyphs_with(stop=stop, comma=Glyph(ord("，"), box=(450, -49, 550, 151)))}

    turn(font := variable(make_designspace(master(0), master(60))))
    for weight in WEIGHTS:
        stop, comma = (Reader(font, wght=weight).ink(character) for character in "。，")
        assert comma.left + comma.right == pytest.approx(stop.left + stop.right, abs=0.004)
        assert comma.top + comma.bottom == pytest.approx(stop.top + stop.bottom, abs=0.004)


def test_anchor_moves_with_the_kana_at_every_master(variable, turn):
    def master(bold):
        ring = Glyph(0x309A, 0, (-200, 600, -50, 750), anchors={"_top": (-125, 600)})
        kana = Glyph(ord("ㇷ"), box=(200, -20, 800 + bold, 480), anchors={"top": (800 + bold, 400)})
        return {"glyphs": glyphs_with(kana=kana, ring=ring)}

    font = variable(make_designspace(master(0), master(150)))
    before = {weight: Reader(font, wght=weight).column("ㇷ\u309a") for weight in WEIGHTS}
    turn(font)
    for weight in WEIGHTS:
        (kana, ring), (old_kana, old_ring) = (
            Reader(font, wght=weight).column("ㇷ\u309a"),
            before[weight],
        )
        assert kana != old_kana
        way = [ring[at] - kana[at] for at in (0, 1)]
        assert way == pytest.approx([old_ring[at] - old_kana[at] for at in (0, 1)], abs=2)


def test_vsindex_of_the_private_dict_counts(turn):
    source = make_designspace(
        {"glyphs": glyphs_with(), "layer": {"corner": Glyph(ord("「"), box=(500, 150, 950, 830))}},
        {"glyphs": glyphs_with(corner=Glyph(ord("「"), box=(600, 200, 950, 830)))},
    )
    fontmake(source, "-o", "variable-cff2", "--output-path", "font.otf")

    def move_to_private(font):
        charstrings = font["CFF2"].cff.topDictIndex[0].CharStrings
        corner = charstrings["corner"]
        corner.decompile()
        store = font["CFF2"].cff.topDictIndex[0].VarStore
        (own,) = store.otVarStore.VarData
        store.otVarStore.VarData = [buildVarData(own.VarRegionIndex[::-1], None, False), own]
        corner.private.vsindex, store.data = 1, None

    turn(font := resave("font.otf", move_to_private))
    for weight in WEIGHTS:
        flat, form = (Reader(font, wght=weight).ink("「", way) for way in ("ltr", "ttb"))
        assert (form.width, form.height) == pytest.approx((flat.height, flat.width), abs=0.002)
