"""Work out how a horizontal outline is turned or moved into a vertical form."""

from typing import NamedTuple, Self

from ..model.face import Face
from ..model.form_plan import NewForm
from ..model.outline import Box, Outline, Transformation
from ..model.variations import Deltas, VerticalDeltas
from ..model.varying import ZERO, Varying
from ..rules.punctuation_ink import Letters
from ..rules.vertical_orientation import Making, Rule

_KANA_SHIFT = 0.11  # of the letters' width and height
_TOP_MARGIN = 0.04  # above a stop. A comma's tail may touch the em-box, but its head should not.
_SAME_WIDTH = 0.05  # of the letters' width


class Grid(NamedTuple):
    """The em-box's height and centre, and the letters' width and cell."""

    face: Face
    width: Varying
    height: Varying
    centre: Varying
    advance: Varying
    origin: Varying

    @classmethod
    def of(cls, face: Face, letters: Letters, deltas: VerticalDeltas | None) -> Self:
        """Return the grid of a face. It varies as its letters do."""
        still = Deltas(len(face.glyphs))
        advances, origins = deltas or (still, still)
        widths = face.variations.width if face.variations else still
        width = Varying(letters.width, widths.of(letters.model))
        advance = Varying(letters.cell.advance, advances.of(letters.model))
        origin = Varying(letters.cell.origin, origins.of(letters.model))
        box = letters.em_box
        centre = (origin - advance / 2).starting_at((box.top + box.bottom) / 2)
        return cls(face, width, advance.starting_at(box.height), centre, advance, origin)

    def width_of(self, glyph: int) -> Varying:
        """Return a glyph's advance width."""
        deltas = self.face.variations.width.of(glyph) if self.face.variations else {}
        return Varying(self.face.glyphs.width.item(glyph), deltas)


def make_form(text: str, rule: Rule, glyph: int, outline: Outline, grid: Grid) -> NewForm:
    """Return the vertical form of a glyph that has this outline."""
    width, advance, origin = grid.width_of(glyph), grid.advance, grid.origin
    if rule.making.only_moves:
        right, up = _shift(rule.making, outline.box, width, grid)
        transformation = Transformation(right=right, up=up)
    else:
        top, advance, origin = _turned_cell(width, grid)
        across = -1 if rule.making == Making.MIRROR else 1
        right = grid.width / 2 - grid.centre * across
        transformation = Transformation((0, -1, across, 0), right, top)
    cell = (each.rounded() for each in (grid.width, advance, origin))
    return NewForm(text, glyph, transformation, *cell)


def _turned_cell(width: Varying, grid: Grid) -> tuple[Varying, Varying, Varying]:
    """Return where the left edge of a turned glyph comes to lie, and its advance and origin."""
    shortest = (1 - _SAME_WIDTH) * grid.width.default
    longest = (1 + _SAME_WIDTH) * max(grid.width.default, grid.height.default)
    if shortest <= width.default <= longest or not width.default:
        return grid.centre + width / 2, grid.advance, grid.origin
    # A proportional glyph hangs from the top, and sits as high in its cell as the letters do.
    top = grid.centre + grid.height / 2
    return top, width, grid.origin - (grid.advance - grid.height) / 2


def _shift(making: Making, ink: Box, width: Varying, grid: Grid) -> tuple[Varying, Varying]:
    """Return how far a stop, a mark or a small kana moves to the right, and how far up."""
    room_right, room_above = grid.width - ink.right, grid.centre + grid.height / 2 - ink.top
    if making == Making.NUDGE:
        centred = (grid.width - width) / 2
        across = _at_most(grid.width * _KANA_SHIFT, room_right - centred)
        up = _at_most(grid.height * _KANA_SHIFT, room_above)
        return centred + _if_positive(across), _if_positive(up)
    # The ink gets the same distance from the opposite edges.
    across = _at_most(_if_positive(grid.width - ink.left - ink.right), room_right)
    up = (grid.centre - ink.y_centre) * 2
    if making == Making.TO_RIGHT or up.default <= 0:
        return across, ZERO
    return across, _at_most(up, room_above - grid.height * _TOP_MARGIN)


def _if_positive(shift: Varying) -> Varying:
    return shift if shift.default > 0 else ZERO


def _at_most(wanted: Varying, room: Varying) -> Varying:
    """Return the wanted shift; or, if it is too long at some master, one that follows the room."""
    if min((room - wanted).at_masters()) >= 0:
        return wanted
    return room.starting_at(min(wanted.default, room.default))
