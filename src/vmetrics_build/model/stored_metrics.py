"""The vertical metrics that a compiled font stores."""

from dataclasses import dataclass

from .arrays import OptionalInts, is_set
from .headers import Vhea
from .metrics import PartialMetrics


@dataclass(frozen=True, eq=False)
class Vorg:
    """Every glyph's origin according to VORG, and what is wrong with the table."""

    origin: OptionalInts
    faults: tuple[str, ...]


VERTICAL_TABLES = ("vhea", "vmtx", "VORG", "VVAR")


@dataclass(frozen=True, eq=False)
class StoredMetrics:
    """What a face's vertical tables hold, as far as they can be read."""

    sizes: dict[str, int]  # in bytes, of those vertical tables that the face has
    vhea: Vhea | None
    top_side_bearing: OptionalInts
    vorg: Vorg | None
    values: PartialMetrics
    fits_glyph_count: bool  # vhea and vmtx both exist, and have the right sizes

    @property
    def is_complete(self) -> bool:
        """Whether every glyph has a record. A glyph that was added in memory has none."""
        return self.fits_glyph_count and bool(is_set(self.values.advance).all())
