"""A language system that we add sets its text as the font did before."""

from support.fonts import Glyph
from support.forms import Reader, feature, font_with


def test_macao_keeps_the_letters_of_hong_kong(vmetrics):
    systems = "languagesystem DFLT dflt; languagesystem hani dflt;"
    local = feature("locl", "script hani; language ZHH; sub uni4E00 by local;")
    telling = {f"u{ord(letter)}": Glyph(ord(letter)) for letter in "駅가这這"}
    colon = Glyph(ord("："), box=(450, 100, 550, 660))  # only Japanese turns it
    font = font_with(systems + local, local=Glyph(), colon=colon, **telling)
    vmetrics("fix", font, "--all", "--language", "ja", "-o", "out.ttf")
    before, after = Reader(font), Reader("out.ttf")
    glyph = before.ink("一", "ltr", language="zh-MO").glyph
    assert glyph != before.ink("一", "ltr").glyph
    assert after.ink("一", "ltr", language="zh-MO").glyph == glyph
    assert after.ink("：", language="zh-MO") == after.ink("：", language="zh-Hant")
    assert after.ink("：", language="zh-MO") != after.ink("：", language="ja")


def test_korean_keeps_the_letters_of_old_hangul(vmetrics):
    systems = "languagesystem DFLT dflt; languagesystem hani dflt;"
    local = feature("locl", "script hani; language KOH; sub uni4E00 by local;")
    telling = {f"u{ord(letter)}": Glyph(ord(letter)) for letter in "駅가"}
    colon = Glyph(ord("："), box=(450, 100, 550, 660))
    font = font_with(systems + local, local=Glyph(), colon=colon, **telling)
    vmetrics("fix", font, "--all", "--language", "ja", "-o", "out.ttf")
    for reader in (Reader(font), Reader("out.ttf")):
        assert reader.names("一", "ltr", language="ko") == ["local"]
    assert reader.names("：", language="ko") == ["colon"]
