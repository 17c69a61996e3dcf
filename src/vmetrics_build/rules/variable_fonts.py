"""Refuse a change to a compiled variable font that would be right only at its default location."""

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import NONE, Ints, is_set
from ..model.face import Face, Variations
from ..model.metrics import Provenance, ResolvedMetrics
from ..options import Options
from .defaults import rotated_forms

_FROM_ONE_MASTER = (Provenance.FEATURES, Provenance.SOURCE)
_STRAY_DELTAS = 0.01  # of the glyphs


def require_right_everywhere(
    face: Face, metrics: ResolvedMetrics, options: Options
) -> tuple[str, ...]:
    """Raise an error if the new values would be wrong at some location. Return warnings."""
    variations, stored = face.variations, face.stored.values
    if variations is None:
        return ()
    follows_em_box, notices = bool(metrics.rebased), []
    for what, new, came_from, old, vary in (
        (
            "advance",
            metrics.advance,
            metrics.advance_from,
            stored.advance,
            variations.advances_vary,
        ),
        ("origin", metrics.origin, metrics.origin_from, stored.origin, variations.origins_vary),
    ):
        changed = new != old
        one_master = np.flatnonzero(changed & np.isin(came_from, _FROM_ONE_MASTER))
        _refuse(face, one_master, f"would take its {what} from one master alone")

        defaulted = came_from == Provenance.DEFAULT
        replaced = np.flatnonzero(changed | (defaulted & options.reset))
        varying = replaced[vary(replaced)]
        # Deltas were made for a value. Where that is lost, the default will do for a stray few.
        lost = (defaulted & ~is_set(old))[varying].all() and not options.reset
        if not lost or len(varying) > _STRAY_DELTAS * len(new):
            _refuse(face, varying, f"has an {what} that varies")
        elif len(varying):
            notices.append(
                f"{face.glyphs.first_of(varying)} took the default {what}, and kept its deltas"
            )
        follows_em_box |= bool((defaulted & (changed | options.reset)).any())

    _require_steady_widths(face, variations, metrics)
    if follows_em_box and variations.em_box_varies(metrics.em_box.basis):
        raise VMetricsError(
            "the em-box varies across this variable font, so its metrics need deltas for each "
            "master; use `vmetrics build` on the designspace, or fix the em-box with --em-box"
        )
    return tuple(notices)


def require_vorg_if_needed(face: Face, options: Options) -> None:
    """Refuse `--no-vorg` for a CFF2 font whose origins vary."""
    if face.variations and face.is_cff and options.no_vorg:
        varying = np.flatnonzero(face.variations.origins_vary(np.arange(len(face.glyphs))))
        if len(varying):
            name = face.glyphs.name_of(int(varying[0]))
            raise VMetricsError(f"the origin of '{name}' varies, which needs VORG; drop --no-vorg")


def _require_steady_widths(face: Face, variations: Variations, metrics: ResolvedMetrics) -> None:
    """Some default advances follow a width, and are wrong wherever that moves and they do not."""
    glyphs = face.glyphs
    width_of = np.where(rotated_forms(glyphs, metrics.em_box), glyphs.classes.vrt2_input, NONE)
    width_of = np.where(glyphs.width == 0, np.arange(len(glyphs)), width_of)
    followers = np.flatnonzero(
        (metrics.advance_from == Provenance.DEFAULT) & (width_of != NONE) & ~glyphs.classes.mark
    )
    stuck = variations.widths_vary(width_of[followers]) & ~variations.advances_vary(followers)
    _refuse(face, followers[stuck], "takes its advance from a width that varies")


def _refuse(face: Face, glyphs: Ints, cause: str) -> None:
    if len(glyphs):
        raise VMetricsError(
            f"{face.glyphs.first_of(glyphs)} {cause}, so this variable font needs new deltas for "
            "each master; use `vmetrics build` on the designspace"
        )
