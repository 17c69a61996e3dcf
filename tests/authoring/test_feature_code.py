"""The new feature code is what a designer would write, and what other tools can keep."""

import re
from pathlib import Path

import glyphsLib
import pytest
import ufoLib2
from fontTools.ttLib import TTFont
from support.fonts import Glyph
from support.forms import Reader
from support.random_sources import RULE
from support.sources import make_glyphs_file, make_ufo
from support.writing import (
    COMPILERS,
    LETTERS,
    MARKS,
    SENTENCE,
    assert_same_text,
    built,
    compiled,
    plain_ufo,
    punctuation,
    snapshot,
)

FORM = {"corner.vert": Glyph(box=(320, -70, 950, 230))}
FEW = dict.fromkeys(["close", "paren", "wave", "comma", "stop", "tsu"])
IN_LANGUAGES = FORM | FEW | MARKS | LETTERS
JAPANESE = "--all", "--language", "ja"


def with_forms(vmetrics, code, *options, **glyphs):
    """The source, and its code after `add-forms`."""
    source = plain_ufo(code, **glyphs)
    vmetrics("add-forms", source, "--in-place", *options)
    return source, (source / "features.fea").read_text("utf-8")


def test_each_rule_and_language_is_written_once(vmetrics):
    _, code = with_forms(vmetrics, "", *JAPANESE, **IN_LANGUAGES)
    assert re.findall(r"^feature (\w+)", code, re.MULTILINE) == ["vert", "vert", "vhal"]
    assert re.findall(r"\b(?:script|language) \w+", code) == [
        "script DFLT",
        "language ZHH",
        "language ZHS",
        "language ZHT",
    ]
    assert code.count("sub long by") == 1


def test_kana_gets_no_chinese_system(vmetrics):
    declared = "".join(f"languagesystem {script} dflt;\n" for script in ("DFLT", "kana", "latn"))
    _, code = with_forms(vmetrics, declared, *JAPANESE, **IN_LANGUAGES)
    assert "languagesystem DFLT ZHS;" in code
    assert not re.search("languagesystem (kana|latn) [A-Z]", code)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[corner long], , , ", "[corner long long.vert], , , "),
        ("@Bases, , , ", "[@Bases long.vert], , , "),
        ("[corner # or ]\n], [long]  , , ", "[corner # or ]\n], [long long.vert]  , , "),
    ],
)
def test_form_joins_the_one_glyph_class_definition(vmetrics, old, new):
    table = "@Bases = [corner long];\ntable GDEF {{\n    GlyphClassDef {};\n}} GDEF;\n"
    _, code = with_forms(vmetrics, table.format(old), **FORM, **FEW)
    assert code.startswith(table.format(new))


def test_no_block_names_a_script_twice(vmetrics):
    rule = "    sub uni4E00 by alternate;\n"
    old = f"feature ccmp {{\n    script hani;\n{rule}    script latn;\n{rule}}} ccmp;\n"
    source, code = with_forms(vmetrics, old, *JAPANESE, **IN_LANGUAGES)
    for block in code.split("feature "):
        scripts = re.findall(r"script (\w+)", block)
        assert len(scripts) == len(set(scripts))
    font = Reader(compiled(vmetrics, source))
    assert font.names("一", "ltr", language="zh-Hans") == ["alternate"]


def test_cid_keyed_ufo_is_refused(vmetrics):
    glyphs = punctuation()
    cids = {name: cid for cid, name in enumerate(glyphs, 1)}
    source = make_ufo("Test.ufo", glyphs, lib={"com.adobe.type.postscriptCIDMap": cids})
    before = snapshot()
    assert "CID-keyed" in vmetrics("add-forms", source, "--in-place", status=2).err
    assert snapshot() == before


def vrt2_lookup_counts(font):
    records = TTFont(font)["GSUB"].table.FeatureList.FeatureRecord
    return {record.Feature.LookupCount for record in records if record.FeatureTag == "vrt2"}


VRT2 = {
    "own lookups": f"feature vert {{\n{RULE}\n}} vert;\nfeature vrt2 {{\n{RULE}\n}} vrt2;\n",
    "shared lookup": f"lookup v {{\n{RULE}\n}} v;\n"
    + "".join(f"feature {tag} {{\nlookup v;\n}} {tag};\n" for tag in ("vrt2", "vert")),
    "named scripts": f"lookup v {{\n{RULE}\n}} v;\n"
    + "".join(
        f"feature {tag} {{\nscript DFLT;\nlookup v;\nscript hani;\nlookup v;\n}} {tag};\n"
        for tag in ("vert", "vrt2")
    ),
    "before a set": f"feature vrt2 {{\n{RULE}\n}} vrt2;\nfeature vert {{\n{RULE}\n}} vert;\n"
    "feature ss01 {\nsub long by alternate;\n} ss01;\n",
}


@pytest.mark.parametrize("name", VRT2)
@pytest.mark.parametrize("compiler", COMPILERS)
def test_vrt2_stays_one_lookup_in_each_language(vmetrics, name, compiler):
    expected = built(vmetrics, plain_ufo(VRT2[name], **IN_LANGUAGES), *JAPANESE)
    source, _ = with_forms(vmetrics, VRT2[name], *JAPANESE, **IN_LANGUAGES)
    font = compiled(vmetrics, source, compiler)
    assert vrt2_lookup_counts(font) == {1}
    for features in ([], ["vrt2"]):
        assert_same_text(font, expected, SENTENCE, features=features)


def test_vrt2_that_cannot_be_joined_gets_a_warning(vmetrics):
    shared = Path("shared.fea").absolute()
    shared.write_text(VRT2["own lookups"])
    source = plain_ufo(f"include({shared});\n", **FORM)
    assert "so merge the two" in vmetrics("add-forms", source, "--in-place").err
    assert vrt2_lookup_counts(compiled(vmetrics, source)) == {2}


@pytest.mark.parametrize(("tag", "language"), [("ZHH", "zh-MO"), ("KOH", "ko")])
def test_new_language_does_not_hide_the_one_that_its_text_had(vmetrics, tag, language):
    code = f"""
        languagesystem DFLT dflt; languagesystem DFLT {tag};
        feature ccmp {{ sub uni4E01 by uni4E02; }} ccmp;
        feature locl {{ script DFLT; language {tag}; sub uni4E00 by alternate; }} locl;
    """
    glyphs = IN_LANGUAGES | {
        f"uni{ord(letter):04X}": Glyph(ord(letter)) for letter in "이다는의에을를하가고"
    }
    source, _ = with_forms(vmetrics, code, *JAPANESE, **glyphs)
    font = Reader(compiled(vmetrics, source))
    assert font.names("一", "ltr", language=language) == ["alternate"]
    assert font.names("：", language=language) == ["colon"] != font.names("：", language="ja")


@pytest.mark.parametrize(("rule", "status"), [("", 2), ("sub uni4E01 by alternate;", 0)])
def test_language_that_is_excluded_from_everything(vmetrics, rule, status):
    code = f"""
        feature ccmp {{
            script DFLT; sub uni4E00 by alternate; language ZHS exclude_dflt; {rule}
        }} ccmp;
    """
    source = plain_ufo(code, **IN_LANGUAGES)
    run = vmetrics("add-forms", source, "--in-place", *JAPANESE, status=status)
    assert ("DFLT/ZHS needs forms of its own" in run.err) == bool(status)


def test_subtable_break_without_a_lookup_is_an_error_of_the_source(vmetrics):
    source = plain_ufo("feature kern {\nsubtable;\npos uni4E02 uni4E03 -50;\n} kern;\n")
    assert "cannot be compiled" in vmetrics("add-forms", source, "--in-place", status=2).err


def test_alternates_get_no_refinements(vmetrics):
    quotes = {
        name + suffix: Glyph(None if suffix else ord(character), box=(600, 550, 950, 830))
        for name, character in zip(["ql", "qr", "dl", "dr"], "‘’“”", strict=True)
        for suffix in ("", ".sc")
    }
    old = "feature c2sc {\n    sub [ql qr dl dr] by [ql.sc qr.sc dl.sc dr.sc];\n} c2sc;\n"
    options = "--all", "--language", "zh-Hans"
    _, without_set = with_forms(vmetrics, "", *options, **quotes)
    source, code = with_forms(vmetrics, old, *options, **quotes)
    assert code.replace(old, "").split() == without_set.split()
    assert not [glyph for glyph in ufoLib2.Font.open(source) if ".sc." in glyph.name]


class TestGlyphsSource:
    def source(self, features, **glyphs):
        source = make_glyphs_file((880, -120), punctuation(**glyphs), features=features)
        font = glyphsLib.load(source)
        font.format_version = 3
        prefix = glyphsLib.GSFeaturePrefix("Languagesystems", "languagesystem DFLT dflt;\n")
        font.featurePrefixes.append(prefix)
        for section in (prefix, *font.features):
            section.automatic = True
        font.save(source)
        return source

    def update_features(self, source):
        """Do what Glyphs does to automatic code: it knows only the glyphs' names."""
        font = glyphsLib.load(source)
        names = [glyph.name for glyph in font.glyphs if glyph.name.endswith(".vert")]
        rules = "".join(f"sub {name.removesuffix('.vert')} by {name};\n" for name in names)
        for section in (*font.featurePrefixes, *font.features):
            if section.automatic:
                is_prefix = section.name == "Languagesystems"
                section.code = "languagesystem DFLT dflt;\n" if is_prefix else rules
        font.save(source)

    @pytest.mark.parametrize("language", ["ja", "zh-Hans"])
    def test_languages_survive_an_update_of_the_features(self, vmetrics, language):
        source = self.source({"vert": RULE + "\n", "vrt2": RULE + "\n"}, **IN_LANGUAGES)
        run = vmetrics("add-forms", source, "--in-place", "--all", "--language", language)
        assert "Languagesystems is no longer automatic" in run.err
        font = glyphsLib.load(source)
        assert font.features[0].automatic
        assert [glyph.name for glyph in font.glyphs if "colon." in glyph.name] == ["colon.vertJAN"]
        expected = compiled(vmetrics, source, name="expected.ttf")
        self.update_features(source)
        for features in ([], ["vrt2"]):
            assert_same_text(compiled(vmetrics, source), expected, SENTENCE, features=features)

    def test_code_stays_automatic_without_languages(self, vmetrics):
        source = self.source({"vert": RULE + "\n", "vrt2": RULE + "\n"}, **FORM, **FEW)
        assert "automatic" not in vmetrics("add-forms", source, "--in-place").err
        assert source.read_text("utf-8").count("automatic = 1;") == 3

    def test_escaped_surrogate_pair_in_a_comment(self, vmetrics):
        source = self.source({"vert": "CODE"}, **FORM, **FEW)
        written = f'"# \\UD842\\UDFB7\\UD842\\UDFB7\n{RULE}\n# end\n"'
        source.write_text(source.read_text("utf-8").replace("CODE", written), "utf-8")
        vmetrics("add-forms", source, "--in-place")
        code = glyphsLib.load(source).features[0].code
        assert code == f"# 𠮷𠮷\n{RULE}\nsub long by long.vert;\n# end\n"
