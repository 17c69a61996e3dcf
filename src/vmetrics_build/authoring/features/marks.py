"""Give a new form the glyph class and the anchors that feature code gives its original."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fontTools.feaLib import ast
from fontTools.misc.roundTools import otRound
from fontTools.misc.transform import Transform

from .code import CodeChange, FeatureCode, Insertion
from .reading import Features

_CLASS_OR_COMMENT = re.compile(r"#[^\r\n]*|@[\w.-]+|\[(?:#[^\r\n]*+|[^]#])*\]")


class NamedDerivation(NamedTuple):
    """The name of the glyph that a form was made from, and how it was turned or moved."""

    original: str
    transform: Transform


def copy_marks(
    code: FeatureCode, features: Features, derivations: Mapping[str, NamedDerivation]
) -> CodeChange:
    """Add new forms to their originals' `GlyphClassDef`, and repeat each `pos base` for them."""
    if not derivations:
        return CodeChange()
    insertions: list[Insertion] = []
    for statement in features.walk():
        if isinstance(statement, ast.GlyphClassDefStatement):
            insertions += _into_classes(code, statement, derivations)
        elif isinstance(statement, ast.MarkBasePosStatement) and (
            lines := tuple(_attachments(statement, derivations))
        ):
            start = code.offset_of(statement.location)
            insertions.append(Insertion(code.end_of_statement(start), lines, start))
    return CodeChange(insertions=insertions)


def _attachments(statement: Any, derivations: Mapping[str, NamedDerivation]) -> Iterator[str]:
    bases = set(statement.base.glyphSet())
    for form, (original, transform) in derivations.items():
        if original in bases:
            marks = (
                f"{_moved(anchor, transform)} mark @{mark_class.name}"
                for anchor, mark_class in statement.marks
            )
            yield f"pos base {ast.asFea(form)} {' '.join(marks)};"


def _moved(anchor: Any, transform: Transform) -> str:
    if anchor is None:
        return "<anchor NULL>"
    x, y = map(otRound, transform.transformPoint((anchor.x, anchor.y)))
    return f"<anchor {x} {y}>"


def _into_classes(
    code: FeatureCode, statement: Any, derivations: Mapping[str, NamedDerivation]
) -> Iterator[Insertion]:
    """Yield the additions to a `GlyphClassDef`. Of two such statements, makeotf keeps one."""
    start = code.offset_of(statement.location)
    written = _CLASS_OR_COMMENT.finditer(code.text, start, code.end_of_statement(start))
    places = (match for match in written if not match[0].startswith("#"))
    kinds = "base", "ligature", "mark", "component"
    classes = filter(None, (getattr(statement, f"{kind}Glyphs") for kind in kinds))
    for members, place in zip(classes, places, strict=False):
        originals = set(members.glyphSet())
        forms = "".join(
            f" {ast.asFea(form)}"
            for form, derivation in derivations.items()
            if derivation.original in originals
        )
        if forms and place[0].startswith("@"):  # other rules may use that class, so it stays
            yield Insertion(place.start(), ["["], start, is_in_line=True)
            yield Insertion(place.end(), [f"{forms}]"], start, is_in_line=True)
        elif forms:
            yield Insertion(place.end() - 1, [forms], start, is_in_line=True)
