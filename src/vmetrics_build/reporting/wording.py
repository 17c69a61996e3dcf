"""Phrases that the terminal and the proof page share."""

import unicodedata
from collections.abc import Mapping, Sequence

from ..findings import Finding, GlyphDetail
from ..model.em_box import EmBox, EmBoxBasis, RequestedEmBox
from ..rules.glyph_classes import has_mark_category
from .commands import Repair, remake_command, with_argument

_HANGUL_FILLERS = "\u115f\u1160\u3164\uffa0"  # Unicode classes these blanks as letters


def plural(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1,200 glyphs"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def is_invisible(character: str) -> bool:
    """Say whether a character has nothing to show, as a control, a space or a private use."""
    return unicodedata.category(character).startswith(("C", "Z")) or character in _HANGUL_FILLERS


def character_label(character: str | None) -> str:
    """Return a code point with its character, such as "U+5C71 山"."""
    if character is None:
        return ""
    code = f"U+{ord(character):04X}"
    if is_invisible(character):
        return code
    if has_mark_category(character):
        return f"{code} ◌{character}"
    return f"{code} {character}"


def value_changes(glyph: GlyphDetail) -> list[str]:
    """Return a phrase such as "advance 0 → 1000" for each value that is wrong."""
    return [
        f"{name} {'unreadable' if stored is None else stored} → {right}"
        for name, stored, right in (
            ("advance", glyph.stored_advance, glyph.right_advance),
            ("origin", glyph.stored_origin, glyph.right_origin),
        )
        if stored != right
    ]


def remedy(finding: Finding, whole_command: str | None = None) -> str:
    """Say how to repair a finding. Unless the `whole_command` is given, no file is named."""
    if finding.remake:
        command = whole_command or f"vmetrics add-forms {with_argument('--remake', finding.remake)}"
        return f"Run `{command}`. {finding.advice}".rstrip()
    if finding.fix_options is None:
        return finding.advice
    name = "build" if finding.is_of_source else "fix"
    command = whole_command or f"vmetrics {name} {finding.fix_options}".rstrip()
    if finding.advice and not finding.advice.endswith("."):  # the command ends the sentence
        return f"{finding.advice} `{command}`."
    return f"Run `{command}`. {finding.advice}".rstrip()


def fix_command(
    finding: Finding, path: str, em_box: RequestedEmBox | None = None, given: Sequence[str] = ()
) -> str | None:
    """Return the whole command that repairs a finding, or None if no command can."""
    if finding.remake:
        return remake_command([finding], path, em_box, given)
    if finding.fix_options is None:
        return None
    repair = Repair(frozenset([finding.fix_options]), em_box, tuple(given), finding.is_of_source)
    return repair.command([path])


def describe_other_defaults(counts: Mapping[str, int]) -> str:
    """Say how many glyphs got a default other than the letters' cell, and why."""
    kinds = ", ".join(f"{count:,} {_OTHER_DEFAULTS[kind]}" for kind, count in counts.items())
    return kinds and f"{plural(sum(counts.values()), 'default')} unlike the letters' cell: {kinds}"


_OTHER_DEFAULTS = {
    "zero_width": "without width",
    "gpos": "adjusted by GPOS",
    "rotated": "rotated",
    "tall": "tall",
    "centred": "centred",
    "em_box": "on the em-box",
}


_EM_BOX_BASES: dict[EmBoxBasis, str] = {
    "option": "--em-box",
    "BASE": "the BASE table",
    "sTypo": "sTypoAscender and sTypoDescender",
    "sTypo-centre": "the centre of the sTypo range",
    "hhea-centre": "the centre of the hhea range",
    "ink": "the letters' ink",
    "vmtx": "the cell that the letters have",
    "Glyphs": "the Glyphs source's CJK ascender and descender",
    "sTypo-span": "the sTypo range, as the letters do not fit in one em",
    "hhea-span": "the hhea range, as the letters do not fit in one em",
}


def describe_em_box(em_box: EmBox) -> str:
    """Return the em-box's edges, and what they are based on."""
    verb = "a guess from" if em_box.is_guess else "from"
    return f"{em_box.top}/{em_box.bottom}, {verb} {_EM_BOX_BASES[em_box.basis]}"


def how_to_pin(em_box: EmBox) -> str:
    """Say how to make a guessed em-box certain."""
    return f"To pin it, give --em-box {em_box.top},{em_box.bottom}, or store it with --base."
