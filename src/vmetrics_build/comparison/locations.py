"""Choose the places in their design spaces at which two faces are compared."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..compiled.faces import CompiledFont
from ..compiled.variations.design_space import Axis
from ..options import parse_location
from ..tables.layout_common import has_feature_variations
from .changes import Change

DEFAULT = "default"


class SharedLocation(NamedTuple):
    """One location, with its values for each face. They are empty for a static face."""

    label: str
    old: Mapping[str, float]
    new: Mapping[str, float]


def shared_locations(
    old: CompiledFont, new: CompiledFont, wanted: Mapping[str, float] | None
) -> list[SharedLocation]:
    """Return the location that the user wants; or else the masters that lie within both faces."""
    if wanted:
        values = [wanted if font.variations else {} for font in (old, new)]
        return [SharedLocation(_label(wanted), *values)]
    if not (old.variations and new.variations):
        return [SharedLocation(DEFAULT, {}, {})]
    old_axes, new_axes = _axes(old), _axes(new)
    tags = [tag for tag in new_axes if tag in old_axes]
    # Text that names no location gets each face's own default.
    found: dict[tuple[float, ...], SharedLocation] = {(): SharedLocation(DEFAULT, {}, {})}
    for font, axes in ((new, new_axes), (old, old_axes)):
        for moved in _masters(font):
            if moved.keys() <= set(tags):
                master = {tag: moved.get(tag, axes[tag].default) for tag in tags}
                if _lies_within(master, old_axes) and _lies_within(master, new_axes):
                    shared = SharedLocation(_label(moved), master, master)
                    found.setdefault(tuple(master.values()), shared)
    return list(found.values())


def compare_axes(old: CompiledFont, new: CompiledFont) -> Iterator[Change]:
    """Yield a change for each axis that two faces do not have alike. A static face has none."""
    old_axes, new_axes = _axes(old), _axes(new)
    for tag in {**old_axes, **new_axes}:
        was, now = old_axes.get(tag), new_axes.get(tag)
        if was is None or now is None:
            verb = "gained" if now else "lost"
            yield Change("axis", now is None, f"The font has {verb} the axis {tag}")
        elif (was.minimum, was.maximum) != (now.minimum, now.maximum):
            ranges = (f"from {axis.minimum:g} to {axis.maximum:g}" for axis in (was, now))
            is_shorter = not (_holds(now, was.minimum) and _holds(now, was.maximum))
            yield Change("axis", is_shorter, "The axis {} ran {} and runs {}".format(tag, *ranges))


def _masters(font: CompiledFont) -> list[dict[str, float]]:
    assert font.variations
    # Rules may switch anywhere between the masters, so the named instances are tried too.
    rules_vary = any(has_feature_variations(font.tables.get(tag, b"")) for tag in ("GSUB", "GPOS"))
    locations = font.variations.locations if rules_vary else font.variations.masters
    return [parse_location(location.label) for location in locations]


def _axes(font: CompiledFont) -> dict[str, Axis]:
    return {axis.tag: axis for axis in font.variations.space.axes} if font.variations else {}


def _lies_within(location: Mapping[str, float], axes: Mapping[str, Axis]) -> bool:
    return all(_holds(axes[tag], value) for tag, value in location.items())


def _holds(axis: Axis, value: float) -> bool:
    return axis.minimum <= value <= axis.maximum


def _label(values: Mapping[str, float]) -> str:
    return ",".join(f"{tag}={value:g}" for tag, value in values.items())
