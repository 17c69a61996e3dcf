"""A font with every kind of vertical data, from which a test makes an old and a new release."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from fontTools.pens.transformPen import TransformPen
from fontTools.ttLib import TTFont

from .fonts import Glyph, cjk_letters, make_font, resave
from .forms import LOWER_LEFT, TALL, UPPER_RIGHT, WIDE, polygon

LETTER = (50, -70, 950, 830)
RIGHTWARDS = polygon(
    (50, 360), (600, 360), (600, 180), (950, 380), (600, 580), (600, 400), (50, 400)
)
DOWNWARDS = polygon(
    (480, 830), (480, 280), (300, 280), (500, -70), (700, 280), (520, 280), (520, 830)
)
UPWARDS = polygon(
    (480, -70), (480, 480), (300, 480), (500, 830), (700, 480), (520, 480), (520, -70)
)
WAVE = polygon((380, 830), (460, 830), (620, -70), (540, -70))
MIRRORED_WAVE = polygon((620, 830), (540, 830), (380, -70), (460, -70))
RULE, TURNED_RULE = (0, 360, 1000, 400), (480, -120, 520, 880)

GLYPHS = cjk_letters(box=LETTER) | {
    "a": Glyph(ord("a"), width=500, box=(50, 0, 450, 500)),
    "a.full": Glyph(box=(300, 0, 700, 500)),
    "a.rot": Glyph(box=(380, 430, 880, 830), height=500),
    "ka": Glyph(ord("か"), box=(100, 0, 900, 760)),
    "ki": Glyph(ord("き"), box=(150, 0, 850, 780)),
    "uni4E00.ko": Glyph(box=(60, -60, 940, 820)),
    "open": Glyph(ord("（"), box=TALL),
    "open.vert": Glyph(box=WIDE),
    "stop": Glyph(ord("。"), box=LOWER_LEFT),
    "stop.vert": Glyph(box=UPPER_RIGHT),
    "arrow": Glyph(ord("→"), draw=RIGHTWARDS),
    "arrow.vert": Glyph(draw=DOWNWARDS),
    "rule": Glyph(ord("─"), box=RULE),
    "rule.vert": Glyph(box=TURNED_RULE),
    "wave": Glyph(ord("〜"), box=(50, 260, 950, 500)),
    "wave.vert": Glyph(draw=WAVE),
}
FORMS = {name.removesuffix(".vert"): name for name in GLYPHS if name.endswith(".vert")}
SYSTEMS = "".join(
    f"languagesystem {system};"
    for system in (
        *("DFLT dflt", "latn dflt", "kana dflt", "kana JAN", "hang dflt", "hang KOR"),
        *("hani dflt", "hani JAN", "hani KOR", "hani ZHS", "hani ZHT"),
    )
)


def substitutions(forms):
    return "".join(f"sub {glyph} by {form};" for glyph, form in forms.items())


def moved(name, right, up):
    """The values for `Design.with_glyph` that move an outline, and leave its cell."""
    return {"draw": lambda pen: GLYPHS[name].draw_on(TransformPen(pen, (1, 0, 0, 1, right, up)))}


def base(ideo=-120, romn=120):
    return (
        "table BASE { HorizAxis.BaseTagList ideo romn; "
        f"HorizAxis.BaseScriptList DFLT ideo {ideo} 0, hani ideo {ideo} 0; "
        "VertAxis.BaseTagList ideo romn; "
        f"VertAxis.BaseScriptList DFLT ideo 0 {romn}, hani ideo 0 {romn}; }} BASE;"
    )


FEATURES = {
    "locl": "script hani; language KOR; sub uni4E00 by uni4E00.ko;",
    "fwid": "sub a by a.full;",
    "vert": substitutions(FORMS),
    "vrt2": substitutions(FORMS | {"a": "a.rot"}),
    "vpal": "pos ka <0 50 0 -100>; pos stop.vert <0 0 0 -500>;",
    "vhal": "pos open.vert <0 500 0 -500>; pos stop.vert <0 0 0 -500>;",
    "vkrn": "pos ka ki <0 0 0 -40>; pos [ki] [ka stop.vert] <0 0 0 -30>;",
    "vchw": "pos stop.vert' <0 0 0 -500> open.vert;",
}


@dataclass(frozen=True)
class Design:
    """What a release is made from. A glyph or a feature that is None is left out."""

    glyphs: dict = field(default_factory=lambda: dict(GLYPHS))
    features: dict = field(default_factory=lambda: dict(FEATURES))
    base: str = base()
    systems: str = SYSTEMS
    vhea: dict = field(default_factory=dict)

    def with_glyph(self, name, **values):
        return replace(self, glyphs=self.glyphs | {name: replace(self.glyphs[name], **values)})

    def with_features(self, **features):
        return replace(self, features=self.features | features)

    def without_forms(self, *names):
        kept = {glyph: form for glyph, form in FORMS.items() if glyph not in names}
        return self.with_features(
            vert=substitutions(kept), vrt2=substitutions(kept | {"a": "a.rot"})
        )

    def save(self, path="new.ttf"):
        code = "".join(
            f"feature {t} {{ {rules} }} {t};" for t, rules in self.features.items() if rules
        )
        make_font(path, self.glyphs, features=self.systems + code + self.base)
        return resave(Path(path), lambda font: vars(font["vhea"]).update(self.vhea))


def as_web_font(path, flavor):
    font = TTFont(path)
    font.flavor = flavor
    font.save(web_font := Path(path).with_suffix(f".{flavor}"))
    return web_font
