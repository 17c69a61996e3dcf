"""Join the vertical kerning of a family's masters, so that every master has the same pairs."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from fontTools.ufoLib.kerning import lookupKerningValue

from ...model.arrays import OptionalInts
from ...model.positioning import GlyphClass, Kerning
from ..ufo.positioning import GROUP_PREFIXES, MasterKerning
from ..ufo.source import FINGERPRINT_KEY, Source

_NAMES_LISTED = 5


class JoinedKerning(NamedTuple):
    """Pairs by glyph ID. `rows` has each master's values: for glyphs, and then for classes."""

    glyph_pairs: list[tuple[int, int]]
    class_pairs: list[tuple[GlyphClass, GlyphClass]]
    rows: OptionalInts


def join_kerning(masters: Sequence[MasterKerning], ids: Mapping[str, int]) -> JoinedKerning:
    """Return the pairs of the glyphs in `ids`. The default master comes first, and its groups win.

    A pair that a master lacks is 0 there. An exception that it lacks has the value of the groups.
    """
    group_of: list[dict[str, str]] = [{}, {}]  # for each side
    members = defaultdict(list)
    for master in masters:
        for group, names in master.groups.items():
            of_side = group_of[group.startswith(GROUP_PREFIXES[1])]
            for name in names:
                if name in ids and name not in of_side:
                    of_side[name] = group
                    members[group].append(name)

    def glyphs_of(side: str) -> list[str]:
        return members.get(side, [side] if side in ids else [])

    glyph_pairs: dict[tuple[str, str], None] = {}
    class_pairs = []
    for pair in dict.fromkeys(pair for master in masters for pair in master.pairs):
        if all(side in members for side in pair):
            class_pairs.append(pair)
        else:  # as ufo2ft does, an exception is written glyph by glyph
            glyph_pairs |= dict.fromkeys(product(glyphs_of(pair[0]), glyphs_of(pair[1])))
    classes = {
        group: tuple(sorted(ids[name] for name in names)) for group, names in members.items()
    }
    pairs = [*glyph_pairs, *class_pairs]
    rows = [
        [lookupKerningValue(pair, master.pairs, {}, 0, *group_of) for pair in pairs]
        for master in masters
    ]
    return JoinedKerning(
        [(ids[first], ids[second]) for first, second in glyph_pairs],
        [(classes[first], classes[second]) for first, second in class_pairs],
        np.array(rows, float),
    )


def derived_glyphs(source: Source, ids: Mapping[str, int], kerning: Kerning) -> dict[int, int]:
    """Return the glyphs that a tool has made of a kerned glyph, each with that original.

    They are the bracket layers of a Glyphs source, and the forms that `add-forms` has written.
    """
    kerned = {glyph for pair in kerning.glyph_pairs for glyph in pair}
    kerned.update(*{side for pair in kerning.class_pairs for side in pair})

    def named_after_kerned(suffix: str) -> dict[str, str]:
        originals = ((name, name.rpartition(suffix)[0]) for name in ids if name in source.glyphs)
        return {name: original for name, original in originals if ids.get(original) in kerned}

    forms = named_after_kerned(".vert")
    glyphs = source.outlines(forms) if forms else {}
    made = {name: forms[name] for name in forms if FINGERPRINT_KEY in glyphs[name].lib}
    derived = named_after_kerned(".BRACKET.") | made
    return {ids[name]: ids[original] for name, original in derived.items()}


def missing_glyph_notices(masters: Sequence[MasterKerning], glyphs: Collection[str]) -> list[str]:
    """Return a warning for each master whose pairs name something that the source lacks."""
    names = {side for master in masters for pair in master.pairs for side in pair}
    missing = {name for name in names if name not in glyphs} - {
        group
        for master in masters
        for group, members in master.groups.items()
        if any(name in glyphs for name in members)
    }
    notices = []
    for master in masters:
        left_out = [pair for pair in master.pairs if not missing.isdisjoint(pair)]
        if named := sorted(missing.intersection(side for pair in left_out for side in pair)):
            listed = ", ".join(map(_as_written, named[:_NAMES_LISTED]))
            more = ", …" if len(named) > _NAMES_LISTED else ""
            count = "1 pair was" if len(left_out) == 1 else f"{len(left_out):,} pairs were"
            notices.append(
                f"{master.label}: {count} left out of vkrn, because the source has no glyph for "
                f"{listed}{more}"
            )
    return notices


def _as_written(side: str) -> str:
    return side.removeprefix(GROUP_PREFIXES[0]).removeprefix(GROUP_PREFIXES[1])
