"""Give a new form the glyph class and the anchors that feature code gives its original."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fontTools.feaLib import ast
from fontTools.misc.roundTools import otRound
from fontTools.misc.transform import Transform

from .code import CodeChange, FeatureCode, Insertion
from .reading import Features


class NamedDerivation(NamedTuple):
    """The name of the glyph that a form was made from, and how it was turned or moved."""

    original: str
    transform: Transform


def copy_marks(
    code: FeatureCode, features: Features, derivations: Mapping[str, NamedDerivation]
) -> CodeChange:
    """Return a `pos base` or `GlyphClassDef` for new forms, after that of their originals."""
    if not derivations:
        return CodeChange()
    insertions = []
    for statement in features.walk():
        if isinstance(statement, ast.MarkBasePosStatement):
            lines = tuple(_attachments(statement, derivations))
        elif isinstance(statement, ast.GlyphClassDefStatement):
            lines = tuple(_classes(statement, derivations))
        else:
            continue
        if lines:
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


def _classes(statement: Any, derivations: Mapping[str, NamedDerivation]) -> Iterator[str]:
    classes = []
    for kind in ("base", "ligature", "mark", "component"):
        written = getattr(statement, f"{kind}Glyphs")
        members = set(written.glyphSet()) if written else set()
        forms = [
            ast.asFea(form)
            for form, derivation in derivations.items()
            if derivation.original in members
        ]
        classes.append(f"[{' '.join(forms)}]" if forms else "")
    if any(classes):
        yield f"GlyphClassDef {', '.join(classes)};"
