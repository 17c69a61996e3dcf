"""The proof's controls, in real browsers."""

import json
import re
from pathlib import Path

import pytest
from support.browser import BROWSERS, Visitor, evaluate
from support.fonts import Glyph, cjk_letters, make_font, resave
from support.releases import Design
from support.sources import VHEA_KEYS, fontmake, make_designspace

from vmetrics_build.proof import embedding

MARKUP = "</textarea><img src=x onerror=alert(1)>"
# `length(n)` is how long the text is in the nth font, in thousandths of an em.
HELPERS = """
    const find = selector => document.querySelector(selector);
    const set = (selector, name, value) => {
        find(selector)[name] = value;
        find(selector).dispatchEvent(new Event("input", {bubbles: true}));
    };
    const length = (number, side = "height") => {
        const live = find(`#font${number}`), range = document.createRange();
        range.selectNodeContents(live);
        const size = parseFloat(getComputedStyle(live).fontSize);
        return Math.round(100 * range.getBoundingClientRect()[side] / size) * 10;
    };
"""


def run(browser, steps):
    """Run some steps, which put what they see into `seen`."""
    script = f"(() => {{ {HELPERS} const seen = {{}}; {steps}; return seen; }})()"
    return evaluate("proof.html", script, browser=browser)


def variable_font():
    masters = (
        {"glyphs": cjk_letters(height=1000, width=width), **VHEA_KEYS} for width in (1000, 1400)
    )
    fontmake(make_designspace(*masters), "-o", "variable", "--output-path", "variable.ttf")
    return "variable.ttf"


@pytest.mark.parametrize("browser", BROWSERS)
def test_controls_change_the_text(vmetrics, monkeypatch, browser):
    font = Design().with_glyph("uni4E00.ko", height=1300).save()
    resave(font, lambda font: font["name"].setName(MARKUP, 1, 3, 1, 0x409))
    monkeypatch.setattr(embedding, "_everyday_letters", lambda language: "丁")
    monkeypatch.setattr(embedding, "MOST_BYTES", 0)
    options = "--text", "一か", "--language", "ko", "--features", "vpal", "-o", "proof.html"
    vmetrics("proof", font, variable_font(), font, *options)
    seen = run(
        browser,
        f"""
        set("#size", "value", 100);
        seen.size = find("#font0").style.fontSize;
        seen.at_first = length(0);
        set("#language", "value", "ja");
        seen.in_japanese = length(0);
        set("[data-feature=vpal]", "checked", false);
        seen.without_vpal = length(0);
        set("#text", "value", "かき");
        set("[data-feature=vkrn]", "checked", true);
        seen.kerned = length(0);
        seen.nothing_missing = find("#font0-missing").textContent;
        set("#text", "value", "丁");
        // Browsers do not vary advance heights.
        document.styleSheets[0].insertRule("#font1 .live {{ writing-mode: horizontal-tb }}");
        seen.light = length(1, "width");
        set("[data-axis=wght]", "value", 900);
        seen.bold = length(1, "width");
        set("#text", "value", "一\\n𠀋下");
        seen.missing = find("#font0-missing").textContent;
        seen.marked = [...document.querySelectorAll("#font0 mark")].map(mark => mark.textContent);
        set("#text", "value", {json.dumps(MARKUP)});
        seen.typed = find("#font0").textContent;
        seen.images = document.images.length;
        seen.refused = [...document.querySelectorAll(".refused")].some(note => !note.hidden);
        seen.fetched = performance.getEntriesByType("resource").filter(e => !/^data:/.test(e.name));
        seen.unlabelled = [...document.querySelectorAll("input, select, textarea")]
            .filter(input => !input.labels.length || input.tabIndex < 0).length
        """,
    )
    assert seen == {
        "size": "100px",
        "at_first": 2200,
        "in_japanese": 1900,
        "without_vpal": 2000,
        "kerned": 1960,
        "nothing_missing": "",
        "light": 1000,
        "bold": 1400,
        "missing": "The font lacks U+2000B 𠀋. This page's subset lacks U+4E0B 下; make the proof "
        "again with --text. Another font stands in for each marked character.",
        "marked": ["𠀋", "下"],
        "typed": MARKUP,
        "images": 0,
        "refused": False,
        "fetched": [],
        "unlabelled": 0,
    }


def test_every_control_works_from_the_keyboard(vmetrics):
    vmetrics("proof", Design().save(), variable_font(), "--text", "一", "-o", "proof.html")
    focused = "(({id, dataset}) => id || dataset.axis || dataset.feature)(document.activeElement)"
    live = "[font1.textContent, font1.lang, font1.style.cssText]"

    with Visitor.on("proof.html") as visitor:

        def tab_to(control):
            for _ in range(30):
                visitor.press("Tab")
                if visitor.evaluate(focused) == control:
                    return
            pytest.fail(f"Tab does not reach {control}")

        tab_to("text")
        visitor.press("End")
        visitor.type("丁")
        keys = {"size": "ArrowRight", "language": "ArrowDown", "wght": "End", "vpal": " "}
        for control, key in keys.items():
            tab_to(control)
            visitor.press(key)
        text, language, style = visitor.evaluate(live)
    assert (text, language) == ("一丁", "ja")
    assert all(value in style for value in ("41px", '"wght" 900'))
    assert re.search('"vpal"( 1)?[,;]', style)


def test_a_small_font_is_embedded_whole(vmetrics):
    vmetrics("proof", Design().save(), "--text", "一", "-o", "proof.html")
    assert 'data-left-out="[]"' in Path("proof.html").read_text("utf-8")


TWENTY_LINES = json.dumps("\n".join(["一丁七"] * 20))
# The drawings and the bands of text that reach out of their card.
CUT = """[...document.querySelectorAll("svg[role=img], .live")].filter(part => {
    const box = part.getBoundingClientRect(), card = part.closest(".card").getBoundingClientRect();
    return box.left < card.left || box.right > card.right || card.right > innerWidth;
}).length"""
TYPED = "font0.textContent"


def compared(vmetrics, *options):
    new = Design().without_forms("arrow", "rule").with_glyph("ki", origin=950).save()
    vmetrics("proof", Design().save("old.ttf"), new, "-o", "proof.html", *options)


@pytest.mark.parametrize("browser", BROWSERS)
def test_nothing_is_cut_in_a_narrow_window(vmetrics, browser):
    compared(vmetrics, "--text", "一\n" * 25)
    steps = f"""document.body.style.width = "390px"; set("#text", "value", {TWENTY_LINES});
        seen.cut = {CUT}; seen.typed = {TYPED}"""
    assert run(browser, steps) == {"cut": 0, "typed": json.loads(TWENTY_LINES)}


def test_fonts_stand_side_by_side_if_there_is_room_and_colours_follow_the_reader(vmetrics):
    compared(vmetrics, "--text", "→きか")
    tops = "[...panes.map(pane => pane.element.getBoundingClientRect().top)]"
    fill = "getComputedStyle(document.querySelector('{}')).fill".format
    with Visitor.on("proof.html") as visitor:
        for width, is_side_by_side in ((1280, True), (390, False)):
            visitor.resize(width)
            first, second = visitor.evaluate(tops)
            assert (first == second, visitor.evaluate(CUT)) == (is_side_by_side, 0)
            assert visitor.evaluate("summary.getBoundingClientRect().bottom < innerHeight")
        text_colours = []
        for scheme in ("light", "dark"):
            visitor.prefer(scheme)
            cells = ".glyph.changed:not([data-worse]) .cell", "[data-worse] .cell"
            assert len({visitor.evaluate(fill(cell)) for cell in cells}) == 2
            text_colours.append(int(re.search(r"\d+", visitor.evaluate(fill(".glyph")))[0]))
    assert text_colours[0] < 64 < 192 < text_colours[1]


def test_print_has_every_line_and_the_settings(vmetrics):
    compared(vmetrics, "--language", "ja", "--features", "vpal")
    with Visitor.on("proof.html") as visitor:
        visitor.resize(1280)
        visitor.evaluate(f"text.value = {TWENTY_LINES}; size.value = 50; update()")
        # A printer lays the page out again, 18 cm wide, and runs no script.
        visitor.evaluate("removeEventListener('resize', update)")
        visitor.prefer("dark", "print")
        visitor.resize(680)
        assert visitor.evaluate(CUT) == 0
        assert visitor.evaluate(TYPED) == json.loads(TWENTY_LINES)
        printed = visitor.evaluate("document.body.innerText")
    assert "Size: 50 px. Language: Japanese. Features: vert, vpal." in printed


def test_values_of_a_glyph_can_be_reached_from_the_keyboard(vmetrics):
    vmetrics("proof", Design().save(), "--text", "一か", "--features", "vpal", "-o", "proof.html")
    with Visitor.on("proof.html") as visitor:
        visitor.press(*["Tab"] * 5)  # a link and three switches come first
        assert visitor.evaluate("values.innerText") == "uni4E00 U+4E00 一 advance 1000, origin 880"
        visitor.press("ArrowDown")
        assert "advance 900" in visitor.evaluate("values.innerText")


def test_text_and_lists_are_set_in_the_font(vmetrics):
    compared(vmetrics, "--text", "一")
    with Visitor.on("proof.html") as visitor:
        visitor.evaluate("text.value = '丁かき'; update(); document.body.offsetWidth")
        assert visitor.platform_fonts("#font1 .live") == [True]
        assert visitor.platform_fonts("#summary li:last-child .in-font") == [True]


@pytest.mark.parametrize("browser", BROWSERS)
def test_text_follows_a_slider_that_the_browser_has_restored(vmetrics, browser):
    vmetrics("proof", variable_font(), "--text", "一", "-o", "proof.html")
    steps = """find("[data-axis=wght]").value = 900; dispatchEvent(new Event("pageshow"));
        seen.settings = find("#font0").style.fontVariationSettings"""
    assert run(browser, steps) == {"settings": '"wght" 900'}


@pytest.mark.parametrize("browser", BROWSERS)
def test_mongolian_without_advance_heights_is_set_from_left_to_right(vmetrics, browser):
    glyphs = {f"letter{code}": Glyph(code, 600, height=0) for code in (0x1820, 0x1821)}
    vmetrics("proof", make_font(glyphs=glyphs), "--text", "ᠠᠡ", "-o", "proof.html")
    steps = 'seen.length = length(0); seen.mode = getComputedStyle(find(".live")).writingMode'
    assert run(browser, steps) == {"length": 1200, "mode": "vertical-lr"}
