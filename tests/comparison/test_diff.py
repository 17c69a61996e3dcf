"""`vmetrics diff`, and the function behind it."""

import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from fontTools import subset
from fontTools.fontBuilder import FontBuilder
from fontTools.ttLib import TTCollection, TTFont
from fontTools.varLib.instancer import instantiateVariableFont
from support.fonts import Glyph, cjk_letters, make_font, replace_tables, resave, strip_vertical
from support.forms import LOWER_LEFT, TALL, Reader, add_aat, font_with
from support.platforms import needs_any_file_name
from support.releases import FEATURES, GLYPHS, LETTER, Design
from support.sources import EXAMPLE, EXAMPLE_UFO, ROOT, VHEA_KEYS, fontmake, make_designspace

from vmetrics_build import Options, VMetricsError, check, diff


@pytest.fixture
def old():
    return Design().save("old.ttf")


def said(old, new, **options):
    return [(change.kind, "".join(change.texts)) for change in diff(old, new, **options).changes]


def test_equal_fonts(vmetrics, old):
    assert vmetrics("diff", old, Design().save("new.otf")).out == "old.ttf → new.otf: the same\n"


def test_lost_forms_of_arrows_and_rules_are_named(vmetrics, old):
    new = Design().without_forms("arrow", "rule").save()
    assert vmetrics("diff", old, new, "--only-worse", status=1).out.splitlines() == [
        "old.ttf → new.ttf: worse",
        "  Worse:",
        "    Lost the vertical form: → ─",
    ]


def test_lost_spacing_is_named(vmetrics, old):
    out = vmetrics("diff", old, Design().with_features(vpal=None, vhal=None).save(), status=1).out
    assert "No longer spaced, with vhal: 。 （\n" in out
    assert "No longer spaced, with vpal: 。 か\n" in out


def test_a_space_may_have_a_blank_form():
    spaces = {"gap": Glyph(0x2002, 500, None), "turned": Glyph(box=None, height=500)}
    old = font_with(path="old.ttf", **spaces)
    new = font_with("feature vert { sub gap by turned; } vert;", **spaces)
    changes = [change for change in diff(old, new).changes if "\u2002" in change.texts]
    assert changes
    assert not any(change.is_worse for change in changes)


def test_a_gain_is_a_change_but_is_not_worse(vmetrics):
    old, new = (
        Design().without_forms("arrow").with_features(vhal=None).save("old.ttf"),
        Design().save(),
    )
    assert "old.ttf → new.ttf: changed" in vmetrics("diff", old, new, status=1).out
    assert vmetrics("diff", old, new, "--only-worse").out == "old.ttf → new.ttf: not worse\n"


def test_the_worse_comes_first(vmetrics, old):
    new = Design().with_features(vkrn=None).with_glyph("ka", origin=890).save()
    assert vmetrics("diff", old, new, status=1).out.splitlines()[1:] == [
        "  Worse:",
        "    No longer spaced, with vkrn: かき き。 きか",
        "  Changed:",
        "    Moved down by 10: か",
        "Lengths are in thousandths of an em.",
    ]


def test_many_letters_that_moved_are_one_line(vmetrics):
    old = make_font("old.ttf", cjk_letters(count=1200))
    new = make_font("new.ttf", cjk_letters(count=1200, origin=870))
    lines = vmetrics("diff", old, new, status=1).out.splitlines()
    assert lines[2].startswith("    Moved up by 10: 1,200 letters, such as 一 ")
    assert len(lines) == 4
    assert chr(0x4E00 + 1199) in vmetrics("diff", old, new, "--verbose", status=1).out


def test_many_amounts_take_few_lines():
    moved = {name: replace(g, origin=g.code - 0x4E00 + 883) for name, g in cjk_letters().items()}
    changes = diff(make_font("old.ttf", cjk_letters()), make_font("new.ttf", moved)).changes
    assert [change.message for change in changes] == [
        *("Moved down by 3", "Moved down by 4", "Moved down by 5", "Moved down by 6 to 14")
    ]
    assert sum(len(change.texts) for change in changes) == 12


@pytest.mark.parametrize(("units", "is_change"), [(2, False), (3, True)])
@pytest.mark.parametrize("value", ["origin", "height"])
def test_rounding_is_no_change(old, value, units, is_change):
    usual = {"origin": 880, "height": 1000}[value]
    assert bool(diff(old, Design().with_glyph("ka", **{value: usual + units}).save())) == is_change


@pytest.mark.parametrize(("units", "changes"), [(20, []), (21, [("form-changed", "─")])])
def test_a_form_may_be_redrawn_a_little(old, units, changes):
    new = Design().with_glyph("rule.vert", box=(480 + units, -120, 520 + units, 880)).save()
    assert said(old, new) == changes


@pytest.mark.parametrize(
    ("name", "values"),
    [
        pytest.param("ka", {"box": (200, 100, 700, 600)}, id="a redrawn letter"),
        pytest.param("a", {"width": 600}, id="another width"),
        pytest.param("uni4E00.ko", {"box": (50, 300, 950, 400)}, id="a redrawn local letter"),
        pytest.param("ka", {"box": (100, 60, 900, 820), "origin": 940}, id="moved with its origin"),
        pytest.param(
            "rule.vert", {"box": (480, -20, 520, 980), "origin": 980}, id="a form moved with it"
        ),
    ],
)
def test_no_change(old, name, values):
    assert said(old, Design().with_glyph(name, **values).save()) == []


def test_the_origin_of_a_space_does_not_show():
    old, new = (
        make_font(f"{origin}.ttf", cjk_letters() | {"s": Glyph(0x3000, box=None, origin=origin)})
        for origin in (0, 880)
    )
    assert not diff(old, new)


@pytest.mark.parametrize(
    ("values", "finding"), [({"height": 0}, "zero-advance"), ({"origin": 1900}, "outside-cell")]
)
def test_a_cell_that_check_now_faults_is_worse(old, values, finding):
    new = Design().with_glyph("ki", **values).save()
    (change,) = diff(old, new, only_worse=True).changes
    assert (change.finding, change.texts) == (finding, ("き",))
    assert not diff(new, old, only_worse=True)


def test_the_line_height_as_advance_is_worse():
    def font(name, **cell):
        return make_font(name, cjk_letters(box=LETTER, **cell), typo=(1100, -340))

    (change,) = diff(font("old.ttf"), font("new.ttf", height=1440, origin=1100)).changes
    assert (change.is_worse, change.message) == (True, "The advance was 1000 and is 1440")


def test_a_mark_that_now_takes_a_cell_is_worse():
    def font(name, mark):
        glyphs = {"ka": Glyph(ord("か")), "ring": Glyph(0x309A, width=0), "other": Glyph()}
        gdef = f"table GDEF {{ GlyphClassDef ,, [{mark}],; }} GDEF;"
        return make_font(name, glyphs, features=gdef + "feature kern { pos ka ka -10; } kern;")

    old, new = font("old.ttf", "ring"), font("new.ttf", "other")
    assert [Reader(path).length("か\u309a") for path in (old, new)] == [1000, 2000]
    assert said(old, new, only_worse=True) == [("advance", "か\u309a")]
    assert not diff(new, old, only_worse=True)


def test_lost_tables_are_worse(old):
    new = strip_vertical(old, "new.ttf")
    assert "missing-tables" in [
        change.finding for change in diff(old, new, only_worse=True).changes
    ]
    assert not diff(new, old, only_worse=True)


def test_a_form_that_lies_across_the_column_is_worse(old):
    (change,) = diff(old, Design().with_glyph("open.vert", box=(600, -70, 900, 830)).save()).changes
    assert (change.kind, change.is_worse, change.texts) == ("wrong", True, ("（",))


def test_a_centred_stop_that_is_redrawn_on_the_left_is_worse():
    old = font_with(path="old.ttf", stop=Glyph(ord("。"), box=(380, 260, 620, 500)))
    assert said(old, font_with(stop=Glyph(ord("。"), box=LOWER_LEFT))) == [("wrong", "。")]


def test_losing_a_wrong_form_is_not_worse():
    old = font_with("feature vert { sub paren by uni4E00; } vert;", "old.ttf")
    (change,) = diff(old, font_with()).changes
    assert (change.message, change.texts) == ("No longer gets a wrong form", ("（",))
    assert not diff(old, font_with(), only_worse=True)


def test_losing_an_empty_form_and_its_spacing_is_not_worse():
    glyphs = {"dots": Glyph(ord("‥"), 500, (50, 0, 450, 90)), "empty": Glyph(box=None)}
    rules = "feature vert { sub dots by empty; } vert; feature vhal { pos empty -500; } vhal;"
    old, new = font_with(rules, "old.ttf", **glyphs), font_with(**glyphs)
    assert said(old, new) == [("form-lost", "‥")]
    assert not diff(old, new, only_worse=True)


@pytest.mark.parametrize(("feature", "named"), [("vert", None), ("vrt2", "vrt2")])
def test_a_wrong_character_that_now_vanishes_is_worse(feature, named):
    def font(path, rule):
        code = f"feature {feature} {{ sub tsu by tsu; {rule} }} {feature};"
        return font_with(code, path, empty=Glyph(box=None))

    old, new = font("old.ttf", ""), font("new.ttf", "sub paren by empty;")
    (change,) = diff(old, new, only_worse=True).changes
    assert (change.kind, change.texts, change.feature) == ("wrong", ("（",), named)


def test_a_blank_character_that_became_a_letter_had_no_form_to_lose():
    blank = Glyph(ord("ⅶ"), box=None)
    old = font_with("feature vert { sub blank by uni4E00; } vert;", "old.ttf", blank=blank)
    assert not diff(
        old, font_with("feature vert { sub a by a; } vert;", blank=blank, a=Glyph())
    ).worse


def test_jamo_that_took_a_cell_each_without_tables_are_not_worse_with_them():
    jamo = {"l": Glyph(0x1112), "v": Glyph(0x119E, width=0), "t": Glyph(0x11AB, width=0)}
    new = make_font("new.ttf", jamo)
    assert "shaped-advance" in [finding.code for finding in check(TTFont(new))]
    assert not diff(make_font("old.ttf", jamo, vertical=False), new, only_worse=True)


def test_a_rule_that_keeps_a_colon_upright_in_firefox_counts():
    old = font_with("feature vert { sub colon by colon; sub tsu by tsu; } vert;", "old.ttf")
    new = font_with("feature vert { sub tsu by tsu; } vert;")
    assert said(old, new, only_worse=True) == [("form-lost", "：")]
    assert said(new, old) == [("form-added", "：")]


def test_a_skipped_character_is_not_judged(vmetrics, old):
    new = Design(GLYPHS | {"new": Glyph(ord("《"), box=TALL)}).save()
    vmetrics("diff", old, new, "--only-worse", status=1)
    vmetrics("diff", old, new, "--only-worse", "--skip-forms", "《")


def test_forms_in_morx_count():
    glyphs = {name: GLYPHS[name] for name in ("uni4E00", "arrow", "arrow.vert")}
    old = add_aat(make_font("old.ttf", glyphs), "morx", {2: 3})
    linked = make_font(
        "new.ttf", glyphs, features="feature vert { sub arrow by arrow.vert; } vert;"
    )
    assert not diff(old, linked)
    assert said(old, make_font("bare.ttf", glyphs)) == [("form-lost", "→")]


def test_the_cell_of_a_variation_sequence_counts():
    def font(name, origin):
        path = make_font(name, cjk_letters() | {"variant": Glyph(origin=origin)})
        cmap, selected = TTFont(path).getBestCmap(), [(0x4E00, 0xE0100, "variant")]
        return resave(path, lambda font: FontBuilder(font=font).setupCharacterMap(cmap, selected))

    assert said(font("old.ttf", 880), font("new.ttf", 900)) == [("origin", "一\U000e0100")]


def test_a_subset_equals_its_parent_but_for_the_lost_characters(vmetrics, old):
    subset.main([str(old), "--text=一丁（。→かきa", "--layout-features=*", "--output-file=sub.ttf"])
    assert TTFont("sub.ttf")["post"].formatType == 3
    (file,) = vmetrics("diff", old, "sub.ttf", "--json", status=1).json["files"]
    assert (file["changes"], file["lost_characters"]) == ([], "─〜丂七丄丅丆万丈三上下")
    assert "Lost characters:\n    ─ 〜 丂" in vmetrics("diff", old, "sub.ttf", status=1).out
    assert "Added characters:" in vmetrics("diff", "sub.ttf", old, status=1).out
    vmetrics("diff", "sub.ttf", old, "--only-worse")


@pytest.mark.parametrize(
    ("glyph", "finding"),
    [(Glyph(ord("《"), box=TALL), "vertical-forms"), (Glyph(ord("山"), height=0), "zero-advance")],
)
def test_a_new_character_that_is_wrong_is_worse(old, glyph, finding):
    (change,) = diff(old, Design(GLYPHS | {"new": glyph}).save(), only_worse=True).changes
    assert (change.finding, change.texts) == (finding, (chr(glyph.code),))


def test_what_does_not_show_is_named_by_its_code(vmetrics):
    unseen = {"s": Glyph(0x3000, box=None), "m": Glyph(0x3099, width=0), "p": Glyph(0xE000)}
    unseen["filler"] = Glyph(0x3164, box=None)
    old = make_font("old.ttf", cjk_letters() | unseen | {"escape": Glyph(0x1B)})
    out = vmetrics("diff", old, make_font(glyphs=cjk_letters()), status=1).out
    assert out.endswith("Lost characters:\n    U+3000 U+3099 U+3164 U+E000\n")


def test_json_has_the_documented_keys(vmetrics, old):
    run = vmetrics("diff", old, Design().with_features(vkrn=None).save(), "--json", status=1)
    assert (run.json["version"], run.json["command"]) == (1, "diff")
    assert run.json["files"][0]["changes"] == [
        {
            "kind": "spacing-lost",
            "is_worse": True,
            "message": "No longer spaced",
            "texts": ["かき", "き。", "きか"],
            "feature": "vkrn",
            "finding": None,
            "languages": [],
            "locations": [],
            "faces": [],
        }
    ]
    manual = (ROOT / "docs" / "comparing.md").read_text("utf-8")
    assert not [key for key in re.findall(r'"(\w+)":', run.out) if f"`{key}`" not in manual]


class TestFolders:
    @pytest.fixture(autouse=True)
    def folders(self):
        for path in (
            "old/Same.ttf",
            "new/Same.otf",
            "old/a/Worse.ttf",
            "old/Lost.ttf",
            "new/New.ttf",
        ):
            Design().save(path)
        Design().without_forms("arrow").save("new/b/Worse.ttf")

    def test_fonts_are_paired_by_name(self, vmetrics):
        assert vmetrics("diff", "old", "new", status=1).out.replace("\\", "/").splitlines() == [
            "old/Lost.ttf: lost",
            "old/a/Worse.ttf → new/b/Worse.ttf: worse",
            "  Worse:",
            "    Lost the vertical form: →",
            "new/New.ttf: added",
            "4 files: 1 added, 1 lost, 1 the same, 1 worse",
        ]

    def test_a_new_file_is_not_worse_and_a_lost_one_is(self, vmetrics):
        shutil.rmtree("old/a")
        report = vmetrics("diff", "old", "new", "--only-worse", "--json", status=1).json
        assert (report["lost_files"], report["added_files"]) == ([str(Path("old/Lost.ttf"))], [])
        Path("old/Lost.ttf").unlink()
        vmetrics("diff", "old", "new", "--only-worse")

    def test_a_damaged_file_does_not_hide_the_others(self, vmetrics):
        Path("new/Same.otf").write_bytes(b"not a font")
        run = vmetrics("diff", "old", "new", status=2)
        assert "Same.otf: this is not a font" in run.err
        assert "Lost the vertical form" in run.out

    @pytest.mark.parametrize(
        ("other", "cause"),
        [("old/Same.ttf", "is not a folder"), ("absent", "does not exist"), ("empty", "no font")],
    )
    def test_a_folder_needs_another(self, vmetrics, other, cause):
        Path("empty").mkdir()
        assert cause in vmetrics("diff", other, "new", status=2).err


class TestCollections:
    @staticmethod
    def collect(path, **designs):
        collection = TTCollection()
        for name, design in designs.items():
            collection.fonts.append(font := TTFont(design.save(f"{name}.ttf")))
            font["name"].setName(name, 6, 3, 1, 0x409)
        collection.save(path)
        return path

    def test_faces_are_paired_by_name(self):
        plain = Design().without_forms("arrow")
        old = self.collect("old.ttc", A=Design(), B=plain, C=Design())
        assert not diff(old, self.collect("new.ttc", B=plain, C=Design(), A=Design()))
        (change,) = diff(old, self.collect("new.ttc", B=plain, C=plain, A=Design())).changes
        assert (change.kind, change.faces) == ("form-lost", (1,))

    def test_a_lost_face_is_worse(self):
        old = self.collect("old.ttc", A=Design(), B=Design())
        (change,) = diff(old, self.collect("new.ttc", B=Design())).changes
        assert (change.is_worse, change.message) == (True, "The file has lost face 0, A")


class TestVariableFonts:
    @staticmethod
    def variable(path, bold_height):
        light, bold = (cjk_letters(height=1000) for _ in range(2))
        bold["uni4E00"].height = bold_height
        masters = ({"glyphs": glyphs, **VHEA_KEYS} for glyphs in (light, bold))
        fontmake(make_designspace(*masters), "-o", "variable", "--output-path", path)
        return path

    def test_every_master_is_compared(self):
        old, new = self.variable("old.ttf", 1000), self.variable("new.ttf", 1200)
        (change,) = diff(old, new).changes
        assert (change.message, change.locations) == (
            "The advance was 1000 and is 1200",
            ("wght=900",),
        )
        (change,) = diff(old, new, location={"wght": 500}).changes
        assert (change.message, change.locations) == ("The advance was 1000 and is 1100", ())

    def test_a_static_font_equals_its_place_in_the_variable_one(self, vmetrics):
        variable = self.variable("variable.ttf", 1200)
        instantiateVariableFont(TTFont(variable), {"wght": 700}).save("static.ttf")
        vmetrics("diff", "static.ttf", variable, "--location", "wght=700")
        vmetrics("diff", variable, "static.ttf", "--location", "wght=700")
        vmetrics("diff", variable, "static.ttf", "--location", "wght=600", status=1)
        error = vmetrics("diff", "static.ttf", variable, "--location", "wdth=7", status=2).err
        assert "variable.ttf: the font has no axis 'wdth'" in error

    def test_a_shorter_axis_is_worse(self):
        variable = self.variable("old.ttf", 1200)
        instantiateVariableFont(TTFont(variable), {"wght": (100, 500)}).save("new.ttf")
        (change,) = diff(variable, "new.ttf").changes
        assert change.message == "The axis wght ran from 100 to 900 and runs from 100 to 500"
        assert change.is_worse
        assert not diff("new.ttf", variable, only_worse=True)

    def test_losing_every_axis_is_worse(self):
        variable = self.variable("old.ttf", 1200)
        instantiateVariableFont(TTFont(variable), {"wght": None}).save("new.ttf")
        (change,) = diff(variable, "new.ttf").changes
        assert (change.message, change.is_worse) == ("The font has lost the axis wght", True)
        assert not diff("new.ttf", variable, only_worse=True)

    def test_location_needs_a_variable_font(self, vmetrics, old):
        error = vmetrics("diff", old, old, "--location", "wght=1", status=2).err
        assert "needs a variable font" in error

    def test_both_kinds_of_outline_are_the_same(self, example):
        assert not diff(example / "TateExample-VF.ttf", example / "TateExample-VF.otf")


@pytest.mark.parametrize(("source", "built"), [(EXAMPLE_UFO, "Regular.otf"), (EXAMPLE, "VF.ttf")])
def test_a_source_equals_what_build_makes_of_it(vmetrics, example, source, built):
    vmetrics("diff", example / f"TateExample-{built}", source)


def test_options_say_how_a_source_is_built(example):
    comparison = diff(example / "TateExample-Regular.ttf", EXAMPLE_UFO, options=Options(base=True))
    assert {change.kind for change in comparison.changes} == {"baseline"}


def test_fonts_in_memory(old):
    font = TTFont(old)
    assert not diff(old, font)
    font["vmtx"]["ka"] = (900, font["vmtx"]["ka"][1])
    assert said(TTFont(old), font) == [("advance", "か")]
    with pytest.raises(VMetricsError, match="the new font: expected a fontTools TTFont"):
        diff(old, 7)


@needs_any_file_name
def test_errors_name_the_file(vmetrics, old):
    assert "gone\\x1b.ttf: cannot be read" in vmetrics("diff", old, "gone\x1b.ttf", status=2).err
    damaged = replace_tables(old, {"hmtx": b""}, "damaged.ttf")
    (file,) = vmetrics("diff", damaged, old, "--json", status=2).json["files"]
    assert file["error"].startswith("damaged.ttf: the hmtx table is short")


def test_a_gpos_that_engines_drop_has_lost_its_spacing(old):
    new = replace_tables(old, {"GPOS": b"\0\1\0\0\xff\xff"}, "new.ttf")
    lost = {change.feature for change in diff(old, new).changes if change.kind == "spacing-lost"}
    assert lost == FEATURES.keys() - {"locl", "fwid", "vert", "vrt2"}
