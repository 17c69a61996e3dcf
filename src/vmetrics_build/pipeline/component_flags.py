"""Clear USE_MY_METRICS where it hides a composite's own values, in every face of a file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..compiled.containers.sfnt import table_identity
from ..compiled.faces import CompiledFont
from ..model.arrays import Buffer, Ints
from ..model.face import Face
from ..rules.use_my_metrics import find_flag_conflicts
from ..tables.glyf import Components, clear_use_my_metrics
from .plan import Plan


def clear_flags(
    fonts: Sequence[CompiledFont], plans: Mapping[Face, Plan]
) -> dict[Face, tuple[Ints, Buffer]]:
    """Return the cleared composites and the new glyf of each face. A shared glyf stays shared."""
    sharing = defaultdict(list)
    for font in fonts:
        if font.components:
            sharing[table_identity(font.tables["glyf"])].append((font, font.components))
    return dict(pair for group in sharing.values() for pair in _clear(group, plans))


def _clear(
    group: Sequence[tuple[CompiledFont, Components]], plans: Mapping[Face, Plan]
) -> Iterator[tuple[Face, tuple[Ints, Buffer]]]:
    # Faces with their own loca number the glyphs differently, so records go by their offsets.
    def records(components: Components, composites: Ints) -> Ints:
        return components.offset[np.isin(components.composite, composites, kind="table")]

    wanted, needed = [], []
    for font, components in group:
        flagged = font.face.flagged_composites
        wanted.append(records(components, _clearable(font.face, plans[font.face])))
        needed.append(records(components, flagged.composite[flagged.needed_for_width]))
    if not any(map(len, wanted)):
        return
    offsets = np.setdiff1d(np.concatenate(wanted), np.concatenate(needed))
    cleared = {
        components: components.composite[np.isin(components.offset, offsets)]
        for _, components in group
    }
    first_font, _ = group[0]
    glyf = first_font.tables["glyf"]
    for components, composites in cleared.items():
        glyf = clear_use_my_metrics(glyf, components, composites)
    if len(offsets):
        yield from ((font.face, (cleared[components], glyf)) for font, components in group)


def _clearable(face: Face, plan: Plan) -> Ints:
    flagged = face.flagged_composites
    if plan.deltas:
        advance, origin = (
            deltas.differs_between(flagged.composite, flagged.component) for deltas in plan.deltas
        )
        flagged = replace(flagged, varies_differently=advance | origin)
    return find_flag_conflicts(flagged, plan.metrics.advance, plan.metrics.origin).clearable
