"""After `add-forms`, each compiler that built a source still builds it, with the same lines."""

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph
from support.forms import Reader
from support.random_sources import add_forms_to_random_source, compile_with
from support.sources import make_ufo
from support.writing import LETTERS, MARKS, punctuation

pytestmark = pytest.mark.corpus


@pytest.mark.parametrize("seed", [60, *range(150, 180)])
def test_random_source(vmetrics, seed):
    add_forms_to_random_source(vmetrics, seed, ["fontmake", "fontc", "makeotf"])


@pytest.mark.parametrize("compiler", ["fontc", "makeotf"])
def test_glyph_classes_and_scripts(vmetrics, compiler):
    code = """
        table GDEF { GlyphClassDef [corner long], , [acute], ; } GDEF;
        feature ccmp {
            script hani; sub uni4E00 by alternate;
            script latn; sub uni4E00 by alternate;
        } ccmp;
    """
    glyphs = punctuation(**MARKS, **LETTERS, acute=Glyph(0x301, 0, (-400, 560, -200, 700)))
    source = make_ufo("Test.ufo", glyphs, features=code, postscriptFontName="Test")
    vmetrics("add-forms", source, "--in-place", "--all", "--language", "ja")
    font = compile_with(compiler, source)
    classes = TTFont(font)["GDEF"].table.GlyphClassDef.classDefs
    assert [classes[name] for name in ("long", "long.vert", "acute")] == [1, 1, 3]
    for language, colon in (("ja", "colon.vertJAN"), ("zh-Hans", "colon")):
        assert Reader(font).names("一：", language=language) == ["alternate", colon]
