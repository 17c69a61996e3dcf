"""Create the GPOS table of a font that has none. No other code may do so.

Engines and tools do some things for a font only while it has no GPOS. They use its kern table,
which a subsetter drops afterwards, and HarfBuzz places its combining marks. A new table must take
that work over.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fontTools.ttLib.tables.otBase import OTLOffsetOverflowError
from fontTools.unicodedata import ot_tags_from_script

from ..compiled.faces import CompiledFont
from ..errors import NoGposError
from ..model.arrays import Ints
from ..model.languages import CJK_SCRIPTS
from ..shaping.characters import MarksAndBases
from ..shaping.horizontal_text import find_change
from ..shaping.kerning import read_kern_table
from ..shaping.mark_fallback import read_mark_fallback
from .gdef import Gdef
from .gpos import Gpos
from .mark_fallback import add_mark_fallback

# HarfBuzz uses GPOS for Hebrew only if it has that script, so Hebrew text stays as it is.
_LEFT_OUT = "hebr"


class NewGpos(NamedTuple):
    """The table, and the work that it has taken over."""

    data: bytes
    has_kerning: bool
    places_marks: bool


def create_gpos(
    original: CompiledFont,
    font: CompiledFont,
    heights: Ints,
    gdef: Gdef,
    add_features: Callable[[Gpos], None],
) -> NewGpos:
    """Return a GPOS with which `font` sets horizontal text as the `original` does without one.

    Args:
        original: The face as it was read.
        font: The same face with its other edits.
        heights: The advance height that each glyph is going to have.
        gdef: The table that receives the deltas of values that vary.
        add_features: Adds the features that the new GPOS is wanted for.

    Raises:
        NoGposError: Horizontal text would change. The message names the cause.
    """
    kerning = read_kern_table(original)
    characters = MarksAndBases(font)
    fallback = read_mark_fallback(original, font, characters)
    gpos = Gpos(None, gdef)
    scripts = {"DFLT", *CJK_SCRIPTS}
    if kerning or fallback:  # some engines do not fall back on DFLT
        scripts.update(tag for code in characters.scripts for tag in ot_tags_from_script(code))
    gpos.add_scripts(scripts - {_LEFT_OUT})
    if kerning:
        gpos.add_to_feature("kern", [gpos.add_kerning(kerning)])
    add_features(gpos)
    if fallback:
        add_mark_fallback(gpos, fallback, font.face.glyphs.width, heights)
    try:
        data = gpos.compile()
    except OTLOffsetOverflowError:
        raise NoGposError("it has more kerning or marks than one table can hold") from None

    if kerning or fallback:
        as_subsetted = {tag: table for tag, table in font.tables.items() if tag != "kern"}
        if change := find_change(original, replace(font, tables=as_subsetted | {"GPOS": data})):
            raise NoGposError(f"{change} would change in horizontal text")
    return NewGpos(data, bool(kerning), fallback is not None)
