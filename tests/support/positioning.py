"""Sources with vertical kerning and anchors, and what HarfBuzz makes of their fonts."""

import plistlib
from itertools import product
from pathlib import Path

import openstep_plist

from .forms import Reader
from .writing import as_glyphs, as_package

TOP, BOTTOM = "public.vkern2.", "public.vkern1."  # the groups of a pair's second and first glyph


def anchors(**heights):
    return {name: (500, y) for name, y in heights.items()}


def add_kerning(ufo, pairs, groups=None):
    """Write `vkerning.plist` as FontForge does. A pair is two names with a space between them."""
    by_first = {}
    for pair, value in pairs.items():
        first, second = pair.split()
        by_first.setdefault(first, {})[second] = value
    Path(ufo, "vkerning.plist").write_bytes(plistlib.dumps(by_first))
    if groups:
        Path(ufo, "groups.plist").write_bytes(plistlib.dumps(groups))
    return Path(ufo)


def as_kerned_glyphs(designspace, version=3, package=False):
    """Convert a family from `make_designspace`, with the kerning of `add_kerning`."""

    def read(ufo, name):
        path = Path(ufo, name)
        return plistlib.loads(path.read_bytes()) if path.exists() else {}

    def renamed(side):
        return side.replace(BOTTOM, "@MMK_T_").replace(TOP, "@MMK_B_")

    masters = [read(ufo, "vkerning.plist") for ufo in ("Light.ufo", "Bold.ufo")]
    groups = read("Light.ufo", "groups.plist")
    path = as_glyphs(designspace, version)
    font = openstep_plist.loads(path.read_text("utf-8"), use_numbers=True)
    font["kerningVertical" if version == 3 else "vertKerning"] = {
        master["id"]: {
            renamed(first): {renamed(second): value for second, value in row.items()}
            for first, row in pairs.items()
        }
        for master, pairs in zip(font["fontMaster"], masters, strict=True)
    }
    for layer in (layer for glyph in font["glyphs"] for layer in glyph["layers"]):
        layer.pop("vertWidth", None)  # glyphsLib takes a height that is not set for 0
    keys = {BOTTOM: "kernBottom", TOP: "kernTop"}
    if version == 2:
        keys = {BOTTOM: "bottomKerningGroup", TOP: "topKerningGroup"}
    for glyph, (group, members), prefix in product(font["glyphs"], groups.items(), keys):
        if glyph["glyphname"] in members and group.startswith(prefix):
            glyph[keys[prefix]] = group.removeprefix(prefix)
    text = openstep_plist.dumps(font, indent=0, unicode_escape=False)
    path.write_text(text.replace("\\n", "\n") + "\n", "utf-8")
    return as_package(path) if package else path


def changes(reader, feature, texts, **style):
    """How far a feature raises each text's first glyph, and what it adds to its advance."""
    found = {}
    for text in texts:
        off, on = (reader.shape(text, **style, **{feature: value})[0][1] for value in (0, 1))
        found[text] = on.y_offset - off.y_offset, off.y_advance - on.y_advance
    return {text: change for text, change in found.items() if any(change)}


def positioning(path, characters, **location):
    """What `vkrn` does to each pair of the characters, and `vpal` and `vhal` to each one."""
    reader = Reader(path, **location)
    pairs = changes(reader, "vkrn", map("".join, product(characters, repeat=2)))
    found = {
        "vkrn": {pair: advance for pair, (_, advance) in pairs.items()},
        "vpal": changes(reader, "vpal", characters),
        "vhal": changes(reader, "vhal", characters),
    }
    return {feature: values for feature, values in found.items() if values}
