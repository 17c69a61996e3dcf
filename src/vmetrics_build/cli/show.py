"""`vmetrics show`"""

import re
from argparse import Namespace

import numpy as np

from ..compiled.faces import CompiledFont, font_at
from ..errors import VMetricsError, naming
from ..model.arrays import Ints
from ..pipeline.from_source import is_source
from ..reporting.listing import FORMATS, Listing
from ..reporting.terminal import print_message
from ..reporting.wording import character_label
from ..rules.diagnosis import diagnose
from .face_input import open_face, refuse_unused_options


def run(arguments: Namespace) -> int:
    """Print the metrics, and return the exit code."""
    refuse_unused_options(arguments, [arguments.font])
    font = open_face(arguments.font, arguments.face, arguments.options)
    em_box = diagnose(font.face, arguments.em_box if is_source(arguments.font) else None).em_box
    with naming(arguments.font):
        if arguments.location:
            font = font_at(font, arguments.location)
        stored = font.face.stored
        if stored.vhea is None or not stored.is_complete:
            raise VMetricsError("vhea or vmtx is missing or damaged; `vmetrics fix` builds them")
        selection = None
        if arguments.text is not None:
            selection = _glyphs_of_text(font, arguments.text)
        elif arguments.glyphs is not None:
            selection = _glyphs_by_name(font, arguments.glyphs)
    listing = Listing(str(arguments.font), font, stored.vhea, em_box, selection)
    print("\n".join(FORMATS[arguments.format](listing)))
    return 0


def _glyphs_of_text(font: CompiledFont, text: str) -> Ints:
    """Each character's own glyph, then the one that vertical text puts in its place."""
    from ..shaping.shaper import Shaper

    shaper, glyphs = Shaper(font), []
    for character in dict.fromkeys(text):
        if nominal := shaper.nominal_glyph(character):
            vertical = [placed.glyph for placed in shaper.column(character)]
            glyphs += [nominal, *(vertical if len(vertical) == 1 else [])]
        else:
            print_message(f"warning: the font has no {character_label(character)}")
    if not glyphs:
        raise VMetricsError("the font has none of the characters in --text")
    return np.array(list(dict.fromkeys(glyphs)))


def _glyphs_by_name(font: CompiledFont, names: str) -> Ints:
    from ..sources.features.glyph_names import aliases, find_glyph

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
