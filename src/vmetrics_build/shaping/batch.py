"""Many short texts that one call to HarfBuzz shapes, and the glyphs that it gives them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..model.arrays import Ints, Mask

if TYPE_CHECKING:
    import uharfbuzz as hb

# This noncharacter keeps ligatures and contextual rules from joining two texts.
_SEPARATOR = "\U0010ffff"
# It gets a glyph that no font has, because HarfBuzz would place a lone mark by the ink of .notdef.
NO_GLYPH = 0x10000

GlyphRun: TypeAlias = tuple[int, ...]


class Batch:
    """Short texts, each followed by a separator. `starts` and `ends` are indices in `joined`."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts
        self.joined = _SEPARATOR.join(texts) + _SEPARATOR
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        self.ends = np.cumsum(lengths + 1) - 1
        self.starts = self.ends - lengths


class Lines(NamedTuple):
    """Horizontal texts that stand one after another. Each array has a row for each glyph.

    A kern table and GPOS give the same origins, though by other offsets and advances.
    """

    text: Ints  # the index of the text that the glyph belongs to
    glyph: Ints
    x: Ints  # of the glyph's origin, from the start of the first text
    y: Ints
    is_spacing: Mask  # the glyph has an advance, or is the separator that shows where a text ends

    def differs_from(self, other: "Lines") -> bool:
        """Say whether any glyph or origin is another."""
        return not np.array_equal((self.glyph, self.x, self.y), (other.glyph, other.x, other.y))


class ShapedBatch:
    """What HarfBuzz has made of a batch.

    `glyphs` includes the separators. A missing character has glyph 0, and a damaged rule may give
    a glyph that the font lacks.
    """

    def __init__(self, batch: Batch, buffer: "hb.Buffer") -> None:
        self._batch, self._buffer = batch, buffer
        infos = buffer.glyph_infos
        self.glyphs: Ints = np.array([info.codepoint for info in infos], np.int64)
        self.glyphs[self.glyphs == NO_GLYPH] = 0
        self._clusters = np.array([info.cluster for info in infos], np.int64)

    @property
    def positions(self) -> "list[hb.GlyphPosition]":
        """The offsets and advances of each glyph."""
        return self._buffer.glyph_positions or []

    def spans(self) -> tuple[Ints, Ints]:
        """Return where each text's glyphs begin in `glyphs`, and where they end."""
        # A script that reorders its letters does so within one text, which a search can bear.
        starts, ends = self._batch.starts, self._batch.ends
        return np.searchsorted(self._clusters, starts), np.searchsorted(self._clusters, ends)

    def runs(self) -> list[GlyphRun]:
        """Return the glyphs of each text. A text that has vanished gets glyph 0."""
        glyphs, (starts, ends) = self.glyphs.tolist(), self.spans()
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return [tuple(glyphs[start:end]) or (0,) for start, end in spans]

    def lines(self) -> Lines:
        """Return each glyph with its origin, if the batch was shaped horizontally."""
        positions = np.array([glyph.position for glyph in self.positions], np.int64)
        x_offset, y_offset, advance, _ = positions.reshape(-1, 4).T
        text = np.searchsorted(self._batch.ends, self._clusters)
        is_separator = self._clusters == self._batch.ends[text]
        advance[is_separator] = 0  # HVAR gives it the deltas of the font's last glyph
        return Lines(
            text=text,
            glyph=self.glyphs,
            x=np.cumsum(advance) - advance + x_offset,
            y=y_offset,
            is_spacing=(advance != 0) | is_separator,
        )
