"""Choose the ideographic em-box, from which the default values are derived.

https://learn.microsoft.com/typography/opentype/spec/baselinetags#ideographic-em-box
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple, TypeAlias

from ..model.arrays import round_half_up
from ..model.em_box import (
    BaseAxes,
    BaselinesByScript,
    Cell,
    EmBox,
    EmBoxBasis,
    LineMetrics,
    RequestedEmBox,
)
from ..model.face import Face
from ..model.glyphs import Glyphs
from ..model.letter_ink import ENOUGH_LETTERS, SLACK, LetterInk

FamilyKey: TypeAlias = tuple[object, ...]

OTHER_WIDTH = 0.1  # of an em: letters that differ by more make a column of another width

_ROOM_AROUND_INK = 1.05
_OFF_EM_BOX = 0.02  # of its height
_TALLEST_STORED = 1.25  # guessed em-boxes: a taller cell is spaced out, and is no em-box
_USUAL_EMS = 256, 1000, 1024, 2000, 2048


class Baselines(NamedTuple):
    """BASE's `ideo` and `idtp` on one axis."""

    ideo: int | None = None
    idtp: int | None = None


def choose_em_box(
    lines: LineMetrics, glyphs: Glyphs, ink: LetterInk, requested: RequestedEmBox | None
) -> EmBox:
    """Return the user's box; or else the first declared or guessed box that holds the letters."""
    em, letter_width = lines.units_per_em, glyphs.letter_width
    width = letter_width if letter_width and abs(letter_width - em) > OTHER_WIDTH * em else em
    if sides := baseline_span(choose_baselines(lines.base.vertical), width):
        right, left = sides
        width = right - left
    if requested:
        top, bottom, *given_width = requested
        return EmBox(top, bottom, given_width[0] if given_width else width, "option")

    passed_over: list[EmBox] = []
    for top, bottom, basis in chain(_declared(lines), _guesses(lines, ink)):
        box = EmBox(top, bottom, width, basis, tuple(passed_over))
        if ink.is_held_by(top, bottom, em) and not _is_for_another_em(box, lines, ink):
            break
        if not box.is_guess:
            passed_over.append(box)
    return box


def with_stored_cell(box: EmBox, face: Face) -> EmBox:
    """Return the em-box of a compiled font whose values are kept.

    A guess gives way to the cell that the letters store, if the ink agrees with that cell.
    """
    if not box.is_guess and face.glyphs.letters.any():
        return box
    cell, ink, lines = face.letters_cell, face.letter_ink, face.line_metrics
    if cell is None or len(ink) < ENOUGH_LETTERS:
        return box
    top, bottom, em = cell.origin, cell.origin - cell.advance, lines.units_per_em
    if not ink.is_held_by(top, bottom, em):
        return box
    if not face.glyphs.letters.any():
        box = replace(box, letters_cell=cell)
    is_filled_in = cell.origin == lines.ascender  # as compilers do, so that it says nothing
    agrees = True
    if differs_from_em_box(cell, box):
        agrees = (
            not is_filled_in
            and box.height <= cell.advance <= _TALLEST_STORED * box.height
            and not is_better_than(box, cell, ink, em, face.line_heights)
        )
    return replace(box, top=top, bottom=bottom, basis="vmtx") if box.is_guess and agrees else box


def family_key(family_name: str, lines: LineMetrics) -> FamilyKey:
    """Return a key that is the same for the fonts that pool their ink."""
    declared = (*map(choose_baselines, lines.base), lines.script_box)
    return family_name, lines.units_per_em, lines.ascender, lines.descender, declared


def em_box_notices(em_box: EmBox) -> tuple[str, ...]:
    """Return a warning for each declared box that was passed over."""
    return tuple(
        f"the em-box {box.top}/{box.bottom} from {box.basis} does not fit the letters, so "
        f"{em_box.top}/{em_box.bottom} is used; give --em-box to choose one yourself"
        for box in em_box.passed_over
    )


def differs_from_em_box(cell: Cell, box: EmBox) -> bool:
    """Say whether a cell is more than 2% away from the em-box."""
    distance = max(abs(cell.origin - box.top), abs(cell.advance - box.height))
    return distance > _OFF_EM_BOX * box.height


def is_better_than(
    box: EmBox, cell: Cell, ink: LetterInk, em: int, line_heights: Collection[int]
) -> bool:
    """Say whether the letters would be better on the em-box than in the cell that they have."""
    is_loose = cell.advance in line_heights and cell.advance > (1 + _OFF_EM_BOX) * box.height
    off_centre = abs(ink.median_centre - (cell.origin - cell.advance / 2))
    is_nearer = abs(ink.median_centre - (box.top + box.bottom) / 2) < off_centre / 2
    return differs_from_em_box(cell, box) and (
        box.basis == "option" or is_loose or (off_centre > SLACK * em and is_nearer)
    )


def _declared(lines: LineMetrics) -> Iterator[tuple[int, int, EmBoxBasis]]:
    if span := baseline_span(choose_baselines(lines.base.horizontal), lines.units_per_em):
        yield *span, "BASE"
    if lines.script_box:
        yield *lines.script_box, "Glyphs"
    if lines.table == "sTypo" and lines.ascender - lines.descender == lines.units_per_em:
        yield lines.ascender, lines.descender, "sTypo"


def _is_for_another_em(box: EmBox, lines: LineMetrics, ink: LetterInk) -> bool:
    """Say whether BASE was left behind when the font, with its sTypo lines, was scaled."""
    em = lines.units_per_em
    if box.basis != "BASE" or lines.ascender - lines.descender != em or not len(ink):
        return False
    unscaled = any(
        abs(other / em - 1) > 0.1 and abs(lines.descender / em - box.bottom / other) <= 0.01
        for other in _USUAL_EMS
    )
    typo, base = (lines.ascender + lines.descender) / 2, (box.top + box.bottom) / 2
    return unscaled and abs(typo - ink.median_centre) < abs(base - ink.median_centre)


def _guesses(lines: LineMetrics, ink: LetterInk) -> Iterator[tuple[int, int, EmBoxBasis]]:
    """Yield ever looser boxes. The last one holds every letter."""
    em, is_typo = lines.units_per_em, lines.table == "sTypo"
    centre = (lines.ascender + lines.descender) / 2
    if len(ink) and abs(ink.median_centre - centre) > SLACK * em:
        yield *_around(ink.median_centre, em), "ink"
    else:
        yield *_around(centre, em), "sTypo-centre" if is_typo else "hhea-centre"

    top, bottom = ink.band(10)
    if top - bottom <= em:
        yield *_around((top + bottom) / 2, em), "ink"
    yield lines.ascender, lines.descender, "sTypo-span" if is_typo else "hhea-span"
    for percent in (10, 5, 2, 0):
        top, bottom = ink.band(percent)
        height = max(em, round_half_up(_ROOM_AROUND_INK * (top - bottom)))
        yield *_around((top + bottom) / 2, height), "ink"


def _around(centre: float, height: int) -> tuple[int, int]:
    top = round_half_up(centre + height / 2)
    return top, top - height


def baseline_span(base: Baselines, em: int) -> tuple[int, int] | None:
    """Return `idtp` and `ideo`. Either baseline alone implies the other, one em away."""
    if base.ideo is None:
        return None if base.idtp is None else (base.idtp, base.idtp - em)
    top = base.ideo + em if base.idtp is None else base.idtp
    return (top, base.ideo) if top > base.ideo else None


def choose_baselines(scripts: BaselinesByScript) -> Baselines:
    """Take the baselines of the script most likely to be set vertically."""
    for script in ("hani", "kana", "hang", "DFLT", *sorted(scripts)):
        if script in scripts:
            coordinates = scripts[script].coordinates
            return Baselines(coordinates.get("ideo"), coordinates.get("idtp"))
    return Baselines()


def first_base(*tables: BaseAxes) -> BaseAxes:
    """Return, for each axis, the baselines of the first table that gives an em-box on it."""
    return BaseAxes(
        horizontal=_first_with_em_box(table.horizontal for table in tables),
        vertical=_first_with_em_box(table.vertical for table in tables),
    )


def _first_with_em_box(axes: Iterable[BaselinesByScript]) -> BaselinesByScript:
    for axis in axes:
        if choose_baselines(axis) != Baselines():
            return axis
    return {}
