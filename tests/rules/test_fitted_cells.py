"""`--fit-cells` takes the cells from the ink, and `loose-cells` advises it."""

import random
from itertools import pairwise
from pathlib import Path

import pytest
from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, resave
from support.forms import Reader, feature
from support.judges import baselines, changed_tables, free_type, harfbuzz
from support.sources import PLUGIN, fontmake, make_designspace, make_ufo

from vmetrics_build import Options, apply

SYLLABLES = "".join(map(chr, range(0xAC00, 0xAC0C)))
FLAT, BOTTOM = "그", 100


def small_letters(taller=0, side_bearing=40, **values):
    """Letters 600 wide, whose ink is 400 to 620 tall. Their median cell becomes 620."""
    letters = {}
    for index, syllable in enumerate(SYLLABLES):
        box = side_bearing, BOTTOM, 600 - side_bearing, BOTTOM + 400 + 20 * index + taller
        letters[f"uni{ord(syllable):04X}"] = Glyph(ord(syllable), 600, box, **values)
    return letters | {"flat": Glyph(ord(FLAT), 600, (40, 300, 560, 360), **values)}


def handwriting(taller=0, **others):
    signs = {
        "space": Glyph(0x20, 300, None),
        "wide-space": Glyph(0x3000, 1000, None),
        "period": Glyph(ord("."), 150, (30, 100, 120, 190)),
        "stop": Glyph(ord("。"), 600, (380, 580, 560, 760)),
        "bar": Glyph(ord("︱"), 600, (270, -120, 330, 880)),
        "tile": Glyph(ord("┌"), 600, (270, -120, 600, 400)),
        "own-advance": Glyph(ord("○"), 600, (50, 100, 550, 600), height=900),
        "own-origin": Glyph(ord("□"), 600, (50, 100, 550, 600), origin=850),
    }
    return small_letters(taller) | signs | others


# The advance and the origin of some of those glyphs.
FITTED = {
    "uniAC00": (520, 560),
    "uniAC0B": (740, 780),
    "flat": (420, 540),  # 0.7 of the letters' width
    "space": (310, 880),
    "wide-space": (620, 880),
    "period": (210, 250),
    "stop": (620, 824),  # it stays near the top
    "bar": (1000, 880),
    "tile": (1000, 880),
    "own-advance": (900, 880),
    "own-origin": (1000, 850),
}


def cells(path, names=FITTED, **location):
    every = harfbuzz(path, **location)
    return {name: every[name] for name in names}


def gaps(reader, text, **features):
    inks = reader.column(text, **features)
    return [below[1] - above[3] for above, below in pairwise(inks)]


@pytest.fixture
def findings(findings):
    """The findings, less the one that these narrow letters earn for their header."""
    return lambda *arguments: findings(*arguments, "--ignore", "wide-column")


@pytest.fixture
def fit(vmetrics):
    """Fit a font into a new file, and require that a second run changes nothing."""

    def run(font, *options):
        fitted = font.with_stem("fitted")
        vmetrics("fix", font, "-o", fitted, "--fit-cells", *options)
        assert "unchanged" in vmetrics("fix", fitted, "--in-place", "--fit-cells", *options).out
        return fitted

    return run


def test_every_way_from_a_source(compiled):
    font = compiled(handwriting(), options={"fit_cells": True})
    assert cells(font) == FITTED


@pytest.mark.parametrize("vertical", [True, False])
def test_finished_font(fit, kind, vertical, findings):
    font = make_font(f"font.{kind}", handwriting(), vertical=vertical)
    fitted = fit(font)
    expected = {name: cell for name, cell in FITTED.items() if vertical or "own" not in name}
    assert cells(fitted, expected) == expected
    assert {name: free_type(fitted)[name] for name in expected if "space" not in name} == {
        name: cell for name, cell in expected.items() if "space" not in name
    }
    assert changed_tables(font, fitted) <= {"vhea", "vmtx", "VORG"}
    assert set(gaps(Reader(fitted), SYLLABLES)) == {120}
    assert not findings(fitted)


def test_apply_and_the_settings_file(vmetrics):
    font = make_font(glyphs=handwriting())
    Path("vmetrics.toml").write_text("fit-cells = true\n")
    vmetrics("fix", font, "-o", "by-settings.ttf")
    resave(font, lambda opened: apply(opened, options=Options(fit_cells=True)))
    assert cells(font) == cells("by-settings.ttf") == FITTED


def test_summary(vmetrics):
    arguments = "fix", make_font(glyphs=handwriting()), "--dry-run", "--fit-cells"
    out = vmetrics(*arguments).out
    assert "18 cells, with a gap of 120 units between letters" in out
    assert "unusual" not in out
    (face,) = vmetrics(*arguments, "--json").json["files"][0]["faces"]
    assert (face["fitted_glyphs"], face["letter_gap"]) == (18, 120)


@pytest.mark.parametrize(("side_bearing", "gap"), [(59, 120), (61, 122), (100, 200)])
def test_gap_is_that_of_a_line_if_that_is_wider(fit, side_bearing, gap):
    fitted = fit(make_font(glyphs=small_letters(side_bearing=side_bearing)))
    assert set(gaps(Reader(fitted), SYLLABLES)) == {gap}


def test_narrow_space_stays_visible(fit):
    fitted = fit(make_font(glyphs=handwriting(space=Glyph(0x20, 60, None))))
    assert Reader(fitted).length(" ") == 240


@pytest.mark.parametrize(("height", "origin"), [(1448, 1160), (900, 800)])
def test_fallback_and_shared_cells_are_replaced(fit, height, origin):
    glyphs = small_letters(height=height, origin=origin)
    fitted = fit(make_font(glyphs=glyphs, typo=(1160, -288)))
    assert set(gaps(Reader(fitted), SYLLABLES)) == {120}


@pytest.mark.parametrize(("others", "advance"), [(2, 520), (3, 900)])
def test_nine_tenths_of_the_letters_must_share_a_cell(fit, others, advance):
    box = 40, 100, 560, 500
    glyphs = cjk_letters(count=20 - others, width=600, box=box, height=900)
    glyphs |= cjk_letters("가", others, width=600, box=box, height=700)
    assert harfbuzz(fit(make_font(glyphs=glyphs)))["uni4E00"][0] == advance


def test_overrides_stay_even_on_the_em_box(fit):
    Path("own.fea").write_text("table vmtx { VertAdvanceY uniAC00 1000; } vmtx;")
    fitted = fit(make_font(glyphs=handwriting()), "--overrides", "own.fea")
    assert cells(fitted) == FITTED | {"uniAC00": (1000, 880)}


def test_alternates_of_letters_are_letters(fit):
    glyphs = handwriting(alternate=Glyph(None, 600, (40, 500, 560, 850)))
    font = make_font(glyphs=glyphs, features=feature("calt", "sub uniAC00 by alternate;"))
    assert harfbuzz(fit(font))["alternate"] == (470, 910)


def test_jamo_of_a_syllable_keep_one_cell(fit):
    jamo = {
        "lead": Glyph(0x1113, 600, (40, 350, 300, 650)),
        "vowel": Glyph(0x1167, 0, (-250, 300, -40, 700)),
    }
    features = feature("vert", "pos vowel <300 1000 0 -1000>;")
    font = make_font(glyphs=handwriting(**jamo), features=features)
    assert Reader(fit(font)).column("\u1113\u1167") == Reader(font).column("\u1113\u1167")


@pytest.mark.parametrize(("width", "cell"), [(600, (520, 460)), (500, (1000, 880))])
def test_composite_that_needs_its_flag_keeps_the_cell_of_its_component(fit, findings, width, cell):
    glyphs = handwriting(composite=Glyph(0xB098, width, component="uniAC00", shift=-100))
    fitted = fit(make_font(glyphs=glyphs))
    assert harfbuzz(fitted)["composite"] == cell
    assert "use-my-metrics" not in findings(fitted)


def test_trailing_run_is_compressed(fit):
    twins = {f"twin{index}": Glyph(None, 600, (40, 100, 560, 300)) for index in range(5)}
    font = TTFont(fit(make_font(glyphs=handwriting(**twins))))
    assert font["vhea"].numberOfVMetrics == len(font.getGlyphOrder()) - 4


def test_font_without_letters_gets_a_warning(vmetrics):
    run = vmetrics("fix", make_font(), "--in-place", "--fit-cells")
    assert "no CJK letters" in run.err
    assert "unchanged" in run.out


@pytest.mark.parametrize("are_equal", [False, True], ids=["varied letters", "equal letters"])
@pytest.mark.parametrize("base_comes", ["before", "with", "after"])
def test_base_keeps_the_em_box(vmetrics, fit, findings, are_equal, base_comes):
    glyphs = cjk_letters(width=600, box=(40, 100, 560, 500)) if are_equal else handwriting()
    font = make_font(glyphs=glyphs)
    vmetrics("fix", font, "-o", "unfitted.ttf", "--base")
    if base_comes == "before":
        fitted = fit(Path("unfitted.ttf"))
    elif base_comes == "with":
        fitted = fit(font, "--base")
    else:
        vmetrics("fix", fitted := fit(font), "--in-place", "--base")
    assert baselines(fitted) == baselines("unfitted.ttf")
    assert not findings(fitted)
    assert not findings(fitted, "--em-box", "880,-120")


SPACING = {
    "vpal": "pos uniAC00 <0 330 0 -500>;",
    "valt": "pos uniAC00 <0 50 0 0>;",
    "vhal": "pos stop <0 0 0 -500>;",
    "vchw": "pos stop' <0 0 0 -500> stop;",
}


@pytest.mark.parametrize("tag", SPACING)
def test_spacing_feature_gives_the_same_text_as_before(vmetrics, fit, kind, tag):
    font = make_font(f"font.{kind}", handwriting(), features=feature(tag, SPACING[tag]))
    text = "가가" if "uniAC00" in SPACING[tag] else "。。。"
    expected = Reader(font).column(text, **{tag: True})
    fitted = fit(font)
    assert cells(fitted) == FITTED
    assert Reader(fitted).column(text, **{tag: True}) == expected
    assert Reader(fitted).horizontal_text() == Reader(font).horizontal_text()
    vmetrics("diff", font, fitted, "--only-worse")

    vmetrics("fix", fitted, "--in-place", "--reset")
    assert Reader(fitted).column(text, **{tag: True}) == expected


def test_spacing_that_the_fitted_cell_has_anyway_is_not_lost(vmetrics, fit):
    font = make_font(glyphs=handwriting(), features=feature("vpal", "pos uniAC00 <0 320 0 -480>;"))
    assert "No longer spaced" not in vmetrics("diff", font, fit(font), status=None).out


def test_filter_fits_nothing_that_the_feature_code_spaces(caplog):
    ufo = make_ufo(glyphs=handwriting(), features=feature("vpal", SPACING["vpal"]))
    fontmake(ufo, "-o", "ttf", "--output-path", "out", "--filter", f"{PLUGIN}(fit_cells=True)")
    assert harfbuzz("out")["uniAC00"] == (1000, 880)
    assert "run `vmetrics fix --fit-cells` afterwards" in caplog.text


def test_marks_that_gpos_places_get_a_warning_or_are_placed_again(vmetrics, fit):
    glyphs = handwriting(voiced=Glyph(0x3099, 0, (-200, 600, -50, 750), height=0))
    glyphs["kana"] = Glyph(ord("あ"), 600, (40, 100, 560, 600))
    font = make_font(glyphs=glyphs, features=feature("vert", "pos voiced <300 1000 0 0>;"))
    assert "add --all" in vmetrics("fix", font, "--dry-run", "--fit-cells").err
    kana, mark = Reader(fit(font, "--all")).column("あ\u3099")
    assert mark[1] - kana[1] == pytest.approx(600 - 750, abs=60)


PUNCTUATION = {
    "stop": Glyph(ord("。"), 600, (40, 100, 200, 260)),
    "opening": Glyph(ord("（"), 600, (420, 100, 560, 640)),
    "closing": Glyph(ord("）"), 600, (40, 100, 180, 640)),
    "tsu": Glyph(ord("っ"), 600, (120, 100, 480, 450)),
}


@pytest.mark.parametrize("steps", [["--all", "--fit-cells"], ["--fit-cells", "--all"]])
def test_forms_follow_in_any_order(vmetrics, fit, findings, kind, steps):
    font = make_font(f"font.{kind}", handwriting(**PUNCTUATION))
    at_once = Reader(fitted := fit(font, "--all"))
    for step in steps:
        vmetrics("fix", font, "--in-place", step)
    text = "가（각っ）。간"
    assert Reader(font).column(text) == at_once.column(text)
    assert [at_once.length(character) for character in "（）。っ"] == [610, 610, 610, 470]
    assert min(gaps(at_once, text)) >= 120
    assert not findings(fitted)
    assert not findings(font)


def test_new_vhal_halves_the_fitted_cell(fit):
    reader = Reader(fit(make_font(glyphs=handwriting(**PUNCTUATION)), "--all"))
    for mark in "（）。":
        ink = reader.ink(mark, vhal=True)
        assert ink.advance == 0.305
        assert 0 <= ink.top < ink.bottom <= ink.advance


def test_faces_of_a_collection_still_share_their_tables(fit):
    collection = TTCollection()
    for family in ("One", "Two"):
        spacing = feature("vpal", SPACING["vpal"])
        font = make_font(f"{family}.ttf", handwriting(), family=family, features=spacing)
        collection.fonts.append(TTFont(font))
    collection.save("both.ttc")
    fitted = fit(Path("both.ttc"))
    first, second = (TTFont(fitted, fontNumber=face).reader.tables for face in (0, 1))
    assert all(first[tag].offset == second[tag].offset for tag in ("vmtx", "GPOS"))
    assert harfbuzz(fitted, 1)["uniAC00"] == FITTED["uniAC00"]


@pytest.mark.parametrize("output", ["variable", "variable-cff2"])
@pytest.mark.parametrize("way", ["build", "filter", "fix", "fix --source"])
def test_each_master_is_fitted(vmetrics, findings, output, way):
    brace = {"uniAC00": Glyph(0xAC00, 600, (40, 100, 560, 800), height=1000)}
    light, bold = {"glyphs": handwriting(), "layer": brace}, {"glyphs": handwriting(taller=100)}
    source, font = make_designspace(light, bold), Path("out")
    arguments = source, "-o", output, "--output-path", font
    options = ["--fit-cells", *(["--source", source] if way == "fix --source" else [])]
    if way == "build":
        vmetrics("build", *arguments, "--fit-cells")
    elif way == "filter":
        fontmake(*arguments, "--filter", f"{PLUGIN}(fit_cells=True)")
    else:
        vmetrics("build", *arguments)
        vmetrics("fix", font, "--in-place", *options)
    if way != "filter":
        assert "unchanged" in vmetrics("fix", font, "--in-place", *options).out
    assert cells(font, wght=100) == FITTED
    assert [harfbuzz(font, wght=weight)["uniAC00"] for weight in (500, 900)] == [
        (820, 860),
        (620, 660),
    ]
    for weight in (300, 500, 900):
        assert gaps(Reader(font, wght=weight), SYLLABLES) == pytest.approx([120] * 11, abs=1)
    assert not findings(font).keys() - {"uncompressed"}


def test_vpal_stays_true_at_each_master(vmetrics, fit):
    masters = [
        {"glyphs": handwriting(taller), "features": feature("vpal", SPACING["vpal"])}
        for taller in (0, 100)
    ]
    vmetrics("build", make_designspace(*masters), "-o", "variable", "--output-path", "font.ttf")
    fitted = fit(Path("font.ttf"))
    for weight in (100, 500, 900):
        before, after = (Reader(path, wght=weight) for path in ("font.ttf", fitted))
        assert after.column("가가", vpal=True) == before.column("가가", vpal=True)


@pytest.mark.saves_rejected_font
def test_interpolatable_masters_are_fitted(vmetrics):
    brace = {"uniAC00": Glyph(0xAC00, 600, (40, 100, 560, 800))}
    source = make_designspace({"glyphs": handwriting(), "layer": brace}, {"glyphs": handwriting()})
    vmetrics("build", source, "-o", "ttf-interpolatable", "--output-dir", "out", "--fit-cells")
    advances = sorted(TTFont(path)["vmtx"]["uniAC00"][0] for path in Path("out").glob("*.ttf"))
    assert advances == [520, 520, 820]


@pytest.mark.parametrize("seed", range(12))
def test_nothing_touches_whatever_the_ink(fit, findings, seed):
    choose = random.Random(seed).randint
    text = SYLLABLES + "。、・？A1%〒"
    glyphs = {}
    for character in text:
        left, bottom, width = choose(0, 100), choose(-200, 400), choose(500, 1000)
        box = left, bottom, width - choose(0, 30), bottom + choose(20, 700)
        glyphs[f"uni{ord(character):04X}"] = Glyph(ord(character), width, box)
    font = make_font(f"font.{'otf' if seed % 2 else 'ttf'}", glyphs)
    fitted = fit(font)
    pairs = "".join(first + second for first in text for second in text)
    assert min(gaps(Reader(fitted), pairs)) >= 119
    assert raw_tables(fitted)["hmtx"] == raw_tables(font)["hmtx"]
    assert findings(fitted).keys() <= {"vertical-forms"}


@pytest.mark.parametrize(
    ("width", "in_a_line", "in_a_column", "is_loose"),
    [
        (849, 80, 201, True),
        (850, 80, 201, False),
        (849, 80, 200, False),
        (600, -60, 120, False),  # letters that overlap in a line, and need no shorter cells
    ],
)
def test_loose_cells(findings, width, in_a_line, in_a_column, is_loose):
    box = in_a_line // 2, -50, width - in_a_line // 2, 950 - in_a_column
    assert (
        "loose-cells" in findings(make_font(glyphs=cjk_letters(width=width, box=box)))
    ) == is_loose


def test_cells_that_were_set_one_by_one_are_not_loose(findings):
    glyphs = small_letters()
    for index, glyph in enumerate(glyphs.values()):
        glyph.height = 900 + index
    assert "loose-cells" not in findings(make_font(glyphs=glyphs))


def test_all_does_not_fit(vmetrics):
    out = vmetrics("fix", font := make_font(glyphs=small_letters()), "--in-place", "--all").out
    assert "remaining  loose-cells" in out
    assert harfbuzz(font)["uniAC00"] == (1000, 880)


def test_source_is_advised_to_build_with_the_option(findings):
    ufo = make_ufo(glyphs=small_letters())
    assert "vmetrics build" in findings(ufo)["loose-cells"]["command"]
    assert "loose-cells" not in findings(ufo, "--fit-cells")


def test_losing_the_fitted_cells_is_worse(vmetrics, fit):
    font = make_font(glyphs=small_letters())
    assert "loose-cells" in vmetrics("diff", fit(font), font, "--only-worse", status=1).out


def test_small_kana_that_can_only_rise_gets_its_form(fit):
    wide = Glyph(ord("っ"), 600, (0, 100, 600, 450))
    assert Reader(fit(make_font(glyphs=handwriting(tsu=wide)), "--all")).length("っ") == 470


def test_letters_of_nearly_one_height_have_no_stray_advance(fit, findings):
    glyphs = cjk_letters(width=600, box=(40, 100, 560, 500))
    glyphs["taller"] = Glyph(ord("가"), 600, (40, 100, 560, 501))
    assert not findings(fit(make_font(glyphs=glyphs)))


def test_letters_with_their_own_origins_get_a_warning_and_its_cure(vmetrics):
    glyphs = small_letters()
    for index, glyph in enumerate(glyphs.values()):
        glyph.origin = 850 + index
    font = make_font(glyphs=glyphs)
    assert "fix --reset --fit-cells" in vmetrics("fix", font, "--in-place", "--fit-cells").err
    assert not vmetrics("fix", font, "--in-place", "--reset", "--fit-cells").err
    assert set(gaps(Reader(font), SYLLABLES)) == {120}


def test_square_letters_on_the_em_box_are_not_taken_for_fitted(vmetrics):
    stop = Glyph(ord("。"), 600, (70, 260, 210, 400))
    comma = Glyph(ord("，"), 600, (260, 220, 340, 370))
    font = make_font(glyphs=cjk_letters(box=(250, 130, 750, 630)) | {"stop": stop, "comma": comma})
    assert "fitted" not in vmetrics("fix", font, "-o", "formed", "--all", "--language", "ko").out
    assert not vmetrics("fix", font, "-o", "other", "--fit-cells").err
