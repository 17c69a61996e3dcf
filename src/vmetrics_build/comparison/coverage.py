"""Find the glyphs that a face's layout rules can touch.

Shaping 45,000 characters in every language would take seconds for each face. But most of them
meet no rule, or only one that swaps a letter for another in the same cell.
"""

from collections.abc import Iterable
from functools import cache, cached_property

import numpy as np

from ..errors import reading
from ..model.arrays import Ints, Mask
from ..shaping.shaper import HORIZONTAL_ONLY, Shaper
from ..tables.gdef import MARK_CLASS, decode_glyph_class
from ..tables.glyph_sets import GLYPH_IDS
from ..tables.layout_common import lookup_list, lookups_of
from ..tables.lookup_coverage import LookupCoverage, decode_lookup_coverage

FORM_FEATURES = ("vrt2", "vkna", "vrtr")
SPACING_FEATURES = ("vpal", "vhal", "valt", "vchw", "vkrn", "vapk")

# What HarfBuzz turns on by itself in a column. Scripts that join or reorder have more.
# https://harfbuzz.github.io/shaping-opentype-features.html
_ALWAYS_ON = (
    *("rvrn", "ccmp", "locl", "rlig", "rand", "vert", "mark", "mkmk", "abvm", "blwm"),
    *("ljmo", "vjmo", "tjmo", "isol"),
)
_NEVER_IN_A_COLUMN = (*HORIZONTAL_ONLY, "rtla", "rtlm")
_JOINING = ("init", "medi", "fina")
_EVERY_ALTERNATE = "aalt"  # only repeats the other features


class TableCoverage:
    """What each feature of one GSUB or GPOS table can change."""

    def __init__(self, tag: str, shaper: Shaper) -> None:
        self._tag, self.data = tag, shaper.font.tables.get(tag, b"")
        # HarfBuzz lists no features for a table that it has dropped as damaged.
        with reading(f"the {tag} table"):
            self._lookups = {
                feature: set(lookups_of(self.data, feature)) for feature in shaper.feature_tags(tag)
            }
        self.features = set(self._lookups)
        self.of = cache(self._of)

    @cached_property
    def by_default(self) -> LookupCoverage:
        """What the table can change with no feature turned on.

        This includes the lookups that no feature lists, because a feature variation may call them.
        """
        optional = (lookups for tag, lookups in self._lookups.items() if tag not in _ALWAYS_ON)
        always = (lookups for tag, lookups in self._lookups.items() if tag in _ALWAYS_ON)
        with reading(f"the {self._tag} table"):
            every = set(lookup_list(self.data)) if self._lookups else set()
            return decode_lookup_coverage(
                self.data, self._tag, every.difference(*optional).union(*always)
            )

    def _of(self, feature: str) -> LookupCoverage:
        with reading(f"the {self._tag} table"):
            return decode_lookup_coverage(self.data, self._tag, self._lookups.get(feature, ()))


class LayoutCoverage:
    """The coverage of one face's GSUB and GPOS together. Masks are indexed by glyph ID."""

    def __init__(
        self,
        shaper: Shaper,
        cells: tuple[Ints, Ints],
        gsub: TableCoverage,
        gpos: TableCoverage,
    ) -> None:
        self._shaper, self._cells, self.gsub, self.gpos = shaper, cells, gsub, gpos
        self._count = len(shaper.font.face.glyphs)

    @cached_property
    def optional_features(self) -> set[str]:
        """The features of GSUB that a user may turn on, such as fwid and jp78."""
        others = {*_ALWAYS_ON, *_NEVER_IN_A_COLUMN, *_JOINING, *FORM_FEATURES, _EVERY_ALTERNATE}
        return self.gsub.features - others

    @cached_property
    def may_be_form(self) -> Mask:
        """All glyphs but those that only `locl` or an optional feature brings in."""
        found = np.ones(GLYPH_IDS, bool)
        for feature in ("locl", *self.optional_features):
            found[self.gsub.of(feature).substitutions[:, 1]] = False
        for feature in ("vert", *FORM_FEATURES):
            found[self.gsub.of(feature).substitutions[:, 1]] = True
        return found[: self._count]

    @cached_property
    def kept(self) -> set[int]:
        """The glyphs that `vert` replaces with themselves."""
        glyph, substitute = self.gsub.of("vert").substitutions.T
        return set(glyph[glyph == substitute].tolist())

    @cached_property
    def touched(self) -> Mask:
        """The glyphs that may come out otherwise than in their own cell, or may be spaced."""
        if self._shaper.uses_aat:
            return np.ones(self._count, bool)
        by_default = self.gsub.by_default
        glyph, substitute = self.substitutions.T
        advance, origin = self._cells
        other_cell = (advance[glyph] != advance[substitute]) | (origin[glyph] != origin[substitute])
        inked = self._shaper.font.face.glyphs.bounds.inked
        dangling = by_default.substitutions[:, 1] >= self._count
        return self.leading_to(
            [
                glyph[other_cell | (inked[glyph] != inked[substitute])],
                by_default.substitutions[dangling, 0],
                by_default.others,
                by_default.in_context,
                self.gsub.of("vert").glyphs,
                self.gpos.by_default.glyphs,
                self._marks,
                *(self.gpos.of(feature).glyphs for feature in SPACING_FEATURES),
            ]
        )

    def leading_to(self, targets: Iterable[Ints]) -> Mask:
        """Return these glyphs, and those that may be replaced by one of them."""
        found = np.zeros(GLYPH_IDS, bool)
        for glyphs in targets:
            found[glyphs] = True
        glyph, substitute = self.substitutions.T
        while (more := found[substitute] & ~found[glyph]).any():
            found[glyph[more]] = True
        return found[: self._count]

    @property
    def _marks(self) -> Ints:
        """HarfBuzz takes the advance from whatever GDEF calls a mark."""
        gdef = self._shaper.font.tables.get("GDEF")
        return decode_glyph_class(gdef, MARK_CLASS, self._count) if gdef else np.zeros(0, np.int64)

    @cached_property
    def substitutions(self) -> Ints:
        """A row for each glyph that a default rule replaces, with its substitute."""
        rows = self.gsub.by_default.substitutions
        return np.asarray(rows[(rows < self._count).all(axis=1)])
