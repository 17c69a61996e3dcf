"""Options are declared once, and a choice that the caller made wins over a source's lib."""

import logging
import pickle
from dataclasses import replace
from pathlib import Path

import pytest
import ufo2ft
import ufoLib2
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz
from support.sources import PLUGIN, make_ufo

from vmetrics_build import Options, VerticalMetricsFilter, VMetricsError, apply
from vmetrics_build.cli.parser import parse
from vmetrics_build.hooks.fontmake.driver import FontmakeRun
from vmetrics_build.options import BUILD_OPTIONS, FILTER_OPTIONS, parse_characters


def ufo_whose_lib_says(**arguments):
    entry = {"namespace": "vmetrics_build", "name": "VerticalMetrics", "kwargs": arguments}
    return make_ufo(lib={"com.github.googlei18n.ufo2ft.filters": [entry]})


@pytest.mark.parametrize(
    ("options", "has_base"),
    [
        (Options(), True),
        (Options(base=False), False),
        (replace(Options(base=False), no_vorg=True), False),
        (replace(Options(), no_vorg=True), True),
        (pickle.loads(pickle.dumps(Options(base=False))), False),
        (Options(base=None), True),
    ],
)
def test_a_false_that_was_given_wins_over_the_lib(options, has_base):
    font = TTFont(make_font())
    apply(font, ufo_whose_lib_says(base=True), options=options)
    assert ("BASE" in font) == has_base


@pytest.mark.parametrize(
    "command", ["build Test.ufo -o ttf --output-path", "fix font.ttf --source Test.ufo -o"]
)
@pytest.mark.parametrize(("flags", "has_base"), [("", True), ("--no-base", False)])
def test_the_command_line_wins_over_the_lib(vmetrics, command, flags, has_base):
    make_font()
    ufo_whose_lib_says(base=True)
    vmetrics(*command.split(), "out.ttf", *flags.split())
    assert ("BASE" in TTFont("out.ttf")) == has_base


@pytest.mark.parametrize("lib_first", [True, False])
def test_the_callers_filter_wins_over_the_libs_and_keeps_its_other_arguments(vmetrics, lib_first):
    path = ufo_whose_lib_says(base=True, em_box=[900, -100])
    order = 1 if lib_first else -1
    filters = [..., VerticalMetricsFilter(base=False)][::order]
    ufo2ft.compileTTF(ufoLib2.Font.open(path), filters=filters).save("filter.ttf")
    words = [f"--filter={name}" for name in ["...", f"{PLUGIN}(base=False)"][::order]]
    vmetrics("build", path, "-o", "ttf", "--output-path", "build.ttf", *words)
    for font in ("filter.ttf", "build.ttf"):
        assert "BASE" not in TTFont(font)
        assert harfbuzz(font)["a"] == (1000, 900)


@pytest.mark.parametrize(
    ("stronger", "weaker", "forms", "spacing"),
    [
        ({}, {}, False, False),
        ({"all": True}, {}, True, True),
        ({"all": True, "punctuation_spacing": False}, {}, True, False),
        ({"vertical_forms": False}, {"all": True}, False, True),
        ({"all": True}, {"vertical_forms": False}, True, True),
        ({"all": False}, {"all": True, "vertical_forms": True}, True, False),
    ],
)
def test_all_asks_for_what_is_not_refused(stronger, weaker, forms, spacing):
    options = Options(**stronger).filled_in_by(Options(**weaker))
    assert (options.makes_forms, options.makes_spacing) == (forms, spacing)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (Options(all=True), Options(all=True, vertical_forms=False)),
        (Options(), Options(base=False)),
        (Options(location="wght=400"), Options(location="wght=700")),
    ],
)
def test_options_that_behave_differently_are_not_equal(first, second):
    assert first != second
    assert len({first, second}) == 2


SOME_OPTIONS = st.dictionaries(
    st.sampled_from(["all", "vertical_forms", "base"]), st.sampled_from([True, False, None])
).map(lambda keywords: Options(**keywords))


@given(SOME_OPTIONS, SOME_OPTIONS)
def test_equal_options_behave_alike(first, second):
    def behaviour(options):
        libs = Options(), Options(vertical_forms=True, base=True), Options(all=True)
        layered = [options.filled_in_by(lib) for lib in libs]
        return [(done.all, done.vertical_forms, done.makes_forms, done.base) for done in layered]

    if behaviour(first) != behaviour(second):
        assert first != second
    if first == second:
        assert hash(first) == hash(second)


def test_the_order_and_spelling_of_keywords_do_not_count():
    first = Options(base=False, em_box="880,-120", language=None)
    assert first == Options(em_box=(880, -120), base=False) == pickle.loads(pickle.dumps(first))


FILTER_VALUES = {
    "em_box": "800,-200",
    "overrides": "o.fea",
    "vhea_version": "1.0",
    "accept": "outside-cell",
}


# The first two only qualify the forms, and the third needs a Glyphs source.
@pytest.mark.parametrize(
    "name", [name for name in BUILD_OPTIONS if name not in ("language", "skip_forms", "no_rebase")]
)
def test_the_filter_applies_an_option_or_warns(name, caplog):
    glyphs = cjk_letters(count=30) | {
        "wide_a": Glyph(0xFF41, box=(200, 0, 800, 500)),
        "on_fallback": Glyph(0x3042, height=1400, origin=1100),
    }
    path = make_ufo(glyphs=glyphs, typo=(1100, -300))
    Path("o.fea").write_text("table vmtx { VertOriginY wide_a 830; } vmtx;", "utf-8")

    def compiled(**arguments):
        ufo = ufoLib2.Font.open(path)
        ufo.info.openTypeVheaVertTypoAscender = 700
        font = ufo2ft.compileTTF(ufo, filters=[VerticalMetricsFilter(**arguments)])
        return [font.getTableData(tag) for tag in ("vmtx", "vhea", "BASE") if tag in font]

    plain = compiled()
    with caplog.at_level(logging.WARNING):
        with_option = compiled(**{name: FILTER_VALUES.get(name, True)})
    is_declared_as_applied = FILTER_OPTIONS[name].in_filter.cannot is None
    assert (with_option != plain) == is_declared_as_applied
    assert ("A filter cannot" in caplog.text) != is_declared_as_applied


def test_every_way_in_gives_the_same_options():
    expected = Options(language="zh-Hant", skip_forms="〜ー", all=True)
    typed = "fix a --dry-run --language zh_TW --skip-forms ー --skip-forms U+301C --all"
    assert parse(typed.split()).options == expected
    plugin = VerticalMetricsFilter(language="ZHT", skip_forms=["u+30fc", "〜"], all=True)
    assert plugin.metric_options == expected


@given(st.text(st.characters(min_codepoint=0x80)), st.sampled_from(["", ",", " ", ", "]))
def test_characters_are_the_same_typed_or_spelled(text, separator):
    spelled = separator.join(f"U+{ord(character):04X}" for character in text)
    assert parse_characters(spelled) == parse_characters(text) == "".join(sorted(set(text)))


@pytest.mark.parametrize("value", ["U+", "U+XYZ", "U+110000", 5, [5]])
def test_what_is_no_character_is_refused(value):
    with pytest.raises(VMetricsError):
        Options(skip_forms=value)


def test_fontmake_still_sees_the_rest_of_ufo2ft():
    from fontmake import font_project

    with FontmakeRun([], Options())._hooks():
        assert font_project.ufo2ft.CFFOptimization is ufo2ft.CFFOptimization
        assert font_project.ufo2ft.compileTTF is not ufo2ft.compileTTF
