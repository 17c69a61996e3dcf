"""A font that gains GPOS sets horizontal text as before, or it gains none."""

import random
import struct
from dataclasses import replace
from itertools import product

import pytest
from fontTools.ttLib import TTFont
from support.fonts import Glyph, raw_tables, replace_tables, resave
from support.forms import Reader, add_aat, feature, font_with, glyphs_with
from support.lines import marked_texts, moved, moved_too_far, origins, subsetted, widths
from support.sentences import marked_letters
from support.sources import make_designspace

from vmetrics_build import Options, apply

LATIN = {letter: Glyph(ord(letter), 600, (20, 0, 580, 700)) for letter in "AVTo"}
ACUTE = {"acute": Glyph(0x301, 0, (-400, 560, -200, 700))}
PAIRS = {("A", "V"): -80, ("V", "A"): -71, ("T", "o"): 35, ("uni4E00", "stop"): -100}
KERNED = ("AV", "VA", "AVAVA", "To", "一。")
BASES = "xH._あ！○ 가"
SCRIPTS = ("Latn", "Hani", "Hira", "Hang", "Cyrl", "Zyyy")


def tags(font):
    return {record.FeatureTag for record in TTFont(font)["GPOS"].table.FeatureList.FeatureRecord}


def format_0(font, pairs, *, ordered=True):
    ids = TTFont(font).getReverseGlyphMap()
    records = [(ids[left], ids[right], value) for (left, right), value in pairs.items()]
    body = b"".join(struct.pack(">HHh", *row) for row in sorted(records, reverse=not ordered))
    power = 1 << len(records).bit_length() - 1
    search = 6 * power, power.bit_length() - 1, 6 * (len(records) - power)
    return struct.pack(">4H", len(records), *(value & 0xFFFF for value in search)) + body


def add_kern(font, *subtables, coverage=0x0001, apple=False, ordered=True):
    bodies = [format_0(font, pairs, ordered=ordered) for pairs in subtables]
    if apple:
        parts = [struct.pack(">LHH", 8 + len(body), 0, 0) + body for body in bodies]
    else:
        parts = [struct.pack(">3H", 0, 6 + len(body) & 0xFFFF, coverage) + body for body in bodies]
    header = struct.pack(">LL", 0x10000, len(parts)) if apple else struct.pack(">HH", 0, len(parts))
    return replace_tables(font, {"kern": header + b"".join(parts)})


def warning(report):
    (notice,) = (notice for notice in report["notices"] if "GPOS" in notice)
    return notice


def classes(bases="x", ligatures="", marks=""):
    glyphs = (f"[{names}]" if names else "" for names in (bases, ligatures, marks))
    return f"table GDEF {{ GlyphClassDef {', '.join(glyphs)}, ; }} GDEF;"


def ligature_font(tag, code, gdef, marks):
    letters = {letter: Glyph(ord(letter), 300, (20, 0, 280, 700)) for letter in "fi"}
    ligatures = {"fi": Glyph(code, 600, (20, 0, 580, 720)), "ffi": Glyph(None, 900)}
    rules = feature(tag, "sub f f i by ffi; sub f i by fi;") + gdef
    return font_with(rules, **letters, **ligatures, **marks)


class TestKerning:
    @pytest.mark.parametrize(
        ("subtables", "how"),
        [
            pytest.param([PAIRS], {}, id="plain"),
            pytest.param([PAIRS, {("A", "V"): -15}], {}, id="two subtables add up"),
            pytest.param([PAIRS], {"apple": True}, id="Apple's version"),
            pytest.param([PAIRS], {"ordered": False}, id="not in order"),
        ],
    )
    def test_pairs_survive_subsetting(self, fix_all, kind, subtables, how):
        font = add_kern(font_with(path=f"font.{kind}", **LATIN), *subtables, **how)
        before, table = Reader(font), raw_tables(font)["kern"]
        assert any(width % 200 for width in widths(before, KERNED).values())
        assert "pairs of the kern table" in warning(fix_all(font))
        assert (tags(font), raw_tables(font)["kern"]) == ({"kern", "vhal"}, table)
        subset = Reader(subsetted(font, "".join(KERNED), f"subset.{kind}"))
        assert "kern" not in raw_tables(f"subset.{kind}")
        for script, text in product(SCRIPTS, KERNED):
            assert origins(Reader(font), text, script) == origins(before, text, script)
            assert widths(subset, [text], script) == widths(before, [text], script)

    def test_simple_readers_find_the_pairs(self, fix_all):
        """opentype.js and stb_truetype read plain lookups that change only the first advance."""
        fix_all(font := add_kern(font_with(**LATIN), PAIRS))
        gpos = TTFont(font)["GPOS"].table
        (lookup,) = (lookup for lookup in gpos.LookupList.Lookup if lookup.LookupType == 2)
        assert {(table.ValueFormat1, table.ValueFormat2) for table in lookup.SubTable} == {(4, 0)}
        assert {"DFLT", "latn"} <= {record.ScriptTag for record in gpos.ScriptList.ScriptRecord}

    def test_pair_reaches_over_a_mark(self, fix_all):
        before = Reader(font := add_kern(font_with(**LATIN, **ACUTE), PAIRS))
        fix_all(font)
        assert origins(Reader(font), "T\u0301o") == origins(before, "T\u0301o")

    def test_more_pairs_than_a_subtable_holds(self, fix_all):
        chance = random.Random(1)
        letters = {f"g{code}": Glyph(code, 500) for code in range(0x100, 0x1C0)}
        pairs = {pair: chance.randrange(-99, 0) for pair in product(letters, repeat=2)}
        before = Reader(font := add_kern(font_with(**letters), pairs))
        assert fix_all(font)["spaced"]
        text = "".join(chr(letters[name].code) for pair in pairs for name in pair)
        after = Reader(replace_tables(font, {"kern": None}))
        assert origins(after, text) == origins(before, text)

    def test_font_in_memory(self):
        font = TTFont(path := add_kern(font_with(**LATIN), PAIRS))
        apply(font, options=Options(all=True))
        del font["kern"]
        font.save("out.ttf")
        assert widths(Reader("out.ttf"), KERNED) == widths(Reader(path), KERNED)

    @pytest.mark.parametrize("coverage", [0x0000, 0x0003, 0x0005, 0x0201])
    def test_other_kinds_of_subtable_keep_the_font_without_gpos(self, fix_all, coverage):
        report = fix_all(font := add_kern(font_with(**LATIN), PAIRS, coverage=coverage))
        assert "GPOS" not in raw_tables(font)
        assert "kern table holds more" in warning(report)

    def test_damaged_table_does_too(self, fix_all):
        font = add_kern(font_with(**LATIN), PAIRS)
        report = fix_all(replace_tables(font, {"kern": raw_tables(font)["kern"][:-6]}))
        assert "kern table is damaged" in warning(report)

    def test_pairs_that_run_from_right_to_left_do_too(self, fix_all):
        """The kern table has a pair from left to right, and GPOS in the order of the text."""
        letters = {"alef": Glyph(0x5D0, 500), "bet": Glyph(0x5D1, 500)}
        report = fix_all(font := add_kern(font_with(**letters), {("alef", "bet"): -50}))
        assert "GPOS" not in raw_tables(font)
        assert "U+05D0" in warning(report)

    @pytest.mark.parametrize("in_memory", [False, True])
    def test_kerx(self, fix_all, in_memory):
        font = font_with(**LATIN)
        ids = TTFont(font).getReverseGlyphMap()
        body = struct.pack(">4L2Hh", 1, 6, 0, 0, ids["A"], ids["V"], -80)
        kerx = struct.pack(">HHL3L", 2, 0, 1, 12 + len(body), 0, 0) + body
        replace_tables(font, {"kerx": kerx})
        if in_memory:
            opened = TTFont(font)
            report = {"notices": apply(opened, options=Options(all=True)).notices}
            opened.save(font := "out.ttf")
        else:
            report = fix_all(font)
        assert widths(Reader(font), ["AV"]) == {"AV": 1120}
        assert not Reader(font).wrong()
        assert "GPOS" not in raw_tables(font)
        assert "no spacing of punctuation (vhal)" in warning(report)
        assert "kerx" in warning(report)


class TestCombiningMarks:
    """HarfBuzz places them by itself, but only in a font that has no GPOS."""

    LETTERS = {  # noqa: RUF012
        "x": Glyph(ord("x"), 500, (50, 0, 450, 500)),
        "H": Glyph(ord("H"), 700, (50, 0, 650, 700)),
        "a": Glyph(ord("あ"), box=(100, -30, 900, 790)),
    }

    def marks(self, width):
        left = width - 400
        boxes = {0x301: (left, 560, left + 201, 700), 0x302: (left, 780, left + 300, 900)}
        boxes |= {0x323: (left, -200, left + 100, -100), 0x3099: (left, 600, left + 200, 800)}
        return {f"m{code}": Glyph(code, width, box) for code, box in boxes.items()}

    @pytest.mark.parametrize("width", [0, 500])
    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x m769], , , ; } GDEF;"])
    def test_they_stay_where_they_were(self, fix_all, width, gdef):
        font = font_with(gdef, **self.LETTERS, **self.marks(width))
        before, on_ideograph = marked_letters(Reader(font)), Reader(font).shape("一\u0301", "ltr")
        report = fix_all(font)
        after = marked_letters(Reader(font))
        assert {text: after[text] for text in before if len(text) == 2} == {
            text: before[text] for text in before if len(text) == 2
        }
        assert after["x\u0302\u0302"][2][2] > after["x\u0302\u0302"][1][2] + 100
        assert Reader(font).shape("一\u0301", "ltr")[1][1].position == on_ideograph[1][1].position
        assert Reader(font).length("あ\u3099") == Reader(font).length("一\u0301") == 1000
        assert Reader(font).column("一\u0323")[1][1] < 1100
        assert "vhal" in tags(font)
        assert "also places the combining marks" in " ".join(report["notices"])

    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x], , [tone], ; } GDEF;"])
    def test_hangul_tone_mark_stays_too(self, fix_all, gdef):
        """It is a spacing mark, which HarfBuzz calls a letter in a font without classes."""
        glyphs = {"ga": Glyph(ord("가")), "tone": Glyph(0x302E, 0, (-990, 300, -870, 420))}
        font = font_with(gdef, **self.LETTERS, **self.marks(0), **glyphs)
        before = Reader(font).shape("가\u302e", "ltr")[1][1].position
        assert before != (0, 0, 0, 0)
        assert fix_all(font)["spaced"]
        assert Reader(font).shape("가\u302e", "ltr")[1][1].position == before
        assert Reader(font).length("가\u302e") == 1000

    @pytest.mark.parametrize("text", ["가가\u302e", "\u302e\u302e"])
    def test_tone_mark_with_a_width_sits_only_on_a_letter(self, fix_all, text):
        glyphs = {"ga": Glyph(ord("가")), "tone": Glyph(0x302E, 900, (400, 300, 520, 420))}
        font = font_with(**self.LETTERS, **glyphs)
        before = [at.position for _, at in Reader(font).shape(text, "ltr")]
        assert fix_all(font)["spaced"]
        assert [at.position for _, at in Reader(font).shape(text, "ltr")] == before

    def test_they_take_no_cell_among_hangul(self, fix_all):
        """The Hangul shaper leaves a mark its advance, once the font has GPOS."""
        marks = {name: replace(mark, height=1000) for name, mark in self.marks(0).items()}
        fix_all(font := font_with(**self.LETTERS, **marks))
        shaped = Reader(font).shape("x\u0301", script="Hang")
        assert [at.y_advance for _, at in shaped] == [-1000, 0]

    def test_they_stack_beside_a_mark_that_is_two_others(self, fix_all):
        pair = {
            "dots": Glyph(0x308, 0, (-400, 560, -100, 640)),
            "both": Glyph(0x344, 0, height=1000),
        }
        font = font_with(**self.LETTERS, **self.marks(0), **pair)
        texts = "x\u0344", "x\u0308\u0301", "x\u0302\u0301"
        before = [Reader(font).shape(text, "ltr")[2][1].position for text in texts]
        fix_all(font)
        for text, position in zip(texts, before, strict=True):
            assert Reader(font).shape(text, "ltr")[2][1].position == pytest.approx(position, abs=20)
        assert Reader(font).shape("x\u0344", script="Hang")[1][1].y_advance == 0

    @pytest.mark.parametrize("width", [0, 500])
    @pytest.mark.parametrize("gdef", ["", "table GDEF { GlyphClassDef [x], , [m769], ; } GDEF;"])
    def test_their_alternates_stay_too(self, fix_all, width, gdef):
        flat = Glyph(None, width, (-300, 750, -50, 800), height=1000)
        rules = feature("case", "sub m769 by flat;") + gdef
        font = font_with(rules, **self.LETTERS, **self.marks(0), flat=flat)
        before = Reader(font).shape("H\u0301", "ltr", case=True)[1][1].position
        fix_all(font)
        assert Reader(font).shape("H\u0301", "ltr", case=True)[1][1].position == before
        assert Reader(font).shape("H\u0301", script="Hang", case=True)[1][1].y_advance == 0

    @pytest.mark.parametrize(("twin", "is_spaced"), [("´", True), ("'", False)])
    def test_sign_with_the_glyph_of_an_accent(self, fix_all, twin, is_spaced):
        def share(font):
            for table in font["cmap"].tables:
                table.cmap[ord(twin)] = "m769"

        font = resave(font_with(**self.LETTERS, **self.marks(500)), share)
        texts = f"x{twin}", "x\u0301", f"一{twin}"
        before = [[at.position for _, at in Reader(font).shape(text, "ltr")] for text in texts]
        assert bool(fix_all(font)["spaced"]) == is_spaced
        assert before == [
            [at.position for _, at in Reader(font).shape(text, "ltr")] for text in texts
        ]

    SIGNS = {  # noqa: RUF012
        "space": Glyph(0x20, 300, None),
        "wide_space": Glyph(0x3000, 1000, None),
        "period": Glyph(ord("."), 250, (80, 0, 170, 90)),
        "quote": Glyph(ord("'"), 200, (60, 500, 140, 750)),
        "bang": Glyph(ord("！"), box=(450, 0, 550, 800)),
        "ring": Glyph(ord("○"), box=(50, -70, 950, 830)),
        "two": Glyph(ord("二"), box=(50, 100, 950, 600)),
        "ga": Glyph(ord("가"), 900, (50, -50, 850, 780)),
    }

    @pytest.mark.parametrize("width", [0, 500])
    @pytest.mark.parametrize("classed", [None, "", "m769 m12441", "m769 m770 m803 m12441"])
    def test_on_every_kind_of_base(self, fix_all, kind, width, classed):
        gdef = "" if classed is None else classes(marks=classed)
        glyphs = self.LETTERS | self.SIGNS | self.marks(width)
        before = Reader(font := font_with(gdef, f"font.{kind}", **glyphs))
        assert fix_all(font)["spaced"]
        assert not moved_too_far(before, Reader(font))

    @pytest.mark.parametrize("seed", range(12))
    def test_marks_and_bases_of_any_size(self, vmetrics, seed):
        chance = random.Random(seed)

        def glyph(code, width):
            left, bottom = chance.randrange(-500, 300), chance.randrange(-300, 800)
            box = left, bottom, left + chance.randrange(50, 600), bottom + chance.randrange(50, 300)
            return Glyph(code, width, box)

        # Above, below, on the left, on the right, touching, double, through, and enclosing.
        codes = [0x301, 0x302, 0x323, 0x324, 0x315, 0x31B, 0x327, 0x35C, 0x361, 0x334, 0x302A]
        codes = chance.sample([*codes, 0x3099, 0x20DD, 0x5B0, 0xE34], 7)
        marks = {f"m{code}": glyph(code, chance.choice([0, 0, 400])) for code in codes}
        bases = {f"b{ord(base)}": glyph(ord(base), chance.randrange(100, 1200)) for base in BASES}
        classed = " ".join(chance.sample(sorted(marks), chance.randrange(8)))
        gdef = chance.choice(["", classes("b120", marks=classed)])
        before = Reader(font := font_with(gdef, **marks, **bases))
        run = vmetrics("fix", font, "--all", "--in-place")
        assert "GPOS" in raw_tables(font), run.err
        assert not moved_too_far(before, Reader(font))

    @pytest.mark.parametrize("gdef", ["", classes()])
    def test_three_on_one_letter(self, fix_all, gdef):
        before = Reader(font := font_with(gdef, **self.LETTERS, **self.marks(500)))
        fix_all(font)
        texts = map("".join, product("xHあ", *["\u0301\u0302\u0323\u3099"] * 3))
        assert not moved_too_far(before, Reader(font), list(texts))

    def test_gpos_without_bytes_is_no_gpos(self, fix_all):
        font = replace_tables(font_with(**self.LETTERS, **self.marks(0)), {"GPOS": b""})
        before = Reader(font)
        assert fix_all(font)["spaced"]
        assert not moved_too_far(before, Reader(font))

    def test_on_letters_they_do_not_move_at_all(self, fix_all):
        before = Reader(font := font_with(**self.LETTERS, **self.SIGNS, **self.marks(0)))
        fix_all(font)
        texts = [text for text in marked_texts(before) if len(text) == 2 and text[0] in "xHあ"]
        assert set(moved(before, Reader(font), texts).values()) == {0}

    @pytest.mark.parametrize(
        ("code", "gdef"),
        [(None, ""), (0xFB01, ""), (None, classes("f", "fi")), (0xFB01, classes("f fi"))],
    )
    @pytest.mark.parametrize("tag", ["liga", "dlig"])
    def test_on_a_ligature(self, fix_all, tag, code, gdef):
        before = Reader(font := ligature_font(tag, code, gdef, self.marks(0)))
        assert fix_all(font)["spaced"]
        ligatures = ["fi", "ffi"] + ["ﬁ"] * bool(code)
        texts = [ligature + mark for ligature in ligatures for mark in "\u0301\u3099"]
        assert set(moved(before, Reader(font), texts, dlig=True).values()) == {0}
        texts = [ligature + "\u0323\u0301" for ligature in ligatures]
        assert not moved_too_far(before, Reader(font), texts, dlig=True)

    def test_ligature_that_is_also_a_character_cannot_have_two_places(self, fix_all):
        report = fix_all(font := ligature_font("liga", 0xFB01, classes("f", "fi"), self.marks(0)))
        assert "GPOS" not in raw_tables(font)
        assert "U+FB01" in warning(report)

    def test_sign_that_a_feature_gives_an_accent(self, fix_all):
        sign = Glyph(ord("´"), box=(400, 600, 600, 800))
        rules = feature("fwid", "sub m769 by sign;")
        before = Reader(font := font_with(rules, **self.LETTERS, **self.marks(0), sign=sign))
        assert fix_all(font)["spaced"]
        for is_on in (True, False):
            assert not moved_too_far(before, Reader(font), ["x\u0301", "x´", "´\u0302"], fwid=is_on)

    def test_sign_that_gdef_calls_a_mark(self, fix_all):
        sign = Glyph(ord("´"), 400, (100, 600, 300, 800))
        before = Reader(font := font_with(classes(marks="sign"), **self.LETTERS, sign=sign))
        assert fix_all(font)["spaced"]
        assert origins(Reader(font), "x´H") == origins(before, "x´H")

    def test_thai_marks_stay_where_they_are_drawn(self, fix_all):
        glyphs = {"ko": Glyph(0xE01, 600), "i": Glyph(0xE34, 500, (-100, 900, 400, 1000))}
        before = Reader(font := font_with(**self.LETTERS, **self.marks(0), **glyphs))
        assert fix_all(font)["spaced"]
        texts = ["\u0e01\u0e34", "\u0e01\u0301", "x\u0e34"]
        assert set(moved(before, Reader(font), texts).values()) == {0}

    @pytest.mark.parametrize("can_gain_gpos", [True, False])
    def test_mort_goes_only_if_no_mark_moves(self, turn, can_gain_gpos):
        font = font_with(**self.LETTERS, **self.marks(500), form=Glyph(box=(50, -70, 950, 230)))
        ids = TTFont(font).getReverseGlyphMap()
        add_aat(font, "mort", {ids["paren"]: ids["form"]})
        if not can_gain_gpos:
            add_kern(font, {("x", "H"): -10}, coverage=0x0000)
        before = Reader(font)
        turn(font)
        assert {"GPOS", "mort"} & raw_tables(font).keys() == {"GPOS" if can_gain_gpos else "mort"}
        assert not moved_too_far(before, Reader(font))

    def test_places_that_vary_keep_the_font_without_gpos(self, variable, fix_all):
        masters = ({"glyphs": glyphs_with(**ACUTE, **LATIN)} for _ in range(2))
        report = fix_all(font := variable(make_designspace(*masters)))
        assert "GPOS" not in raw_tables(font)
        assert "their places vary" in warning(report)

    def test_arabic_marks_keep_the_font_without_gpos(self, fix_all):
        report = fix_all(font := font_with(fatha=Glyph(0x64E, 0)))
        assert "GPOS" not in raw_tables(font)
        assert "no spacing" in " ".join(report["notices"])
