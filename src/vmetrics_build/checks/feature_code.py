"""Write the feature code that a finding offers."""

from collections.abc import Iterable, Mapping, Sequence

from ..compiled.faces import CompiledFont
from ..compiled.names import feature_names
from ..compiled.shaping import LanguageSystem, Shaper
from ..findings import Affected
from ..model.arrays import NONE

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


def vert_feature(
    shaper: Shaper, forms: Mapping[int, int], lacking: Sequence[LanguageSystem]
) -> str:
    """Return the feature code for these forms. It also adds them to the `lacking` systems."""

    def name(glyph: int) -> str:
        return feature_names([shaper.glyph_name(glyph) or _made_up_name(shaper.font, glyph)])[0]

    rules = [f"sub {name(glyph)} by {name(form)};" for glyph, form in forms.items()]
    if not lacking:
        return block("feature", "vert", rules)
    uses = [
        f"script {script.strip()}; language {language.strip()}; lookup VERTICAL_FORMS;"
        for script, language in lacking
    ]
    lookup = block("lookup", "VERTICAL_FORMS", rules)
    return f"{lookup}\n{block('feature', 'vert', ['lookup VERTICAL_FORMS;', *uses])}"


def _made_up_name(font: CompiledFont, glyph: int) -> str:
    """Return fontTools' name for a nameless glyph, without waiting for it to name them all."""
    code = int(font.face.glyphs.classes.code_point[glyph])
    if "CFF " in font.tables:  # its CID
        return font.names(glyph)
    if code == NONE:
        return f"glyph{glyph:05d}"
    from fontTools.agl import UV2AGL

    return str(UV2AGL.get(code, f"uni{code:04X}"))


def block(kind: str, tag: str, statements: Iterable[str]) -> str:
    """Return a block of a feature file, with as many statements on a line as fit."""
    lines = [""]
    for statement in statements:
        if lines[-1] and len(lines[-1]) + len(statement) >= _LINE:
            lines.append("")
        lines[-1] += f" {statement}"
    return "\n".join([f"{kind} {tag} {{", *(f"   {line}" for line in lines), f"}} {tag};"])
