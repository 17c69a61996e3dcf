"""The Python entry point of `diff`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ..compiled.containers.container import open_container
from ..errors import naming
from ..forms.steps import FORM_STEPS
from ..options import Options
from ..pipeline.batch.cores import usable_cores
from ..pipeline.fix import read_container
from ..pipeline.from_source import build_source, is_source
from .changes import Comparison
from .fonts import Release, compare_releases

if TYPE_CHECKING:
    from fontTools.ttLib import TTFont

FontArgument: TypeAlias = "TTFont | str | os.PathLike[str]"


def diff(
    old: FontArgument,
    new: FontArgument,
    *,
    location: Mapping[str, float] | None = None,
    only_worse: bool = False,
    options: Options | None = None,
) -> Comparison:
    """Say what changes for a reader of vertical text. Neither font is changed.

    Args:
        old: A `TTFont`, or the path of a font or a source.
        new: The same, as it is now.
        location: Where to compare a variable font, such as `{"wght": 700}`. Without it, two
            variable fonts are compared at all of their masters.
        only_worse: Whether to keep only what was lost, or is now judged wrong.
        options: What `build` would be given for a source. `language` and `skip_forms` also say
            how any font is judged.

    Returns:
        The changes, the worse first. The result is false if nothing changes.

    Raises:
        VMetricsError: A font cannot be read, or does not have the location.

    Example:
        >>> for change in diff("1.0/MyFont.otf", "1.1/MyFont.otf").changes:
        ...     print(change.message, *change.texts)
    """
    options = options or Options()
    if location:
        options = replace(options, location=location)
    before = _release(old, "the old font", options)
    comparison = compare_releases(before, _release(new, "the new font", options), options)
    return comparison.worse if only_worse else comparison


def open_release(path: Path, options: Options, threads: int) -> Release:
    """Read a font file, or what `build` would make of a source."""
    if is_source(path):
        built = build_source(path, options, FORM_STEPS)
        return Release(str(path), built.fonts, built.notices)
    with naming(path):
        return Release(str(path), read_container(open_container(path), threads))


def _release(font: FontArgument, name: str, options: Options) -> Release:
    if isinstance(font, str | os.PathLike):
        return open_release(Path(font), options, usable_cores())
    from ..compiled.ttfont import read_ttfont

    with naming(name):
        return Release(name, [read_ttfont(font, usable_cores())])
