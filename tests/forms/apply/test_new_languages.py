"""A language system that we add sets its text as the font did before."""

import pytest
from support.fonts import Glyph
from support.forms import Reader, feature, font_with


@pytest.mark.parametrize(("tag", "language"), [("ZHH", "zh-MO"), ("KOH", "ko")])
def test_text_keeps_the_letters_of_its_second_choice(vmetrics, tag, language):
    systems = "languagesystem DFLT dflt; languagesystem hani dflt;"
    local = feature("locl", f"script hani; language {tag}; sub uni4E00 by local;")
    telling = {f"u{ord(letter)}": Glyph(ord(letter)) for letter in "駅가这這"}
    colon = Glyph(ord("："), box=(450, 100, 550, 660))  # only Japanese turns it
    font = font_with(systems + local, local=Glyph(), colon=colon, **telling)
    vmetrics(
        "fix", font, "--all", "--language", "ja" if tag == "ZHH" else "zh-Hans", "-o", "out.ttf"
    )
    before, after = Reader(font), Reader("out.ttf")
    glyph = before.ink("一", "ltr", language=language).glyph
    assert glyph != before.ink("一", "ltr").glyph
    assert after.ink("一", "ltr", language=language).glyph == glyph
