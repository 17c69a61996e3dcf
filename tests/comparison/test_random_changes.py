"""`diff` finds any one change that a reader could see, and nothing where there is none."""

import random
from dataclasses import replace

import pytest
from fontTools.ttLib import TTFont
from fontTools.ttLib.scaleUpem import scale_upem
from support.fonts import resave
from support.forms import Reader
from support.releases import (
    FEATURES,
    FORMS,
    GLYPHS,
    MIRRORED_WAVE,
    UPWARDS,
    Design,
    as_web_font,
    base,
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


@pytest.mark.parametrize("seed", range(12))
def test_renumbering_and_containers_change_nothing(seed):
    rng = random.Random(seed)
    old, new = (disguised(Design(), rng, stem) for stem in ("old", "new"))
    assert not diff(old, new)


def test_the_disguise_does_renumber():
    old, new = (disguised(Design(), random.Random(seed), f"f{seed}") for seed in (1, 2))
    assert Reader(old).ink("→").glyph != Reader(new).ink("→").glyph
    assert len(TTFont(old).getGlyphOrder()) == len(TTFont(new).getGlyphOrder())
