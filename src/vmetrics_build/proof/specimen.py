"""Set the same text in each font, and note where they differ."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..compiled.faces import CompiledFont, font_at
from ..compiled.names import as_ttfont
from ..compiled.shaping import ShapedGlyph, Shaper
from ..errors import VMetricsError, naming
from ..reporting.wording import character_label, plural
from ..rules.diagnosis import Diagnosis, diagnose
from ..rules.vertical_orientation import NEED_FORMS
from ..tables.os2 import decode_code_pages
from .samples import default_text, is_visible, spread

_COLUMN_GLYPHS = 16
_LONGEST_TEXT = 2000
_MOST_AXES = 8
_FAMILY_HINTS = {"ja": "JP", "zh-Hans": "SC|CN|GB", "zh-Hant": "TC|TW|HK", "ko": "KR"}
_CODE_PAGE_BITS = {"ja": 17, "zh-Hans": 18, "ko": 19, "zh-Hant": 20}


@dataclass(frozen=True)
class Specimen:
    """One font, with the sample text laid out in it."""

    path: Path
    name: str
    font: CompiledFont
    diagnosis: Diagnosis  # of the whole font, whatever the location
    shaper: Shaper
    columns: list[list[ShapedGlyph]]
    lines: list[str]  # the text of each column
    changed: frozenset[tuple[int, int]] = frozenset()  # (column, row)
    axis_values: Mapping[str, float] = field(default_factory=dict)

    @property
    def em(self) -> int:
        """The font's units per em."""
        return self.font.face.line_metrics.units_per_em

    @property
    def whole_font(self) -> CompiledFont:
        """The font at its default location."""
        return replace(self.font, face=self.diagnosis.face, location=None)

    def at(self, values: Mapping[str, float], *, strict: bool = True) -> "Specimen":
        """Return the same text at a location. Unless `strict`, the nearest that the font has."""
        if self.font.variations is None:
            return self
        if not strict:
            axes = (axis for axis in self.font.variations.space.axes if axis.tag in values)
            values = {a.tag: min(max(values[a.tag], a.minimum), a.maximum) for a in axes}
        font = font_at(self.whole_font, values)
        return replace(self, font=font, shaper=Shaper(font), axis_values=values).showing(self.lines)

    def showing(self, lines: list[str]) -> "Specimen":
        """Return the same font with another text."""
        columns = [self.shaper.shape(line) for line in lines]
        return replace(self, columns=columns, lines=lines, changed=frozenset())


def set_specimens(
    fonts: Sequence[tuple[Path, CompiledFont]],
    text: str | None,
    location: Mapping[str, float] | None = None,
) -> tuple[list[Specimen], list[str]]:
    """Lay out the text in each font. Return the specimens, and warnings for the user."""
    if location and not any(font.variations for _, font in fonts):
        raise VMetricsError(
            f"{fonts[0][0]}: --location needs a variable font, and this one is static"
        )
    shapers = [Shaper(font) for _, font in fonts]
    names = [_full_name(font) or path.stem for path, font in fonts]
    if text is None:
        text = default_text(
            shapers[-1].characters(), lambda tag: _claims(fonts[-1][1], names[-1], tag)
        )
        if len(shapers) == 2:
            text += (
                f"\n{_characters_with_other_forms(*shapers)}\n{_some_changed_characters(*shapers)}"
            )
    if len(text) > _LONGEST_TEXT:
        raise VMetricsError(f"--text has {len(text):,} characters; the limit is {_LONGEST_TEXT:,}")
    text = re.sub("[\ud800-\udfff]", "\ufffd", text)  # bytes that were not UTF-8
    # One character and the marks and selectors that follow it stay in one column.
    cluster = r".[\u0300-\u036f\u3099\u309a\ufe00-\ufe0f\U000e0100-\U000e01ef]*"
    lines = re.findall(f"(?:{cluster}){{1,{_COLUMN_GLYPHS}}}", "\n".join(text.splitlines()))
    if not lines:
        raise VMetricsError(
            f"{fonts[-1][0]}: there are no characters to set; give some with --text"
        )

    specimens, notices = [], []
    for (path, font), name, shaper in zip(fonts, names, shapers, strict=True):
        columns = [shaper.shape(line) for line in lines]
        specimen = Specimen(path, name, font, diagnose(font.face), shaper, columns, lines)
        with naming(path):
            specimens.append(specimen.at(location) if location else specimen)
        missing = dict.fromkeys(p.text[0] for column in columns for p in column if not p.glyph)
        if missing:
            listed = ", ".join(map(character_label, list(missing)[:5]))
            notices.append(
                f"{path}: lacks {plural(len(missing), 'character')} of the text: {listed}"
            )
    return _compared(specimens), notices


def at_extremes(specimens: Sequence[Specimen]) -> list[list[Specimen]]:
    """Return the specimens at both ends of each axis, if the last font is variable."""
    variations = specimens[-1].font.variations
    if variations is None:
        return []
    return [
        _compared([each.at({axis.tag: end}, strict=False) for each in specimens])
        for axis in variations.space.axes[:_MOST_AXES]
        for end in (axis.minimum, axis.maximum)
        if end != axis.default
    ]


def _compared(specimens: list[Specimen]) -> list[Specimen]:
    if len(specimens) != 2:
        return specimens
    before, after = specimens
    return [_mark_changes(before, after), _mark_changes(after, before)]


def _characters_with_other_forms(before: Shaper, after: Shaper) -> str:
    """The punctuation and small kana whose vertical forms are new, for a designer to review."""
    shared = (
        each for each in NEED_FORMS if before.nominal_glyph(each) and after.nominal_glyph(each)
    )
    return "".join(
        each
        for each in shared
        if _form(before, before.shape(each)[0]) != _form(after, after.shape(each)[0])
    )


def _form(shaper: Shaper, placed: ShapedGlyph) -> tuple[float, ...]:
    """The box of a vertical form in ems, or nothing. Glyph IDs may differ between the fonts."""
    face, glyph = shaper.font.face, placed.glyph
    if not placed.text or glyph == shaper.nominal_glyph(placed.text[0]):
        return ()
    bounds, em = face.glyphs.bounds, face.line_metrics.units_per_em
    edges = bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max
    return tuple(round(int(edge[glyph]) / em, 2) for edge in edges)


def _some_changed_characters(before: Shaper, after: Shaper) -> str:
    """A column of the exceptions that changed, which a sample text would most likely miss."""
    shared = [
        each for each in after.characters() if is_visible(each) and before.nominal_glyph(each)
    ]
    changed = [each for each in shared if before.cell(each) != after.cell(each)]
    return "" if 2 * len(changed) > len(shared) else spread(changed, _COLUMN_GLYPHS)


def _mark_changes(specimen: Specimen, other: Specimen) -> Specimen:
    def in_ems(column: list[ShapedGlyph], font: Specimen) -> list[tuple[object, ...]]:
        return [
            (
                p.text,
                round(p.advance / font.em, 3),
                round(p.drop / font.em, 3),
                _form(font.shaper, p),
            )
            for p in column
        ]

    changed = set()
    for index, (ours, theirs) in enumerate(zip(specimen.columns, other.columns, strict=True)):
        same = set(in_ems(theirs, other))
        changed |= {
            (index, row) for row, key in enumerate(in_ems(ours, specimen)) if key not in same
        }
    return replace(specimen, changed=frozenset(changed))


def _full_name(font: CompiledFont) -> str | None:
    try:
        name: str | None = as_ttfont({tag: font.tables[tag] for tag in ("head", "name")})[
            "name"
        ].getBestFullName()
    except Exception:  # the file's name will do
        return None
    return name


def _claims(font: CompiledFont, name: str, language: str) -> bool:
    """By the family's regional suffix, or else by OS/2's code pages."""
    if any(re.search(rf"\b({hint})\b", name) for hint in _FAMILY_HINTS.values()):
        return bool(re.search(rf"\b({_FAMILY_HINTS[language]})\b", name))
    code_pages = decode_code_pages(font.tables.get("OS/2", b""))
    return bool(code_pages >> _CODE_PAGE_BITS[language] & 1)
