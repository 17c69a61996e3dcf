"""Decide every glyph's advance and origin from the values on offer and the defaults."""

import numpy as np

from .model import NONE, EmBox, Glyphs, Ints, Layers, Mask, Metrics, Provenance, Values, is_set

_TALL = 1.5  # em-boxes


def resolve(
    glyphs: Glyphs, em_box: EmBox, layers: Layers, rebase_from: tuple[int, int] | None = None
) -> Metrics:
    """`rebase_from` is the (ascender, descender) a compiler fell back on, to move glyphs off."""
    advance, origin = default_values(glyphs, em_box)
    advance_from = np.full(len(glyphs), int(Provenance.DEFAULT))
    origin_from = advance_from.copy()
    header = _default_header(em_box)
    moved_advance = np.zeros(len(glyphs), bool)
    moved_origin = moved_advance.copy()

    for provenance in sorted(layers, reverse=True):
        offered = values = layers[provenance]
        # Nothing fills a feature file in by default, so its values are always deliberate.
        if rebase_from and provenance >= Provenance.SOURCE:
            values = rebase(offered, em_box, *rebase_from)
        for result, came_from, moved, taken, before in (
            (advance, advance_from, moved_advance, values.advance, offered.advance),
            (origin, origin_from, moved_origin, values.origin, offered.origin),
        ):
            known = is_set(taken)
            np.copyto(result, taken, where=known, casting="unsafe")
            np.copyto(came_from, int(provenance), where=known)
            np.copyto(moved, taken != before, where=known)
        header.update(values.header)

    rebased = int((moved_advance | moved_origin).sum())
    return Metrics(em_box, advance, origin, advance_from, origin_from, header, rebased)


def default_values(glyphs: Glyphs, em_box: EmBox) -> tuple[Ints, Ints]:
    """Each glyph's (advance, origin) where nobody has chosen one."""
    bounds = glyphs.bounds
    advance = np.full(len(glyphs), em_box.height)
    origin = np.full(len(glyphs), em_box.top)
    rotated = rotated_forms(glyphs, em_box)

    tall = np.flatnonzero(glyphs.spacing & ~rotated & (bounds.height > _TALL * em_box.height))
    cell = -(-bounds.height[tall] // em_box.height) * em_box.height
    top = em_box.top + (cell - em_box.height) // 2
    holds_ink = (top >= bounds.y_max[tall]) & (top - cell <= bounds.y_min[tall])
    advance[tall] = cell
    origin[tall] = np.where(holds_ink, top, bounds.y_max[tall] + (cell - bounds.height[tall]) // 2)

    advance[rotated] = glyphs.width[glyphs.roles.vrt2_input[rotated]]
    advance[~glyphs.spacing] = 0
    return advance, origin


def rotated_forms(glyphs: Glyphs, em_box: EmBox) -> Mask:
    """vrt2's substitutes that really are turned: Noto CJK also puts upright forms there."""
    substitutes = np.flatnonzero(glyphs.roles.vrt2_input != NONE)
    upright_width = glyphs.bounds.width[glyphs.roles.vrt2_input[substitutes]]
    tolerance = np.maximum(0.05 * upright_width, 0.02 * em_box.height)
    rotated = np.zeros(len(glyphs), bool)
    rotated[substitutes] = abs(glyphs.bounds.height[substitutes] - upright_width) <= tolerance
    return rotated


def rebase(values: Values, em_box: EmBox, ascender: int, descender: int) -> Values:
    """Move values off a compiler's fallback onto the em-box, keeping deliberate ones."""
    span = ascender - descender
    on_span = (values.advance == span) & (span != em_box.height)
    shifted = on_span | (values.origin == ascender)
    return Values(
        np.where(on_span, em_box.height, values.advance),
        np.where(shifted, values.origin + (em_box.top - ascender), values.origin),
        values.header,
    )


def _default_header(em_box: EmBox) -> dict[str, int]:
    return {
        "ascender": em_box.width // 2,
        "descender": -(em_box.width // 2),
        "line_gap": 0,
        "caret_rise": 0,
        "caret_run": 1,
        "caret_offset": 0,
    }
