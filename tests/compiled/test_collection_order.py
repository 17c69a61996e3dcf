"""A face of a collection gets the same values and findings wherever it stands."""

import random
from io import BytesIO

import pytest
from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz

SCRIPTS = {
    "Latin": {"a": Glyph(0x61), "b": Glyph(0x62)},
    "Han": cjk_letters(box=(50, -70, 950, 830)),
    "Hangul": cjk_letters("가", box=(50, -200, 950, 700)),
    "Kana": cjk_letters("ぁ", box=(50, -150, 950, 950)),
}
GLYPHS = {name: glyph for glyphs in SCRIPTS.values() for name, glyph in glyphs.items()}


def face(kind, scripts, family="Test", **options):
    """It has the outlines of all scripts, and the characters of some."""
    font = TTFont(make_font(f"face.{kind}", GLYPHS, family=family, typo=(1160, -288), **options))
    for table in font["cmap"].tables:
        table.cmap = {g.code: name for script in scripts for name, g in SCRIPTS[script].items()}
    font.save(stream := BytesIO())
    return stream.getvalue()


def results(vmetrics, faces):
    """For each face: what `check` finds, what `fix` reports, and the values that it writes."""
    collection = TTCollection()
    collection.fonts = [TTFont(BytesIO(data)) for data in faces]
    collection.save("font.ttc")
    checked = vmetrics("check", "font.ttc", "--json", status=None).json["files"][0]["faces"]
    fixed = vmetrics("fix", "font.ttc", "-o", "out.ttc", "--json").json["files"][0]["faces"]
    return [
        (
            checked[index]["em_box"],
            [(finding["code"], finding["glyphs"]) for finding in checked[index]["findings"]],
            fixed[index]["em_box"],
            harfbuzz("out.ttc", index),
        )
        for index in range(len(faces))
    ]


@pytest.mark.parametrize("vertical", [False, True])
@pytest.mark.parametrize("last_family", ["Test", "Other"])
def test_first_faces_map_only_latin(vmetrics, kind, vertical, last_family):
    latin = face(kind, ["Latin"], vertical=vertical)
    hangul = face(kind, ["Hangul"], last_family, vertical=vertical)
    *_, (_, _, box, _) = results(vmetrics, [latin, latin, hangul])
    assert (box["top"], box["bottom"]) == (750, -250)


@pytest.mark.parametrize("seed", range(16))
def test_any_order_gives_each_face_the_same(vmetrics, seed):
    chance = random.Random(seed)
    kind = chance.choice(["ttf", "otf"])
    faces = [
        face(
            kind,
            chance.sample(sorted(SCRIPTS), chance.randint(1, 2)),
            family=chance.choice(["Test", "Test", "Other"]),
            vertical=chance.random() < 0.4,
        )
        for _ in range(chance.randint(2, 4))
    ]
    expected = results(vmetrics, faces)
    for order in (range(len(faces))[::-1], chance.sample(range(len(faces)), len(faces))):
        assert results(vmetrics, [faces[at] for at in order]) == [expected[at] for at in order]
