"""Declare a finding: its code, level, reason and remedy, and the function that detects it."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..findings import (
    AdvancesAndOrigins,
    Affected,
    FieldDetail,
    Finding,
    Level,
    Sample,
    SourceAdvice,
)
from ..model.arrays import NONE, Ints, Mask
from ..options import Options
from ..rules.diagnosis import Diagnosis
from ..shaping.shaper import Shaper

PLAIN_FIX = ""  # `vmetrics fix` repairs it, with no option
NO_FIX = None  # only a change to the source repairs it
_LAST = 100  # a rank
_SHOWN = 6  # letters


class InDiff(Enum):
    """When `diff` calls a new release worse for a finding."""

    NEVER = auto()  # a reader of vertical text sees nothing of it
    BY_FONT = auto()  # if the old font did not have it
    # For a glyph that did not have it, and whose cell has changed. Some of these findings go by
    # what most glyphs have, so a subset may earn one that its parent does not.
    BY_CELL = auto()
    BY_FORM = auto()  # for a character whose form has changed


class Problem(NamedTuple):
    """What a detector saw in one face. The declaration supplies whatever is left as None."""

    message: str  # what is wrong
    effect: str  # what a reader sees
    fields: Sequence[FieldDetail] = ()
    glyphs: Affected | tuple[()] = ()
    level: Level | None = None
    advice: str | None = None
    fix_options: str | None = None
    has_command: bool = True  # False if `fix` cannot help this font
    characters: str = ""
    locations: tuple[str, ...] = ()
    sample: Sample | None = None
    write_code: Callable[[], str] = str
    offered: Affected | None = None
    in_source: SourceAdvice | None = None


# What a detector looks at. `declare` explains them.
Scope: TypeAlias = Literal["default", "locations", "text", "layout", "source"]
# It takes a `Diagnosis`, and in three of the scopes a second argument.
Detector: TypeAlias = Callable[..., Iterable[Problem]]


class Check(NamedTuple):
    """One kind of finding. `reason` and `remedy` are its entry in docs/findings.md."""

    code: str
    level: Level
    reason: str
    remedy: str
    advice: str
    fix_options: str | None
    scope: Scope
    in_diff: InDiff
    rank: int
    detect: Detector

    def run(self, diagnosis: Diagnosis, *subject: object) -> Iterator[Finding]:
        """Yield the findings of this kind in one face."""
        for problem in self.detect(diagnosis, *subject):
            options = self.fix_options if problem.fix_options is None else problem.fix_options
            yield Finding(
                code=self.code,
                level=problem.level or self.level,
                message=problem.message,
                effect=problem.effect,
                fix_options=options if problem.has_command else None,
                advice=self.advice if problem.advice is None else problem.advice,
                fields=tuple(problem.fields),
                glyphs=problem.glyphs,
                characters=problem.characters,
                locations=problem.locations,
                sample=problem.sample,
                write_code=problem.write_code,
                offered=problem.offered,
                in_source=problem.in_source,
            )


class LayoutChecks(NamedTuple):
    """The checks in the scope "layout", which a caller hands to the `Checker`.

    Attributes:
        checks: The checks themselves.
        examine: Takes a face's diagnosis, its shaper at each location, and the options. For each
            location, it returns what the detectors get as their second argument.
    """

    checks: Sequence[Check]
    examine: Callable[[Diagnosis, Sequence[Shaper], Options], Sequence[Hashable]]


def checks_of(modules: Iterable[object]) -> list[Check]:
    """Return the `check` of each module that has one."""
    declared = (getattr(module, "check", None) for module in modules)
    return [check for check in declared if isinstance(check, Check)]


def declare(
    code: str,
    level: Level,
    *,
    reason: str,
    remedy: str,
    fix_options: str | None,
    in_diff: InDiff,
    advice: str = "",
    scope: Scope = "default",
    rank: int = _LAST,
) -> Callable[[Detector], Check]:
    """Turn a detector into a `Check`. Every module of a finding has one, named `check`.

    Args:
        code: The name that users see, and give to `--ignore`.
        level: The usual level. An error makes `vmetrics check` exit with 1.
        reason: When the finding is reported, for the manual.
        remedy: What repairs it, for the manual.
        fix_options: The options with which `vmetrics fix` repairs it; `PLAIN_FIX`; or `NO_FIX`.
        in_diff: When `diff` counts it as worse.
        advice: What to print before the command, if `fix` cannot repair the font unaided.
        scope: "locations" runs it at each master and named instance of a variable font too.
            "text" does the same, and gives the detector a `Shaper` as its second argument.
            "layout" gives it what `LayoutChecks.examine` returns instead. That scope is for the
            layout tables, which a plain `fix` never changes. "source" runs only for a source, and
            gives it the stale forms.
        rank: If a changed cell has several findings, `diff` names the one with the lowest rank.
    """
    return partial(Check, code, level, reason, remedy, advice, fix_options, scope, in_diff, rank)


def affected(
    diagnosis: Diagnosis,
    which: Mask | Ints,
    stored: AdvancesAndOrigins | None = None,
    right: AdvancesAndOrigins | None = None,
) -> Affected:
    """Describe glyphs for a finding: by default, as stored and as `fix` would write them."""
    values = diagnosis.face.stored.values
    return Affected(
        np.flatnonzero(which) if which.dtype == bool else which.astype(np.int64),
        diagnosis.face.glyphs,
        stored or (values.advance, values.origin),
        right or (diagnosis.repaired.advance, diagnosis.repaired.origin),
    )


def some_letters(diagnosis: Diagnosis, among: Mask | None = None) -> str:
    """Return a few of the font's letters, to show a finding with."""
    glyphs = diagnosis.face.glyphs
    codes = glyphs.classes.code_point[glyphs.letters if among is None else among]
    codes = codes[codes != NONE]
    return "".join(map(chr, codes[:: len(codes) // _SHOWN or 1][:_SHOWN].tolist()))
