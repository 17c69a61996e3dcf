"""The `table` blocks of a feature file that affect vertical metrics.

https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#9.h
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from fontTools.feaLib.lexer import Lexer

from ...errors import VMetricsError
from ...model.em_box import BaseAxes, BaselinesByScript, ScriptBaselines
from ...rules.em_box import first_base
from ...rules.fitted_cells import SPACING_FEATURES
from .includes import Tokens, read_feature_file
from .lexer import FeatureFile, Token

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
_VERTICAL_TABLES = ("vmtx", "vhea")
_LAYOUT_WORDS = re.compile(r"\b(?:vert|vrt2|vjmo|tjmo|GlyphClassDef)\b")
_POSITIONING_TAGS = (*SPACING_FEATURES, "vkrn")
_POSITIONING = re.compile(rf"^[^#\n]*?\bfeature\s+({'|'.join(_POSITIONING_TAGS)})\b", re.MULTILINE)
_BLOCK_KEYWORDS = ("table", "feature", "lookup")
# A file with none of these has no block of ours, and is not the body of one.
_RELEVANT_WORDS = (
    *_VERTICAL_TABLES,
    "BASE",
    "OS/2",
    "include",
    "Axis.Base",
    *_VMTX_KEYWORDS,
    *VHEA_KEYWORDS,
    *_LINE_KEYWORDS,
)


class VmtxStatement(NamedTuple):
    """One VertOriginY or VertAdvanceY statement."""

    glyph: str | int  # a name, or a CID
    quantity: str  # "advance" or "origin"
    value: int
    place: str  # its file and line, for a message


class LayoutCode(NamedTuple):
    """A feature file, as feaLib can read it."""

    text: str
    label: str
    include_dir: Path


@dataclass
class VerticalFeatures:
    """What a feature file says about vertical metrics."""

    vmtx_statements: list[VmtxStatement] = field(default_factory=list)
    header: dict[str, int] = field(default_factory=dict)
    typo: dict[str, int] = field(default_factory=dict)  # from `table OS/2`
    base: BaseAxes = field(default_factory=lambda: BaseAxes({}, {}))
    base_extents: list[str] = field(default_factory=list)  # BASE's MinMax statements, as written
    layout: LayoutCode | None = None  # if it may have vertical forms, jamo or glyph classes
    positioning_tags: frozenset[str] = frozenset()  # its features such as `vpal` and `vkrn`
    is_blank: bool = False  # it has nothing besides comments, vmtx and vhea
    remainder: str | None = None  # the text without vmtx and vhea, if it had either
    remainder_without_base: str | None = None  # the same without BASE, if it had any of the three
    notices: tuple[str, ...] = ()
    forms_follow: bool = False  # so it may name vertical forms that are yet to be made

    @property
    def has_spacing(self) -> bool:
        """Whether it has a feature such as `vpal`, whose values suit one cell."""
        return not self.positioning_tags.isdisjoint(SPACING_FEATURES)

    def completed_by(self, default: "VerticalFeatures") -> "VerticalFeatures":
        """Return a master's features, with what the default master's features give every master."""
        if not self.is_blank:
            return replace(self, base=first_base(self.base, default.base))
        return replace(
            self,
            vmtx_statements=self.vmtx_statements or default.vmtx_statements,
            header=default.header | self.header,
            typo=default.typo,
            base=default.base,
            layout=default.layout,
        )


def read_overrides(path: Path) -> VerticalFeatures:
    """Read an overrides file. It gets a warning for each block that has no effect there."""
    root = read_feature_file(path)
    features = VerticalFeatures()
    blocks = _scan(iter(Tokens(root, path.parent)), features)
    used = {f"table {tag}" for tag in (*_VERTICAL_TABLES, "BASE")}
    if not used & blocks.keys():
        raise VMetricsError(
            f"{root.label}:1: found no `table vmtx`, `table vhea` or `table BASE` block"
        )
    if "table BASE" in blocks and not any(features.base):
        raise blocks["table BASE"].error("this `table BASE` gives no script any baselines")
    features.notices = tuple(
        f"{token.place}: `{name}` was ignored; an overrides file sets only vmtx, vhea and BASE"
        for name, token in blocks.items()
        if name not in used
    )
    return features


def read_source_features(
    root: FeatureFile, include_dir: Path, on_missing: Callable[[str], None] | None = None
) -> VerticalFeatures:
    """Read a source's features. `on_missing` is told of includes that cannot be found."""
    features, texts = VerticalFeatures(), []

    def skip(text: str) -> bool:
        # Kerning and mark files are most of the text, and lexing them would take longest of all.
        texts.append(text)
        return not any(word in text for word in _RELEVANT_WORDS)

    _scan(iter(Tokens(root, include_dir, skip=skip, on_missing=on_missing)), features)
    features.positioning_tags = frozenset(chain.from_iterable(map(_positioning_tags, texts)))
    features.is_blank = root.is_blank()
    features.remainder = root.without_cuts()
    features.remainder_without_base = root.without_cuts(also_base=True)
    if any(map(_LAYOUT_WORDS.search, texts)):
        text = root.text if features.remainder is None else features.remainder
        features.layout = LayoutCode(text, root.label, include_dir)
    return features


def _positioning_tags(text: str) -> list[str]:
    # The plain search is quick, even in a long file of kerning.
    return _POSITIONING.findall(text) if any(tag in text for tag in _POSITIONING_TAGS) else []


def _scan(tokens: Iterator[Token], features: VerticalFeatures) -> dict[str, Token]:
    """Fill `features` in. Return where each block begins, by such names as "table vmtx"."""
    blocks: dict[str, Token] = {}
    depth = 0
    for token in tokens:
        if token.value in _VMTX_KEYWORDS and token.kind == Lexer.NAME:
            raise token.error(f"{token.value} belongs inside `table vmtx {{ … }} vmtx;`")
        if token.is_word("{"):
            depth += 1
        elif token.is_word("}"):
            depth -= 1
        keywords = _BLOCK_KEYWORDS if depth <= 0 else ("table",)
        if not token.is_word(*keywords):
            continue
        opening = [token, *islice(tokens, 2)]
        if len(opening) < 3 or not opening[-1].is_word("{", "useExtension"):
            continue
        blocks.setdefault(f"{token.value} {opening[1].value}", token)
        tag = opening[1].value if token.value == "table" else None
        if tag in _VERTICAL_TABLES:
            statements, closing = _read_block(opening, tokens)
            read_statement = _read_vmtx if tag == "vmtx" else _read_vhea
            for statement in statements:
                if len(statement) > 1:  # more than a semicolon
                    read_statement(statement[:-1], features)
            for word in chain(opening, *statements, closing):
                word.file.cuts.append((word.start, word.end))
        elif tag == "BASE":
            statements, closing = _read_block(opening, tokens)
            features.base = _read_base(statements)
            features.base_extents = [
                " ".join(word.text for word in statement)
                for statement in statements
                if str(statement[0].value).endswith(".MinMax")
            ]
            for word in chain(opening, *statements, closing):
                word.file.base_spans.append((word.start, word.end))
        elif tag == "OS/2":
            statements, _ = _read_block(opening, tokens)
            for keyword, *rest in statements:
                if keyword.is_word(*_LINE_KEYWORDS) and rest[0].kind == Lexer.NUMBER:
                    features.typo[keyword.value] = rest[0].value
        elif opening[-1].is_word("{"):
            depth += 1
    return blocks


def _read_block(
    opening: list[Token], tokens: Iterator[Token]
) -> tuple[list[list[Token]], list[Token]]:
    """Read to the end of a block. Return its statements, each with its semicolon, and `} tag;`."""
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
    features.vmtx_statements.append(VmtxStatement(glyph, quantity, value, keyword.place))


def _read_vhea(statement: list[Token], features: VerticalFeatures) -> None:
    keyword = statement[0]
    if not keyword.is_word(*VHEA_KEYWORDS):
        raise keyword.error(f"expected one of {', '.join(VHEA_KEYWORDS)}, not '{keyword.value}'")
    if len(statement) != 2:
        raise keyword.error(f"expected `{keyword.value} <number>;`")
    features.header[VHEA_KEYWORDS[keyword.value]] = _number(
        statement[1], keyword.value, signed=True
    )


def _number(token: Token, what: str, signed: bool) -> int:
    low, high = (-0x8000, 0x7FFF) if signed else (0, 0xFFFF)
    # A leading zero makes a number octal, which nobody means here.
    if token.kind != Lexer.NUMBER or not low <= token.value <= high:
        written = token.text[:40]
        raise token.error(f"{what} must be a whole number from {low} to {high}, not {written}")
    return int(token.value)


def _read_base(statements: list[list[Token]]) -> BaseAxes:
    """Return the baselines in the statements of a `table BASE`.

    This is lenient, because feaLib reports a malformed block with better words than ours.
    """
    lists = {statement[0].value: statement[1:] for statement in statements}

    def axis(name: str) -> BaselinesByScript:
        tags = [token.value for token in lists.get(f"{name}.BaseTagList", [])[:-1]]
        scripts, record = {}, []
        for token in lists.get(f"{name}.BaseScriptList", []):
            if not token.is_word(",", ";"):
                record.append(token)
            elif record:
                # A record is a script, its default baseline and coordinates: `hani ideo -120 0`.
                coordinates = [word.value for word in record[2:] if word.kind == Lexer.NUMBER]
                default = str(record[1].value) if len(record) > 1 else None
                scripts[str(record[0].value)] = ScriptBaselines(
                    default, dict(zip(tags, coordinates, strict=False))
                )
                record = []
        return scripts

    return BaseAxes(axis("HorizAxis"), axis("VertAxis"))
