"""Compile a source's vertical features with feaLib, so that the readers of fonts can read them."""

from collections.abc import Sequence
from io import StringIO

from fontTools.feaLib import ast
from fontTools.feaLib.builder import Builder
from fontTools.feaLib.error import IncludedFeaNotFound
from fontTools.feaLib.parser import Parser
from fontTools.ttLib import TTFont

from ...errors import VMetricsError
from ...model.arrays import Tables
from .blocks import LayoutCode

_TABLES = "GSUB", "GPOS", "GDEF"
_FEATURES = "vert", "vrt2", "vjmo", "tjmo"


class LenientParser(Parser):
    """Leaves it to the compiler to complain about unknown glyphs, and needs no axes."""

    def __init__(self, code: LayoutCode, names: Sequence[str]) -> None:
        stream = StringIO(code.text)
        stream.name = code.label
        super().__init__(stream, names, includeDir=code.include_dir)
        self.glyph_order = dict.fromkeys(names)

    def check_glyph_name_in_glyph_set(self, *names: str) -> None:
        """Add unknown glyphs to the end of `glyph_order`."""
        self.glyph_order.update(dict.fromkeys(names))

    def expect_variable_scalar_(self) -> int:
        """Return the lowest of a variable value's numbers.

        That takes the most off an advance, so that the pen runs backwards at no location.
        """
        return int(min(super().expect_variable_scalar_().values.values()))


def compile_layout(code: LayoutCode, names: Sequence[str]) -> Tables:
    """Return GSUB, GPOS and GDEF for glyphs in this order. Unknown glyphs come after the last."""
    parser = LenientParser(code, names)
    try:
        tree = parser.parse()
    except IncludedFeaNotFound as error:
        raise VMetricsError(
            f"{error}; give its folder as --fea-include-dir, and to the filter as include_dir"
        ) from None
    tree.statements = list(filter(_may_matter, tree.statements))
    font = TTFont()
    font.setGlyphOrder(list(parser.glyph_order))
    Builder(font, tree).build(tables=_TABLES)
    return {tag: font[tag].compile(font) for tag in _TABLES if tag in font}


def _may_matter(statement: ast.Statement) -> bool:
    if isinstance(statement, ast.TableBlock):
        return bool(statement.name == "GDEF")
    if isinstance(statement, ast.FeatureBlock):  # any feature may define a lookup that these use
        has_lookups = any(isinstance(inner, ast.LookupBlock) for inner in statement.statements)
        return statement.name in _FEATURES or has_lookups
    return isinstance(statement, ast.LanguageSystemStatement | ast.LookupBlock)
