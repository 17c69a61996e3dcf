"""`vmetrics proof`"""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support.browser import evaluate
from support.color import make_color_font
from support.fonts import Glyph, cjk_letters, letters, make_font, replace_tables, resave
from support.forms import PUNCTUATION, TALL, TEXT, font_with
from support.judges import harfbuzz
from support.platforms import needs_any_file_name

from vmetrics_build.proof import samples

# Each character's height in the browser's own text, in thousandths of an em.
ADVANCES = """(() => {
    const live = document.querySelector(".live"), range = document.createRange();
    live.style.fontSize = "1000px";
    return [...live.textContent].map((_, at) => {
        range.setStart(live.firstChild, at);
        range.setEnd(live.firstChild, at + 1);
        return Math.round(range.getBoundingClientRect().height);
    });
})()"""


def page(vmetrics, *arguments):
    vmetrics("proof", *arguments, "-o", "proof.html")
    return Path("proof.html").read_text("utf-8")


def drawn_text(html):
    return re.search(r'role="img" aria-label="([^"]*)"', html)[1]


@pytest.mark.parametrize("name", ["Regular.ttf", "Regular.otf", "VF.ttf", "VF.otf"])
def test_browser_advances_equal_ours(vmetrics, example, name):
    font = example / f"TateExample-{name}"
    glyphs = {
        "「": "uni300C.vert",
        "山": "uni5C71",
        "〱": "uni3031",
        "〲": "uni3032",
        "ガ": "uni30AC",
    }
    html = page(vmetrics, font, "--text", "".join(glyphs))
    ours = [int(advance) for advance in re.findall(r"\nadvance (\d+)", html)][: len(glyphs)]
    assert ours == [harfbuzz(font)[glyph][0] for glyph in glyphs.values()]
    assert evaluate("proof.html", ADVANCES) == ours == [500, 1000, 2000, 2000, 1000]


def test_narrow_page_does_not_scroll_sideways(vmetrics, example):
    font = make_font(glyphs=letters(**{"long" * 15: Glyph(0x78, height=0)}))
    page(vmetrics, font, example / "TateExample-Bold.otf", "--text", "山\n" * 20)
    overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
    assert evaluate("proof.html", overflow, width=500) == 0


def test_page_says_when_the_browser_refuses_a_font(vmetrics):
    page(vmetrics, replace_tables(make_font(), {"OS/2": None}))
    assert evaluate("proof.html", "document.querySelector('.refused').hidden") is False


def test_only_changed_glyphs_are_marked_and_findings_are_drawn(vmetrics):
    before = make_font("before.ttf", letters(b=Glyph(0x62, height=0)))
    columns, findings = page(vmetrics, before, make_font(), "--text", "abc").split("<h2>Findings")
    assert re.findall(r'class="glyph changed"[^>]*><title>(\w+)', columns) == ["b", "b"]
    assert "changed: 1 of 3" in columns
    assert "zero-advance" in findings
    assert "advance 0 → 1000" in findings
    assert "<path" in findings
    assert "Nothing to report" in findings


@needs_any_file_name
def test_names_and_text_are_escaped_and_nothing_is_fetched(vmetrics):
    markup = '</title><img src="x">'
    font = make_font("<b>.ttf", letters(**{"<i>": Glyph(0x3C, height=0)}))
    resave(font, lambda font: font["name"].setName(markup, 1, 3, 1, 0x409))
    html = page(vmetrics, font, font, "--text", markup + "\x1b")
    assert not re.search(r'<img|<i>|<b>\.ttf|\x1b|https?:| src="|url\((?!data:)', html)
    assert "&lt;i&gt;" in html
    assert "&lt;img" in html


@pytest.mark.parametrize(
    ("lines", "word"),
    [
        pytest.param(samples._JAPANESE, "縦書き", id="Japanese"),
        pytest.param(samples._SIMPLIFIED, "竖排", id="simplified Chinese"),
        pytest.param(samples._TRADITIONAL, "直排", id="traditional Chinese"),
        pytest.param(samples._KOREAN, "세로", id="Korean"),
        pytest.param(("ᠠᠡᠢabc",), "ᠠᠡᠢ", id="its own characters"),
    ],
)
def test_default_text_suits_the_font(vmetrics, lines, word):
    characters = sorted(set("".join(lines)) - {"…"})
    font = make_font(glyphs={f"u{ord(each):X}": Glyph(ord(each)) for each in characters})
    run = vmetrics("proof", font, "-o", "proof.html")
    assert word in drawn_text(Path("proof.html").read_text("utf-8"))
    assert not run.err


def test_missing_characters_are_named(vmetrics):
    assert "U+5C71 山" in vmetrics("proof", make_font(), "-o", "p.html", "--text", "a山").err


def test_picture_is_well_formed_svg(vmetrics):
    vmetrics(
        "proof", make_font("old.ttf", vertical=False), make_font(), "-o", "p.svg", "--text", "ab"
    )
    cells = ElementTree.parse("p.svg").iterfind(".//{*}rect[@class='cell']")
    assert [cell.get("height") for cell in cells] == ["1448", "1448", "1000", "1000"]


def test_default_text_gains_the_characters_that_changed(vmetrics):
    def font(name, height):
        glyphs = {f"u{ord(each):X}": Glyph(ord(each)) for each in set("".join(samples._KOREAN))}
        return make_font(name, glyphs | {"x": Glyph(0x6593, height=height)})

    assert drawn_text(page(vmetrics, font("old.ttf", 0), font("new.ttf", 1000))).endswith(" 斓")


def test_default_text_has_the_punctuation_that_must_turn(vmetrics):
    font = make_font(glyphs=cjk_letters() | {f"p{ord(each)}": Glyph(ord(each)) for each in "《〜"})
    assert drawn_text(page(vmetrics, font)).endswith("《〜")


def test_comparison_draws_and_marks_every_new_form(vmetrics, kind):
    before = font_with(path=f"before.{kind}", rare=Glyph(ord("〚"), box=TALL))
    vmetrics("fix", before, "--vertical-forms", "-o", after := f"after.{kind}")
    for fonts in ((before, after), (after, before)):
        columns = page(vmetrics, *fonts).split("<h2>Findings")[0]
        assert drawn_text(columns).endswith(f" {TEXT}〚")
        marked = set(re.findall(r'class="glyph changed"[^>]*><title>(\S+)', columns))
        assert marked == {
            *PUNCTUATION,
            "rare",
            *(f"uni{ord(each):04X}.vform" for each in TEXT + "〚"),
        }


BASE = "table BASE { HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList DFLT ideo -145; } BASE;"
JAMO = {"l": Glyph(0x1112), "v": Glyph(0x119E, width=0), "t": Glyph(0x11AB, width=0)}
FAULTY = {
    "vertical-forms": lambda: make_font(glyphs=letters(long=Glyph(0x30FC))),
    "shaped-advance": lambda: make_font(glyphs=JAMO),
    "overlap": lambda: make_font(glyphs=cjk_letters(box=(0, -190, 900, 950))),
    "zero-bearing": lambda: make_font(glyphs=letters(a=Glyph(0x61, box=(0, 0, 90, 90), origin=90))),
    "base-mismatch": lambda: make_font(glyphs=cjk_letters(), features=BASE),
    "color-origin": lambda: make_color_font("font.ttf", letters()),
}


@pytest.mark.parametrize("code", FAULTY)
def test_finding_is_drawn(vmetrics, code):
    section = page(vmetrics, FAULTY[code]()).split(f"<b>{code}</b>")[1].split('class="finding"')[0]
    assert re.search(r'<path[^>]* d="M', section)
