"""`vmetrics show`"""

import re
from argparse import Namespace

import numpy as np

from ..binary.faces import FontFace
from ..errors import VMetricsError, naming
from ..model import Ints
from ..pipeline import examine
from ..wording import character_label
from .face_input import open_face
from .show_formats import FORMATS, Listing
from .terminal import say


def run(arguments: Namespace) -> int:
    font = open_face(arguments.font, arguments.face)
    with naming(arguments.font):
        stored = font.face.stored
        if stored.header is None or not stored.is_complete:
            raise VMetricsError("vhea or vmtx is missing or damaged; `vmetrics fix` builds them")
        selection = None
        if arguments.text is not None:
            selection = _glyphs_of_text(font, arguments.text)
        elif arguments.glyphs is not None:
            selection = _glyphs_by_name(font, arguments.glyphs)
    listing = Listing(
        str(arguments.font), font, stored.header, examine(font.face).em_box, selection
    )
    print("\n".join(FORMATS[arguments.format](listing)))
    return 0


def _glyphs_of_text(font: FontFace, text: str) -> Ints:
    """Each character's own glyph, then the one that vertical text puts in its place."""
    from ..proof.shaping import Shaper

    shaper, glyphs = Shaper(font), []
    for character in dict.fromkeys(text):
        if nominal := shaper.nominal_glyph(character):
            vertical = [placed.glyph for placed in shaper.shape(character)]
            glyphs += [nominal, *(vertical if len(vertical) == 1 else [])]
        else:
            say(f"warning: the font has no {character_label(character)}")
    if not glyphs:
        raise VMetricsError("the font has none of the characters in --text")
    return np.array(list(dict.fromkeys(glyphs)))


def _glyphs_by_name(font: FontFace, names: str) -> Ints:
    from ..sources.naming import aliases, find_glyph

    ids, glyphs = aliases(font.names.order, {}), []
    for name in re.split(r"[,\s]+", names.strip(", ")):
        is_cid = re.fullmatch(r"\\[0-9]+", name)
        glyph = find_glyph(int(name[1:]) if is_cid else name, ids, len(font.face.glyphs))
        if glyph is None:
            raise VMetricsError(
                f"the font has no glyph '{name}'; give a name, \\CID or gid<number>"
            )
        glyphs.append(glyph)
    return np.array(glyphs)
