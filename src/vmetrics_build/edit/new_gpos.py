"""Create the GPOS table of a font that has none. No other code may do so.

Engines and tools do some things for a font only while it has no GPOS. They use its kern table,
which a subsetter drops afterwards, and HarfBuzz places its combining marks. A new table must take
that work over.
"""

from collections.abc import Callable, Iterable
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
_PLACES_MARKS = "the new GPOS also places the combining marks, as HarfBuzz did without that table"
_HAS_KERNING = "the new GPOS also has the pairs of the kern table, which subsetters will drop"


class NewGpos(NamedTuple):
    """The table, and the work that it has taken over."""

    data: bytes
    has_kerning: bool
    places_marks: bool

    @property
    def notices(self) -> list[str]:
        """What the user should know of that work."""
        notices = [_HAS_KERNING] if self.has_kerning else []
        return [*notices, _PLACES_MARKS] if self.places_marks else notices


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
    gpos = _empty_gpos(gdef, characters.scripts if kerning or fallback else ())
    if kerning:
        gpos.add_to_feature("kern", [gpos.add_kerning(kerning)])
    if fallback:
        add_mark_fallback(gpos, fallback, font.face.glyphs.width, heights)
    add_features(gpos)  # last, or an anchor would overrule what `vert` does to a mark
    data = _compiled(gpos)

    if kerning or fallback:
        as_subsetted = {tag: table for tag, table in font.tables.items() if tag != "kern"}
        if change := find_change(original, replace(font, tables=as_subsetted | {"GPOS": data})):
            raise NoGposError(f"{change} would change in horizontal text")
    return NewGpos(data, bool(kerning), fallback is not None)


def gpos_for_marks(font: CompiledFont, heights: Ints, marks: str) -> bytes:
    """Return only the part of a new GPOS that places some marks, to shape with and not to save.

    Raises:
        NoGposError: Anchors cannot place the marks.
    """
    characters = MarksAndBases(font)
    characters.marks = {mark: glyph for mark, glyph in characters.marks.items() if mark in marks}
    gpos = _empty_gpos(Gdef(None), characters.scripts)
    if fallback := read_mark_fallback(font, font, characters):
        add_mark_fallback(gpos, fallback, font.face.glyphs.width, heights)
    return _compiled(gpos)


def _empty_gpos(gdef: Gdef, scripts: Iterable[str]) -> Gpos:
    """Return a table for CJK text, and for some more scripts: not all engines fall back on DFLT."""
    tags = {"DFLT", *CJK_SCRIPTS, *(tag for code in scripts for tag in ot_tags_from_script(code))}
    gpos = Gpos(None, gdef)
    gpos.add_scripts(tags - {_LEFT_OUT})
    return gpos


def _compiled(gpos: Gpos) -> bytes:
    try:
        return gpos.compile()
    except OTLOffsetOverflowError:
        raise NoGposError("it has more kerning or marks than one table can hold") from None
