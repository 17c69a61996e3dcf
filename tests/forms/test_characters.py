"""What `--all` gives apps that do not shape: the presentation forms, and a code page."""

import shlex
import struct
from pathlib import Path

import freetype
import pytest
from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, cjk_letters, letters, make_font, raw_tables, replace_tables, resave
from support.forms import UPPER_RIGHT, WIDE, Reader, bar, feature, font_with, glyphs_with
from support.sources import make_designspace, make_ufo

from vmetrics_build import Options, apply
from vmetrics_build.forms.apply import characters

FORMS = {"。": "︒", "：": "︓", "（": "︵", "「": "﹁"}  # of the usual test font
MAPPED = "".join(FORMS.values())
CHINESE = ("--language", "zh-Hans")


def assert_mapped(path, **location):
    reader = Reader(path, **location)
    for character, form in FORMS.items():
        assert reader.ink(form) == reader.ink(character) is not None
        assert reader.ink(form, "ltr").glyph == reader.ink(character).glyph


def code_pages(path, face=0):
    bits = TTFont(path, fontNumber=face)["OS/2"].ulCodePageRange1
    return [bit for bit in range(32) if bits >> bit & 1]


def with_code_pages(path, *bits):
    value = sum(1 << bit for bit in bits)
    return resave(path, lambda font: setattr(font["OS/2"], "ulCodePageRange1", value))


class TestPresentationForms:
    def test_they_get_the_forms(self, fix_all, findings, kind):
        font = font_with(path=f"font.{kind}", far=Glyph(0x20000))
        old = [subtable.cmap for subtable in TTFont(font)["cmap"].tables]
        assert fix_all(font, *CHINESE)["presentation_forms"] == MAPPED
        assert_mapped(font)
        assert not findings(font)
        added = {ord(form): Reader(font).names(character)[0] for character, form in FORMS.items()}
        assert [table.cmap for table in TTFont(font)["cmap"].tables] == [had | added for had in old]
        assert freetype.Face(str(font)).get_char_index("﹁") == Reader(font).ink("「").glyph

    def test_woff2(self, fix_all):
        font = TTFont(font_with())
        font.flavor = "woff2"
        font.save("font.woff2")
        fix_all("font.woff2", *CHINESE)
        assert_mapped("font.woff2")

    @pytest.mark.parametrize("is_built", [True, False])
    def test_variable_font(self, fix_all, variable, is_built):
        bold = glyphs_with(corner=Glyph(ord("「"), box=(550, 100, 950, 830)))
        source = make_designspace({"glyphs": glyphs_with()}, {"glyphs": bold})
        font = variable(source, "--all", *CHINESE) if is_built else variable(source)
        assert fix_all(font, *CHINESE)["presentation_forms"] == ("" if is_built else MAPPED)
        assert_mapped(font, wght=900)

    def test_every_way_in(self, compiled):
        if compiled.way == "plugin":
            pytest.skip("the filter makes no forms")
        font = compiled(glyphs_with(), options={"all": True, "language": "zh-Hans"})
        assert_mapped(font)
        assert {17, 18} & set(code_pages(font))

    def test_font_in_memory(self):
        font = TTFont(font_with())
        assert (
            apply(font, options=Options(all=True, language="zh-Hans")).presentation_forms == MAPPED
        )
        font.save("out.ttf")
        assert_mapped("out.ttf")

    def test_only_all_maps_them(self, turn):
        old = raw_tables(font := with_code_pages(font_with()))
        turn(font)
        assert raw_tables(font)["cmap"] == old["cmap"]
        assert not code_pages(font)

    def test_designers_form_is_taken_and_a_mapping_stays(self, fix_all):
        glyphs = {"drawn": Glyph(box=UPPER_RIGHT), "own": Glyph(ord("︵"), box=WIDE)}
        rules = feature("vert", "sub stop by drawn; sub paren by other;")
        fix_all(font := font_with(rules, **glyphs, other=Glyph(box=WIDE)))
        assert Reader(font).names("︒︵（") == ["drawn", "own", "other"]

    @pytest.mark.parametrize(
        ("language", "glyph", "form"),
        [
            pytest.param("ja", Glyph(ord("："), box=(450, 100, 550, 660)), "︓", id="turned"),
            pytest.param("zh-Hant", Glyph(ord("："), box=(450, 100, 550, 660)), "︓", id="kept"),
            pytest.param("zh-Hant", Glyph(ord("。"), box=(375, 255, 625, 505)), "︒", id="centred"),
        ],
    )
    def test_mark_without_a_suitable_form(self, fix_all, language, glyph, form):
        font = font_with(colon=None, stop=None, mark=glyph)
        assert "﹁" in fix_all(font, "--language", language)["presentation_forms"]
        assert ord(form) not in Reader(font).face.unicodes

    @pytest.mark.parametrize(
        ("form", "is_mapped"),
        [
            pytest.param(Glyph(box=(470, 130, 530, 630)), True, id="turned"),
            pytest.param(Glyph(box=bar(250, 750)), False, id="lying across"),
            pytest.param(Glyph(width=0, box=(-30, 130, 30, 630)), False, id="without width"),
            pytest.param(Glyph(box=(470, -260, 530, -120)), False, id="outside its cell"),
            pytest.param(
                Glyph(ord("｜"), box=(470, -70, 530, 830)), False, id="turned in its turn"
            ),
        ],
    )
    def test_dash_that_no_rule_judges(self, fix_all, form, is_mapped):
        dash = Glyph(ord("–"), 500, bar(0, 500))
        font = font_with(feature("vert", "sub dash by form;"), dash=dash, form=form)
        assert ("︲" in fix_all(font)["presentation_forms"]) == is_mapped

    def test_form_of_another_language_is_not_taken(self, fix_all):
        systems = "languagesystem DFLT dflt; languagesystem hani dflt; languagesystem hani ZHS;"
        rules = "sub paren by plain; script hani; language ZHS exclude_dflt; sub paren by other;"
        font = font_with(
            systems + feature("vert", rules), other=Glyph(box=WIDE), plain=Glyph(box=WIDE)
        )
        fix_all(font, *CHINESE)
        assert Reader(font).names("︵") == ["plain"]

    @pytest.mark.parametrize("skipped", "（︵")
    def test_skipped_character_is_left_alone(self, fix_all, skipped):
        font = font_with(feature("vert", "sub paren by form;"), form=Glyph(box=WIDE))
        assert fix_all(font, "--skip-forms", skipped)["presentation_forms"] == "︒﹁"

    @pytest.mark.parametrize(("paren", "last"), [(None, "﹁"), (Glyph(ord("（")), "（")])
    def test_os2_stays_true(self, fix_all, paren, last):
        fix_all(font := font_with(paren=paren, colon=None))
        font = TTFont(font)
        os2 = font["OS/2"]
        assert (os2.usFirstCharIndex, os2.usLastCharIndex) == (ord("。"), ord(last))
        assert 65 in os2.getUnicodeRanges()
        assert os2.getUnicodeRanges() == os2.recalcUnicodeRanges(font)

    def test_faces_go_on_sharing_cmap(self, fix_all):
        collection = TTCollection()
        collection.fonts = [
            TTFont(with_code_pages(make_font(f"{name}.ttf", glyphs_with(), family=name)))
            for name in ("One JP", "Two SC")
        ]
        collection.save("font.ttc")
        assert fix_all("font.ttc")["presentation_forms"] == "︒︵﹁"  # Japanese turns its colon
        faces = TTCollection("font.ttc").fonts
        assert len({face.reader.tables["cmap"].offset for face in faces}) == 1
        assert [code_pages("font.ttc", face) for face in (0, 1)] == [[17], [18]]

    def test_faces_that_need_different_glyphs_get_a_warning(self, fix_all):
        collection = TTCollection()
        collection.fonts = [TTFont(font_with()), TTFont(font_with(path="b.ttf", more=Glyph()))]
        collection.save("font.ttc")
        old = raw_tables("font.ttc")["cmap"]
        assert "forms ︒︵﹁ stay unmapped" in " ".join(fix_all("font.ttc")["notices"])
        assert raw_tables("font.ttc", 0)["cmap"] == raw_tables("font.ttc", 1)["cmap"] == old

    @pytest.mark.parametrize("has_format_12", [True, False])
    def test_full_subtable_gets_a_warning(self, fix_all, has_format_12):
        font = font_with(paren=None, colon=None, far=Glyph(0x20000) if has_format_12 else None)
        old, (first, last) = TTFont(font), (0x20, 0x20 + 32748)
        glyphs = {code: old.getGlyphID(name) for code, name in old.getBestCmap().items()}
        words = [4, 65530, 0, 4, 4, 1, 0, last, 0xFFFF, 0, first, 0xFFFF, 0, 1, 4, 0]
        words += [glyphs.get(code, 0) for code in range(first, last + 1)]
        subtables = {1: struct.pack(f">{len(words)}H", *words)}
        if has_format_12:
            subtables[10] = old["cmap"].getcmap(3, 10).compile(old)
        cmap, offset = struct.pack(">HH", 0, len(subtables)), 4 + 8 * len(subtables)
        for encoding, subtable in subtables.items():
            cmap, offset = cmap + struct.pack(">HHL", 3, encoding, offset), offset + len(subtable)
        report = fix_all(replace_tables(font, {"cmap": cmap + b"".join(subtables.values())}))
        assert "cannot take the presentation forms ︒﹁" in " ".join(report["notices"])
        assert report["presentation_forms"] == "︒﹁" * has_format_12
        assert subtables[1] in raw_tables(font)["cmap"]

    @pytest.mark.parametrize("character", "A︵")
    def test_guard_refuses_any_other_change_to_cmap(self, vmetrics, monkeypatch, character):
        def careless(cmap, glyphs):
            font = TTFont(font_with(path="other.ttf", own=None))
            for subtable in font["cmap"].tables:
                subtable.cmap |= dict.fromkeys([*glyphs, ord(character)], "stop")
                subtable.cmap.setdefault(ord("︵"), "own")
            font.setGlyphOrder([*font.getGlyphOrder(), "own"])
            return font["cmap"].compile(font), False

        monkeypatch.setattr(characters, "with_characters", careless)
        font = font_with(own=Glyph(ord("︵"), box=WIDE))
        run = vmetrics("fix", font, "--all", "--in-place", status=2)
        assert f"U+{ord(character):04X}) would change in horizontal text" in run.err

    def test_source_gains_no_characters(self, vmetrics):
        source = make_ufo(glyphs=glyphs_with())
        out = vmetrics("add-forms", source, "--all", "--in-place", *CHINESE).out
        assert "mapped" not in out and "code page " not in out
        assert not any('hex="FE' in path.read_text() for path in source.rglob("*.glif"))
        vmetrics("build", source, "--all", *CHINESE, "-o", "ttf", "--output-path", "out.ttf")
        assert_mapped("out.ttf")


class TestCodePage:
    @pytest.mark.parametrize(
        ("language", "bit"), [("ja", 17), ("zh-Hans", 18), ("ko", 19), ("zh-Hant", 20)]
    )
    def test_small_font_gets_that_of_its_language(self, fix_all, kind, language, bit):
        font = with_code_pages(make_font(f"font.{kind}", cjk_letters(count=24)), 1)
        assert fix_all(font, "--language", language)["code_page_bit"] == bit
        assert code_pages(font) == [1, bit]

    @pytest.mark.parametrize("letter", "一あ駅가这這")
    def test_it_does_not_change_the_guess(self, fix_all, letter):
        font = with_code_pages(font_with(tsu=None, letter=Glyph(ord(letter))))
        first, second = fix_all(font), fix_all(font)
        assert first["language"]["tag"] == second["language"]["tag"]
        assert first["code_page_bit"] and second["code_page_bit"] is None

    @pytest.mark.parametrize(
        ("glyphs", "is_set"),
        [
            pytest.param(cjk_letters(count=10), True, id="ten ideographs"),
            pytest.param(cjk_letters("가"), True, id="Hangul"),
            pytest.param(cjk_letters("あ"), True, id="kana"),
            pytest.param(letters() | cjk_letters(count=9), False, id="nine ideographs"),
            pytest.param(letters(), False, id="Latin"),
            pytest.param(
                cjk_letters("ꀀ") | cjk_letters(), False, id="Yi, with as many ideographs"
            ),
            pytest.param(cjk_letters("\U00017000"), False, id="Tangut"),
            pytest.param(cjk_letters("ᠠ"), False, id="Mongolian"),
        ],
    )
    def test_only_a_cjk_font_gets_one(self, fix_all, glyphs, is_set):
        fix_all(font := with_code_pages(make_font(glyphs=glyphs)))
        assert bool(code_pages(font)) == is_set

    def test_any_cjk_code_page_is_enough(self, fix_all):
        fix_all(font := with_code_pages(font_with(), 21), "--language", "ja")
        assert code_pages(font) == [21]

    def test_font_without_any_stays_a_latin_font_too(self, fix_all):
        fix_all(font := with_code_pages(font_with(A=Glyph(ord("A")))))
        assert code_pages(font) == [0, 17]

    def test_command_of_the_finding_repairs_it(self, vmetrics, findings):
        font = make_font(glyphs=cjk_letters(count=1001))
        command = shlex.split(findings(font)["no-code-page"]["command"])
        assert "--all" in command
        vmetrics(*command[1:])
        assert not findings(font)

    def test_version_0_has_no_field_for_it(self, fix_all, findings):
        font = make_font(glyphs=cjk_letters(count=1001))
        os2 = b"\0\0" + raw_tables(font)["OS/2"][2:78]
        assert findings(replace_tables(font, {"OS/2": os2}))["no-code-page"]["command"] is None
        assert fix_all(font)["code_page_bit"] is None
        assert raw_tables(font)["OS/2"] == os2


@pytest.mark.parametrize("count", [1, 6])
def test_summary_names_both(vmetrics, count):
    fonts = [with_code_pages(font_with(path=Path(f"{number}.ttf"))) for number in range(count)]
    out = vmetrics("fix", *fonts, "--all", "--dry-run").out
    assert "the presentation forms ︒︵﹁" in out
    assert "set for Japanese (bit 17)" in out
