"""Give a new form the glyph class and the anchors that feature code gives its original."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from fontTools.feaLib import ast
from fontTools.misc.roundTools import otRound
from fontTools.misc.transform import Transform

from .code import CodeChange, FeatureCode, Insertion
from .reading import Features


class Derived(NamedTuple):
    """The glyph that a form was made from, and how."""

    original: str
    transform: Transform


def copy_marks(code: FeatureCode, features: Features, made: Mapping[str, Derived]) -> CodeChange:
    """Return a statement for the forms after each one that describes their originals."""
    insertions = []
    for statement in features.walk() if made else ():
        if isinstance(statement, ast.MarkBasePosStatement):
            lines = tuple(_attachments(statement, made))
        elif isinstance(statement, ast.GlyphClassDefStatement):
            lines = tuple(_classes(statement, made))
        else:
            continue
        if lines:
            start = code.offset_of(statement.location)
            insertions.append(Insertion(code.end_of_statement(start), lines, start))
    return CodeChange(insertions=insertions)


def _attachments(statement: Any, made: Mapping[str, Derived]) -> Iterator[str]:
    bases = set(statement.base.glyphSet())
    for form, (original, transform) in made.items():
        if original in bases:
            marks = (f"{_moved(at, transform)} mark @{marks.name}" for at, marks in statement.marks)
            yield f"pos base {ast.asFea(form)} {' '.join(marks)};"


def _moved(anchor: Any, transform: Transform) -> str:
    if anchor is None:
        return "<anchor NULL>"
    x, y = map(otRound, transform.transformPoint((anchor.x, anchor.y)))
    return f"<anchor {x} {y}>"


def _classes(statement: Any, made: Mapping[str, Derived]) -> Iterator[str]:
    classes = []
    for kind in ("base", "ligature", "mark", "component"):
        written = getattr(statement, f"{kind}Glyphs")
        members = set(written.glyphSet()) if written else set()
        forms = [ast.asFea(form) for form, each in made.items() if each.original in members]
        classes.append(f"[{' '.join(forms)}]" if forms else "")
    if any(classes):
        yield f"GlyphClassDef {', '.join(classes)};"
