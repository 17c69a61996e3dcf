"""What a run did to one face."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .findings import Finding
from .model.adjustments import Adjustment
from .model.arrays import Ints
from .model.em_box import EmBox
from .model.languages import MainLanguage
from .model.metrics import Provenance


@dataclass(frozen=True)
class Report:
    """What `apply` or `vmetrics fix` did to one face.

    Attributes:
        em_box: The em-box that was used, and what it is based on.
        glyph_count: The number of glyphs in the face.
        advances_from: How many advances came from "overrides", "features", "source", "font"
            and "default".
        origins_from: The same for the origins.
        rebased_glyphs: How many glyphs were moved from a compiler's fallback to the em-box.
        changed_glyphs: How many glyphs got another advance or origin.
        long_records: vhea's numOfLongVerMetrics.
        changed_tables: The tags of the tables that were added, changed or removed.
        repaired: The findings that the font had before, and no longer has.
        remaining: The findings that it still has.
        unmatched: The names of the glyphs that the source does not have.
        notices: Warnings for the user.
        other_defaults: How many glyphs of each kind got a default other than the letters' cell.
        linked_forms: The characters that `--vertical-forms` linked to a form that the font had.
        made_forms: The characters for which it made a form.
        language: The main language that the forms and the spacing took, as its `tag`, and the
            `basis` for it. It is None if neither was asked for.
        other_languages: The languages whose tagged text got other forms.
        spaced: For `vhal`, `vchw` and `vpal`, the characters that gained a value.
        stacked_jamo: How many jamo GPOS now moves into the cell of their syllable.
        presentation_forms: The characters such as ﹁ that `--all` added to cmap.
        code_page_bit: The bit of OS/2's ulCodePageRange1 that it set for the main language, if any.
        moved_forms: The characters whose own form was moved into its cell or its column.
        moved_marks: The combining marks that now have the same place in a column as in a line.
        fitted_glyphs: How many glyphs got a cell that fits their ink.
        letter_gap: The room that those cells leave between two letters, if there are any.
        source_features: What was compiled from the source's vertical kerning and anchors: how
            many pairs `vkrn` has got, and how many glyphs `vpal` and `vhal`.

    Example:
        >>> report = apply(font)
        >>> print(report.em_box.top, [finding.code for finding in report.repaired])
    """

    em_box: EmBox
    glyph_count: int
    advances_from: dict[str, int]
    origins_from: dict[str, int]
    rebased_glyphs: int
    changed_glyphs: int
    long_records: int
    changed_tables: tuple[str, ...]
    repaired: tuple[Finding, ...]
    remaining: tuple[Finding, ...]
    unmatched: tuple[str, ...]
    notices: tuple[str, ...]
    other_defaults: dict[str, int] = field(default_factory=dict)
    linked_forms: str = ""
    made_forms: str = ""
    language: MainLanguage | None = None
    other_languages: tuple[str, ...] = ()
    spaced: dict[str, str] = field(default_factory=dict)
    stacked_jamo: int = 0
    presentation_forms: str = ""
    code_page_bit: int | None = None
    moved_forms: str = ""
    moved_marks: str = ""
    fitted_glyphs: int = 0
    letter_gap: int | None = None
    source_features: dict[str, int] = field(default_factory=dict)
    # Those of the `notices` that tell of forms and spacing which were written.
    edit_notices: tuple[str, ...] = field(default=(), repr=False, compare=False)
    # `add-forms` writes these into a source. They are no part of the public API.
    form_plan: object = field(default=None, repr=False, compare=False)
    positioning_plan: object = field(default=None, repr=False, compare=False)
    anchored_vhal: Mapping[int, Adjustment] = field(default_factory=dict, repr=False, compare=False)

    @property
    def bytes_saved(self) -> int:
        """How much smaller vmtx is than it would be with a long record for every glyph."""
        return 2 * (self.glyph_count - self.long_records)


def count_provenance(came_from: Ints) -> dict[str, int]:
    """Count the glyphs whose value came from each provenance."""
    counts = np.bincount(came_from, minlength=len(Provenance))
    return {provenance.name.lower(): int(counts[provenance]) for provenance in Provenance}
