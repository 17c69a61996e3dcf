"""Keep a Coverage table whose glyphs are not in order just as it is.

Engines search such a list as if it were sorted, and miss some glyphs. fontTools would write it as
ranges, in which engines find those glyphs and which OTS rejects.
"""

import struct
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from fontTools.ttLib.tables import otTables

_LIST_FORMAT = 1


class _ListedCoverage(otTables.Coverage):  # type: ignore[misc]
    def preWrite(self, _font: object) -> dict[str, list[str]]:
        self.Format = _LIST_FORMAT
        return {"GlyphArray": self.glyphs}


def keep_unsorted_coverages(owners: Iterable[Any], table: bytes) -> None:
    """Make fontTools write the unsorted Coverage tables of `owners` as the lists that they were.

    The owners are subtables of fontTools, which were read from the bytes `table`.
    """
    for owner in owners:
        for name, value in vars(owner).items():
            if name.endswith("Coverage"):
                coverages = value if isinstance(value, list) else [value]
                for coverage in coverages:
                    if coverage and _is_unsorted_list(coverage, table):
                        coverage.__class__ = _ListedCoverage


def _is_unsorted_list(coverage: Any, table: bytes) -> bool:
    glyphs = list(map(int, coverage.glyphs))
    if all(glyph < following for glyph, following in pairwise(glyphs)):
        return False
    # fontTools does not say which format it has read. Ranges may number their glyphs in any order.
    return struct.pack(f">{2 + len(glyphs)}H", _LIST_FORMAT, len(glyphs), *glyphs) in table
