"""Compare one old face with one new face, in each language and at each master."""

import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from ..compiled.faces import CompiledFont
from ..model.arrays import Ints, Mask
from ..options import Options
from ..shaping.batch import Batch
from ..shaping.text_style import UNTAGGED
from ..tables.layout_common import has_feature_variations
from .alternates import lost_alternates
from .cells import compare_cells
from .columns import Column, Difference, Found
from .coverage import FORM_FEATURES, SPACING_FEATURES
from .faults import WRONG_FORMS
from .font_wide import compare_code_pages, compare_font_wide, new_findings
from .forms import compare_kept_glyphs, compare_shaped
from .locations import compare_axes, shared_locations
from .observations import ChangeKey, Observations, Place
from .outlines import INK_TOLERANCE
from .repertoire import EVERY_LANGUAGE, MappedCharacters, Repertoire, TaggedTexts
from .side import Side, Sides
from .spacing import compare_spacing


class FileComparison:
    """Compares the faces of two files, pair by pair, and gathers what differs."""

    def __init__(self, options: Options) -> None:
        self._location = options.location
        self._old_sides, self._new_sides = Sides(options), Sides(options)
        self.observations = Observations()
        self.lost_characters, self.added_characters = set[str](), set[str]()

    def compare(self, old: CompiledFont, new: CompiledFont, face: int) -> None:
        """Compare two faces. `face` is the number of the new one."""
        old_characters, new_characters = MappedCharacters(old), MappedCharacters(new)
        repertoire = Repertoire(old_characters, new_characters)
        added = new_characters.without(old_characters)
        self.added_characters.update(added)
        self.lost_characters.update(old_characters.without(new_characters))

        everywhere: list[Place] = []
        of_the_face = [] if self._location else list(compare_axes(old, new))
        lost: list[Found] = []
        rules_vary = any(
            has_feature_variations(font.tables.get("GSUB", b"")) for font in (old, new)
        )
        for location in shared_locations(old, new, self._location):
            before = self._old_sides.open(old, location.old)
            after = self._new_sides.open(new, location.new)
            if not everywhere:  # from the default location, `check` visits the others itself
                of_the_face += new_findings(before, after)
                of_the_face += compare_code_pages(before, after)
            if not everywhere or rules_vary:
                lost = list(lost_alternates(repertoire, before, after))
            here = self.observations.visit(face, location.label, repertoire.languages)
            everywhere += here
            for change in compare_font_wide(before, after):
                self.observations.add_font_wide(change, here)
            found = _TextComparison(repertoire, before, after).differences()
            for languages, difference in (
                *found,
                *lost,
                *_judge_added(added, new_characters, after),
            ):
                places = (place for place in here if place.language in languages)
                self.observations.add(difference.key, difference.amount, difference.texts, places)
        for change in of_the_face:
            self.observations.add_font_wide(change, everywhere)


class _TextComparison:
    """The texts that two faces share, at one location."""

    def __init__(self, repertoire: Repertoire, old: Side, new: Side) -> None:
        self._repertoire, self._old, self._new = repertoire, old, new

    def differences(self) -> Iterator[Found]:
        """Yield all that differs: first with no feature turned on, and then with each."""
        repertoire, old, new = self._repertoire, self._old, self._new
        is_shaped = repertoire.needs_shaping | self._in_either(
            old.coverage.touched, new.coverage.touched
        )
        # A letter of one language may have moved, although the ordinary letter has not.
        substitutes = (side.substitute_boxes[glyphs] for side, glyphs in self._sides)
        is_shaped |= abs(np.subtract(*substitutes)).max(axis=1) > INK_TOLERANCE
        by_default = list(self._untouched(np.flatnonzero(~is_shaped)))
        for tagged in repertoire.by_tags(np.flatnonzero(is_shaped)):
            by_default += self._shaped(tagged)
        yield from by_default
        with_features = list(self._with_features())
        yield from _unless_known(with_features, by_default)

    def _untouched(self, rows: Ints) -> Iterator[Found]:
        repertoire = self._repertoire
        old, new = (
            Column(side, glyphs[rows], side.place_glyphs(glyphs[rows]))
            for side, glyphs in self._sides
        )
        for difference in compare_cells([repertoire.texts[row] for row in rows.tolist()], old, new):
            yield EVERY_LANGUAGE, difference

    def _shaped(self, tagged: TaggedTexts) -> Iterator[Found]:
        batch = self._repertoire.batch(tagged.rows)
        old, new = self._columns(batch, tagged)
        found = list(compare_shaped(batch.texts, old, new, tagged.tags))
        found += compare_kept_glyphs(batch.texts, old, new)
        for feature in SPACING_FEATURES:
            found += compare_spacing(batch.texts, old, new, tagged.tags, feature)
        return ((tagged.languages, difference) for difference in found)

    def _with_features(self) -> Iterator[Found]:
        old, new = self._old, self._new
        for feature in FORM_FEATURES:
            has_feature = [feature in side.coverage.gsub.features for side in (old, new)]
            if any(has_feature):
                # Where a font lacks vrt2, applications use vert in its place.
                rows = self._covered_by([feature] if all(has_feature) else [feature, "vert"])
                for tagged in self._repertoire.by_tags(rows):
                    yield from self._with_feature(tagged, feature)
        for feature in sorted(old.coverage.optional_features & new.coverage.optional_features):
            for tagged in self._repertoire.by_tags(self._covered_by([feature])):
                if tagged.tags.language == UNTAGGED:
                    yield from self._with_feature(
                        tagged._replace(languages=EVERY_LANGUAGE), feature
                    )

    def _with_feature(self, tagged: TaggedTexts, feature: str) -> Iterator[Found]:
        batch = self._repertoire.batch(tagged.rows)
        old, new = self._columns(batch, tagged, feature)
        for difference in compare_shaped(batch.texts, old, new, tagged.tags, feature):
            yield tagged.languages, difference

    def _covered_by(self, features: list[str]) -> Ints:
        masks = (
            side.coverage.leading_to(side.coverage.gsub.of(feature).glyphs for feature in features)
            for side in (self._old, self._new)
        )
        return np.flatnonzero(self._in_either(*masks))

    def _in_either(self, old: Mask, new: Mask) -> Mask:
        """Turn two masks of glyphs into one of texts."""
        return np.asarray(old[self._repertoire.old_glyphs] | new[self._repertoire.new_glyphs])

    def _columns(
        self, batch: Batch, tagged: TaggedTexts, feature: str | None = None
    ) -> list[Column]:
        return [
            Column(side, glyphs[tagged.rows], side.place_texts(batch, tagged.tags, feature))
            for side, glyphs in self._sides
        ]

    @property
    def _sides(self) -> list[tuple[Side, Ints]]:
        return [(self._old, self._repertoire.old_glyphs), (self._new, self._repertoire.new_glyphs)]


def _unless_known(found: list[Found], known: Iterable[Found]) -> Iterator[Found]:
    """Leave out what a feature only repeats of the differences without it."""
    if not found:
        return
    texts_of: dict[tuple[str, tuple[int, ...]], set[str]] = {}
    for _, (key, amount, texts) in known:
        # With a feature on, a wrong form may only look different.
        aliases = ("form-changed", "form-added") if key.kind == "wrong" else ()
        for kind in (key.kind, *aliases):
            texts_of.setdefault((kind, amount), set()).update(texts)
    for languages, (key, amount, texts) in found:
        repeated = texts_of.get((key.kind, amount), set())
        if rest := [text for text in texts if text not in repeated]:
            yield languages, Difference(key, amount, rest)


def _judge_added(added: str, characters: MappedCharacters, new: Side) -> Iterator[Found]:
    """A new character that is wrong takes the place of a fallback font's right one."""
    if not added:
        return
    glyphs = characters.glyphs(list(added))
    # A form that has only gained a character is judged where `vert` gives it.
    is_form = np.isin(glyphs, new.coverage.gsub.of("vert").substitutions[:, 1])
    is_form &= [unicodedata.decomposition(text).startswith("<vertical>") for text in added]
    for code, is_faulty in new.faults.of_cells.items():
        rows = np.flatnonzero(is_faulty[glyphs] & ~is_form)
        if texts := [added[row] for row in rows.tolist()]:
            yield (
                EVERY_LANGUAGE,
                Difference(ChangeKey("added-wrong", True, finding=code), (), texts),
            )
    for language in EVERY_LANGUAGE:
        if texts := sorted(new.faults.set_wrongly(language).intersection(added)):
            yield (
                (language,),
                Difference(ChangeKey("added-wrong", True, finding=WRONG_FORMS), (), texts),
            )
