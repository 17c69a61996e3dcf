"""Fonts with random alternates, ligatures, anchors and language systems, before and after."""

import random
from itertools import combinations

import pytest
from support.fonts import Glyph, cjk_letters, make_font
from support.forms import TALL, WIDE, Reader, bar, feature
from support.sentences import LANGUAGES, lying_across

SYSTEMS = ("DFLT dflt", "latn dflt", "hani dflt", "hani JAN", "hani ZHS", "kana dflt", "hani KOR")
TAGS = ("pwid", "cv01", "ss01", "ss02")
DOWN = (470, -120, 530, 880)
# Each glyph's character, its box, its presentation form, and the box of a right form.
SIGNS = {
    "paren": ("（", TALL, 0xFE35, WIDE),
    "angle": ("〈", TALL, 0xFE3F, WIDE),
    "dots": ("…", bar(100, 900), 0xFE19, DOWN),
    "bar": ("―", bar(0, 1000), None, DOWN),
    "dash": ("—", bar(0, 1000), 0xFE31, DOWN),
}
KANA = "ㇷ\u309a"


def random_font(dice, kind):
    glyphs = cjk_letters() | {"kana": Glyph(ord("ㇷ"), box=(200, -20, 800, 480))}
    glyphs["ring"] = Glyph(0x309A, 0, (-200, 600, -50, 750))
    systems = sorted(dice.sample(SYSTEMS, dice.randint(1, 4)), key=SYSTEMS.index)
    blocks, has_vert = [], dice.random() < 0.5

    def sometimes(share):
        return dice.random() < share

    def somewhere():
        script, language = dice.choice(systems).split()
        return f"script {script}; language {language};" if sometimes(0.4) else ""

    for name, (character, box, code, turned) in SIGNS.items():
        glyphs[name] = Glyph(ord(character), box=box)
        glyphs[f"{name}_v"] = Glyph(code if sometimes(0.6) else None, box=turned)
        if has_vert and sometimes(0.5):
            blocks.append(feature("vert", f"{somewhere()} sub {name} by {name}_v;"))
        variants = [name]
        for tag in (candidate for candidate in (*TAGS, "locl") if sometimes(0.25)):
            ascii_code = ord("(") if name == "paren" and tag == "pwid" else None
            glyphs[variant := f"{name}_{tag}"] = Glyph(ascii_code, box=box)
            blocks.append(feature(tag, f"{somewhere()} sub {dice.choice(variants)} by {variant};"))
            variants += [] if ascii_code else [variant]
        if turned == DOWN and sometimes(0.5):
            glyphs[f"{name}_2"] = Glyph(None, 2000, bar(0, 2000))
            blocks.append(feature("ccmp", f"{somewhere()} sub {name} {name} by {name}_2;"))
    if has_anchor := sometimes(0.6):
        anchor = f"<anchor {dice.randrange(600, 900)} {dice.randrange(300, 500)}>"
        blocks.append(feature("mark", f"pos base kana {anchor} mark @TOP;"))
    dice.shuffle(blocks)
    header = "".join(f"languagesystem {system};" for system in systems)
    header += "markClass ring <anchor -125 600> @TOP;" if has_anchor else ""
    return make_font(f"font.{kind}", glyphs, features=header + "".join(blocks))


def lines(reader, texts, settings):
    return [
        [
            (info.codepoint, *at.position)
            for info, at in reader.shape(text, "ltr", "Hani", tag, **on)
        ]
        for text in (*texts, KANA, "(")
        for tag in ("und", *LANGUAGES)
        for on in settings
    ]


def way_to_ring(reader, direction):
    (kana, at), (_, ring) = reader.shape(KANA, direction, "Hani")
    ink = reader.font.get_glyph_extents(kana.codepoint)
    x = at.x_advance + ring.x_offset - at.x_offset - ink.x_bearing
    return x, at.y_advance + ring.y_offset - at.y_offset - ink.y_bearing


@pytest.mark.parametrize("seed", [*range(30), 80, 261, 282, 419, 546])
def test_nothing_that_was_right_is_wrong_afterwards(turn, seed):
    dice = random.Random(seed)
    font = random_font(dice, dice.choice(["ttf", "otf"]))
    before = Reader(font)
    texts = [sign[0] * times for sign in SIGNS.values() for times in (1, 2)]
    chosen = (tags for count in range(3) for tags in combinations(TAGS, count))
    settings = [dict.fromkeys(tags, True) for tags in chosen]
    flag = dice.choice(["--vertical-forms", "--all"])
    turn(font, flag=flag)
    after = Reader(font)

    assert lines(after, texts, settings) == lines(before, texts, settings)
    wrong = lying_across(after, texts, settings)
    assert wrong <= lying_across(before, texts, settings)
    # A lone em dash is a refinement, and the ASCII bracket of a designer's `pwid` is left to them.
    left = {case for case in wrong if case[0][0] != "—" or flag == "--all"}
    assert all(case[0][0] == "（" and ("pwid", True) in case for case in left)
    assert after.names("(") == before.names("(")
    if way_to_ring(before, "ttb") == way_to_ring(before, "ltr"):
        assert way_to_ring(after, "ttb") == way_to_ring(before, "ttb")
