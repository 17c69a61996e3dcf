"""Pair the fonts of two folders by name."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import NamedTuple

from ..pipeline.batch.jobs import Job


class Pairing(NamedTuple):
    """The fonts that two folders both have, and those that only one has."""

    pairs: list[tuple[Job, Job]]
    lost: list[Job]
    added: list[Job]


def pair_fonts(old: Sequence[Job], new: Sequence[Job]) -> Pairing:
    """Pair fonts by their paths within the folders. The suffix, or the subfolder, may differ."""
    keys: list[Callable[[Path], Hashable]] = [
        lambda path: path,
        lambda path: path.with_suffix(""),
        lambda path: path.name,
        lambda path: path.stem,
    ]
    pairs: list[tuple[Job, Job]] = []
    for key in keys:
        namesakes: dict[Hashable, tuple[list[Job], list[Job]]] = defaultdict(lambda: ([], []))
        for side, jobs in enumerate((old, new)):
            for job in jobs:
                namesakes[key(job.relative)][side].append(job)
        # Where several fonts could be meant, a pair would be a guess.
        for olds, news in namesakes.values():
            if len(olds) == len(news) == 1:
                pairs.append((olds[0], news[0]))
        paired_old, paired_new = {job for job, _ in pairs}, {job for _, job in pairs}
        old = [job for job in old if job not in paired_old]
        new = [job for job in new if job not in paired_new]
    return Pairing(sorted(pairs, key=lambda pair: pair[1].relative), list(old), list(new))
