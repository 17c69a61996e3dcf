"""What a designer says in a source is obeyed, by `build` and by `add-forms`."""

import pytest
import ufoLib2
from support.fonts import Glyph
from support.forms import Reader
from support.writing import built, compiled, plain_ufo

TURNED = Glyph(box=(450, -40, 550, 800))
UNTURNED = Glyph(box=(100, 300, 900, 460))


@pytest.fixture(params=["build", "add-forms"])
def with_forms(request, vmetrics):
    """Give a source its forms, and return a reader of the font and the warnings."""

    def run(source, *options):
        if request.param == "build":
            arguments = "-o", "ttf", "--output-path", "built.ttf", "--vertical-forms"
            warnings = vmetrics("build", source, *arguments, *options).err
            return Reader("built.ttf"), warnings
        warnings = vmetrics("add-forms", source, "--in-place", *options).err
        return Reader(compiled(vmetrics, source)), warnings

    return run


def test_rule_that_replaces_a_glyph_with_itself(with_forms):
    font, _ = with_forms(plain_ufo("feature vert {\n  sub wave by wave;\n} vert;\n"))
    assert font.names("〜") == ["wave"]
    assert font.wrong() == "〜"


def test_refusal_wins_over_a_form_that_is_still_there(with_forms):
    code = "feature vert {\n  sub wave by wave;\n} vert;\n"
    font, _ = with_forms(plain_ufo(code, **{"wave.vert": TURNED}))
    assert font.names("〜") == ["wave"]


def test_skipped_character(with_forms):
    font, _ = with_forms(plain_ufo(), "--skip-forms", "U+301C")
    assert font.wrong() == "〜"


@pytest.mark.parametrize("code", ["", "feature vert {\n  sub wave by wave.vert;\n} vert;\n"])
def test_own_form_that_is_not_turned(with_forms, code):
    font, warnings = with_forms(plain_ufo(code, **{"wave.vert": UNTURNED}))
    assert font.names("〜") == ["wave.vert"]
    assert "〜" in warnings


def test_forms_that_no_rule_uses_are_linked(with_forms):
    arrow = {"arrowright": Glyph(0x2192, box=UNTURNED.box), "arrowright.vert": TURNED}
    font, _ = with_forms(plain_ufo(**arrow, **{"long.vform": TURNED}))
    assert font.names("ー→") == ["long.vform", "arrowright.vert"]
    assert "long.vert" not in ufoLib2.Font.open("Test.ufo")


def test_check_does_not_ask_for_a_refused_form(vmetrics, findings):
    source = plain_ufo("feature vert {\n  sub wave by wave;\n} vert;\n")
    vmetrics("add-forms", source, "--in-place")
    assert not findings(source)
    assert not findings(built(vmetrics, source))
