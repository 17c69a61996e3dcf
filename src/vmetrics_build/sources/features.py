"""The `table` blocks of a feature file that affect vertical metrics.

https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#9.h
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from fontTools.feaLib.lexer import Lexer

from ..errors import VMetricsError
from ..model.em_box import BaseAxes, BaselinesByScript
from .feature_lexer import FeatureFile, Token
from .feature_text import Tokens, read_feature_file

VHEA_KEYWORDS = {
    "VertTypoAscender": "ascender",
    "VertTypoDescender": "descender",
    "VertTypoLineGap": "line_gap",
    # Not in the feature-file specification, which gives only hhea a caret.
    "CaretSlopeRise": "caret_slope_rise",
    "CaretSlopeRun": "caret_slope_run",
    "CaretOffset": "caret_offset",
}
_VMTX_KEYWORDS = {"VertAdvanceY": "advance", "VertOriginY": "origin"}
_LINE_KEYWORDS = ("TypoAscender", "TypoDescender")
_OURS = ("vmtx", "vhea")
_LAYOUT_WORDS = ("vrt2", "GlyphClassDef")
# A file with none of these has no block of ours, and is not the body of one.
_RELEVANT_WORDS = (
    *(*_OURS, "BASE", "OS/2", "include", "Axis.Base"),
    *(*_VMTX_KEYWORDS, *VHEA_KEYWORDS, *_LINE_KEYWORDS),
)


class VmtxStatement(NamedTuple):
    """One VertOriginY or VertAdvanceY statement."""

    glyph: str | int  # a name, or a CID
    quantity: str  # "advance" or "origin"
    value: int
    place: str


@dataclass
class VerticalFeatures:
    """What a feature file says about vertical metrics."""

    settings: list[VmtxStatement] = field(default_factory=list)
    header: dict[str, int] = field(default_factory=dict)
    typo: dict[str, int] = field(default_factory=dict)  # from `table OS/2`
    base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    has_layout: bool = False  # mentions vrt2 or glyph classes
    remainder: str | None = None  # the text without vmtx and vhea, if it had either


def read_overrides(path: Path) -> VerticalFeatures:
    """Read an overrides file."""
    root = read_feature_file(path)
    features = VerticalFeatures()
    tokens = iter(Tokens(root, path.parent))
    if not _scan(tokens, features):
        blocks = "`table vmtx { … } vmtx;` or `table vhea { … } vhea;`"
        raise VMetricsError(f"{root.label}:1: found no {blocks} block")
    return features


def read_source_features(
    root: FeatureFile, include_dir: Path, on_missing: Callable[[str], None] | None = None
) -> VerticalFeatures:
    """Read a source's features. `on_missing` is told of includes that cannot be found."""
    features = VerticalFeatures()

    def skip(text: str) -> bool:
        # Kerning and mark files are most of the text, and lexing them would take longest of all.
        features.has_layout |= any(word in text for word in _LAYOUT_WORDS)
        return not any(word in text for word in _RELEVANT_WORDS)

    _scan(iter(Tokens(root, include_dir, skip=skip, on_missing=on_missing)), features)
    features.remainder = root.without_cuts()
    return features


def _scan(tokens: Iterator[Token], features: VerticalFeatures) -> bool:
    """Fill `features` in, and say whether there was a vmtx or vhea block."""
    found = False
    for token in tokens:
        if token.value in _VMTX_KEYWORDS and token.kind == Lexer.NAME:
            raise token.error(f"{token.value} belongs inside `table vmtx {{ … }} vmtx;`")
        if token.value != "table" or token.kind != Lexer.NAME:
            continue
        opening = [token, *islice(tokens, 2)]
        if not opening[-1].is_word("{") or len(opening) < 3:
            continue
        tag = opening[1].value
        if tag in _OURS:
            found = True
            statements, closing = _read_block(opening, tokens)
            for statement in statements:
                if len(statement) > 1:
                    (_read_vmtx if tag == "vmtx" else _read_vhea)(statement[:-1], features)
            for block in (opening, *statements, closing):
                for each in block:
                    each.file.cuts.append((each.start, each.end))
        elif tag == "BASE":
            features.base = _read_base(_read_block(opening, tokens)[0])
        elif tag == "OS/2":
            for keyword, *rest in _read_block(opening, tokens)[0]:
                if keyword.is_word(*_LINE_KEYWORDS) and rest[0].kind == Lexer.NUMBER:
                    features.typo[keyword.value] = rest[0].value
    return found


def _read_block(
    opening: list[Token], tokens: Iterator[Token]
) -> tuple[list[list[Token]], list[Token]]:
    """The statements, each with its semicolon, and the closing `} tag;`."""
    tag = opening[1].value
    statements: list[list[Token]] = []
    statement: list[Token] = []
    for token in tokens:
        if token.is_word("}"):
            if statement:
                raise statement[-1].error("expected a semicolon")
            name, semicolon = next(tokens, None), next(tokens, None)
            if not (name and name.is_word(tag) and semicolon and semicolon.is_word(";")):
                raise token.error(f"expected `}} {tag};`")
            return statements, [token, name, semicolon]
        statement.append(token)
        if token.is_word(";"):
            statements.append(statement)
            statement = []
    raise opening[0].error(f"this block is never closed with `}} {tag};`")


def _read_vmtx(statement: list[Token], features: VerticalFeatures) -> None:
    keyword = statement[0]
    if not keyword.is_word(*_VMTX_KEYWORDS):
        raise keyword.error(f"expected VertOriginY or VertAdvanceY, not '{keyword.value}'")
    if len(statement) != 3 or statement[1].kind not in (Lexer.NAME, Lexer.CID):
        raise keyword.error(f"expected `{keyword.value} <glyph> <number>;`")
    glyph = statement[1].value
    if isinstance(glyph, str):
        glyph = glyph.removeprefix("\\")  # which escapes a name that is also a keyword
    quantity = _VMTX_KEYWORDS[keyword.value]
    value = _number(statement[2], f"{keyword.value} of '{glyph}'", signed=quantity == "origin")
    features.settings.append(VmtxStatement(glyph, quantity, value, keyword.place))


def _read_vhea(statement: list[Token], features: VerticalFeatures) -> None:
    keyword = statement[0]
    if not keyword.is_word(*VHEA_KEYWORDS):
        raise keyword.error(f"expected one of {', '.join(VHEA_KEYWORDS)}, not '{keyword.value}'")
    if len(statement) != 2:
        raise keyword.error(f"expected `{keyword.value} <number>;`")
    features.header[VHEA_KEYWORDS[keyword.value]] = _number(statement[1], keyword.value, True)


def _number(token: Token, what: str, signed: bool) -> int:
    low, high = (-0x8000, 0x7FFF) if signed else (0, 0xFFFF)
    # A leading zero makes a number octal, which nobody means here.
    if token.kind != Lexer.NUMBER or not low <= token.value <= high:
        written = token.file.text[token.start : token.end][:40]
        raise token.error(f"{what} must be a whole number from {low} to {high}, not {written}")
    return int(token.value)


def _read_base(statements: list[list[Token]]) -> BaseAxes:
    """Lenient: feaLib reports a malformed BASE block, with better words than ours."""
    lists = {statement[0].value: statement[1:] for statement in statements}

    def axis(name: str) -> BaselinesByScript:
        tags = [token.value for token in lists.get(f"{name}.BaseTagList", [])[:-1]]
        scripts, record = {}, []
        for token in lists.get(f"{name}.BaseScriptList", []):
            if not token.is_word(",", ";"):
                record.append(token)
            elif record:
                coordinates = [each.value for each in record[2:] if each.kind == Lexer.NUMBER]
                scripts[str(record[0].value)] = dict(zip(tags, coordinates, strict=False))
                record = []
        return scripts

    return BaseAxes(axis("HorizAxis"), axis("VertAxis"))
