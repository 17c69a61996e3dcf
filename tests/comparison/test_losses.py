"""`diff` sees what moves or is lost although every cell stays as it was."""

from dataclasses import replace

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.ttLib import TTFont
from support.fonts import Glyph, cjk_letters, make_font, replace_tables, resave
from support.forms import WIDE, Reader, feature, font_with
from support.releases import FEATURES, FORMS, GLYPHS, LETTER, Design, moved, substitutions

from vmetrics_build import diff

VARIANT = (100, -20, 900, 780)
MARKS = {f"mark{n}": Glyph(0x300 + n, 0, (-350, 600, -150, 700)) for n in range(8)}


@pytest.fixture
def old():
    return Design().save("old.ttf")


def said(old, new):
    return [
        (change.message, "".join(change.texts), change.is_worse)
        for change in diff(old, new).changes
    ]


class TestMovedOutlines:
    @pytest.mark.parametrize("suffix", ["ttf", "otf"])
    def test_every_ideograph(self, vmetrics, suffix):
        old = make_font(f"old.{suffix}", cjk_letters(box=LETTER))
        new = make_font(f"new.{suffix}", cjk_letters(box=(300, -70, 1200, 830)))
        assert Reader(new).ink("一").right == 0.7
        out = vmetrics("diff", old, new, "--only-worse", status=1).out
        assert "Moved right by 250: 一 丁 " in out
        assert not diff(new, old, only_worse=True)

    # The ink of き is 150 from each side of the column, 100 from the top and 120 from the bottom.
    @pytest.mark.parametrize(
        ("right", "up", "message", "is_worse"),
        [
            (21, 0, "Moved right by 21", False),
            (250, 0, "Moved right by 250", False),
            (251, 0, "Moved right by 251", True),
            (-251, 0, "Moved left by 251", True),
            (0, 200, "Moved up by 200", False),
            (0, 201, "Moved up by 201", True),
            (0, -220, "Moved down by 220", False),
            (0, -221, "Moved down by 221", True),
        ],
    )
    def test_one_letter(self, old, right, up, message, is_worse):
        new = Design().with_glyph("ki", **moved("ki", right, up)).save()
        assert said(old, new) == [(message, "き", is_worse)]

    def test_a_slight_move_is_no_change(self, old):
        assert not diff(old, Design().with_glyph("ki", **moved("ki", 20, -20)).save())

    def test_an_origin_counts_as_an_outline_does(self, old):
        new = Design().with_glyph("ki", origin=880 + 221).save()
        assert said(old, new) == [("Moved down by 221", "き", True)]

    @pytest.mark.parametrize("box", [(150, -400, 850, 780), (-200, 0, 1200, 780), (600, 0, 850, 9)])
    def test_a_redrawn_letter_has_not_moved(self, old, box):
        assert not diff(old, Design().with_glyph("ki", box=box).save())

    def test_a_letter_may_be_redrawn_and_moved(self, old):
        new = Design().with_glyph("ki", box=(450, 50, 1200, 700)).save()
        assert said(old, new) == [("Moved right by 300", "き", True)]

    def test_origins_that_an_engine_made_up_were_no_better(self):
        glyphs = cjk_letters() | {"y": Glyph(ord("y"), box=(100, -300, 900, 400))}
        old, new = make_font("old.ttf", glyphs, vertical=False), make_font("new.ttf", glyphs)
        resave(old, lambda font: vars(font["hhea"]).update(ascent=880, descent=-120))
        assert Reader(old).ink("y").bottom < 1 < 1.1 < Reader(new).ink("y").bottom
        assert not diff(old, new, only_worse=True)

    def test_origins_that_check_rejects_were_no_better(self, vmetrics, findings):
        low = Glyph(ord("¸"), box=(400, -300, 600, -100), origin=400)
        old = make_font("old.ttf", cjk_letters(origin=1600) | {"cedilla": low})
        assert "misplaced" in findings(old)
        vmetrics("fix", old, "-o", "new.ttf")
        assert Reader(old).ink("¸").bottom < 1 < 1.1 < Reader("new.ttf").ink("¸").bottom
        assert not diff(old, "new.ttf", only_worse=True)

    def test_ink_that_harfbuzz_centred_for_want_of_vorg_was_no_better(self, vmetrics):
        tall = Glyph(ord("Ǖ"), box=(100, 0, 600, 1000), origin=880)
        old = replace_tables(make_font("old.otf", cjk_letters() | {"tall": tall}), {"VORG": None})
        vmetrics("fix", old, "-o", "new.otf")
        assert Reader("new.otf").ink("Ǖ").top < -0.1 < Reader(old).ink("Ǖ").top
        assert not diff(old, "new.otf", only_worse=True)


class TestTheJudgeOfForms:
    def test_the_least_move_across_its_limit_is_worse(self, findings):
        def font(left):
            box = left, -70, left + 250, 180
            return font_with(path=f"{left}.ttf", stop=Glyph(ord("。"), box=box))

        def is_wrong(left):
            return "。" in findings(font(left))["vertical-forms"]["characters"]

        wrong = next(left for left in range(380, 0, -10) if is_wrong(left))
        assert said(font(wrong + 10), font(wrong)) == [("Now set wrongly", "。", True)]

    @pytest.mark.parametrize("tag", ["pwid", "vrt2", "vkna"])
    def test_it_judges_the_form_that_a_feature_gives(self, tag):
        def font(path, box):
            rules = {"pwid": "sub paren by narrow;", "vrt2": "sub paren by other;"}
            code = feature("vert", "sub paren by form; sub narrow by other;")
            if tag == "vkna":
                code += feature(tag, "sub form by other;")
            else:
                code = feature(tag, rules[tag]) + code
            narrow = Glyph(width=500, box=(150, -70, 450, 830))
            return font_with(code, path, form=Glyph(box=WIDE), narrow=narrow, other=Glyph(box=box))

        old, new = font("old.ttf", WIDE), font("new.ttf", (600, -70, 900, 830))
        changes = diff(old, new, only_worse=True).changes
        assert ("wrong", ("（",), tag) in [(c.kind, c.texts, c.feature) for c in changes]
        assert not diff(new, old, only_worse=True)

    def test_a_wrong_form_that_a_feature_gave_another_character_is_no_loss(self):
        def font(path, rule):
            code = feature("fwid", "sub ascii by paren;") + feature("vert", f"sub a by a; {rule}")
            wrong = Glyph(box=(600, -70, 900, 830))
            return font_with(code, path, ascii=Glyph(ord("("), 500), a=Glyph(), wrong=wrong)

        old, new = font("old.ttf", "sub paren by wrong;"), font("new.ttf", "")
        assert ("No longer gets a wrong form", "(", False) in said(old, new)
        assert not diff(old, new, only_worse=True)


class TestAlternates:
    @staticmethod
    def font(path, code="", *, selected=None, plain=LETTER, variant=VARIANT):
        glyphs = cjk_letters(box=LETTER) | {"variant": Glyph(box=variant)}
        glyphs["uni4E00"].box = plain
        systems = "languagesystem DFLT dflt; languagesystem hani dflt;"
        make_font(path, glyphs, features=systems + code)
        if selected:
            cmap, sequences = TTFont(path).getBestCmap(), [(0x4E00, 0xE0100, selected)]
            resave(path, lambda font: FontBuilder(font=font).setupCharacterMap(cmap, sequences))
        return path

    RULE = "sub uni4E00 by variant;"
    WAYS = pytest.mark.parametrize(
        ("way", "expected"),
        [
            ({"code": feature("ss01", RULE)}, {"feature": "ss01", "languages": ()}),
            (
                {"code": feature("locl", f"script hani; language ZHS; {RULE}")},
                {"languages": ("zh-Hans",)},
            ),
            (
                {"code": feature("locl", f"script hani; language ZHH; {RULE}")},
                {"languages": ("zh-HK",)},
            ),
            ({"selected": "variant"}, {"texts": ("一\U000e0100",)}),
        ],
        ids=["feature", "language", "Hong Kong", "selector"],
    )

    @WAYS
    def test_a_loss_is_worse(self, way, expected):
        old, new = self.font("old.ttf", **way), self.font("new.otf")
        (change,) = diff(old, new).changes
        assert (change.kind, change.is_worse) == ("alternate-lost", True)
        assert expected.items() <= vars(change).items()
        assert not diff(new, old, only_worse=True)

    @WAYS
    @pytest.mark.parametrize("variant", [None, (400, -20, 1200, 780)], ids=["emptied", "moved"])
    def test_damage_is_worse(self, way, expected, variant):
        old, new = self.font("old.ttf", **way), self.font("new.ttf", **way, variant=variant)
        (change,) = diff(old, new, only_worse=True).changes
        assert change.kind == ("shift" if variant else "blank")
        assert expected.items() <= vars(change).items()

    @WAYS
    def test_an_alternate_that_became_the_ordinary_glyph_is_not_lost(self, way, expected):
        assert not diff(self.font("old.ttf", **way), self.font("new.otf", plain=VARIANT))

    @WAYS
    def test_a_mere_copy_is_not_lost(self, way, expected):
        assert not diff(self.font("old.ttf", **way, variant=LETTER), self.font("new.ttf"))

    def test_a_sequence_that_now_gives_the_ordinary_glyph(self):
        old, new = (
            self.font("old.ttf", selected="variant"),
            self.font("new.ttf", selected="uni4E00"),
        )
        assert said(old, new) == [("Lost an alternate", "一\U000e0100", True)]

    def test_a_feature_that_one_language_has_lost(self):
        old = self.font("old.ttf", feature("ss01", self.RULE))
        rules = f"{self.RULE} script hani; language JAN exclude_dflt; sub uni4E01 by variant;"
        (change,) = diff(old, self.font("new.ttf", feature("ss01", rules))).changes
        assert (change.kind, change.feature, change.languages) == (
            "alternate-lost",
            "ss01",
            ("ja",),
        )


@pytest.mark.parametrize(("tag", "language"), [("ZHH", "zh-HK"), ("ZHTM", "zh-MO"), ("KOH", "okm")])
def test_a_form_that_is_lost_in_a_further_language(vmetrics, old, tag, language):
    others = substitutions({glyph: form for glyph, form in FORMS.items() if glyph != "open"})
    rules = f"{FEATURES['vert']} script hani; language {tag} exclude_dflt; {others}"
    new = Design().with_features(vert=rules).save()
    assert Reader(new).ink("（", language=language).height > 0.8
    lost = [change for change in diff(old, new).changes if change.kind == "form-lost"]
    assert [(c.texts, c.languages) for c in lost if not c.feature] == [(("（",), (language,))]
    assert all(change.is_worse for change in lost)
    vmetrics("proof", old, new, "-o", "proof.html")


class TestCodePages:
    @staticmethod
    def font(path, *bits, count=24):
        make_font(path, cjk_letters(count=count))
        value = sum(1 << bit for bit in bits)
        return resave(
            path, lambda font: vars(font["OS/2"]).update(version=3, ulCodePageRange1=value)
        )

    @pytest.mark.parametrize("count", [24, 1200])
    def test_a_loss_is_worse(self, count):
        old, new = self.font("old.ttf", 0, 17, count=count), self.font("new.ttf", 0, count=count)
        assert said(old, new) == [("OS/2 has lost the code page of Japanese", "", True)]
        assert said(new, old) == [("OS/2 has gained the code page of Japanese", "", False)]

    def test_another_one_in_its_place_is_not_worse(self):
        comparison = diff(self.font("old.ttf", 20), self.font("new.ttf", 18))
        assert comparison
        assert not comparison.worse

    def test_other_code_pages_do_not_count(self):
        assert not diff(self.font("old.ttf", 0, 1, 17), self.font("new.ttf", 17))


class TestAccents:
    def font(self, path, step, rules=""):
        places = "".join(f"pos mark{n} <{step * n} {-step * n} 0 0>;" for n in range(1, 8))
        glyphs = {"x": Glyph(ord("x"), 500, (50, 0, 450, 500)), "form": Glyph(box=WIDE)}
        return font_with(feature("vert", rules + places), path, **glyphs, **MARKS)

    def test_many_amounts_are_one_line_after_the_forms(self, vmetrics):
        old, new = self.font("old.ttf", 1), self.font("new.ttf", 30, "sub paren by form;")
        lines = vmetrics("diff", old, new, status=1).out.splitlines()
        assert lines[1:3] == ["  Changed:", "    Gained a vertical form: （"]
        accents = " ".join(f"x{chr(0x300 + n)}" for n in range(1, 8))
        assert lines[3:] == [f"    The accent lies otherwise on its letter: {accents}"]

    def test_an_accent_that_moves_with_its_letter_is_not_named(self):
        old = self.font("old.ttf", 1)
        glyphs = ("x", *MARKS)

        def lower(font):
            for name in glyphs:
                font["vmtx"][name] = 1000, font["vmtx"][name][1] + 50

        assert said(old, resave(self.font("new.ttf", 1), lower)) == [
            ("Moved down by 50", "x", False)
        ]

    def test_our_own_gpos_loses_no_mark_that_has_a_width(self, vmetrics):
        glyphs = {"x": Glyph(ord("x"), 500), "acute": Glyph(0x301, 500, (150, 600, 350, 700))}
        vmetrics("fix", font_with(**glyphs), "--all", "-o", "out.ttf")
        assert "GPOS" in TTFont("out.ttf")
        assert Reader("out.ttf").length("x\u0301") == 1000
        assert not diff("font.ttf", "out.ttf", only_worse=True)


def test_a_form_that_gains_a_character_is_not_judged_anew():
    old = Design().with_glyph("open.vert", origin=1900)
    new = old.with_glyph("open.vert", code=0xFE35)
    assert not diff(old.save("old.ttf"), new.save(), only_worse=True)
    unlinked = replace(old, glyphs=GLYPHS | {"new": Glyph(0xFE35, box=WIDE, origin=1900)})
    assert diff(Design().save("old.ttf"), unlinked.save(), only_worse=True)
