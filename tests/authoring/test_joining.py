"""New rules join the feature code that a source has, and take nothing from it."""

from pathlib import Path

import glyphsLib
import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.ttLib import TTFont
from support.fonts import Glyph
from support.forms import Reader
from support.sources import make_designspace, make_glyphs_file, make_ufo
from support.writing import (
    assert_same_text,
    built,
    changed_lines,
    compiled,
    plain_ufo,
    punctuation,
    snapshot,
)

FORM = {"corner.vert": Glyph(box=(320, -70, 950, 230))}
ALTERNATE = {"long.ss01": Glyph(box=(200, 300, 800, 400))}
RULE = "sub corner by corner.vert;"
FEW = dict.fromkeys(["close", "paren", "wave", "comma", "stop", "tsu"])


def code_of(source):
    return (source / "features.fea").read_text("utf-8")


def test_rules_go_into_the_lookup_of_an_included_file(vmetrics):
    Path("code").mkdir()
    Path("code/main.fea").write_text("include(code/vert.fea)\nfeature vert { lookup v; } vert;\n")
    Path("code/vert.fea").write_text(f"lookup v {{\n\t{RULE}  # drawn in May\n}} v;\n")
    source = plain_ufo("include(code/main.fea);\n", **FORM, **FEW)
    vmetrics("add-forms", source, "--in-place")
    assert Path("code/vert.fea").read_text() == (
        f"lookup v {{\n\t{RULE}  # drawn in May\n\tsub long by long.vert;\n}} v;\n"
    )
    assert code_of(source) == "include(code/main.fea);\n"


def test_file_that_all_masters_include_gets_each_rule_once(vmetrics):
    Path("family.fea").write_text(f"feature vert {{\n  {RULE}\n}} vert;\n")
    light, bold = (
        {"glyphs": punctuation(weight, **FORM), "features": "include(family.fea);\n"}
        for weight in (0, 60)
    )
    vmetrics("add-forms", make_designspace(light, bold), "--in-place")
    assert Path("family.fea").read_text().count("sub long by long.vert;") == 1
    assert code_of(Path("Bold.ufo")) == "include(family.fea);\n"


@pytest.mark.parametrize("other", ["Bold.ufo", "italic/Bold.ufo"])
def test_file_that_another_source_includes_is_left_alone(vmetrics, other):
    Path("vert.fea").write_text(code := f"feature vert {{\n  {RULE}\n}} vert;\n")
    up = "../" * other.count("/")
    make_ufo(other, punctuation(**FORM), features=f"include({up}vert.fea);\n")
    source = plain_ufo("include(vert.fea);\n", **FORM)
    vmetrics("add-forms", source, "--in-place")
    assert Path("vert.fea").read_text() == code
    assert not Reader(compiled(vmetrics, source)).wrong()


def test_file_outside_the_source_is_left_alone(vmetrics):
    shared = Path("shared.fea").absolute()
    shared.write_text(code := f"feature vert {{\n  {RULE}\n}} vert;\n")
    source = plain_ufo(f"include({shared});\n", **FORM)
    vmetrics("add-forms", source, "--in-place")
    assert shared.read_text() == code
    assert not Reader(compiled(vmetrics, source)).wrong()


def test_table_vmtx_is_passed_over(vmetrics):
    table = "table vmtx {\n  VertAdvanceY corner.vert 500;\n} vmtx;\n"
    source = plain_ufo(f"{table}feature vert {{\n  {RULE}\n}} vert;\n", **FORM, **FEW)
    vmetrics("add-forms", source, "--in-place")
    assert code_of(source) == (
        f"{table}feature vert {{\n  {RULE}\n  sub long by long.vert;\n}} vert;\n"
    )


@pytest.mark.parametrize(
    "code",
    [
        f"feature vert {{ {RULE} }} vert; feature ss01 {{ sub long by long.ss01; }} ss01;",
        f"feature ss01 {{ sub long by long.ss01; }} ss01; feature vert {{ {RULE} }} vert; # end",
        f"lookup v {{ {RULE} }} v; feature vert {{ lookup v; }} vert;"
        "feature ss01 { lookup v; sub long by long.ss01; } ss01;",
        f"lookup v {{ {RULE} }} v; feature vert {{ lookup v; }} vert;"
        "feature ss01 { sub [corner stop]' lookup v comma; } ss01;",
        "languagesystem DFLT dflt; languagesystem latn dflt;"
        f"feature vert {{ script latn; {RULE} }} vert;"
        "feature ss01 { sub long by long.ss01; } ss01;",
        "languagesystem DFLT dflt; languagesystem hani dflt;"
        "feature ccmp { script DFLT; sub long by long.ss01; } ccmp;",
    ],
    ids=["set after", "set before", "shared", "called", "only latn", "declared but unused"],
)
def test_other_features_work_as_before(vmetrics, code):
    source = plain_ufo(code, **FORM, **ALTERNATE)
    expected = built(vmetrics, source, "--vertical-forms")
    vmetrics("add-forms", source, "--in-place")
    font = compiled(vmetrics, source)
    for features in ([], ["ss01"]):
        assert_same_text(font, expected, features=features)


def test_wrong_rule_is_named_and_the_code_is_printed(vmetrics):
    code = "feature vert {\n  sub long by uni4E00;\n} vert;\n"
    source, before = plain_ufo(code), snapshot()
    run = vmetrics("add-forms", source, "--in-place", status=2)
    assert "features.fea:2: `sub long by uni4E00;` is wrong" in run.err
    assert snapshot() == before

    font = TTFont()
    font.setGlyphOrder([name + end for name in punctuation() for end in ("", ".vert")])
    addOpenTypeFeaturesFromString(font, run.out)
    assert font["GSUB"].table.LookupList.Lookup[0].SubTable[0].mapping["long"] == "long.vert"


def glyphs_file(features, automatic=(), **glyphs):
    source = make_glyphs_file((880, -120), punctuation(**FORM, **FEW | glyphs), features=features)
    font = glyphsLib.load(source)
    font.format_version = 3
    for tag in automatic:
        font.features[tag].automatic = True
    font.save(source)
    return source


def test_automatic_features_get_what_glyphs_would_write(vmetrics):
    source = glyphs_file({"vert": RULE + "\n", "vrt2": RULE + "\n"}, ["vert", "vrt2"])
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    assert not changed_lines(before, snapshot())
    found = [
        (feature.name, feature.automatic, feature.code)
        for feature in glyphsLib.load(source).features
    ]
    assert found == [(tag, True, f"{RULE}\nsub long by long.vert;\n") for tag in ("vert", "vrt2")]


def test_line_that_closes_the_string_of_a_feature_stays(vmetrics):
    source = glyphs_file({"vert": f"sub uni4E00 by uni4E01;\n{RULE}"})
    before = snapshot()
    vmetrics("add-forms", source, "--in-place")
    assert not changed_lines(before, snapshot())
    assert "sub long by long.vert;" in glyphsLib.load(source).features[0].code


def test_rule_that_glyphs_would_not_write_again_gets_a_feature_of_its_own(vmetrics):
    presentation_form = Glyph(0xFE12, box=(700, 580, 950, 830))
    stop = {"stop": punctuation()["stop"], "verticalstop": presentation_form}
    source = glyphs_file({"vert": RULE + "\n"}, ["vert"], **stop)
    vmetrics("add-forms", source, "--in-place")
    automatic, added = glyphsLib.load(source).features
    assert "stop" not in automatic.code
    assert (added.name, added.automatic, added.code) == (
        "vert",
        False,
        "sub stop by verticalstop;\n",
    )
    assert not Reader(compiled(vmetrics, source)).wrong()


def test_code_on_one_line_as_glyphs_2_wrote_it(vmetrics):
    code = f'# "drawn" in 縦\n{RULE}\n'
    source = make_glyphs_file((880, -120), punctuation(**FORM, **FEW), features={"vert": "CODE"})
    written = f'"# \\"drawn\\" in \\U7E26\\012{RULE}\\012"'
    source.write_text(source.read_text("utf-8").replace("CODE", written), "utf-8")
    vmetrics("add-forms", source, "--in-place")
    assert f"{RULE}\\012sub long by long.vert;\\012" in source.read_text("utf-8")
    assert glyphsLib.load(source).features[0].code == code + "sub long by long.vert;\n"


@pytest.mark.parametrize("change", ["token", "disabled"])
def test_glyphs_feature_that_cannot_be_joined(vmetrics, change):
    code = 'sub [$[name == "corner"]] by [corner.vert];\n' if change == "token" else RULE
    source = glyphs_file({"vert": code})
    font = glyphsLib.load(source)
    font.features[0].disabled = change == "disabled"
    font.save(source)
    vmetrics("add-forms", source, "--in-place")
    assert glyphsLib.load(source).features[0].code == code
    assert not Reader(compiled(vmetrics, source)).wrong()


def test_features_that_glyphslib_takes_from_elsewhere(vmetrics):
    source = glyphs_file({})
    font = glyphsLib.load(source)
    font.masters[0].userData["com.schriftgestaltung.Glyphs.originalFeatureCode"] = "# None\n"
    font.save(source)
    before = snapshot()
    run = vmetrics("add-forms", source, "--in-place", status=2)
    assert "userData" in run.err
    assert "sub long by long.vert;" in run.out
    assert snapshot() == before


@pytest.mark.parametrize(
    "code",
    [
        f"feature ccmp {{ sub uni4E00 by uni4E01; }} ccmp;"
        f"feature vert {{ script latn; {RULE} }} vert;",
        f"feature vert {{ {RULE} }} vert; feature vrt2 {{ sub uni4E00 by uni4E01; }} vrt2;",
    ],
    ids=["only under latn", "not in vrt2"],
)
def test_form_that_some_engines_do_not_find(vmetrics, findings, code):
    source = plain_ufo(code, **FORM, **FEW, long=None)
    vmetrics("add-forms", source, "--in-place")
    assert not findings(source)
    font = Reader(compiled(vmetrics, source))
    tag = "vrt2" if "vrt2" in code else "vert"
    assert font.names("「", "ltr", **{tag: True}) == ["corner.vert"]
