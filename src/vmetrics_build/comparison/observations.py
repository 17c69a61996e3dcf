"""Collect what differs for single texts, and group like differences into changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product, starmap
from typing import NamedTuple, TypeAlias, TypeVar

from .changes import Change, Kind

_MOST_LINES = 4  # for one `ChangeKey`; the smaller groups share the last line
_T = TypeVar("_T")

Amount: TypeAlias = tuple[int, ...]  # a distance, or an old and a new length


class Place(NamedTuple):
    """Where a difference shows."""

    face: int
    location: str
    language: str


class ChangeKey(NamedTuple):
    """What all texts of one change have in common, whatever the amount."""

    kind: Kind
    is_worse: bool = False
    feature: str | None = None
    finding: str | None = None


class _Group(NamedTuple):
    texts: set[str]
    places: frozenset[Place]
    amounts: list[Amount]


class Observations:
    """The differences between two files."""

    def __init__(self) -> None:
        self._visited: list[Place] = []
        self._texts: dict[ChangeKey, dict[Amount, dict[frozenset[Place], set[str]]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(set))
        )
        self._font_wide: dict[Change, set[Place]] = defaultdict(set)

    def visit(self, face: int, location: str, languages: Iterable[str]) -> list[Place]:
        """Note that a face is compared at a location. Return its place in each language."""
        places = [Place(face, location, language) for language in languages]
        self._visited += places
        return places

    def add(
        self, key: ChangeKey, amount: Amount, texts: Iterable[str], places: Iterable[Place]
    ) -> None:
        """Note that some texts differ in some places."""
        if where := frozenset(places):
            self._texts[key][amount][where].update(texts)

    def add_font_wide(self, change: Change, places: Iterable[Place]) -> None:
        """Note a change that belongs to no character."""
        self._font_wide[change].update(places)

    def changes(self) -> Iterator[Change]:
        """Yield one change for each group of texts that differ alike."""
        for change, places in self._font_wide.items():
            yield self._located(change, places)
        for key, by_amount in self._texts.items():
            groups = [
                _Group(texts, places, [amount])
                for amount, by_places in by_amount.items()
                for places, texts in _by_all_places(by_places)
            ]
            most = 1 if key.kind == "accent" else _MOST_LINES
            for group in _fewer(_without_repeats(groups), most):
                message, texts = _message(key, group.amounts), tuple(sorted(group.texts))
                change = Change(key.kind, key.is_worse, message, texts, key.feature, key.finding)
                yield self._located(change, group.places)

    def _located(self, change: Change, places: Iterable[Place]) -> Change:
        faces, locations, languages = zip(*places, strict=True)
        in_these_faces = [place for place in self._visited if place.face in faces]
        return replace(
            change,
            faces=_unless_all(faces, sorted(place.face for place in self._visited)),
            locations=_unless_all(locations, [place.location for place in in_these_faces]),
            languages=_unless_all(languages, [place.language for place in in_these_faces]),
        )


def _without_repeats(groups: list[_Group]) -> list[_Group]:
    """Leave out a sequence that changes as its first character does, as one with a selector may."""
    alone: dict[Amount, set[str]] = defaultdict(set)
    for group in groups:
        alone[group.amounts[0]] |= group.texts
    for group in groups:
        known = alone[group.amounts[0]]
        repeats = [text for text in group.texts if len(text) > 1 and text[0] in known]
        group.texts.difference_update(repeats)
    return [group for group in groups if group.texts]


def _by_all_places(
    by_places: dict[frozenset[Place], set[str]],
) -> list[tuple[frozenset[Place], set[str]]]:
    """Regroup the texts so that each stands once, with every place at which it was seen."""
    parts: list[tuple[frozenset[Place], set[str]]] = []
    for places, texts in by_places.items():
        unseen, refined = set(texts), []
        for earlier, seen in parts:
            refined += [(earlier | places, seen & texts), (earlier, seen - texts)]
            unseen -= seen
        parts = [(where, alike) for where, alike in (*refined, (places, unseen)) if alike]
    merged: dict[frozenset[Place], set[str]] = defaultdict(set)
    for places, texts in parts:
        # A change lists its faces, locations and languages apart, so it cannot tell more than this.
        faces, locations, languages = map(set, zip(*places, strict=True))
        merged[frozenset(starmap(Place, product(faces, locations, languages)))] |= texts
    return list(merged.items())


def _fewer(groups: list[_Group], most: int) -> list[_Group]:
    """Put the largest groups first, and merge the small ones if there are many."""
    groups = sorted(groups, key=lambda group: (-len(group.texts), min(group.texts), group.amounts))
    if len(groups) <= most:
        return groups
    kept, rest = groups[: most - 1], groups[most - 1 :]
    texts = set[str]().union(*(group.texts for group in rest))
    places = frozenset[Place]().union(*(group.places for group in rest))
    return [*kept, _Group(texts, places, [group.amounts[0] for group in rest])]


def _unless_all(some: Iterable[_T], every: Sequence[_T]) -> tuple[_T, ...]:
    """Return some values in the order of `every`; or none, if they are all that there are."""
    found = set(some)
    if found >= set(every):
        return ()
    return tuple(value for value in dict.fromkeys(every) if value in found)


_MESSAGES = {
    "wrong": "Now set wrongly",
    "added-wrong": "Added, but set wrongly",
    "blank": "No longer drawn",
    "form-lost": "Lost the vertical form",
    "alternate-lost": "Lost an alternate",
    "accent": "The accent lies otherwise on its letter",
    "form-added": "Gained a vertical form",
    "form-changed": "The vertical form looks different",
    "spacing-lost": "No longer spaced",
    "spacing-added": "Now spaced",
    "spacing-changed": "Spaced differently",
}


def _message(key: ChangeKey, amounts: list[Amount]) -> str:
    if key.kind == "advance":
        old, new = map(_range, zip(*amounts, strict=True))
        return f"The advance was {old} and is {new}"
    if key.kind in ("origin", "shift"):
        forwards, backwards = ("down", "up") if key.kind == "origin" else ("right", "left")
        distances = [distance for (distance,) in amounts]
        if min(distances) < 0 < max(distances):
            return f"Moved between {-min(distances)} {backwards} and {max(distances)} {forwards}"
        direction = forwards if max(distances) > 0 else backwards
        return f"Moved {direction} by {_range(list(map(abs, distances)))}"
    if key.kind == "form-lost" and not key.is_worse:
        return "No longer gets a wrong form"
    return _MESSAGES[key.kind]


def _range(values: Sequence[int]) -> str:
    low, high = min(values), max(values)
    return str(low) if low == high else f"{low} to {high}"
