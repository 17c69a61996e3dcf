"""Shape text from top to bottom, in any language and with any features."""

import contextlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import uharfbuzz as hb
from numpy.typing import NDArray

from ..compiled.faces import CompiledFont
from ..compiled.harfbuzz import open_font
from ..model.arrays import Ints

Floats = NDArray[np.float64]

EM = 1000  # fonts are compared in thousandths of an em
# This noncharacter keeps ligatures and contextual rules from joining two texts. It gets a glyph
# that no font has, because HarfBuzz would place a lone mark by the ink of .notdef.
_SEPARATOR, _NO_GLYPH = "\U0010ffff", 0x10000
_HORIZONTAL_ONLY = ("calt", "clig", "liga", "rclt", "ltra", "ltrm")
_AAT = ("mort", "morx")


class Run(NamedTuple):
    """How a run of text is tagged."""

    language: str  # BCP 47
    script: str | None = None  # ISO 15924; None takes it from the text


class Placed(NamedTuple):
    """Where each of some short texts comes to lie. Lengths are in thousandths of an em.

    `drop` is how far the first glyph's baseline lies below the top of the text, and `shift` how
    far the middle of its width lies to the right of the column's centre.
    """

    glyph: Ints  # the first one
    glyph_count: Ints
    advance: Floats
    drop: Floats
    shift: Floats
    last_drop: Floats
    last_shift: Floats

    def take(self, rows: Ints) -> "Placed":
        """Return the values of some texts."""
        return Placed._make(column[rows] for column in self)

    @property
    def lengths(self) -> Floats:
        """A row for each text, with all of its lengths."""
        return np.column_stack(self[2:])


class Batch:
    """Short texts, joined so that one call to HarfBuzz shapes them all."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts
        self.joined = _SEPARATOR.join(texts) + _SEPARATOR
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        self.ends = np.cumsum(lengths + 1) - 1
        self.starts = self.ends - lengths


class Typesetter:
    """HarfBuzz's view of one face at one location."""

    def __init__(self, font: CompiledFont) -> None:
        self.font = font
        self.engine = self._open()
        self.scale = EM / font.face.line_metrics.units_per_em

    def shape(self, text: str, run: Run, features: Mapping[str, int]) -> hb.Buffer:
        """Return one column of text."""
        wanted: dict[str, object] = dict(features)
        if features.get("vrt2") and self._has_vrt2:
            # An application uses vrt2 instead of vert. Turning vert off for the whole text would
            # turn HarfBuzz's presentation forms on, so it is turned off for a range.
            wanted["vert"] = [(0, len(text), 0)]
        return _shape(self.engine, text, run, "ttb", wanted)

    def place(self, batch: Batch, run: Run, feature: str | None = None) -> Placed:
        """Set each text in a column of its own."""
        buffer = self.shape(batch.joined, run, {feature: 1} if feature else {})
        glyph, first, last = self._glyphs(buffer, batch)
        positions = buffer.glyph_positions
        advance = -np.array([at.y_advance for at in positions])
        pen = np.cumsum(advance) - advance
        rows = np.concatenate((first, last[last != first]))  # the separators are not worth reading
        drop, shift = np.zeros((2, len(glyph)))
        wanted = [positions[row] for row in rows.tolist()]
        drop[rows] = pen[rows] - [at.y_offset for at in wanted]
        shift[rows] = self.font.face.glyphs.width[glyph[rows]] / 2 + [at.x_offset for at in wanted]
        lengths = (
            pen[last] + advance[last] - pen[first],
            drop[first] - pen[first],
            shift[first],
            drop[last] - pen[first],
            shift[last],
        )
        return Placed(glyph[first], last - first + 1, *(each * self.scale for each in lengths))

    def place_glyphs(self, glyphs: Ints, cells: tuple[Ints, Ints]) -> Placed:
        """Set glyphs that no layout rule touches. `cells` is what `measure_cells` gave."""
        advance, drop = (each[glyphs].astype(float) * self.scale for each in cells)
        centred = np.zeros(len(glyphs))
        return Placed(glyphs, np.ones(len(glyphs), np.int64), advance, drop, centred, drop, centred)

    def measure_cells(self) -> tuple[Ints, Ints]:
        """Return the advance and the origin that HarfBuzz gives each glyph."""
        every = range(len(self.font.face.glyphs))
        advances = list(map(self.engine.get_glyph_v_advance, every))
        origins = [y for _, y in map(self.engine.get_glyph_v_origin, every)]
        return -np.array(advances, np.int64), np.array(origins, np.int64)

    def upright_glyphs(self, batch: Batch, run: Run, feature: str | None = None) -> Ints:
        """Return the glyph that each text would begin with if the font had no vertical forms."""
        features = dict.fromkeys(_HORIZONTAL_ONLY, 0) | ({feature: 1} if feature else {})
        buffer = _shape(self._without_aat, batch.joined, run, "ltr", features)
        glyph, first, _ = self._glyphs(buffer, batch)
        return np.asarray(glyph[first])

    def features(self, table: str) -> set[str]:
        """Return the tags of the features that some language system of GSUB or GPOS has."""
        face, tags = self.engine.face, set[str]()
        with contextlib.suppress(UnicodeDecodeError):  # a damaged tag ends the list
            for script in range(len(face.get_table_script_tags(table))):
                tags.update(face.get_language_feature_tags(table, script))
                for language in range(len(face.get_script_language_tags(table, script))):
                    tags.update(face.get_language_feature_tags(table, script, language))
        return tags

    @cached_property
    def _has_vrt2(self) -> bool:
        return "vrt2" in self.features("GSUB")

    @property
    def uses_aat(self) -> bool:
        """Whether vertical text is shaped by `mort` or `morx`."""
        return "GSUB" not in self.font.tables and any(tag in self.font.tables for tag in _AAT)

    @cached_property
    def _without_aat(self) -> hb.Font:
        return self._open(without=_AAT)

    def _open(self, without: Sequence[str] = ()) -> hb.Font:
        engine = open_font(self.font.tables, without)
        if self.font.location:
            engine.set_var_coords_normalized(list(self.font.location.coordinates))
        return engine

    def _glyphs(self, buffer: hb.Buffer, batch: Batch) -> tuple[Ints, Ints, Ints]:
        """Return all glyphs, and where each text's first and last glyph are among them."""
        infos = buffer.glyph_infos
        glyph = np.array([info.codepoint for info in infos], np.int64)
        glyph[glyph >= len(self.font.face.glyphs)] = 0
        # A script that reorders its letters does so within one text, which a search can bear.
        cluster = np.array([info.cluster for info in infos], np.int64)
        first = np.minimum(np.searchsorted(cluster, batch.starts), len(glyph) - 1)
        return glyph, first, np.maximum(np.searchsorted(cluster, batch.ends) - 1, first)


def _shape(
    engine: hb.Font, text: str, run: Run, direction: str, features: Mapping[str, object]
) -> hb.Buffer:
    buffer = hb.Buffer()
    buffer.add_str(text)
    buffer.not_found_glyph = _NO_GLYPH
    buffer.cluster_level = hb.BufferClusterLevel.MONOTONE_CHARACTERS
    buffer.direction, buffer.language = direction, run.language
    if run.script:
        buffer.script = run.script
    buffer.guess_segment_properties()
    hb.shape(engine, buffer, features)
    return buffer
