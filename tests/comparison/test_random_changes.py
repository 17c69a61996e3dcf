"""`diff` finds any one change that a reader could see, and nothing where there is none."""

import random
from dataclasses import replace

import pytest
from fontTools.ttLib import TTFont
from fontTools.ttLib.scaleUpem import scale_upem
from support.fonts import Glyph, resave
from support.forms import Reader
from support.releases import (
    FEATURES,
    FORMS,
    GLYPHS,
    MIRRORED_WAVE,
    SYSTEMS,
    UPWARDS,
    Design,
    as_web_font,
    base,
    moved,
    substitutions,
)

from vmetrics_build import diff

SEEDS = range(3)
# The glyphs that a reader gets with no feature turned on, by the character that leads to each.
SHOWN = {chr(glyph.code): FORMS.get(name, name) for name, glyph in GLYPHS.items() if glyph.code}
WITH_FORMS = [character for character, name in SHOWN.items() if name.endswith(".vert")]


def amount(rng):
    return rng.choice((-1, 1)) * rng.randint(5, 90)


def upright(character):
    return SHOWN[character].removesuffix(".vert")


# Each of these returns a changed design, and what `diff` must say of it.
def advance(rng):
    character = rng.choice(list(SHOWN))
    design = Design().with_glyph(SHOWN[character], height=1000 + amount(rng))
    return design, {"kind": "advance", "texts": (character,)}


def origin(rng):
    character = rng.choice(list(SHOWN))
    design = Design().with_glyph(SHOWN[character], origin=880 + amount(rng))
    return design, {"kind": "origin", "texts": (character,)}


def cell_of_an_alternate(rng):
    name, expected = rng.choice(
        [
            ("uni4E00.ko", {"texts": ("一",), "languages": ("ko",)}),
            ("a.full", {"texts": ("a",), "feature": "fwid"}),
            ("a.rot", {"texts": ("a",), "feature": "vrt2"}),
        ]
    )
    return Design().with_glyph(name, origin=880 + amount(rng)), {"kind": "origin"} | expected


def moved_by_gpos(rng):
    character = rng.choice(list(SHOWN))
    kind, value = rng.choice(
        [("shift", "{} 0 0 0"), ("origin", "0 {} 0 0"), ("advance", "0 0 0 {}")]
    )
    rule = f"pos {SHOWN[character]} <{value.format(amount(rng))}>;"
    design = Design().with_features(vert=FEATURES["vert"] + rule)
    return design, {"kind": kind, "texts": (character,)}


def lost_form(rng):
    character = rng.choice(WITH_FORMS)
    expected = {"kind": "form-lost", "texts": (character,), "is_worse": True}
    return Design().without_forms(upright(character)), expected


def lost_form_in_one_language(rng):
    character = rng.choice(WITH_FORMS)
    tag, language = rng.choice([("JAN", "ja"), ("ZHS", "zh-Hans"), ("ZHT", "zh-Hant")])
    others = {glyph: form for glyph, form in FORMS.items() if glyph != upright(character)}
    rules = f"{FEATURES['vert']} script hani; language {tag} exclude_dflt; {substitutions(others)}"
    expected = {"kind": "form-lost", "texts": (character,), "languages": (language,)}
    return Design().with_features(vert=rules), expected


def lost_form_in_vrt2(rng):
    character = rng.choice(WITH_FORMS)
    design = Design().with_features(
        vrt2=Design().without_forms(upright(character)).features["vrt2"]
    )
    return design, {"kind": "form-lost", "texts": (character,), "feature": "vrt2"}


def new_form(rng):
    name = f"uni{rng.randint(0x4E01, 0x4E0B):04X}"
    design = Design().with_features(vert=f"{FEATURES['vert']} sub {name} by rule.vert;")
    return design, {"kind": "form-added", "texts": (chr(GLYPHS[name].code),)}


def other_form_in_the_same_box(rng):
    character, draw = rng.choice([("→", UPWARDS), ("〜", MIRRORED_WAVE)])
    design = Design().with_glyph(SHOWN[character], draw=draw)
    return design, {"kind": "form-changed", "texts": (character,)}


def lost_feature(rng):
    feature = rng.choice(["vpal", "vhal", "vkrn", "vchw"])
    expected = {"kind": "spacing-lost", "feature": feature, "is_worse": True}
    return Design().with_features(**{feature: None}), expected


def other_spacing(rng):
    feature, value, texts = rng.choice(
        [
            ("vpal", -100, ("か",)),
            ("vkrn", -40, ("かき",)),
            ("vkrn", -30, ("き。", "きか")),
            ("vchw", -500, ("。（",)),
        ]
    )
    rules = FEATURES[feature].replace(f"{value}>", f"{value - abs(amount(rng))}>")
    expected = {"kind": "spacing-changed", "feature": feature, "texts": texts}
    return Design().with_features(**{feature: rules}), expected


def header(rng):
    name, value = rng.choice(
        [
            ("ascent", 500),
            ("descent", -500),
            ("lineGap", 0),
            ("caretOffset", 0),
            ("caretSlopeRise", 0),
        ]
    )
    return Design(vhea={name: value + amount(rng)}), {"kind": "header"}


def baseline(rng):
    table = rng.choice([base(ideo=-120 + amount(rng)), base(romn=120 + amount(rng)), ""])
    return Design(base=table), {"kind": "baseline"}


def emptied(rng):
    character = rng.choice([character for character in SHOWN if character not in WITH_FORMS])
    design = Design().with_glyph(SHOWN[character], box=None)
    return design, {"kind": "blank", "texts": (character,), "is_worse": True}


CHANGES = [
    *(advance, origin, cell_of_an_alternate, moved_by_gpos, emptied),
    *(
        lost_form,
        lost_form_in_one_language,
        lost_form_in_vrt2,
        new_form,
        other_form_in_the_same_box,
    ),
    *(lost_feature, other_spacing, header, baseline),
]


def disguised(design, rng, stem):
    """Save a design with other glyph IDs, outlines, em and container, and perhaps without names."""
    order = rng.sample(list(design.glyphs), len(design.glyphs))
    shuffled = replace(design, glyphs={name: design.glyphs[name] for name in order})
    path = shuffled.save(f"{stem}.{rng.choice(['ttf', 'otf'])}")
    if path.suffix == ".ttf" and rng.random() < 0.5:
        resave(path, lambda font: setattr(font["post"], "formatType", 3.0))
    if path.suffix == ".ttf" and rng.random() < 0.5:
        resave(path, lambda font: scale_upem(font, 2048))
    flavor = rng.choice([None, "woff", "woff2"])
    return as_web_font(path, flavor) if flavor else path


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("change", CHANGES, ids=lambda change: change.__name__)
def test_one_change_is_found_and_named(change, seed):
    rng = random.Random(f"{change.__name__} {seed}")
    design, expected = change(rng)
    found = diff(disguised(Design(), rng, "old"), disguised(design, rng, "new")).changes
    assert any(expected.items() <= vars(reported).items() for reported in found), found
    if "texts" in expected:
        blamed = {
            text for reported in found if reported.kind != "finding" for text in reported.texts
        }
        assert all(set(text) & set("".join(expected["texts"])) for text in blamed), found


# Each of these returns an old and a new design, and a character that the new one harms.
LETTERS = {character: name for character, name in SHOWN.items() if character not in WITH_FORMS}
ALTERNATES = [("一", "uni4E00.ko"), ("a", "a.full"), ("a", "a.rot")]
PUNCTUATION = [(character, SHOWN[character]) for character in "（。〜"]
SIGNS = [(character, SHOWN[character]) for character in "→─"]


def out_of_its_room(rng, design, name):
    """Move a glyph wholly out of its column or its cell: by its outline, origin or GPOS."""
    distance = rng.choice((-1, 1)) * rng.randint(1000, 1200)
    way = rng.choice(["outline across", "outline along", "origin", "GPOS"])
    if way == "origin":
        return design.with_glyph(name, origin=880 + distance)
    if way == "GPOS" and name != "a.rot":  # `vert` is off where `vrt2` is on
        return design.with_features(
            vert=f"{design.features['vert']} pos {name} <{distance} 0 0 0>;"
        )
    offset = (distance, 0) if way == "outline across" else (0, distance)
    return design.with_glyph(name, **moved(name, *offset))


def moving(name, choices):
    def harm(rng):
        character, glyph = rng.choice(choices)
        return Design(), out_of_its_room(rng, Design(), glyph), character

    return pytest.param(harm, id=f"moved_{name}")


def emptying(name, choices):
    def harm(rng):
        character, glyph = rng.choice(choices)
        return Design(), Design().with_glyph(glyph, box=None, draw=None), character

    return pytest.param(harm, id=f"emptied_{name}")


def with_alternate_bracket():
    """A design in which ss01 gives （ another glyph, which has its own form."""
    glyphs = {"open.alt": Glyph(box=(700, -70, 950, 830)), "open.alt.vert": GLYPHS["open.vert"]}
    features = {"ss01": "sub open by open.alt;", **FEATURES}
    features["vert"] += "sub open.alt by open.alt.vert;"
    return Design(GLYPHS | glyphs, features)


def moved_punctuation_of_a_feature(rng):
    old = with_alternate_bracket()
    right, up = rng.choice([(400, 0), (-400, 0), (0, -250)])
    left, bottom, far_right, top = GLYPHS["open.vert"].box
    box = left + right, bottom + up, far_right + right, top + up
    return old, old.with_glyph("open.alt.vert", box=box), "（"


def moved_punctuation_by_a_shorter_cell(rng):
    return Design(), Design().with_glyph("open.vert", height=rng.randint(750, 840)), "（"


def removed_form(rng):
    character = rng.choice(WITH_FORMS)
    return Design(), Design().without_forms(upright(character)), character


def removed_form_of_an_alternate(rng):
    old = with_alternate_bracket()
    return old, old.with_features(vert=FEATURES["vert"]), "（"


def removed_letter(rng):
    character, name = rng.choice(list(LETTERS.items()))
    return Design(), Design().with_glyph(name, code=None), character


def removed_alternate(rng):
    old = with_alternate_bracket()
    character, tag = rng.choice([("一", "locl"), ("a", "fwid"), ("（", "ss01")])
    return old, old.with_features(**{tag: None}), character


def removed_language_system(rng):
    tag = rng.choice(["JAN", "ZHS", "ZHT", "ZHH"])
    character, feature, rule = rng.choice(
        [
            ("丁", "locl", "sub uni4E01 by uni4E00.ko;"),
            ("丁", "vert", "sub uni4E01 by rule.vert;"),
            ("き", "vpal", "pos ki <0 50 0 -100>;"),
        ]
    )
    script = "kana" if character == "き" else "hani"
    tag = "JAN" if script == "kana" else tag
    systems = SYSTEMS.replace(f"languagesystem {script} {tag};", "")
    rules = f"{FEATURES[feature]} script {script}; language {tag}; {rule}"
    new = Design(systems=systems)
    return new.with_features(**{feature: rules}), new, character


KINDS_OF_GLYPH = {
    "letter": list(LETTERS.items()),
    "alternate": ALTERNATES,
    "sign": SIGNS,
    "punctuation": PUNCTUATION,
}
HARMS = [
    *(moving(name, choices) for name, choices in KINDS_OF_GLYPH.items()),
    *(emptying(name, choices) for name, choices in KINDS_OF_GLYPH.items()),
    *(moved_punctuation_of_a_feature, moved_punctuation_by_a_shorter_cell),
    *(removed_form, removed_form_of_an_alternate, removed_letter, removed_alternate),
    removed_language_system,
]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("harm", HARMS)
def test_one_harm_is_worse(harm, seed, request):
    rng = random.Random(request.node.name)
    old, new, character = harm(rng)
    worse = diff(disguised(old, rng, "old"), disguised(new, rng, "new"), only_worse=True)
    named = {text for change in worse.changes for text in change.texts}
    assert character in named | set(worse.lost_characters), worse


@pytest.mark.parametrize("seed", range(12))
def test_renumbering_and_containers_change_nothing(seed):
    rng = random.Random(seed)
    old, new = (disguised(Design(), rng, stem) for stem in ("old", "new"))
    assert not diff(old, new)


def test_the_disguise_does_renumber():
    old, new = (disguised(Design(), random.Random(seed), f"f{seed}") for seed in (1, 2))
    assert Reader(old).ink("→").glyph != Reader(new).ink("→").glyph
    assert len(TTFont(old).getGlyphOrder()) == len(TTFont(new).getGlyphOrder())
