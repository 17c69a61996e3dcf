"""Read the pairs that a font kerns."""

import contextlib

import numpy as np

from ..compiled.faces import CompiledFont
from ..errors import DamagedFontError, NoGposError, reading
from ..model.arrays import Ints
from ..tables.gpos import decode_kerned_pairs
from ..tables.kern import decode_kern
from .batch import Batch
from .font_view import AAT, private_character
from .shaper import Shaper
from .text_style import LanguageTags, TextStyle


def kerned_pairs(font: CompiledFont) -> Ints:
    """Return a row of two glyphs for each pair in the kern table, and for a sample of GPOS's."""
    found = [np.zeros((0, 2), np.int64)]
    # Engines drop a damaged table.
    if "kern" in font.tables:
        with contextlib.suppress(DamagedFontError), reading("the kern table"):
            found.append(decode_kern(font.tables["kern"]).pairs)
    if "GPOS" in font.tables:
        with contextlib.suppress(DamagedFontError), reading("the GPOS table"):
            found.append(decode_kerned_pairs(font.tables["GPOS"]))
    return _existing(np.concatenate(found), font)


def read_kern_table(font: CompiledFont) -> dict[tuple[int, int], int]:
    """Return the value that HarfBuzz gives each pair of the kern table.

    Raises:
        NoGposError: The font has kerning that is more than a list of pairs.
    """
    if "kerx" in font.tables:
        raise NoGposError("engines would stop using its kerx table")
    if "kern" not in font.tables:
        return {}
    try:
        with reading("the kern table"):
            kern = decode_kern(font.tables["kern"])
    except DamagedFontError:
        raise NoGposError("its kern table is damaged, so the pairs cannot be copied") from None
    if kern.has_other_subtables:
        raise NoGposError("its kern table holds more than a list of horizontal pairs")
    pairs = _existing(kern.pairs, font)
    values = _shaped_values(pairs, font).tolist()
    return {
        (left, right): value
        for (left, right), value in zip(pairs.tolist(), values, strict=True)
        if value
    }


def _existing(pairs: Ints, font: CompiledFont) -> Ints:
    return np.asarray(pairs[(pairs < len(font.face.glyphs)).all(axis=1)])


def _shaped_values(pairs: Ints, font: CompiledFont) -> Ints:
    """Shape the pairs in one line. Subtables add up, and engines miss a pair out of order."""
    if not len(pairs):
        return np.zeros(0, np.int64)
    shaper = Shaper(font).without("GSUB", "GDEF", *AAT).with_private_characters()
    text = "".join(map(private_character, pairs.ravel().tolist()))
    line = shaper.in_lines(Batch([text]), TextStyle(LanguageTags(script="Latn"))).lines()
    left, right = line.x[0:-1:2], line.x[1::2]
    return np.asarray(right - left - font.face.glyphs.width[pairs[:, 0]])
