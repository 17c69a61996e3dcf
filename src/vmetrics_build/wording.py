"""Phrases that the terminal and the proof page share."""

import shlex
import unicodedata

from .findings import Finding, GlyphDetail


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def character_label(character: str | None) -> str:
    if character is None:
        return ""
    category = unicodedata.category(character)
    shown = "" if category[0] in "CZ" else f"◌{character}" if category[0] == "M" else character
    return f"U+{ord(character):04X} {shown}".rstrip()


def value_changes(glyph: GlyphDetail) -> list[str]:
    """Such as "advance 0 → 1000", for each value that is wrong."""
    return [
        f"{name} {'unreadable' if stored is None else stored} → {right}"
        for name, stored, right in (
            ("advance", glyph.stored_advance, glyph.right_advance),
            ("origin", glyph.stored_origin, glyph.right_origin),
        )
        if stored != right
    ]


def fix_command(finding: Finding, path: str, em_box: tuple[int, int] | None = None) -> str | None:
    if finding.fix_options is None:
        return None
    font = shlex.quote(f"./{path}" if path.startswith("-") else path)
    given = f"--em-box {em_box[0]},{em_box[1]}" if em_box else ""
    return " ".join(filter(None, ["vmetrics fix", font, "--in-place", given, finding.fix_options]))
