"""The proof's controls, in real browsers."""

import json
import re
from pathlib import Path

import pytest
from support.browser import BROWSERS, Keyboard, evaluate
from support.fonts import cjk_letters, resave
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
    monkeypatch.setattr(embedding, "_LETTERS", [(0x4E0B, 0x4E0B)])
    monkeypatch.setattr(embedding, "_LEAST_BYTES_PER_CHARACTER", embedding._MOST_BYTES // 19)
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
        find("#font1").style.writingMode = "horizontal-tb"; // browsers do not vary advance heights
        seen.light = length(1, "width");
        set("[data-axis=wght]", "value", 900);
        seen.bold = length(1, "width");
        set("#text", "value", "一\\n𠀋下");
        seen.missing = find("#font0-missing").textContent;
        set("#text", "value", {json.dumps(MARKUP)});
        seen.typed = find("#font0").textContent;
        seen.images = document.images.length;
        seen.refused = [...document.querySelectorAll(".refused")].some(each => !each.hidden);
        seen.fetched = performance.getEntriesByType("resource").filter(e => !/^data:/.test(e.name));
        seen.unlabelled = [...document.querySelectorAll("input, select, textarea")]
            .filter(each => !each.labels.length || each.tabIndex < 0).length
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
        "again with --text. Another font stands in.",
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

    with Keyboard.on("proof.html") as keyboard:

        def tab_to(control):
            for _ in range(30):
                keyboard.press("Tab")
                if keyboard.evaluate(focused) == control:
                    return
            pytest.fail(f"Tab does not reach {control}")

        tab_to("text")
        keyboard.press("End")
        keyboard.type("丁")
        keys = {"size": "ArrowRight", "language": "ArrowDown", "wght": "End", "vpal": " "}
        for control, key in keys.items():
            tab_to(control)
            keyboard.press(key)
        text, language, style = keyboard.evaluate(live)
    assert (text, language) == ("一丁", "ja")
    assert all(value in style for value in ("41px", '"wght" 900'))
    assert re.search('"vpal"( 1)?[,;]', style)


def test_a_small_font_is_embedded_whole(vmetrics):
    vmetrics("proof", Design().save(), "--text", "一", "-o", "proof.html")
    assert 'data-left-out="[]"' in Path("proof.html").read_text("utf-8")
