"""The fields of vhea and hhea, under the specification's names.

https://learn.microsoft.com/typography/opentype/spec/vhea
https://learn.microsoft.com/typography/opentype/spec/hhea
"""

from typing import NamedTuple

from .arrays import Ints, Mask


class Extremes(NamedTuple):
    """The four fields of vhea or hhea that are computed from the glyphs."""

    advance_max: int
    min_leading_bearing: int  # top or left
    min_trailing_bearing: int  # bottom or right
    max_extent: int


EXTREME_NAMES = {
    "vhea": ("advanceHeightMax", "minTopSideBearing", "minBottomSideBearing", "yMaxExtent"),
    "hhea": ("advanceWidthMax", "minLeftSideBearing", "minRightSideBearing", "xMaxExtent"),
}


class Vhea(NamedTuple):
    """The vertical header. Its ascender and descender run sideways from the column's centre."""

    version: int
    ascender: int
    descender: int
    line_gap: int
    advance_height_max: int
    min_top_side_bearing: int
    min_bottom_side_bearing: int
    y_max_extent: int
    caret_slope_rise: int
    caret_slope_run: int
    caret_offset: int
    reserved: bytes = bytes(8)
    metric_data_format: int = 0
    num_of_long_ver_metrics: int = 0

    @property
    def extremes(self) -> Extremes:
        """The fields that are computed from the glyphs."""
        return Extremes(
            self.advance_height_max,
            self.min_top_side_bearing,
            self.min_bottom_side_bearing,
            self.y_max_extent,
        )


class Hhea(NamedTuple):
    """The horizontal header."""

    version: int
    ascender: int
    descender: int
    line_gap: int
    advance_width_max: int
    min_left_side_bearing: int
    min_right_side_bearing: int
    x_max_extent: int
    caret_slope_rise: int
    caret_slope_run: int
    caret_offset: int
    reserved: bytes
    metric_data_format: int
    number_of_h_metrics: int

    @property
    def extremes(self) -> Extremes:
        """The fields that are computed from the glyphs."""
        return Extremes(
            self.advance_width_max,
            self.min_left_side_bearing,
            self.min_right_side_bearing,
            self.x_max_extent,
        )


def compute_extremes(advance: Ints, bearing: Ints, ink_size: Ints, inked: Mask) -> Extremes:
    """Compute a header's extremes. An empty glyph counts only for the greatest advance.

    The extent is each glyph's own bearing plus its ink. Older editions of the specification
    print the smallest bearing there, but no tool follows that.
    """
    if not inked.any():
        return Extremes(int(advance.max()), 0, 0, 0)
    # Copying the first inked glyph over the few empty ones is faster than selecting the others.
    leading, extent = bearing.copy(), bearing + ink_size
    trailing, empty, first = advance - extent, (~inked).nonzero(), inked.argmax()
    for values in (leading, trailing, extent):
        values[empty] = values[first]
    return Extremes(int(advance.max()), int(leading.min()), int(trailing.min()), int(extent.max()))
