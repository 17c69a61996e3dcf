"""Compare what belongs to no character: vhea's designed fields, BASE, code pages and findings."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..errors import reading
from ..model.languages import LANGUAGE_NAMES
from ..rules.main_language import code_page_languages
from ..tables.mvar import decode_value_deltas
from ..tables.os2 import decode_code_pages
from .changes import Change
from .columns import tolerance
from .side import Side

# Each designed field of vhea, with the tag under which MVAR varies it.
_DESIGNED = {
    "ascender": "vasc",
    "descender": "vdsc",
    "line_gap": "vlgp",
    "caret_offset": "vcof",
    "caret_slope_rise": "vcrs",
    "caret_slope_run": "vcrn",
}
_CARET_TOLERANCE = 0.5  # degrees
_AXES = {"horizontal": "ltr", "vertical": "ttb"}


def compare_font_wide(old: Side, new: Side) -> Iterator[Change]:
    """Yield the changes in vhea and in BASE."""
    yield from _compare_headers(old, new)
    yield from _compare_baselines(old, new)


def new_findings(old: Side, new: Side) -> Iterator[Change]:
    """Yield what `check` now holds against the whole font."""
    for finding in new.faults.of_the_font:
        # Without vertical tables, every jamo took a cell, although `check` did not say so.
        if finding.code == "shaped-advance" and old.font.face.stored.vhea is None:
            continue
        if finding.code == "no-code-page" and _code_pages(old):  # `compare_code_pages` says so
            continue
        same_code = (known for known in old.faults.of_the_font if known.code == finding.code)
        earlier = next(same_code, None)
        if earlier is None or set(finding.characters) - set(earlier.characters):
            texts = tuple(finding.characters)
            message = finding.message.removesuffix(".")
            yield Change("finding", True, message, texts, finding=finding.code)


def compare_code_pages(old: Side, new: Side) -> Iterator[Change]:
    """Yield the change in the CJK code pages. Without one, Windows offers no vertical font."""
    before, after = _code_pages(old), _code_pages(new)
    lost, gained = before - after, after - before
    for verb, languages in (("lost", lost), ("gained", gained)):
        if languages:
            names = ", ".join(LANGUAGE_NAMES[language] for language in sorted(languages))
            # One code page in the place of another is a correction.
            yield Change("code-page", not gained, f"OS/2 has {verb} the code page of {names}")


def _code_pages(side: Side) -> frozenset[str]:
    """Return the CJK languages whose code page a face sets."""
    return code_page_languages(decode_code_pages(side.font.tables.get("OS/2", b"")))


def _compare_headers(old: Side, new: Side) -> Iterator[Change]:
    before, after = _header(old), _header(new)
    if before is None or after is None:  # a lost vhea is a finding
        if after is not None:
            yield Change("header", False, "The font has gained vhea")
        return
    for name, was in before.items():
        is_angle = name == "caret angle"
        if abs(after[name] - was) > (_CARET_TOLERANCE if is_angle else tolerance(old, new)):
            unit = "°" if is_angle else ""
            was_text, now_text = f"{round(was)}{unit}", f"{round(after[name])}{unit}"
            yield Change("header", False, f"The {name} in vhea was {was_text} and is {now_text}")


def _header(side: Side) -> dict[str, float] | None:
    font = side.font
    if (vhea := font.face.stored.vhea) is None:
        return None
    values = np.array([getattr(vhea, name) for name in _DESIGNED], float)
    if font.location and "MVAR" in font.tables:
        with reading("the MVAR table"):
            deltas = decode_value_deltas(font.tables["MVAR"], tuple(_DESIGNED.values()))
        values += deltas.at(font.location.coordinates)
    *lengths, rise, run = values.tolist()
    fields = {
        name.replace("_", " "): length * side.scale
        for name, length in zip(_DESIGNED, lengths, strict=False)
    }
    return fields | {"caret angle": _caret_angle(rise, run)}


def _caret_angle(rise: float, run: float) -> float:
    """A caret has no direction, so its angle runs from -90° to 90°."""
    if run:
        return math.degrees(math.atan(rise / run))
    return 90 if rise else 0


def _compare_baselines(old: Side, new: Side) -> Iterator[Change]:
    for axis, direction in _AXES.items():
        tables = [getattr(side.font.face.line_metrics.base, axis) for side in (old, new)]
        scripts = sorted({script for table in tables for script in table})
        tags = sorted(
            {tag for table in tables for lines in table.values() for tag in lines.coordinates}
        )
        lost, added = set(), set()
        changed: dict[str, list[str]] = defaultdict(list)  # the scripts, by what is said of them
        for script in scripts:
            for tag in tags:
                was, now = (_baseline(side, tag, direction, script) for side in (old, new))
                if was is None:
                    if now is not None:
                        added.add(tag)
                elif now is None:
                    lost.add(tag)
                elif abs(now - was) > tolerance(old, new):
                    changed[f"{tag} baseline in BASE was {was:.0f} and is {now:.0f}"].append(script)
            before, after = (table.get(script) or table.get("DFLT") for table in tables)
            if before and after and before.default != after.default:
                words = f"default baseline in BASE was {before.default} and is {after.default}"
                changed[words].append(script)
        for verb, some in (("lost", lost), ("gained", added)):
            if some:
                message = f"BASE has {verb} the {axis} baselines {', '.join(sorted(some))}"
                yield Change("baseline", verb == "lost", message)
        for words, where in changed.items():
            for_scripts = "" if where == scripts else f" for {', '.join(map(str.strip, where))}"
            yield Change("baseline", False, f"The {axis} {words}{for_scripts}")


def _baseline(side: Side, tag: str, direction: str, script: str) -> float | None:
    value = side.shaper.baseline(tag, direction, script)
    return None if value is None else value * side.scale
