"""With the options that choose forms and spacing, a source gets what `build` would add."""

from pathlib import Path

import pytest
import ufoLib2
from support.fonts import Glyph
from support.forms import Reader
from support.lines import origins
from support.sources import make_designspace
from support.writing import (
    COMPILERS,
    LETTERS,
    MARKS,
    SENTENCE,
    TEXT,
    as_glyphs,
    assert_same_text,
    built,
    changed_lines,
    compiled,
    family,
    plain_ufo,
    punctuation,
    setting,
    snapshot,
)

UNSCOPED = """\
languagesystem DFLT dflt;
languagesystem hani dflt;
languagesystem kana dflt;

feature ccmp {
    sub uni4E00 by alternate;
} ccmp;

feature kern {
    pos uni4E02 uni4E03 -50;
} kern;
"""
SCOPED = """\
feature ccmp {
    script DFLT;
    sub uni4E00 by alternate;
    script hani;
    sub uni4E01 by alternate;
} ccmp;

feature kern {
    script DFLT;
    language dflt;
    pos uni4E02 uni4E03 -50;
} kern;
"""
CHWS = "feature chws {\n    pos close' -500 corner;\n} chws;\n"


def add_and_compare(vmetrics, source, options, compiler, text=SENTENCE, **how):
    expected, before = built(vmetrics, source, *options), snapshot()
    vmetrics("add-forms", source, "--in-place", *options)
    assert not changed_lines(before, snapshot())
    assert "nothing to add" in vmetrics("add-forms", source, "--in-place", *options).out
    font = compiled(vmetrics, source, compiler)
    assert_same_text(font, expected, text, **how)
    return font, expected


@pytest.mark.parametrize("code", ["", UNSCOPED, SCOPED], ids=["no code", "unscoped", "scoped"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_language_gets_its_forms_and_keeps_its_features(vmetrics, code, compiler):
    language = "ja" if (compiler == "fontc") == (code == SCOPED) else "zh-Hans"
    source = plain_ufo(code, **MARKS, **LETTERS)
    font, _ = add_and_compare(vmetrics, source, ["--all", "--language", language], compiler)
    reader = Reader(font)
    assert reader.names("“", language="zh-Hans") == ["white.vert"]
    assert reader.ink("：", language="ja").width > reader.ink("：", language="zh-Hans").width


@pytest.mark.parametrize("compiler", COMPILERS)
def test_languages_in_a_glyphs_source(vmetrics, compiler):
    source = as_glyphs(family(UNSCOPED, **MARKS, **LETTERS))
    add_and_compare(vmetrics, source, ["--all", "--language", "ja"], compiler, weights=(100, 700))


def test_refinements_can_be_added_later(vmetrics):
    source = plain_ufo(UNSCOPED, **MARKS, **LETTERS)
    vmetrics("add-forms", source, "--in-place", "--language", "zh-Hans")
    add_and_compare(vmetrics, source, ["--all", "--language", "zh-Hans"], "fontmake")


def test_language_that_a_file_included_twice_would_need(vmetrics):
    Path("ss01.fea").write_text("feature ss01 { script DFLT; sub uni4E00 by alternate; } ss01;")
    source = plain_ufo("include(ss01.fea);\ninclude(ss01.fea);\n", **MARKS, **LETTERS)
    before = snapshot()
    run = vmetrics("add-forms", source, "--in-place", "--all", "--language", "ja", status=2)
    assert "ss01.fea:1" in run.err
    assert "language ZHS" in run.out
    assert snapshot() == before


@pytest.mark.parametrize("kerned", [None, ("uni4E00", "uni4E01"), ("one", "one")])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_spacing_is_found_and_takes_no_kerning_away(vmetrics, kerned, compiler):
    code = "languagesystem DFLT dflt;\nlanguagesystem kana dflt;\n"
    source = plain_ufo(code + ("" if kerned else CHWS), one=Glyph(ord("1"), 500))
    ufo = ufoLib2.Font.open(source)
    ufo.kerning.update({kerned: -40} if kerned else {})
    ufo.save()
    text, options = "」「。」11一丁", ["--vertical-forms", "--punctuation-spacing"]
    font, expected = add_and_compare(vmetrics, source, options, compiler, text, features=["vhal"])
    assert setting(font, "」", features=["vhal"])[4] == 500
    if not kerned:
        assert_same_text(font, expected, text, features=["vchw"])
        assert setting(font, "」「", features=["vchw"])[4] == 500


@pytest.mark.parametrize("compiler", COMPILERS)
def test_script_that_only_kerning_adds_gets_the_designers_spacing_too(vmetrics, compiler):
    code = """
        lookup half { pos corner.vert <0 450 0 -450>; } half;
        feature vert { sub corner by corner.vert; } vert;
        feature vhal { lookup half; } vhal;
    """
    source = plain_ufo(code, **{"corner.vert": Glyph(box=(320, -70, 950, 230))})
    ufo = ufoLib2.Font.open(source)
    ufo.kerning["uni4E00", "uni4E01"] = -40
    ufo.save()
    expected = built(vmetrics, source, "--all")
    vmetrics("add-forms", source, "--in-place", "--all")
    font = compiled(vmetrics, source, compiler)
    assert setting(font, "「」", features=["vhal"])[4::6] == [550, 500]
    assert_same_text(font, expected, features=["vhal"])


def test_spacing_that_varies_is_left_to_the_build(vmetrics):
    light, bold = (
        {"glyphs": punctuation(), "typo": (880 + more, -120 - more)} for more in (0, 100)
    )
    for glyph in bold["glyphs"].values():
        glyph.height, glyph.origin = 1200, 980
    source = make_designspace(light, bold)
    options = "--vertical-forms", "--punctuation-spacing"
    expected = built(vmetrics, source, *options)
    assert "vhal differ" in vmetrics("add-forms", source, "--in-place", *options).err
    later = built(vmetrics, source, "--punctuation-spacing", name="later.ttf")
    assert_same_text(later, expected, weights=(100, 500, 900), features=["vhal"])


@pytest.mark.parametrize("declared", ["", "languagesystem DFLT dflt;\n"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_bracket_that_a_feature_makes_the_ascii_one(vmetrics, declared, compiler):
    code = declared + "feature pwid {\n    sub paren by parenleft;\n} pwid;\n"
    source = plain_ufo(code, parenleft=Glyph(ord("("), 300, (80, -200, 260, 800)))
    font, _ = add_and_compare(
        vmetrics, source, ["--vertical-forms"], compiler, TEXT + "(", features=["pwid"]
    )
    ink = Reader(font).ink("（", pwid=True)
    assert ink.width > ink.height


@pytest.mark.parametrize("declared", ["", "languagesystem DFLT dflt;\n"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_colon_of_another_language_that_a_feature_makes_the_ascii_one(vmetrics, declared, compiler):
    glyphs = {
        "wide": Glyph(ord("："), box=(450, 100, 550, 660)),
        "colon": Glyph(ord(":"), 300, (100, 0, 200, 500)),
        **LETTERS,
    }
    source = plain_ufo(declared + "feature pwid {\n    sub wide by colon;\n} pwid;\n", **glyphs)
    options = ["--all", "--language", "ko"]
    font, _ = add_and_compare(vmetrics, source, options, compiler, "一：:", features=["pwid"])
    ink = Reader(font).ink("：", language="ja", pwid=True)
    assert ink.width > ink.height


@pytest.mark.parametrize("compiler", COMPILERS)
def test_glyph_that_a_feature_brings_in_after_its_own_rule(vmetrics, compiler):
    glyphs = {
        "bar": Glyph(ord("―"), box=(0, 350, 1000, 410)),
        "bar.vert": Glyph(box=(470, -120, 530, 880)),
    }
    code = "feature vert {\n    sub bar by bar.vert;\n} vert;\n"
    code += "feature ss01 {\n    sub long by bar;\n} ss01;\n"
    source = plain_ufo(code, **glyphs)
    font, _ = add_and_compare(
        vmetrics, source, ["--vertical-forms"], compiler, "ー―", features=["ss01"]
    )
    assert Reader(font).names("ー", ss01=True) == ["bar.vert"]


class TestAccentWithoutAnchors:
    """HarfBuzz places it by itself, but only if the font has no GPOS."""

    GLYPHS = {  # noqa: RUF012
        "Q": Glyph(ord("Q"), 700, (20, 0, 680, 700)),
        "acute": Glyph(0x301, 0, (-400, 560, -200, 700)),
    }

    def kern(self, *ufos, pair=("Q", "Q"), value=-40):
        for path in ufos:
            ufo = ufoLib2.Font.open(path)
            ufo.kerning[pair] = value
            ufo.save()

    def add_forms(self, vmetrics, source, compiler="fontmake"):
        """Return the warnings, and whether the font is spaced. The accent must stay."""
        before = Reader(compiled(vmetrics, source, compiler))
        run = vmetrics("add-forms", source, "--in-place", "--all")
        after = Reader(compiled(vmetrics, source, compiler))
        assert origins(after, "Q\u0301Q") == origins(before, "Q\u0301Q")
        assert not after.wrong()
        assert "also places" not in run.err
        is_spaced = after.length("」", vhal=True) < 1000
        assert ("vhal" in run.out) == is_spaced
        return run.err, is_spaced

    @pytest.mark.parametrize("compiler", COMPILERS)
    @pytest.mark.parametrize("pair", [None, ("Q", "missing")])
    def test_source_without_gpos_gets_no_spacing(self, vmetrics, compiler, pair):
        source = plain_ufo(**self.GLYPHS)
        if pair:
            self.kern(source, pair=pair)
        warnings, is_spaced = self.add_forms(vmetrics, source, compiler)
        assert not is_spaced
        assert "combining marks have no anchors" in warnings
        assert Reader(built(vmetrics, source, "--all")).length("」", vhal=True) == 500

    @pytest.mark.parametrize("kind", ["ufo", "designspace", "glyphs 2", "glyphs 3"])
    def test_kerned_source_gets_it(self, vmetrics, kind):
        source = plain_ufo(**self.GLYPHS) if kind == "ufo" else family(**self.GLYPHS)
        self.kern(*Path().glob("*.ufo"))
        if kind.startswith("glyphs"):
            source = as_glyphs(source, int(kind[-1]))
        warnings, is_spaced = self.add_forms(vmetrics, source)
        assert is_spaced
        assert "GPOS" not in warnings

    def test_every_master_must_be_kerned(self, vmetrics):
        source = family(**self.GLYPHS)
        self.kern("Light.ufo")
        assert not self.add_forms(vmetrics, source)[1]
