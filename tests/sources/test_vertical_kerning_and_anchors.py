"""A source's vertical kerning and anchors become `vkrn`, `vpal` and `vhal`, by every way in."""

import logging
import random
import shutil
import zipfile
from itertools import product
from pathlib import Path

import defcon
import openstep_plist
import pytest
import ufo2ft
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument, RangeAxisSubsetDescriptor
from fontTools.ttLib import TTFont
from fontTools.ttLib.tables.DefaultTable import DefaultTable
from fontTools.varLib.instancer import instantiateVariableFont
from support.fonts import Glyph, cjk_letters, raw_tables
from support.forms import Reader, feature
from support.lines import moved_too_far, origins
from support.positioning import (
    BOTTOM,
    TOP,
    add_kerning,
    anchors,
    as_kerned_glyphs,
    changes,
    positioning,
)
from support.sources import PLUGIN, fontmake, make_designspace, make_ufo
from support.ways import compile_ufo
from support.writing import COMPILERS, built, compiled, punctuation

from vmetrics_build import VerticalMetricsFilter, VerticalMetricsPostProcessor, apply
from vmetrics_build.sources.ufo import glifs

TEXT = "あいうえおか・一"
GROUPS = {f"{BOTTOM}A": ["a", "i"], f"{TOP}U": ["u", "e"]}
CLASSES = f"{BOTTOM}A {TOP}U"
LIGHT_PAIRS = {CLASSES: -100, "a e": -20, f"o {TOP}U": -30, f"{BOTTOM}A ka": -40, "i ka": 0}
BOLD_PAIRS = {CLASSES: -60, f"o {TOP}U": -50, f"{BOTTOM}A ka": -40, "i ka": 0, "ka a": -10}
LIGHT = {
    "vkrn": {
        "あう": -100,
        "あえ": -20,
        "いう": -100,
        "いえ": -100,
        "おう": -30,
        "おえ": -30,
        "あか": -40,
    },
    "vpal": {
        "あ": (80, -200),
        "い": (100, -100),
        "う": (0, -100),
        "え": (60, -200),
        "お": (40, -160),
        "か": (180, -300),
        "一": (400, -800),
    },
    "vhal": {"・": (250, -500)},
}
BOLD = {
    "vkrn": {
        "あう": -60,
        "あえ": -60,
        "いう": -60,
        "いえ": -60,
        "おう": -50,
        "おえ": -50,
        "あか": -40,
        "かあ": -10,
    },
    "vpal": {
        "あ": (40, -120),
        "う": (0, -100),
        "え": (0, -120),
        "お": (40, -120),
        "か": (180, -300),
        "一": (400, -800),
    },
    "vhal": {"・": (230, -500)},
}
# The sparse layer has あ alone, and え is made of あ.
MIDDLE = {
    "vkrn": {
        "あう": -80,
        "あえ": -40,
        "いう": -80,
        "いえ": -80,
        "おう": -40,
        "おえ": -40,
        "あか": -40,
        "かあ": -5,
    },
    "vpal": {
        "あ": (120, -220),
        "い": (50, -50),
        "う": (0, -100),
        "え": (90, -220),
        "お": (40, -140),
        "か": (180, -300),
        "一": (400, -800),
    },
    "vhal": {"・": (240, -500)},
}
AT_WEIGHTS = {100: LIGHT, 500: MIDDLE, 900: BOLD}
LIB = {"public.skipExportGlyphs": ["_part"]}


def kana(*, is_bold=False):
    more = 40 if is_bold else 0
    return cjk_letters() | {
        "uni4E00": Glyph(ord("一"), box=(100, 340, 900, 420), anchors=anchors(TSB=480, BSB=280)),
        "a": Glyph(ord("あ"), anchors=anchors(TSB=800 + more, BSB=-more)),
        "i": Glyph(ord("い"), anchors=anchors(TSB=880 if is_bold else 780)),
        "u": Glyph(ord("う"), anchors=anchors(BSB=-20)),
        "e": Glyph(ord("え"), component="a", shift=20 + more // 2),
        "o": Glyph(ord("お"), component="a", anchors=anchors(TSB=840)),
        "_part": Glyph(anchors=anchors(TSB=700, BSB=0)),
        "ka": Glyph(ord("か"), component="_part"),
        "dot": Glyph(ord("・"), box=(450, 330, 550, 430), anchors=anchors(VHAL=630 + more // 2)),
    }


def kerned_ufo(features="", lib=None, **more):
    ufo = make_ufo("Test.ufo", kana() | more, features=features, lib=LIB | (lib or {}))
    return add_kerning(ufo, LIGHT_PAIRS, GROUPS)


def kerned_family(**arguments):
    layer = {"a": Glyph(anchors=anchors(TSB=760, BSB=-20))}
    light, bold = {"glyphs": kana(), "layer": layer}, {"glyphs": kana(is_bold=True)}
    family = make_designspace(light | {"lib": LIB}, bold | {"lib": LIB}, lib=LIB, **arguments)
    add_kerning("Light.ufo", LIGHT_PAIRS, GROUPS)
    add_kerning("Bold.ufo", BOLD_PAIRS, GROUPS)
    return family


def at_weights(font, weights=AT_WEIGHTS):
    return {weight: positioning(font, TEXT, wght=weight) for weight in weights}


def report(run):
    return run.json["files"][0]["faces"][0]


@pytest.mark.parametrize(
    "way", ["build", "build -i", "post-processor", "fix --source UFO", "fix --source designspace"]
)
def test_static_font(vmetrics, kind, way):
    renamed = {"public.postscriptNames": {"a": "uni3042", "u": "a"}}
    font = compile_ufo(way, kerned_ufo(lib=renamed), Path(f"out.{kind}"), vmetrics)
    assert positioning(font, TEXT) == LIGHT
    assert TTFont(font)["OS/2"].usMaxContext == 2


def test_both_formats_of_one_build(vmetrics):
    vmetrics("build", kerned_family(), "-o", "otf", "ttf", "--output-dir", "out")
    assert positioning("out/Bold.otf", TEXT) == positioning("out/Bold.ttf", TEXT) == BOLD


def test_interpolatable_masters(vmetrics, caplog):
    source = make_designspace({"glyphs": kana()}, {"glyphs": kana(is_bold=True)}, lib=LIB)
    vmetrics("build", source, "-o", "ttf-interpolatable", "--output-dir", "out")
    assert "Interpolatable masters do not get the source's vhal, vpal" in caplog.text
    assert "GPOS" not in raw_tables("out/Bold.ttf")


@pytest.mark.parametrize("form", ["designspace", "Glyphs 2", "Glyphs 3", "package"])
def test_family(vmetrics, form):
    source = kerned_family()
    if form != "designspace":
        source = as_kerned_glyphs(source, 2 if form == "Glyphs 2" else 3, form == "package")
    assert at_weights(built(vmetrics, source)) == AT_WEIGHTS
    font = compiled(vmetrics, source)
    assert at_weights(font) == AT_WEIGHTS
    assert not report(vmetrics("fix", font, "--in-place", "--source", source, "--json"))[
        "changed_tables"
    ]
    assert "the same" in vmetrics("diff", source, font).out


@pytest.mark.parametrize("compiler", COMPILERS[1:])
def test_other_compiler(vmetrics, compiler):
    assert at_weights(compiled(vmetrics, kerned_family(), compiler)) == AT_WEIGHTS


def test_variable_cff(vmetrics):
    vmetrics("build", kerned_family(), "-o", "variable-cff2", "--output-path", "out.otf")
    assert at_weights("out.otf") == AT_WEIGHTS


@pytest.mark.parametrize("swap", [None, ("u", "dot")])
def test_instance(vmetrics, swap):
    source, names = kerned_family(swap=swap), str.maketrans("う・", "・う" if swap else "う・")
    expected = {
        tag: {text.translate(names): value for text, value in values.items()}
        for tag, values in MIDDLE.items()
    }
    vmetrics("build", source, "-i", "-o", "ttf", "--output-path", "built.ttf")
    fontmake(source, "-i", "-o", "ttf", "--output-path", "stock.ttf")
    font = TTFont("stock.ttf")
    assert apply(font, source).source_features.keys() == {"vkrn", "vpal", "vhal"}
    font.save("stock.ttf")
    assert positioning("built.ttf", TEXT) == positioning("stock.ttf", TEXT) == expected


def test_instance_that_renames_glyphs(vmetrics):
    document = DesignSpaceDocument.fromfile(source := kerned_family())
    parameters = [["Rename Glyphs", ["u=dot"]]]
    document.instances[0].lib["com.schriftgestaltung.customParameters"] = parameters
    document.write(source)
    vmetrics("build", source, "-i", "-o", "ttf", "--output-path", "out.ttf")
    assert positioning("out.ttf", "う")["vhal"] == {"う": MIDDLE["vhal"]["・"]}


def test_part_of_the_family(vmetrics):
    document = DesignSpaceDocument.fromfile(source := kerned_family())
    fontmake(source, "-o", "variable", "--output-path", "whole.ttf")
    instantiateVariableFont(TTFont("whole.ttf"), {"wght": (500, 900, 900)}).save("cut.ttf")
    vmetrics("fix", "cut.ttf", "--in-place", "--source", source)
    subset = RangeAxisSubsetDescriptor(name="Weight", userMinimum=500, userDefault=900)
    document.addVariableFontDescriptor(name="Part", axisSubsets=[subset])
    whole = RangeAxisSubsetDescriptor(name="Weight")
    document.addVariableFontDescriptor(name="Whole", axisSubsets=[whole])
    document.write(source)
    vmetrics("build", source, "-o", "variable", "--output-dir", "out")
    for font in ("cut.ttf", "out/Part.ttf"):
        assert at_weights(font, (500, 900)) == {500: MIDDLE, 900: BOLD}


def test_anchors_keep_their_place_in_another_cell(vmetrics):
    font = built(vmetrics, kerned_ufo(), "--em-box", "900,-200")
    found = positioning(font, "あいう・")
    assert found["vpal"] == {"あ": (100, -300), "い": (120, -120), "う": (0, -180)}
    assert found["vhal"] == {"・": (270, -550)}


def unchecked(vmetrics, source):
    """Build a family whose masters have different anchors, which fontmake refuses by default."""
    return built(vmetrics, source, "--no-check-compatibility")


def test_master_that_lacks_an_anchor(vmetrics):
    light = {"a": Glyph(ord("あ"), anchors=anchors(TSB=800, BSB=0))}
    bold = {"a": Glyph(ord("あ"), height=1100, origin=920, anchors=anchors(BSB=0))}
    font = unchecked(vmetrics, make_designspace({"glyphs": light}, {"glyphs": bold}))
    values = [positioning(font, "あ", wght=weight)["vpal"]["あ"] for weight in (100, 500, 900)]
    assert values == [(80, -200), (40, -190), (0, -180)]


def test_sparse_layer_without_anchors_takes_no_part(vmetrics):
    light = {"glyphs": kana(), "layer": {"a": Glyph()}}
    source = make_designspace(light, {"glyphs": kana(is_bold=True)})
    values = positioning(unchecked(vmetrics, source), "あえ", wght=500)["vpal"]
    assert values == {"あ": (60, -160), "え": (30, -160)}


def component(*parts):
    def draw(pen):
        for base, *transformation in parts:
            pen.addComponent(base, transformation)

    return draw


@pytest.mark.parametrize(
    ("parts", "value"),
    [
        ([("e", 1, 0, 0, 1, 0, -50)], (110, -200)),
        ([("a", 1, 0, 0, 0.5, 0, 100)], (380, -600)),
        ([("u", -1, 0, 0, -1, 1000, 760)], (100, -100)),
        ([("a", 0, -1, 1, 0, 0, 880)], None),
        ([("a", 1, 0, 0, 1, 0, 0), ("uni4E00", 1, 0, 0, 1, 0, 350)], (50, -170)),
    ],
    ids=["nested", "scaled", "upside down", "on its side", "outermost"],
)
def test_inheritance(vmetrics, parts, value):
    glyphs = kana() | {"ki": Glyph(ord("き"), draw=component(*parts))}
    source = as_kerned_glyphs(make_designspace({"glyphs": glyphs}, {"glyphs": glyphs}))
    for font in (built(vmetrics, source), compiled(vmetrics, source)):
        assert changes(Reader(font), "vpal", "き").get("き") == value


def test_bracket_layer_and_linked_master(vmetrics):
    source = as_kerned_glyphs(kerned_family(), version=2)
    font = openstep_plist.loads(source.read_text("utf-8"), use_numbers=True)
    link = {"name": "Link Metrics With First Master", "value": 1}
    font["fontMaster"][1].setdefault("customParameters", []).append(link)
    (glyph,) = (glyph for glyph in font["glyphs"] if glyph["glyphname"] == "u")
    for layer in list(glyph["layers"]):
        ids = {"associatedMasterId": layer["layerId"], "layerId": f"{layer['layerId']}-2"}
        anchor = {"name": "BSB", "position": "{500, -70}"}
        glyph["layers"].append(layer | ids | {"name": "[600]", "anchors": [anchor]})
    source.write_text(openstep_plist.dumps(font), "utf-8")
    for made in (built(vmetrics, source), compiled(vmetrics, source)):
        found = positioning(made, TEXT, wght=900)
        assert found["vkrn"] == LIGHT["vkrn"]
        assert found["vpal"]["う"] == (0, -50)


def test_master_without_vhal_takes_that_of_another(vmetrics):
    bold = {"dot": Glyph(ord("・"), anchors=anchors(VHAL=380))}
    source = make_designspace({"glyphs": {"dot": Glyph(ord("・"))}}, {"glyphs": bold})
    assert positioning(unchecked(vmetrics, source), "・") == {"vhal": {"・": (500, -500)}}


def test_transformations_filter(vmetrics, caplog):
    filters = [{"name": "transformations", "kwargs": {"OffsetY": -30}}]
    ufo = kerned_ufo(lib={"com.github.googlei18n.ufo2ft.filters": filters})
    for font in (built(vmetrics, ufo), compiled(vmetrics, ufo)):
        assert positioning(font, "あえ")["vpal"] == {"あ": (110, -200), "え": (90, -200)}
    assert not positioning(compile_ufo("post-processor", ufo, Path("hook.ttf"), vmetrics), TEXT)
    assert "filters move anchors" in caplog.text


def test_other_kinds_of_ufo(vmetrics):
    ufo = kerned_ufo()
    fontmake(ufo, "-o", "ttf", "--output-path", "stock.ttf")
    with zipfile.ZipFile("Test.ufoz", "w") as archive:
        for path in ufo.rglob("*"):
            archive.write(path)
    old = defcon.Font(str(ufo))
    old.save("Old.ufo", formatVersion=2)  # whose anchors are points of the outline
    shutil.copy(ufo / "vkerning.plist", "Old.ufo")
    for source in ("Test.ufoz", "Old.ufo", ufoLib2.Font.open("Test.ufoz"), old):
        font = TTFont("stock.ttf")
        apply(font, source)
        font.save("out.ttf")
        assert positioning("out.ttf", TEXT) == LIGHT


def test_only_glifs_with_anchors_and_composites_are_parsed(vmetrics, monkeypatch):
    ufo, parsed, parse = kerned_ufo(), set(), glifs.readGlyphFromString

    def note(data, glyph, *arguments, **keywords):
        parsed.add(glyph.name)
        parse(data, glyph, *arguments, **keywords)

    monkeypatch.setattr(glifs, "readGlyphFromString", note)
    compiled(vmetrics, ufo)
    assert parsed == kana().keys() - cjk_letters().keys() | {"uni4E00"}


@pytest.mark.parametrize("tag", LIGHT)
def test_feature_code_wins(vmetrics, tag):
    rule, value = ("pos u u -7;", {"うう": -7}) if tag == "vkrn" else ("pos u -7;", {"う": (0, -7)})
    ufo = kerned_ufo(feature(tag, rule))
    for font in (built(vmetrics, ufo), compiled(vmetrics, ufo)):
        assert positioning(font, TEXT) == LIGHT | {tag: value}


@pytest.mark.parametrize(("output", "count"), [("ttf", 185), ("variable", 130)])
def test_enough_pairs_to_overflow(vmetrics, output, count):
    choose, glyphs = random.Random(1).randrange, cjk_letters(count=2 * count)
    names = list(glyphs)
    if output == "ttf":  # the new GPOS must also place this mark
        glyphs["acute"] = Glyph(0x301, 0, (-300, 500, -100, 650))
    groups = {f"{side}{n}": names[n::count] for side in (TOP, BOTTOM) for n in range(count)}
    pairs = {
        f"{BOTTOM}{first} {TOP}{second}": choose(-300, 0)
        for first in range(count)
        for second in range(first % 5, count, 5)
    }
    source = make_designspace({"glyphs": glyphs}, {"glyphs": glyphs})
    add_kerning("Light.ufo", pairs, groups)
    add_kerning("Bold.ufo", {pair: 2 * value for pair, value in pairs.items()}, groups)
    font = built(vmetrics, source if output == "variable" else "Bold.ufo")

    assert TTFont(font, lazy=True)["GPOS"].table.LookupList.Lookup[-1].SubTableCount > 1
    expected = {}
    for first, second in ((choose(2 * count), choose(2 * count)) for _ in range(2000)):
        value = 2 * pairs.get(f"{BOTTOM}{first % count} {TOP}{second % count}", 0)
        expected[chr(0x4E00 + first) + chr(0x4E00 + second)] = 0, value
    found = changes(Reader(font, wght=900), "vkrn", expected)
    assert found == {text: change for text, change in expected.items() if any(change)}


def test_missing_glyphs(vmetrics):
    pairs = LIGHT_PAIRS | {"a gone": -5, f"{BOTTOM}none a": -5, "_part a": -5}
    ufo = add_kerning(kerned_ufo(), pairs, GROUPS | {f"{TOP}U": ["u", "lost", "e"]})
    run = vmetrics("build", ufo, "-o", "ttf", "--output-path", "out.ttf")
    assert positioning("out.ttf", TEXT) == LIGHT
    assert "vkerning.plist: 2 pairs were left out of vkrn" in run.err
    assert f"no glyph for gone, {BOTTOM}none\n" in run.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<dict><key>a</key>", "cannot be read as a property list"),
        ("<array/>", "must have a dictionary"),
        ("<dict><key>a</key><integer>1</integer></dict>", "must have a dictionary"),
        ("<dict><key>a</key><dict><key>i</key><true/></dict></dict>", "make it a number"),
        ("<dict><key>a</key><dict><key>i</key><real>4e4</real></dict></dict>", "to 32767"),
    ],
)
def test_damaged_file(vmetrics, content, cause):
    ufo = kerned_ufo()
    fontmake(ufo, "-o", "ttf", "--output-path", "stock.ttf")
    (ufo / "vkerning.plist").write_text(f"<plist>{content}</plist>")
    for command in (["build"], ["check"], ["fix", "stock.ttf", "--in-place", "--source"]):
        error = vmetrics(*command, ufo, status=2).err
        assert str(ufo / "vkerning.plist") in error
        assert cause in error


@pytest.mark.parametrize(("top", "value"), [(300, {"き": (580, -1000)}), (299, {})])
def test_crossed_anchors(vmetrics, top, value):
    ufo = kerned_ufo(ki=Glyph(ord("き"), anchors=anchors(TSB=top, BSB=300)))
    run = vmetrics("build", ufo, "-o", "ttf", "--output-path", "out.ttf")
    assert changes(Reader("out.ttf"), "vpal", "き") == value
    assert ("vpal has no value for ki" in run.err) == (not value)


def test_values_of_zero_change_nothing(vmetrics):
    plain = built(vmetrics, make_ufo(glyphs={"a": Glyph(ord("あ"))}), name="plain.ttf")
    glyph = Glyph(ord("あ"), anchors=anchors(TSB=880, BSB=-120, LSB=0))
    ufo = add_kerning(make_ufo(glyphs={"a": glyph}), {"a a": 0})
    assert built(vmetrics, ufo).read_bytes() == plain.read_bytes()


def test_marks_stay_in_a_font_that_had_no_gpos(vmetrics):
    ufo = kerned_ufo(A=Glyph(ord("A"), 600), acute=Glyph(0x301, 0, (-300, 500, -100, 650)))
    fontmake(ufo, "-o", "ttf", "--output-path", "before.ttf")
    assert "GPOS" not in raw_tables("before.ttf")
    for font in (built(vmetrics, ufo), compiled(vmetrics, ufo)):
        assert positioning(font, TEXT) == LIGHT
        assert not moved_too_far(Reader("before.ttf"), Reader(font))
        assert "unchanged" in vmetrics("fix", font, "--in-place", "--source", ufo).out


def test_font_that_cannot_gain_gpos(vmetrics):
    fontmake(ufo := kerned_ufo(), "-o", "ttf", "--output-path", "font.ttf")
    font = TTFont("font.ttf")
    font["kerx"] = DefaultTable("kerx")
    font["kerx"].data = bytes.fromhex("0002000000000000")
    font.save("font.ttf")
    face = report(vmetrics("fix", "font.ttf", "--in-place", "--source", ufo, "--json"))
    assert "GPOS" not in raw_tables("font.ttf")
    assert not face["source_features"]
    assert any("vkrn, vpal, vhal" in text and "kerx" in text for text in face["notices"])


@pytest.mark.parametrize("scripts", [["latn"], ["DFLT", "kana"], ["cyrl"]])
def test_every_language_system(vmetrics, scripts):
    systems = "".join(f"languagesystem {script} dflt;" for script in scripts)
    code = f"{systems} languagesystem {scripts[-1]} JAN; {feature('kern', 'pos a u -33;')}"
    fontmake(ufo := kerned_ufo(code), "-o", "ttf", "--output-path", "before.ttf")
    before, after = Reader("before.ttf"), Reader(compiled(vmetrics, ufo))
    for script in ("Hira", "Hani", "Hang", "Latn", "Cyrl", "Mong", "Zyyy"):
        assert origins(after, "あう", script) == origins(before, "あう", script)
        for language in ("ja", "ko"):
            assert changes(after, "vkrn", ["あう"], script=script, language=language)


def test_summary(vmetrics):
    fontmake(ufo := kerned_ufo(), "-o", "ttf", "--output-path", "stock.ttf")
    arguments = "fix", "stock.ttf", "--source", ufo, "-o", "out.ttf"
    assert "vkrn (6 pairs), vpal (7 glyphs), vhal (1 glyph) from" in vmetrics(*arguments).out
    counts = report(vmetrics(*arguments, "--json"))["source_features"]
    assert counts == {"vkrn": 6, "vpal": 7, "vhal": 1}


def test_subsetted_build(vmetrics):
    ufo = kerned_ufo(lib={"com.schriftgestaltung.Keep Glyphs": [".notdef", "a", "u"]})
    run = vmetrics("build", ufo, "-o", "ttf", "--output-path", "out.ttf", "--subset")
    assert "vkrn (6 pairs)" in run.out
    assert positioning("out.ttf", "あう")["vkrn"] == {"あう": -100}


def test_hooks_that_cannot_compile_warn(caplog):
    caplog.set_level(logging.WARNING)
    ufo = kerned_ufo("# feature vkrn {\n" + feature("vhal", "pos u -7;"))
    fontmake(ufo, "-o", "ttf", "--output-path", "out.ttf", "--filter", "...", "--filter", PLUGIN)
    assert "A filter cannot compile the source's vkrn, vpal;" in caplog.text

    document = DesignSpaceDocument.fromfile(kerned_family())
    document.loadSourceFonts(ufoLib2.Font.open)
    hooks = {
        "filters": [VerticalMetricsFilter()],
        "postProcessorClass": VerticalMetricsPostProcessor,
    }
    assert "GPOS" not in ufo2ft.compileVariableTTF(document, **hooks)
    assert "A post-processor cannot give a variable font the source's" in caplog.text


def test_filter_and_post_processor_together():
    hooks = {
        "filters": [VerticalMetricsFilter()],
        "postProcessorClass": VerticalMetricsPostProcessor,
    }
    ufo2ft.compileOTF(ufoLib2.Font.open(kerned_ufo()), **hooks).save("out.otf")
    assert positioning("out.otf", TEXT) == LIGHT


def draft_family(**more):
    """Punctuation without forms. ー is going to turn, and っ to move."""

    def master(weight):
        glyphs = punctuation(weight) | more
        glyphs["long"].anchors = {"LSB": (80 - weight, 0), "RSB": (920, 0)} | anchors(TSB=500)
        glyphs["tsu"].anchors = anchors(TSB=520, BSB=-60 - weight)
        return {"glyphs": glyphs}

    source = make_designspace(master(0), master(40))
    for ufo, value in (("Light.ufo", -20), ("Bold.ufo", -40)):
        pairs = {"long uni4E00": value, f"uni4E00 {TOP}small": value, f"{BOTTOM}K {TOP}small": -9}
        add_kerning(ufo, pairs, {f"{TOP}small": ["tsu"], f"{BOTTOM}K": ["long"]})
    return source


def gaps(font, character, **location):
    """The room above and below a character's ink, with `vpal`."""
    reader = Reader(font, **location)
    ((_, top, _, bottom),) = reader.column(character, vpal=True)
    return top, reader.length(character, vpal=True) - bottom


@pytest.mark.parametrize("way", ["build", "fix", "add-forms", "add-forms Glyphs"])
def test_made_forms(vmetrics, way):
    source = as_kerned_glyphs(draft_family()) if "Glyphs" in way else draft_family()
    if way == "build":
        font = built(vmetrics, source, "--vertical-forms")
    elif way == "fix":
        fontmake(source, "-o", "variable", "--output-path", font := "stock.ttf")
        arguments = "fix", font, "--in-place", "--source", source, "--vertical-forms"
        vmetrics(*arguments)
        assert "unchanged" in vmetrics(*arguments).out
    else:
        vmetrics("add-forms", source, "--in-place")
        font = built(vmetrics, source)
    for weight, value, more in ((100, -20, 0), (900, -40, 40)):
        kerning = positioning(font, "一ーっ", wght=weight)["vkrn"]
        assert kerning == {"ー一": value, "一っ": value, "ーっ": -9}
        assert gaps(font, "ー", wght=weight) == (20 + more, 20)
        assert gaps(font, "っ", wght=weight) == (40, 40 + more)


def test_drawn_form_takes_no_pairs(vmetrics):
    form = {"i.vert": Glyph()}
    ufo = kerned_ufo(feature("vert", "sub i by i.vert;"), **form)
    assert not positioning(built(vmetrics, ufo), "いう").get("vkrn")


def test_turned_form_without_anchors_follows_palt(vmetrics):
    glyphs = punctuation(a=Glyph(ord("あ"), anchors=anchors(TSB=800)))
    ufo = make_ufo(glyphs=glyphs, features=feature("palt", "pos long <-60 0 -120 0>;"))
    found = positioning(built(vmetrics, ufo, "--vertical-forms"), "ーあ")
    assert found == {"vpal": {"ー": (60, -120), "あ": (80, -80)}}


def test_vhal_anchor_wins_over_our_value(vmetrics):
    dot = Glyph(ord("・"), box=(450, 330, 550, 430), anchors=anchors(VHAL=650))
    ufo = make_ufo(glyphs=punctuation(dot=dot))
    expected = {"・": (230, -500), "。": (0, -500)}
    assert positioning(built(vmetrics, ufo, "--all"), "・。")["vhal"] == expected

    run = vmetrics("add-forms", ufo, "--in-place", "--all")
    assert "also has the values of the anchors VHAL" in run.err
    fontmake(ufo, "-o", "ttf", "--output-path", "stock.ttf")
    for font in ("stock.ttf", built(vmetrics, ufo), built(vmetrics, ufo, "--all", name="all.ttf")):
        assert positioning(font, "・。")["vhal"] == expected
    vmetrics("add-forms", ufo, "--check", "--all")


def test_anchors_keep_their_place_in_fitted_cells(vmetrics):
    source = kerned_family()
    plain = built(vmetrics, source, name="plain.ttf")
    fontmake(source, "-o", "variable", "--output-path", "stock.ttf")
    arguments = "fix", "stock.ttf", "--in-place", "--source", source, "--fit-cells"
    vmetrics(*arguments)
    assert "unchanged" in vmetrics(*arguments).out
    for font, weight in product(("stock.ttf", built(vmetrics, source, "--fit-cells")), AT_WEIGHTS):
        before, after = Reader(plain, wght=weight), Reader(font, wght=weight)
        assert after.length("あえ一") < before.length("あえ一")
        assert after.column("あえ一あ", vpal=True) == before.column("あえ一あ", vpal=True)
