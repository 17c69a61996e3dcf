"""Write the feature code that a finding offers."""

from collections.abc import Iterable

from ..compiled.names import feature_names
from ..findings import Affected

_LINE = 84  # characters


def vmtx_overrides(affected: Affected) -> str:
    """Return an overrides file that gives the glyphs of a finding their right values."""
    glyphs = affected.glyphs
    names = feature_names(list(map(glyphs.name_of, range(len(glyphs)))))
    statements = [
        f"{keyword} {names[glyph.id]} {right};"
        for glyph in affected
        for keyword, stored, right in (
            ("VertAdvanceY", glyph.stored_advance, glyph.right_advance),
            ("VertOriginY", glyph.stored_origin, glyph.right_origin),
        )
        if stored != right
    ]
    return block("table", "vmtx", statements)


def block(kind: str, tag: str, statements: Iterable[str]) -> str:
    """Return a block of a feature file, with as many statements on a line as fit."""
    lines = [""]
    for statement in statements:
        if lines[-1] and len(lines[-1]) + len(statement) >= _LINE:
            lines.append("")
        lines[-1] += f" {statement}"
    return "\n".join([f"{kind} {tag} {{", *(f"   {line}" for line in lines), f"}} {tag};"])
