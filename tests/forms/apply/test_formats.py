"""`--vertical-forms` on each kind of font, and through each way in."""

import shutil
import struct
import subprocess
from copy import deepcopy
from pathlib import Path

import pytest
from fontTools.cffLib import FDArrayIndex, FDSelect, FontDict
from fontTools.colorLib.builder import buildCOLR, buildCPAL
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection, TTFont, newTable
from fontTools.ttLib.tables.sbixGlyph import Glyph as SbixGlyph
from fontTools.ttLib.tables.sbixStrike import Strike
from fontTools.ttLib.woff2 import WOFF2FlavorData
from support.fields import drop_glyph_names
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, replace_tables, resave
from support.forms import (
    PUNCTUATION,
    RIGHT_BOXES,
    TEXT,
    WIDE,
    Reader,
    add_aat,
    font_with,
    glyphs_with,
)
from support.judges import free_type, glyph_order, harfbuzz, ots_complaints

from vmetrics_build import Options, VMetricsError, apply, check

FORMS = Options(vertical_forms=True)


def as_cid_keyed(path, ordering, last_cid):
    """Give the last glyph its own font DICT, and the CID `last_cid`."""
    font = TTFont(path)
    top = font["CFF "].cff[0]
    count = len(top.charset)
    names = [".notdef", *(f"cid{cid:05d}" for cid in (*range(1, count - 1), last_cid))]
    top.FDArray, top.FDSelect = FDArrayIndex(), FDSelect(format=3)
    top.FDSelect.gidArray = [0] * (count - 1) + [1]
    for _ in range(2):
        top.FDArray.append(font_dict := FontDict())
        font_dict.Private = deepcopy(top.Private)
    top.CharStrings.charStrings = dict(zip(names, range(count), strict=True))
    top.charset, top.ROS, top.CIDCount = names, ("Adobe", ordering, 0), last_cid + 1
    del top.Private
    top.rawDict.pop("Private", None)
    font.recalcBBoxes = False
    return replace_tables(path, {"CFF ": font["CFF "].compile(font)})


def test_feature_code_names_the_cids(findings):
    features = "feature vrt2 { sub paren by form; } vrt2;"
    font = as_cid_keyed(font_with(features, "font.otf", form=Glyph(box=WIDE)), "Identity", 30)
    assert "sub \\14 by \\30;" in findings(font)["vertical-forms"]["feature_code"]


@pytest.mark.parametrize(
    ("ordering", "last_cid", "first_new"),
    [("Identity", 30, 31), ("Japan1", 30, 40000), ("Identity", 65534, 65533)],
)
def test_cid_keyed_font(turn, ordering, last_cid, first_new):
    turn(font := as_cid_keyed(font_with(path="font.otf"), ordering, last_cid))
    assert Reader(font).boxes() == RIGHT_BOXES
    assert harfbuzz(font) == free_type(font)
    top = TTFont(font)["CFF "].cff[0]
    assert top.charset[-len(TEXT)] == f"cid{first_new:05d}"
    assert top.FDSelect.gidArray[-len(TEXT) :] == [0] * (len(TEXT) - 1) + [1]
    assert top.CIDCount > max(int(name[3:]) for name in top.charset[1:])


def test_charstrings_have_the_width_of_hmtx(turn):
    turn(font := font_with(path="font.otf", paren=Glyph(ord("（"), 500, (100, -70, 400, 830))))
    charstring = TTFont(font)["CFF "].cff[0].CharStrings["uniFF08.vform"]
    charstring.calcBounds(None)
    assert charstring.width == 1000


def test_new_names_are_unique(turn, kind):
    turn(font := font_with(path=f"font.{kind}", **{"uni3002.vform": Glyph(box=None)}))
    assert Reader(font).names("。") == ["uni3002.vform2"]


def test_font_without_names(turn):
    turn(font := drop_glyph_names(font_with()))
    assert Reader(font).boxes() == RIGHT_BOXES


def test_short_loca_becomes_long_when_it_must():
    def nearly_full(font):
        size = len(font.reader["glyf"])
        for name in cjk_letters():
            font["glyf"][name].program.fromBytecode(b"\x4f" * ((0x1FFFE - size - 40) // 12))

    font = resave(font_with(), nearly_full)
    assert TTFont(font)["head"].indexToLocFormat == 0
    saved = Path(shutil.copy(font, "long.ttf"))
    apply(in_memory := TTFont(font), options=FORMS)
    in_memory.save(saved)
    assert TTFont(saved)["head"].indexToLocFormat == 1
    assert Reader(saved).boxes() == RIGHT_BOXES


def test_headers_cover_the_new_glyphs(turn, findings, kind):
    font = font_with(path=f"font.{kind}", paren=Glyph(ord("（"), box=(650, -170, 950, 930)))
    turn(font, "--horizontal")
    assert not findings(font)
    assert (TTFont(font)["head"].xMin, TTFont(font)["hhea"].xMaxExtent) == (-50, 1050)


def test_tables_of_device_widths_grow(turn):
    def add(font):
        font["hdmx"], font["LTSH"] = newTable("hdmx"), newTable("LTSH")
        font["hdmx"].hdmx = {size: dict.fromkeys(font.getGlyphOrder(), 9) for size in (11, 12)}
        font["LTSH"].yPels = dict.fromkeys(font.getGlyphOrder(), 20)
        font["head"].flags |= 0x14

    turn(path := resave(font_with(), add))
    font = TTFont(path)
    assert [font["hdmx"].hdmx[12][name] for name in ("stop", "uni3002.vform")] == [9, 12]
    assert [font["LTSH"].yPels[name] for name in ("stop", "uni3002.vform")] == [20, 1]


@pytest.mark.parametrize("table", ["COLR", "sbix"])
def test_coloured_glyph_is_left_alone(turn, table):
    def colour(font):
        if table == "COLR":
            font["COLR"] = buildCOLR({"paren": [("stop", 0)]})
            font["CPAL"] = buildCPAL([[(1, 0, 0, 1)]])
        else:
            font["sbix"], strike = newTable("sbix"), Strike(ppem=10)
            strike.glyphs["paren"] = SbixGlyph("paren", graphicType="png ", imageData=bytes(40))
            font["sbix"].strikes[10] = strike

    font = resave(font_with(), colour)
    assert turn(font)["made_forms"] == TEXT.replace("（", "")
    if table == "sbix":
        assert TTFont(font)["sbix"].strikes[10].glyphs["paren"].imageData == bytes(40)


def test_graphite_font_gets_no_new_glyphs(vmetrics):
    font = replace_tables(font_with(), {"Silf": bytes(12)})
    assert (
        "would break the Silf table"
        in vmetrics("fix", font, "--vertical-forms", "-o", "out.ttf").err
    )
    assert glyph_order("out.ttf") == glyph_order(font)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ({"hdmx": struct.pack(">HHL", 0, 9, 999)}, "the hdmx table is damaged"),
        ({"post": b"\0\2\0\0" + bytes(28) + b"\xff\xff"}, "the post table is damaged"),
        ({"GSUB": struct.pack(">L3H", 0x10000, 999, 0, 0)}, "the GSUB table is damaged"),
    ],
)
def test_damaged_table_is_named_and_the_font_stays(vmetrics, damage, cause):
    font = replace_tables(font_with(), damage)
    before = font.read_bytes()
    assert cause in vmetrics("fix", font, "--vertical-forms", "--in-place", status=2).err
    assert font.read_bytes() == before


def test_form_beyond_the_range_of_coordinates_is_an_error():
    font = TTFont(
        font_with(
            quote=Glyph(ord("〝"), box=(-16400, 0, 16350, 100)),
            **cjk_letters(height=700, origin=820),
        )
    )
    with pytest.raises(VMetricsError, match="vertical form of 〝 would lie outside"):
        apply(font, options=FORMS)
    assert "GSUB" not in font


def test_faces_of_a_collection_go_on_sharing_their_outlines(turn, kind):
    collection = TTCollection()
    collection.fonts = [TTFont(font_with(path=f"font.{kind}")) for _ in range(3)]
    collection.fonts[1]["hmtx"]["paren"] = (500, 100 if kind == "ttf" else 650)
    for table in collection.fonts[2]["cmap"].tables:
        table.cmap = {code: name for code, name in table.cmap.items() if name not in PUNCTUATION}
    collection.save("fonts.ttc")
    turn("fonts.ttc")
    assert Reader("fonts.ttc", 0).boxes() == RIGHT_BOXES
    assert Reader("fonts.ttc", 1).ink("（").advance == 0.5
    faces = [TTFont("fonts.ttc", fontNumber=face) for face in range(3)]
    tag = "glyf" if kind == "ttf" else "CFF "
    assert len({face.reader.tables[tag].offset for face in faces}) == 1
    assert {len(face["vmtx"].metrics) for face in faces} == {19 + len(TEXT) + 1}
    assert "GSUB" not in faces[2]


@pytest.mark.parametrize(
    ("flavor", "transformed"),
    [("woff", None), ("woff2", None), ("woff2", ()), ("woff2", ("glyf", "loca", "hmtx"))],
)
def test_web_font(turn, kind, flavor, transformed):
    font = TTFont(font_with(path=f"font.{kind}", vertical=False))
    if kind == "ttf":
        font["glyf"]["paren"].flags[0] |= 0x40  # its contours overlap
        pen = TTGlyphPen(font.getGlyphSet())
        pen.addComponent("uni4E00", (1, 0, 0, 1, 0, 0))
        font["glyf"]["uni4E01"] = pen.glyph()
    font.flavor = flavor
    if transformed is not None:
        font.flavorData = WOFF2FlavorData(transformedTables=transformed)
    font.save(path := Path(f"font.{flavor}"))
    turn(path)
    assert Reader(path).boxes() == RIGHT_BOXES
    if kind == "ttf":
        glyf = (after := TTFont(path))["glyf"]
        assert all(glyf[name] == font["glyf"][name] for name in PUNCTUATION)
        assert [glyf[f"uni{code}.vform"].flags[0] & 0x40 for code in ("FF08", "3002")] == [0x40, 0]
        if flavor == "woff2":
            assert after.reader.tables["glyf"].transformed == (transformed != ())
    if flavor == "woff2" and shutil.which("woff2_decompress"):
        subprocess.run(["woff2_decompress", path], check=True, capture_output=True)
        assert Reader("font.ttf").boxes() == RIGHT_BOXES


def test_folder_of_slices(vmetrics):
    slices = {"letters": cjk_letters(box=(50, -70, 950, 830))}
    slices |= {name: {name: glyph} for name, glyph in PUNCTUATION.items()}
    for name, glyphs in slices.items():
        font = TTFont(make_font("slice.ttf", glyphs, vertical=False, typo=(1160, -288)))
        font.flavor = "woff2"
        Path("web").mkdir(exist_ok=True)
        font.save(f"web/{name}.woff2")
    vmetrics("fix", "web", "--vertical-forms", "--in-place")
    for name, character in zip(PUNCTUATION, TEXT, strict=True):
        assert Reader(f"web/{name}.woff2").boxes(character)[character] == RIGHT_BOXES[character]


@pytest.mark.parametrize("state", ["lazy", "loaded", "nameless"])
def test_apply_gives_what_fix_gives(turn, findings, kind, state):
    path = font_with(path=f"font.{kind}", vertical=False, form=Glyph(box=WIDE))
    add_aat(path, "morx", {glyph_order(path).index("paren"): glyph_order(path).index("form")})
    font = TTFont(drop_glyph_names(path) if state == "nameless" else path)
    if state == "loaded":
        font.ensureDecompiled()
    report = apply(font, options=FORMS)
    assert (report.linked_forms, report.made_forms) == ("（", "「ー。：っ")
    assert not check(font)
    assert not apply(font, options=FORMS).changed_tables
    font.save(saved := f"saved.{kind}")
    turn(path)
    assert Reader(saved).boxes() == Reader(path).boxes()
    assert glyph_order(saved) == glyph_order(path)
    assert raw_tables(saved)["vmtx"] == raw_tables(path)["vmtx"]
    assert not findings(saved)
    assert not ots_complaints(saved)


@pytest.mark.parametrize("names", [True, False], ids=["named", "nameless"])
def test_every_way_in(vmetrics, findings, compiled, names):
    if compiled.way == "plugin":
        pytest.skip("the filter runs before there is a compiled font to add glyphs to")
    glyphs = glyphs_with(narrow=Glyph(ord("）"), 500, (100, -70, 400, 830)))
    lib = {"com.github.googlei18n.ufo2ft.keepGlyphNames": names}
    path = compiled(glyphs, lib=lib, options={"vertical_forms": True})
    assert Reader(path).boxes() == RIGHT_BOXES
    assert Reader(path).ink("）").advance == 0.5
    assert not findings(path)
    assert not ots_complaints(path)
    before = path.read_bytes()
    vmetrics("fix", path, "--in-place", "--source", "Test.ufo", "--vertical-forms")
    assert path.read_bytes() == before


def test_second_run_with_a_donor_that_lacks_the_forms(turn, kind):
    narrow = Glyph(ord("）"), 500, (100, -70, 400, 830))
    donor, font = (font_with(path=f"{name}.{kind}", narrow=narrow) for name in ("donor", "font"))
    assert turn(font, "--source", donor)["made_forms"] == "「（）ー。：っ"
