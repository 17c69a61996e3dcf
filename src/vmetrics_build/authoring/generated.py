"""What a compiler adds to GPOS by itself, from a source's kerning and anchors."""

from collections.abc import Collection
from typing import Any

from fontTools.unicodedata import ot_tags_from_script, script_extension

from ..shaping.text_style import DEFAULT_LANGUAGE, DEFAULT_SYSTEM, LanguageSystem
from ..sources.ufo.source import Source

# Only these can be the script of a run of text that has East Asian punctuation in it.
_SCRIPTS = {"Hani", "Hira", "Kana", "Hang", "Bopo", "Latn"}


def kerned_systems(kerned: Collection[str], source: Source) -> set[LanguageSystem]:
    """Return the systems that ufo2ft and fontc register the kerning of these glyphs under."""
    if not kerned:
        return set()
    # Punctuation that several scripts share counts only for scripts with letters in the font.
    font_scripts: set[str] = set()
    kerned_scripts: set[str] = set()
    stems = {name.partition(".")[0] for name in kerned}  # an alternate has its glyph's script
    for name, glyph in source.glyphs.items():
        for code in glyph.unicodes:
            scripts = script_extension(chr(code))
            if len(scripts) == 1:
                font_scripts |= scripts
            if name in kerned or name in stems:
                kerned_scripts |= scripts
    registered = font_scripts & kerned_scripts & _SCRIPTS
    tags = {tag for script in registered for tag in ot_tags_from_script(script)}
    return {DEFAULT_SYSTEM, *(LanguageSystem(tag, DEFAULT_LANGUAGE) for tag in tags)}


def has_mark_anchors(source: Source) -> bool:
    """Say whether some glyph has an anchor that attaches it to another."""
    glyphs: Any = source.outlines(source.unfiltered)
    names = (anchor.name or "" for glyph in glyphs.values() for anchor in glyph.anchors)
    return any(name.startswith("_") for name in names)
