"""Give the faces of a file the vertical forms that they lack."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..compiled.containers.sfnt import table_identity
from ..compiled.faces import OUTLINES, CompiledFont
from ..compiled.layout import read_layout
from ..compiled.shaping import Shaper
from ..errors import VMetricsError, reading
from ..model.arrays import Buffer
from ..model.metrics import ResolvedMetrics
from ..model.variations import Location
from ..rules.glyph_classes import classify_glyphs
from ..tables.cmap import decode_cmap
from ..tables.layout_common import has_feature_variations
from .choice import MOST_GLYPHS, UNEXTENDABLE, Choice, characters_of, choose
from .survey import AAT, Shaped, Survey

if TYPE_CHECKING:  # fontTools is loaded only for a font that needs forms
    from .cff import CffOutlines
    from .glyf import GlyfOutlines
    from .outline import NewGlyph

_SUFFIX = "vform"  # not `vert`, which a glyph of the source may have without being exported
_LARGEST_COORDINATE = 0x7FFF


@dataclass(frozen=True, eq=False)
class FormsAdded:
    """The tables that change in one face, and what to tell the user."""

    tables: dict[str, Buffer] = field(default_factory=dict)
    linked: str = ""
    made: str = ""
    notices: tuple[str, ...] = ()
    cured: frozenset[tuple[str, int]] = frozenset()  # each character, with its horizontal glyph
    links: dict[int, int] = field(default_factory=dict)  # to the forms that the font had
    changes_defaults: bool = False  # one of those had the default of a form that only `vrt2` has


@dataclass(eq=False)
class _Face:
    font: CompiledFont
    survey: Survey
    choice: Choice
    made: dict[int, int] = field(default_factory=dict)  # each horizontal glyph's new form
    tables: dict[str, Buffer] = field(default_factory=dict)


def add_forms(fonts: Sequence[tuple[CompiledFont, ResolvedMetrics]]) -> list[FormsAdded]:
    """Link or make the forms of the faces of one file. Each comes with its metrics."""
    faces = []
    for font, values in fonts:
        surveys = survey_everywhere(font, values)
        faces.append(_Face(font, surveys[0], choose(surveys)))
    sharing = defaultdict(list)
    for face in faces:
        sharing[_outlines_identity(face.font)].append(face)
    for group in sharing.values():
        if any(face.choice.to_make for face in group):
            _add_glyphs(group)
    return list(map(_link, faces))


def as_linked(font: CompiledFont, added: FormsAdded) -> CompiledFont:
    """Return the font with its glyphs classified as they are once `vert` reaches the old forms."""
    glyphs, layout = font.face.glyphs, read_layout([font.tables], len(font.face.glyphs))
    layout = layout._replace(vert=np.vstack((layout.vert, *added.links.items())))
    classes = classify_glyphs(*decode_cmap(font.tables.get("cmap"), len(glyphs)), layout)
    return replace(font, face=replace(font.face, glyphs=replace(glyphs, classes=classes)))


def survey_everywhere(font: CompiledFont, metrics: ResolvedMetrics) -> list[Survey]:
    """Survey a face at its default location, and wherever its GSUB may choose other glyphs."""
    locations: list[Location | None] = [None]
    if font.variations and has_feature_variations(gsub := font.tables.get("GSUB", b"")):
        from .gsub import conditional_locations

        with reading("the GSUB table"):
            conditional = conditional_locations(gsub, len(font.variations.space.axes))
        locations += [*font.variations.locations, *(Location("", at) for at in conditional)]
    return [
        Survey(Shaper(replace(font, location=at), with_outlines=False), font.face, metrics)
        for at in locations
    ]


def require_reached(font: CompiledFont, metrics: ResolvedMetrics, added: FormsAdded) -> None:
    """Shape the new font, and refuse it if a form that it was given does not come out right."""
    wrong = (each for survey in survey_everywhere(font, metrics) for each in survey.faults)
    if lost := characters_of(each for each in wrong if each[:2] in added.cured):
        raise VMetricsError(
            f"the font's own layout rules override the new vertical forms of {lost}; "
            "remove those rules from the source, or leave out --vertical-forms"
        )


def _outlines_identity(font: CompiledFont) -> tuple[int, ...]:
    tags = (*OUTLINES, "loca", "gvar")
    return len(font.face.glyphs), *(table_identity(font.tables.get(tag)) for tag in tags)


def _add_glyphs(group: Sequence[_Face]) -> None:
    """Append the forms of all faces that share their outlines, which then go on sharing them."""
    from .glyph_tables import extend_tables
    from .outline import make_form

    first, count = group[0].font, len(group[0].font.face.glyphs)
    new: dict[object, tuple[int, str, NewGlyph]] = {}
    with reading("an outline"):
        outlines = _open_outlines(first)
        for face in group:
            for character, upright, _ in face.choice.to_make:
                if upright in face.made:
                    continue
                form = make_form(
                    character, upright, outlines.read(upright), face.font.face, face.survey.letters
                )
                _require_fit(character, form)
                face.made[upright] = new.setdefault(
                    form.identity, (count + len(new), character, form)
                )[0]
        if count + len(new) > MOST_GLYPHS:
            raise VMetricsError(
                f"the faces share their glyphs, and together they need {len(new)} new ones, but "
                f"there is room for {MOST_GLYPHS - count}; fix them as separate fonts"
            )
        glyphs = [form for _, _, form in new.values()]
        names = list(_unused_names([character for _, character, _ in new.values()], group))
        tables, bounds = outlines.append(glyphs, names)
    for face in group:
        face.tables = tables | extend_tables(face.font, glyphs, bounds, names, tables.get("loca"))


def _open_outlines(font: CompiledFont) -> CffOutlines | GlyfOutlines:
    if font.face.is_cff:
        from .cff import CffOutlines

        return CffOutlines(font)
    from .glyf import GlyfOutlines

    return GlyfOutlines(font)


def _require_fit(character: str, form: NewGlyph) -> None:
    edges = form.edges[:, 0]
    if (
        max(*abs(edges), *(edges[2:] - edges[:2]), abs(form.origin[0] - edges[3]))
        > _LARGEST_COORDINATE
    ):
        raise VMetricsError(
            f"the vertical form of {character} would lie outside the range of ±32767 units; "
            "check that glyph's outline and the em-box"
        )


def _unused_names(characters: Sequence[str], group: Sequence[_Face]) -> Iterator[str]:
    tables = {table_identity(t): t for f in group for t in map(f.font.tables.get, ("post", "CFF "))}
    pattern = re.compile(rb"uni[0-9A-F]{4}\.%b\d*" % _SUFFIX.encode())
    taken = {name.decode() for table in tables.values() for name in pattern.findall(table or b"")}
    for character in characters:
        name = stem = f"uni{ord(character):04X}.{_SUFFIX}"
        number = 1
        while name in taken:
            name = f"{stem}{(number := number + 1)}"
        taken.add(name)
        yield name


def _link(face: _Face) -> FormsAdded:
    choice, font, tables = face.choice, face.font, face.tables
    if not choice.cured:
        return FormsAdded(tables, notices=tuple(_notices(face)))
    links = {each.upright: each.shown for each in choice.carried}
    links |= {each.upright: form for each, form in choice.linked.items()}
    forms = links | face.made
    wrong = {(each.upright, each.shown) for each in choice.cured}
    tables["GSUB"] = _gsub_with(font, forms, wrong)
    if strays := dict(_strays(face, tables["GSUB"], forms)):
        wrong |= {
            (each.upright, glyph) for each, now in strays.items() for glyph in (each.shown, now)
        }
        forms = {each.upright: each.shown for each in strays} | forms
        tables["GSUB"] = _gsub_with(font, forms, wrong)
    made = characters_of(choice.to_make)
    linked = characters_of(
        each
        for each in (*choice.linked, *choice.carried)
        if each.character not in made and each not in choice.restored
    )
    cured = frozenset(each[:2] for each in (*choice.cured, *choice.carried))
    links = {glyph: form for glyph, form in links.items() if glyph != form}
    changes_defaults = any(map(face.survey.has_odd_default, links.values()))
    return FormsAdded(tables, linked, made, tuple(_notices(face)), cured, links, changes_defaults)


def _gsub_with(font: CompiledFont, forms: dict[int, int], wrong: set[tuple[int, int]]) -> bytes:
    from .gsub import with_forms

    with reading("the GSUB table"):
        return with_forms(
            font.tables.get("GSUB"),
            {glyph: form for glyph, form in forms.items() if glyph != form},
            wrong,
            # Under DFLT, HarfBuzz would stop shaping scripts such as Devanagari by its own rules.
            may_add_default_script=not font.face.glyphs.classes.other_letter.any(),
        )


def _strays(face: _Face, gsub: Buffer, forms: dict[int, int]) -> Iterator[tuple[Shaped, int]]:
    """Yield the characters that get an unplanned glyph from the new GSUB, with that glyph.

    A font may use ｜ as the form of a dash, which the form for ｜ must not turn back. And if a
    subtable lists a glyph twice, fontTools may keep another entry than the one that engines use.
    """
    font = replace(face.font, tables={**face.font.tables, "GSUB": gsub})
    shaper, before = Shaper(font, with_outlines=False), face.survey.replaced
    cured = set(face.choice.cured)
    for system in face.survey.systems:
        rows = [shaped for shaped, systems in before.items() if system in systems]
        text = "".join(each.character for each in rows)
        for shaped, now in zip(rows, shaper.forms(text, system), strict=True):
            planned = forms[shaped.upright] if shaped in cured else shaped.shown
            if now != planned and (
                shaped.shown != shaped.upright or now != forms.get(shaped.upright)
            ):
                yield shaped, now


def _notices(face: _Face) -> Iterator[str]:
    choice, tables = face.choice, face.font.tables
    if "ー" in characters_of(choice.to_make):
        yield "the new ー is a mirrored copy; in a serif or brush font, a designer should check it"
    if choice.cured and (aat := [tag for tag in AAT if tag in tables]):
        yield f"the forms are in GSUB; an engine that prefers {aat[0]} may not use them"
    if choice.restored:
        yield f"the wrong vertical forms of {characters_of(choice.restored)} are no longer used"
    if choice.shared:
        yield (
            f"no vertical form was made for {characters_of(choice.shared)}, because a letter has "
            "the same glyph and would change too"
        )
    if choice.no_room:
        blocking = [tag for tag in UNEXTENDABLE if tag in tables]
        cause = (
            f"new glyphs would break the {blocking[0]} table"
            if blocking
            else f"a font can have only {MOST_GLYPHS:,} glyphs"
        )
        yield f"no vertical form was made for {characters_of(choice.no_room)}, because {cause}"
