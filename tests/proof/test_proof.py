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
from support.releases import GLYPHS, Design
from support.sources import EXAMPLE_UFO

from vmetrics_build.proof.columns import break_into_columns
from vmetrics_build.proof.samples import PARAGRAPHS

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


def font_of(text, path="font.ttf", **glyphs):
    return make_font(
        path,
        {f"u{ord(character):X}": Glyph(ord(character)) for character in sorted(set(text))} | glyphs,
    )


@pytest.mark.parametrize("language", PARAGRAPHS)
def test_default_text_is_a_paragraph_that_the_font_can_set(vmetrics, language):
    paragraph = PARAGRAPHS[language].replace("…", "")
    run = vmetrics("proof", font_of(paragraph), "-o", "proof.html")
    drawn = drawn_text(Path("proof.html").read_text("utf-8"))
    assert drawn.replace(" ", "").startswith(paragraph.replace(" ", ""))
    assert not run.err


@pytest.mark.parametrize(
    ("language", "word"), [("ja", "縦"), ("zh-CN", "竖"), ("zh_TW", "讀"), ("ko", "누")]
)
def test_language_chooses_the_paragraph(vmetrics, language, word):
    font = font_of("".join(PARAGRAPHS.values()))
    assert word in drawn_text(page(vmetrics, font, "--language", language))


def test_default_text_of_another_script_is_its_own_characters(vmetrics):
    assert drawn_text(page(vmetrics, font_of("ᠠᠡᠢabc"))) == "ᠠᠡᠢ"


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("山" * 16, ["山" * 16]),
        ("山" * 17, ["山" * 16, "山"]),
        ("山" * 16 + "。」", ["山" * 15, "山。」"]),
        ("山" * 15 + "「山」", ["山" * 15, "「山」"]),
        ("山" * 15 + "——山", ["山" * 15, "——山"]),
        ("山" * 15 + "か\u3099山", ["山" * 15 + "か\u3099", "山"]),
        ("산" * 16 + " 위", ["산" * 16, "위"]),
        ("。" * 17, ["。" * 16, "。"]),
        ("山\r\n\r\n川", ["山", "川"]),
    ],
)
def test_columns_break_where_a_typesetter_would(text, columns):
    assert break_into_columns(text) == columns


def test_missing_characters_are_named(vmetrics):
    assert "U+5C71 山" in vmetrics("proof", make_font(), "-o", "p.html", "--text", "a山").err


def test_picture_is_well_formed_svg(vmetrics):
    vmetrics(
        "proof", make_font("old.ttf", vertical=False), make_font(), "-o", "p.svg", "--text", "ab"
    )
    cells = ElementTree.parse("p.svg").iterfind(".//{*}rect[@class='cell']")
    assert [cell.get("height") for cell in cells] == ["1448", "1448", "1000", "1000"]


def test_picture_gains_the_characters_that_changed(vmetrics):
    old, new = (font_of(PARAGRAPHS["ko"], f"{h}.ttf", x=Glyph(0x6593, height=h)) for h in (0, 1000))
    vmetrics("proof", old, new, "-o", "p.svg")
    assert "U+6593" in Path("p.svg").read_text("utf-8")


def test_default_text_has_the_punctuation_that_must_turn(vmetrics):
    font = make_font(
        glyphs=cjk_letters() | {f"p{ord(character)}": Glyph(ord(character)) for character in "《〜"}
    )
    assert drawn_text(page(vmetrics, font)).endswith("《〜")


def test_comparison_draws_and_marks_every_new_form(vmetrics, kind):
    before = font_with(path=f"before.{kind}", rare=Glyph(ord("〚"), box=TALL))
    vmetrics("fix", before, "--vertical-forms", "-o", after := f"after.{kind}")
    for fonts in ((before, after), (after, before)):
        html = page(vmetrics, *fonts, "--text", TEXT + "〚一")
        changes, columns = html.split("<h2>Findings")[0].split("<h2>Laid out by HarfBuzz")
        assert set(re.findall(r"<title>\S+ U\+\w+ (.)", changes)) == set(TEXT + "〚")
        marked = set(re.findall(r'class="glyph changed"[^>]*><title>(\S+)', columns))
        assert marked == {
            *PUNCTUATION,
            "rare",
            *(f"uni{ord(character):04X}.vform" for character in TEXT + "〚"),
        }


def advances(html):
    return [int(advance) for advance in re.findall(r"\nadvance (\d+)", html)]


def test_what_was_lost_is_drawn_first(vmetrics):
    new = Design().without_forms("arrow", "rule").with_features(vpal=None, vhal=None)
    html = page(vmetrics, Design().save("old.ttf"), new.with_glyph("ki", origin=890).save())
    section = html.split("<h2>What changed")[1].split("<h2>")[0]
    blocks = section.split('class="card change"')[1:]
    assert [re.search(r">(\w+)</span>(.*?)</h3><p>(.*?)<", block).groups() for block in blocks] == [
        ("worse", "Lost the vertical form", "→ ─"),
        ("worse", "No longer spaced, with vhal", "。 （"),
        ("worse", "No longer spaced, with vpal", "。 か"),
        ("changed", "Moved down by 10", "き"),
    ]
    assert re.findall(r"<title>(\S+)", blocks[0]) == ["arrow.vert", "rule.vert", "arrow", "rule"]
    assert advances(blocks[2]) == [500, 900, 1000, 1000]


def test_a_change_is_drawn_in_the_language_in_which_it_shows(vmetrics):
    new = Design().with_glyph("uni4E00.ko", height=1100).save()
    fonts = Design().save("old.ttf"), new, "--text", "一"
    assert advances(page(vmetrics, *fonts)) == [1000, 1100, 1000, 1000]
    assert 'class="glyph changed"' not in page(vmetrics, *fonts)
    assert "changed: 1 of 1" in page(vmetrics, *fonts, "--language", "ko")


def test_equal_fonts_and_lost_characters(vmetrics):
    old, fewer = Design().save("old.ttf"), {n: g for n, g in GLYPHS.items() if n != "uni4E03"}
    assert "Nothing changes" in page(vmetrics, old, Design().save("new.otf"))
    assert "Lost characters</h3><p>七<" in page(vmetrics, old, Design(fewer).save())


@pytest.mark.parametrize(
    ("options", "glyphs", "lengths"),
    [
        ([], "uni4E00 ka stop.vert a", [1000, 1000, 1000, 1000]),
        (["--language", "ko"], "uni4E00.ko ka stop.vert a", [1000, 1000, 1000, 1000]),
        (["--features", "vpal,fwid"], "uni4E00 ka stop.vert a.full", [1000, 900, 500, 1000]),
        (["--features", "-vert"], "uni4E00 ka stop a", [1000, 1000, 1000, 1000]),
        (["--features", "vrt2"], "uni4E00 ka stop.vert a.rot", [1000, 1000, 1000, 500]),
    ],
)
def test_language_and_features_reach_harfbuzz(vmetrics, options, glyphs, lengths):
    vmetrics("proof", Design().save(), "--text", "一か。a", *options, "-o", "p.svg")
    picture = Path("p.svg").read_text("utf-8")
    assert (re.findall(r"<title>(\S+)", picture), advances(picture)) == (glyphs.split(), lengths)


@pytest.mark.parametrize("word", ["vp", "vpal=x", "-salt=2", 'a"bc'])
def test_bad_feature(vmetrics, word):
    run = vmetrics("proof", make_font(), f"--features={word}", "-o", "p.html", status=2)
    assert f"not {word}" in run.err


def test_a_feature_that_no_font_has_is_named(vmetrics):
    run = vmetrics("proof", Design().save(), "--features", "vpal vpla", "-o", "p.html")
    assert run.err.endswith("no font has vpla\n")


def test_any_number_of_fonts(vmetrics):
    fonts = [make_font(f"{h}/a.ttf", letters(a=Glyph(0x61, height=h))) for h in (900, 1000, 1100)]
    html = page(vmetrics, *fonts, "--text", "a")
    assert advances(html) == [900, 1000, 1100]
    assert re.findall("<h3>(.*?)</h3>", html)[:3] == ["900/a.ttf", "1000/a.ttf", "1100/a.ttf"]
    vmetrics("proof", *fonts, "--text", "a", "-o", "p.svg")
    assert advances(Path("p.svg").read_text("utf-8")) == [900, 1000, 1100]


def test_a_source_is_drawn_as_it_would_be_built(vmetrics, example):
    html = page(vmetrics, example / "TateExample-Regular.ttf", EXAMPLE_UFO, "--text", "山〱")
    assert "Nothing changes" in html
    assert advances(html) == [1000, 2000] * 2
    last_outline = re.findall(r' d="([^"]*)"', html)[-1]
    assert last_outline.count("M") == 3, "山 has its own contours, and is not drawn as a box"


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
