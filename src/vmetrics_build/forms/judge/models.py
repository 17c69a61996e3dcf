"""Find the models of a mark, such as the 、 by which ， is judged."""

from collections import defaultdict
from functools import cache, cached_property
from itertools import chain

from ..rules.punctuation_ink import Seen
from ..shape.face import ShapedFace
from ..shape.texts import Occurrence, ShapedText
from .ink import FaceInk
from .substitutes import SubstituteJudge


class ModelFinder:
    """Finds the models in one face. `find` takes their characters, and the unturned mark."""

    def __init__(self, shaped: ShapedFace, ink: FaceInk, substitutes: SubstituteJudge) -> None:
        self._shaped, self._ink, self._substitutes = shaped, ink, substitutes
        self.find = cache(self._find)

    def _find(self, characters: str, unturned: ShapedText) -> tuple[Seen, ...]:
        """Return the ink of those characters that the face has, as they stand beside a text.

        One language may get a centred 。 in one language system, and a left one in another.
        """
        ink, models = self._ink, []
        own_systems = {
            found.system
            for shaped, occurrences in self._by_text[unturned.text, unturned.language]
            if shaped.horizontal == unturned.horizontal
            for found in occurrences
        }
        candidates = (self._by_text[character, unturned.language] for character in characters)
        for shaped, occurrences in chain.from_iterable(candidates):
            is_beside = not own_systems or any(found.system in own_systems for found in occurrences)
            if is_beside and not self._shaped.is_refused(shaped):
                is_sound = not self._substitutes.fault_of(shaped.character, *shaped.substitution)
                horizontal = ink.of(shaped.horizontal)
                vertical = ink.of(shaped.vertical) if is_sound else horizontal
                models.append(Seen(shaped.text, horizontal, vertical, ink.letters))
        return tuple(models)

    @cached_property
    def _by_text(self) -> dict[tuple[str, str], list[tuple[ShapedText, list[Occurrence]]]]:
        """The punctuation with its occurrences, by text and language. A missing key gives none."""
        by_text = defaultdict(list)
        for shaped, occurrences in self._shaped.punctuation.items():
            by_text[shaped.text, shaped.language].append((shaped, occurrences))
        return by_text
