"""Write the `vert` feature that the finding `vertical-forms` offers."""

from collections.abc import Mapping, Sequence

from ..checks.feature_code import block
from ..compiled.faces import CompiledFont
from ..compiled.names import feature_names
from ..model.arrays import NONE
from ..shaping.shaper import Shaper
from ..shaping.text_style import LanguageSystem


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
