"""Compile a source as it would be saved, and refuse the change unless its text is right.

Horizontal text must be that of the old source, and vertical text that of the plan.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ..compiled.containers.container import unpack
from ..compiled.faces import CompiledFont
from ..errors import VMetricsError
from ..model.variations import Location
from ..pipeline.fix import read_container
from ..pipeline.from_source import BuiltSource, rebuild_source
from ..shaping.horizontal_text import find_change, find_change_in_rules
from .change import FontChange
from .features.joining import CannotJoinError
from .text.files import TextFile
from .vertical_text import PlannedColumns


def verify(
    path: Path, built: BuiltSource, changes: Sequence[FontChange], files: Iterable[TextFile]
) -> None:
    """Raise `CannotJoinError` unless the changed `files` are right. This uses `built` up."""
    orders: dict[int, list[str]] = {}
    for bare, change in zip(built.compiled.fonts, changes, strict=True):
        # With the planned order, a glyph has the same ID in the old, planned and changed font.
        order = [*bare.glyph_order, *change.names[len(bare.glyph_order) :]]
        orders |= dict.fromkeys(bare.masters, order)
    try:
        changed = rebuild_source(built, {file.path: file.result() for file in files}, orders)
    except VMetricsError as error:
        cause = str(error).replace(f"{path}: cannot", "it cannot", 1).removeprefix(f"{path}: ")
        raise _refusal(path, cause, changes[0]) from error
    for index, change in enumerate(changes):
        if fault := next(_faults(built, index, change, changed, orders), None):
            raise _refusal(path, fault, change)


def _refusal(path: Path, fault: str, change: FontChange) -> CannotJoinError:
    cause = f"{path}: with the new glyphs and rules, {fault}"
    return CannotJoinError(cause, change.rules, change.names)


def _faults(
    built: BuiltSource,
    index: int,
    change: FontChange,
    changed: BuiltSource,
    orders: dict[int, list[str]],
) -> Iterator[str]:
    """Yield what is wrong with one font of the source, at each of its masters."""
    (old,) = read_container(unpack(built.compiled.fonts[index].data))
    columns = PlannedColumns(built.fonts[index], built.reports[index], change)
    font_of_source = {
        source: font for font, sources in enumerate(changed.masters) for source in sources
    }
    for member, source_index in change.members.items():
        number = font_of_source.get(source_index)
        if number is None or len(changed.masters[number]) < len(change.members):
            yield " ".join(changed.compiler_notices)  # that no variable font can be made
            return
        bare, order = changed.compiled.fonts[number], orders[source_index]
        if lost := set(order).difference(bare.glyph_order):
            yield f"the font would lack the glyph '{min(lost)}'"
            return
        where = f" in {member.source.label}" if len(built.sources) > 1 else ""
        location = changed.masters[number][source_index]
        # Lines are set as a stock compiler gives the font, without the tables that we add.
        (compiled,) = read_container(unpack(bare.data))
        before, after = _at(old, member.location), _at(compiled, location)
        if text := find_change(before, after) or find_change_in_rules(before, after):
            yield f"{text} would change in horizontal text{where}"
        planned = _at(built.fonts[index], member.location)
        if differing := columns.find_difference(planned, _at(changed.fonts[number], location)):
            yield f"{differing} would not come out as planned in vertical text{where}"


def _at(font: CompiledFont, location: Mapping[str, float]) -> CompiledFont:
    """Return a font that is shaped at a normalised location."""
    if font.variations is None:
        return font
    coordinates = tuple(location.get(axis.tag, 0.0) for axis in font.variations.space.axes)
    return replace(font, location=Location("", coordinates))
