"""`vmetrics proof`"""

import base64
import os
import re
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

import pytest
import ufoLib2
from fontTools.misc.timeTools import timestampSinceEpoch
from fontTools.ttLib import TTCollection, TTFont
from fontTools.ttLib.tables._c_m_a_p import CmapSubtable
from support.browser import BROWSERS, evaluate
from support.color import make_color_font
from support.fonts import Glyph, cjk_letters, letters, make_font, replace_tables, resave
from support.forms import PUNCTUATION, TALL, TEXT, Reader, font_with, glyphs_with, polygon
from support.judges import harfbuzz
from support.platforms import needs_any_file_name
from support.releases import GLYPHS, Design
from support.sources import EXAMPLE, EXAMPLE_UFO, make_ufo

from vmetrics_build.proof import contents, embedding, summary_section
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


@pytest.mark.parametrize("browser", BROWSERS)
def test_an_empty_table_is_left_out_and_named(vmetrics, browser):
    font = make_font()
    assert "empty table" not in page(vmetrics, font)
    assert "This page leaves out TSI3." in page(vmetrics, replace_tables(font, {"TSI3": b""}))
    statuses = evaluate("proof.html", "[...document.fonts].map(font => font.status)", 1280, browser)
    assert statuses == ["loaded"]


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
    heading = r">(\w+)</span>(.*?)</h3><p><span class=\"in-font font1\">(.*?)<"
    assert [re.search(heading, block).groups() for block in blocks] == [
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
    html = page(vmetrics, old, Design(fewer).save())
    assert 'Lost characters</h3><p><span class="in-font font0">七<' in html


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


def summary(html):
    """The text of the first screen's box."""
    box = html.split('id="summary">')[1].split('<div class="legend"')[0]
    return re.sub("<[^>]*>", "", box)


def collection(path, *heights):
    fonts = TTCollection()
    for family, height in heights:
        glyphs = letters(a=Glyph(0x61, height=height))
        fonts.fonts.append(TTFont(make_font(f"{path}{family}.ttf", glyphs, family=family)))
        fonts.fonts[-1]["name"].setName(family, 6, 3, 1, 0x409)
    fonts.save(path)
    return path


@pytest.mark.parametrize("is_reordered", [False, True])
def test_verdict_is_that_of_diff_for_every_face(vmetrics, is_reordered):
    faces = [("One", 1000), ("Two", 900)]
    old = collection("old.ttc", *(reversed(faces) if is_reordered else faces))
    new = collection("new.ttc", ("One", 1000), ("Two", 0))
    assert ": worse" in vmetrics("diff", old, new, status=1).out
    html = page(vmetrics, old, new, "--text", "a")
    assert summary(html).startswith("Vertical text is worse.")
    assert "in face 1" in summary(html)
    assert advances(html)[:4] == [900, 0, 1000, 1000]  # the change, and then the first face
    assert 'class="glyph changed"' not in html
    assert 'class="glyph changed" data-worse' in page(
        vmetrics, old, new, "--text", "a", "--face", 1
    )


def test_summary_counts_the_errors_and_links_to_each_drawing(vmetrics):
    old = make_font("old.ttf", cjk_letters(count=20))
    glyphs = cjk_letters(count=20)
    for index, glyph in enumerate(glyphs.values()):
        glyph.height, glyph.origin = (
            (0, 880) if index == 0 else (1000 + index % 4 * 50, 900 + index)
        )
    html = page(vmetrics, old, make_font("new.ttf", glyphs))
    assert "Before: 0 errors and 0 warnings. After: 1 error and" in summary(html)
    links = re.findall(r'<a href="#(change-\d+)"', html)
    assert links == re.findall(r'class="card change" id="([^"]+)"', html) != []
    assert html.index('class="legend"') < html.index('role="img"')


@pytest.mark.parametrize(("advance", "is_tiny"), [(1024, True), (1026, False)])
def test_forms_come_before_moves_and_a_move_under_a_pixel_says_so(vmetrics, advance, is_tiny):
    old = font_with(path="old.ttf", spare=Glyph(0x61))
    new = font_with(spare=Glyph(0x61, height=advance))
    vmetrics("fix", new, "--vertical-forms", "--in-place")
    html = page(vmetrics, old, new)
    assert re.findall(r'<a href="#change-\d+">([^<]*)', html) == [
        "Gained a vertical form",
        f"The advance was 1000 and is {advance}",
    ]
    assert ("less than a pixel" in html) == is_tiny


def test_tiny_move_that_is_worse_comes_after_the_forms_but_stays_listed(vmetrics, monkeypatch):
    monkeypatch.setattr(summary_section, "_CHANGES_LISTED", 1)
    old = font_with(path="old.ttf", spare=Glyph(0x61, box=(0, -20, 900, 300), origin=1130))
    new = font_with(spare=Glyph(0x61, box=(0, -20, 900, 300), origin=1150))
    vmetrics("fix", new, "--vertical-forms", "--in-place")
    html = page(vmetrics, old, new)
    assert re.findall(r'<h3><span class="level (\w+)', html) == ["changed", "worse"]
    assert re.search("worseMoved down by 20.*1 more change", summary(html))


def embedded_font(html):
    Path("embedded").write_bytes(base64.b64decode(re.search(r"base64,([^)]*)", html)[1]))
    return Reader("embedded")


def font_with_a_variation_sequence():
    others = {"a": Glyph(0x61), "ka": Glyph(ord("か")), "stop": Glyph(ord("。"))}
    others |= {"everyday": Glyph(ord("葛")), "old": Glyph(), "rare": Glyph(ord("龘"))}
    font = make_font(glyphs=others | {"typed": Glyph(ord("鱻"))})

    def add_sequence(opened):
        table = CmapSubtable.newSubtable(14)
        table.platformID, table.platEncID, table.language, table.cmap = 0, 5, 0, {}
        table.uvsDict = {0xE0100: [(ord("葛"), "old")]}
        opened["cmap"].tables.append(table)

    resave(font, add_sequence)
    return font


@pytest.mark.parametrize("is_over", [False, True])
def test_what_is_embedded(vmetrics, monkeypatch, is_over):
    font = font_with_a_variation_sequence()
    monkeypatch.setattr(embedding, "MOST_BYTES", font.stat().st_size - is_over)
    html = page(vmetrics, font, "--text", "鱻", "--language", "ja")
    reader = embedded_font(html)
    assert set(map(chr, reader.face.unicodes)) == set("aか。葛鱻" + "龘" * (not is_over))
    plain, selected = (reader.shape(text)[0][0].codepoint for text in ("葛", "葛\U000e0100"))
    assert 0 != plain != selected != 0
    assert ("5 of the font&#39;s 6 characters" if is_over else "all its 6 characters") in html


def test_the_example_is_drawn_with_its_outlines(vmetrics, example):
    def contours(font):
        html = page(vmetrics, font, "--location", "wght=400")
        return sorted(path.count("M") for path in re.findall(r' d="([^"]*)"', html)), html

    of_source, html = contours(EXAMPLE)
    assert of_source == contours(example / "TateExample-VF.ttf")[0]
    assert "with all its" in html


def test_large_source_has_outlines_for_all_letters_that_are_drawn(vmetrics, monkeypatch):
    monkeypatch.setattr(contents, "_FEW_LETTERS", 5)
    triangle = polygon((100, 0), (900, 0), (500, 800))
    glyphs = cjk_letters(draw=triangle) | {"uni4E01": Glyph(0x4E01, draw=triangle, origin=1500)}
    html = page(vmetrics, make_ufo(glyphs=glyphs), "--text", "一")
    paths = re.findall(r' d="([^"]*)"', html)
    assert [path.startswith("M100 0 500 800 900 0") for path in paths] == [True] * 3
    assert set(map(chr, embedded_font(html).face.unicodes)) == set("一丁")


@pytest.mark.parametrize(("text", "first_is_left"), [("ᠠᠡ", True), ("一丁", False)])
def test_mongolian_columns_run_from_left_to_right(vmetrics, text, first_is_left):
    html = page(vmetrics, font_of(text), "--text", "\n".join(text))
    first, second = map(int, re.findall(r'class="glyph" transform="translate\((\d+)', html))
    assert (first < second) == first_is_left


def test_font_of_a_source_is_dated_by_source_date_epoch(vmetrics):
    embedded = re.search(r"base64,([\w+/=]+)", page(vmetrics, make_ufo(glyphs=glyphs_with())))[1]
    modified = TTFont(BytesIO(base64.b64decode(embedded)))["head"].modified
    assert modified == timestampSinceEpoch(int(os.environ["SOURCE_DATE_EPOCH"]))


def test_finding_of_a_source_reads_as_in_the_terminal(vmetrics):
    ufo = make_ufo(glyphs=glyphs_with())
    to_fix = re.search("To fix: .*add-forms.*?</p>", page(vmetrics, ufo))[0]
    assert "<span>--vertical-forms</span>" in to_fix
    terminal = re.search("To fix: .*add-forms.*", vmetrics("check", ufo).out)[0]
    expected = terminal.replace("`", "").replace("build", "build Test.ufo")
    assert re.sub("<[^>]*>", "", to_fix) == expected


def test_stale_form_of_a_source_is_shown_with_its_command(vmetrics):
    vmetrics("add-forms", ufo := make_ufo(glyphs=glyphs_with()), "--in-place")
    font = ufoLib2.Font.open(ufo)
    font["corner"].move((-20, 0))
    font.save()
    finding = re.sub("<[^>]*>", "", page(vmetrics, ufo).split("<b>stale-form</b>")[1])
    assert "Run vmetrics add-forms Test.ufo --in-place --remake" in finding
