"""What the user asks for, checked once."""

import os
from dataclasses import dataclass

from .errors import VMetricsError

VHEA_VERSIONS = {"1.0": 0x00010000, "1.1": 0x00011000}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The metric options, under the names that they have on the command line.

    Attributes:
        em_box: The top and bottom of the ideographic em-box.
        overrides: A feature file whose `table vmtx` and `table vhea` win over everything else.
        rebase: Move glyphs from a compiler's sTypo fallback to the em-box.
        no_vorg: Leave VORG out of a CFF font.
        vhea_version: "1.0" or "1.1". The default is the font's own version, or 1.1.
        reset: Ignore the values that the font stores.
        horizontal: Also recalculate hhea, hmtx and head.

    Raises:
        VMetricsError: A value is not valid.

    Example:
        >>> Options(em_box=(880, -120), overrides="vertical.fea")
    """

    em_box: tuple[int, int] | None = None
    overrides: str | os.PathLike[str] | None = None
    rebase: bool = False
    no_vorg: bool = False
    vhea_version: str | None = None
    reset: bool = False
    horizontal: bool = False

    def __post_init__(self) -> None:
        if self.em_box is not None:
            object.__setattr__(self, "em_box", parse_em_box(self.em_box))
        if self.vhea_version is not None:
            version = str(self.vhea_version)  # a plist or a filter argument may hold a number
            if version not in VHEA_VERSIONS:
                raise VMetricsError(f"the vhea version must be 1.0 or 1.1, not {version}")
            object.__setattr__(self, "vhea_version", version)


def parse_em_box(value: object) -> tuple[int, int]:
    """Accept "880,-120" or a pair of whole numbers."""
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    try:
        # Documentation and word processors spell minus as U+2212.
        top, bottom = (float(str(part).replace("−", "-")) for part in parts)
        whole = top.is_integer() and bottom.is_integer()
    except ValueError:
        whole = False
    if not whole:
        raise VMetricsError(f"the em-box must be two whole numbers such as 880,-120, not {value}")
    if not -0x8000 <= bottom < top <= 0x7FFF:
        raise VMetricsError(
            f"the em-box's top must lie above its bottom, both within ±32767, not {value}"
        )
    return int(top), int(bottom)
