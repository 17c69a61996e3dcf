"""What a run did to one face."""

from dataclasses import dataclass

import numpy as np

from .findings import Finding
from .model import EmBox, Ints, Provenance


@dataclass(frozen=True)
class Report:
    em_box: EmBox
    glyph_count: int
    # Glyph counts by "overrides", "features", "source", "font" and "default".
    advances_from: dict[str, int]
    origins_from: dict[str, int]
    rebased_glyphs: int
    changed_glyphs: int
    long_records: int
    changed_tables: tuple[str, ...]
    repaired: tuple[Finding, ...]
    remaining: tuple[Finding, ...]
    unmatched: tuple[str, ...]  # the font's glyphs that the source does not have
    notices: tuple[str, ...]

    @property
    def bytes_saved(self) -> int:
        """By the trailing run, against a long record for every glyph."""
        return 2 * (self.glyph_count - self.long_records)


def count_provenance(came_from: Ints) -> dict[str, int]:
    counts = np.bincount(came_from, minlength=len(Provenance))
    return {provenance.name.lower(): int(counts[provenance]) for provenance in Provenance}
