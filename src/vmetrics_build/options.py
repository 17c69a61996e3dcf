"""What the user asks for, checked once."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from .errors import VMetricsError
from .model.em_box import RequestedEmBox

VHEA_VERSIONS = {"1.0": 0x00010000, "1.1": 0x00011000}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The metric options, under the names that they have on the command line.

    Attributes:
        em_box: The top and bottom of the ideographic em-box, and optionally its width.
        overrides: A feature file whose `table vmtx` and `table vhea` win over everything else.
        rebase: Move glyphs from a compiler's sTypo fallback to the em-box.
        no_rebase: Keep the values of a Glyphs source as glyphsLib wrote them.
        center_latin: Centre full-width Latin letters and digits in their cells.
        base: Write the em-box into a BASE table.
        no_vorg: Leave VORG out of a CFF font.
        vhea_version: "1.0" or "1.1". The default is the font's own version, or 1.1.
        reset: Ignore the values that the font stores.
        reset_header: Give the ascender, descender and caret of vhea their defaults.
        vertical_forms: Link or make a vertical form for each character that needs one.
        horizontal: Also recalculate hhea, hmtx and head.
        location: Where the font lies in the source family, such as `{"wght": 700}`.

    Raises:
        VMetricsError: A value is not valid.

    Example:
        >>> Options(em_box=(880, -120), overrides="vertical.fea")
    """

    em_box: RequestedEmBox | None = None
    overrides: str | os.PathLike[str] | None = None
    rebase: bool = False
    no_rebase: bool = False
    center_latin: bool = False
    base: bool = False
    no_vorg: bool = False
    vhea_version: str | None = None
    reset: bool = False
    reset_header: bool = False
    vertical_forms: bool = False
    horizontal: bool = False
    location: Mapping[str, float] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        if self.em_box is not None:
            object.__setattr__(self, "em_box", parse_em_box(self.em_box))
        if self.location is not None:
            object.__setattr__(self, "location", parse_location(self.location))
        if not isinstance(self.overrides, str | os.PathLike | None):
            raise VMetricsError(f"overrides must be a feature file's path, not {self.overrides!r}")
        if self.rebase and self.no_rebase:
            raise VMetricsError("--rebase and --no-rebase contradict each other; give only one")
        if self.vhea_version is not None:
            version = str(self.vhea_version)  # a plist or a filter argument may hold a number
            if version not in VHEA_VERSIONS:
                raise VMetricsError(f"the vhea version must be 1.0 or 1.1, not {version}")
            object.__setattr__(self, "vhea_version", version)


def parse_em_box(value: object) -> RequestedEmBox:
    """Accept "880,-120" or "880,-120,1000", or the same as a list of whole numbers."""
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    try:
        # Documentation and word processors spell minus as U+2212.
        numbers = [float(str(part).replace("−", "-")) for part in parts]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 3) or not all(number.is_integer() for number in numbers):
        raise VMetricsError(
            "the em-box must be two whole numbers such as 880,-120, with an optional third for "
            f"its width, not {value}"
        )
    top, bottom, *width = map(int, numbers)
    if not -0x8000 <= bottom < top <= 0x7FFF:
        raise VMetricsError(
            f"the em-box's top must lie above its bottom, both within ±32767, not {value}"
        )
    if width and not 0 < width[0] <= 0x7FFF:
        raise VMetricsError(f"the em-box's width must be from 1 to 32767, not {width[0]}")
    return (top, bottom, width[0]) if width else (top, bottom)


def parse_location(value: object) -> dict[str, float]:
    """Accept "wght=700,wdth=75", or a mapping from axis tags to numbers."""
    words = re.split(r"[,\s]+", re.sub(r"\s*=\s*", "=", str(value).strip(", ")))
    pairs = value.items() if isinstance(value, Mapping) else (word.split("=") for word in words)
    try:
        location = {str(tag): float(str(number).replace("−", "-")) for tag, number in pairs}
    except ValueError:
        location = {}
    if not location or not all(map(math.isfinite, location.values())):
        raise VMetricsError(f"a location must have a form such as wght=700,wdth=75, not {value}")
    return location
