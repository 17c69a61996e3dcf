"""Refuse a change to a compiled variable font that would be right only at its default location."""

import numpy as np

from ..errors import VMetricsError
from ..model.arrays import NONE, Ints, Mask, is_set
from ..model.face import Face
from ..model.metrics import Provenance, ResolvedMetrics
from ..model.variations import DELTA_ROUNDING, Deltas, Variations, VerticalDeltas
from ..options import Options
from .defaults import rotated_forms

_FROM_ONE_MASTER = (Provenance.FEATURES, Provenance.SOURCE)
_STRAY_DELTAS = 0.01  # of the glyphs
_WAYS_TO_DELTAS = "give the designspace or Glyphs file to --source or to `vmetrics build`"


def require_right_everywhere(
    face: Face, metrics: ResolvedMetrics, options: Options, *, zero_advances: Mask | None = None
) -> tuple[str, ...]:
    """Raise an error if the new values would be wrong at some location. Return warnings.

    The `zero_advances` glyphs get new deltas for their advances.
    """
    variations, stored = face.variations, face.stored.values
    if variations is None:
        return ()
    kept = kept_deltas(face, options)
    varying_advances = kept.advance.varying
    follows_em_box, notices = bool(metrics.rebased), []
    new_deltas = np.zeros(len(face.glyphs), bool) if metrics.centred is None else metrics.centred
    for what, new, came_from, old, varies in (
        (
            "advance",
            metrics.advance,
            metrics.advance_from,
            stored.advance,
            varying_advances if zero_advances is None else varying_advances & ~zero_advances,
        ),
        (
            "origin",
            metrics.origin,
            metrics.origin_from,
            stored.origin,
            kept.origin.varying & ~new_deltas,
        ),
    ):
        changed = new != old
        defaulted = came_from == Provenance.DEFAULT
        varying = np.flatnonzero((changed | (defaulted & options.reset)) & varies)
        # Deltas were made for a value. Where that is lost, the default will do for a stray few.
        lost = (defaulted & ~is_set(old))[varying].all() and not options.reset
        if lost and len(varying) > _STRAY_DELTAS * len(new) and not is_set(old).any():
            raise VMetricsError(
                f"{face.glyphs.first_of(varying)} has deltas for an {what} that the font no longer "
                f"stores; give --reset to drop them, or {_WAYS_TO_DELTAS}"
            )
        if not lost or len(varying) > _STRAY_DELTAS * len(new):
            _refuse(face, varying, f"has an {what} that varies")
        elif len(varying):
            notices.append(
                f"{face.glyphs.first_of(varying)} took the default {what}, and kept its deltas"
            )
        follows_em_box |= bool((defaulted & ~new_deltas & (changed | options.reset)).any())

    if follows_em_box and variations.em_box_varies(metrics.em_box.basis):
        raise VMetricsError(
            "the em-box varies across this variable font, so its metrics need deltas for each "
            f"master; {_WAYS_TO_DELTAS}, or fix the em-box with --em-box"
        )
    return tuple(notices)


def kept_deltas(face: Face, options: Options) -> VerticalDeltas:
    """Return a variable font's deltas. `--reset` drops those whose values are lost."""
    assert face.variations
    stored = face.stored.values
    advance, origin = face.variations.vertical
    if options.reset:
        if advance and not is_set(stored.advance).any():
            advance = Deltas(len(stored.advance))
        if origin and not is_set(stored.origin).any():
            origin = Deltas(len(stored.origin))
    return VerticalDeltas(advance, origin)


def refuse_one_master(face: Face, metrics: ResolvedMetrics) -> None:
    """Raise an error if the values of a lone UFO would change a variable font."""
    stored = face.stored.values
    for what, new, came_from, old in (
        ("advance", metrics.advance, metrics.advance_from, stored.advance),
        ("origin", metrics.origin, metrics.origin_from, stored.origin),
    ):
        changed = np.flatnonzero((new != old) & np.isin(came_from, _FROM_ONE_MASTER))
        if face.variations:
            _refuse(face, changed, f"would take its {what} from one master alone")


def require_vorg_if_needed(face: Face, origin: Deltas, options: Options) -> None:
    """Refuse `--no-vorg` for a font whose origins vary through VORG."""
    if options.no_vorg and face.uses_vorg and origin:
        name = face.glyphs.name_of(int(origin.varying.argmax()))
        raise VMetricsError(f"the origin of '{name}' varies, which needs VORG; drop --no-vorg")


def contradicting_advances(variations: Variations) -> Mask | None:
    """Return the glyphs whose advance in VVAR is not that in gvar, or None if there are none.

    Where gvar varies no advance at all, its phantom points were never filled in.
    """
    in_gvar, in_vvar = variations.in_gvar, variations.vvar_advance
    if in_gvar is None or in_vvar is None or not in_gvar.advance:
        return None
    different = in_gvar.advance.differs_from(in_vvar, DELTA_ROUNDING)
    return different if different.any() else None


def following_a_width(face: Face, metrics: ResolvedMetrics, options: Options) -> Mask:
    """Return the glyphs whose default advance follows a width that varies, and has no deltas yet.

    These are the rotated forms, and the glyphs that have no width at the default location.
    """
    glyphs = face.glyphs
    following = np.zeros(len(glyphs), bool)
    is_default = (metrics.advance_from == Provenance.DEFAULT) & ~glyphs.classes.mark
    if face.variations is None or not is_default.any():
        return following
    width_of = np.where(rotated_forms(glyphs, metrics.em_box), glyphs.classes.vrt2_input, NONE)
    width_of = np.where(glyphs.width == 0, np.arange(len(glyphs)), width_of)
    ids = np.flatnonzero(is_default & (width_of != NONE))
    has_deltas = kept_deltas(face, options).advance.varying
    following[ids] = face.variations.width.varying[width_of[ids]] & ~has_deltas[ids]
    return following


def _refuse(face: Face, glyphs: Ints, cause: str) -> None:
    if len(glyphs):
        raise VMetricsError(
            f"{face.glyphs.first_of(glyphs)} {cause}, so this variable font needs new deltas for "
            f"each master; {_WAYS_TO_DELTAS}"
        )


def is_better_without_vvar(face: Face, deltas: VerticalDeltas) -> bool:
    """Say whether VVAR would hide a font's deltas from FreeType.

    With VVAR present, FreeType ignores gvar's vertical phantom points, and so the origins' deltas.

    https://gitlab.freedesktop.org/freetype/freetype/-/blob/master/src/truetype/ttgxvar.c
    """
    return not face.uses_vorg and bool(deltas.origin)


def is_missing_vvar(face: Face, deltas: VerticalDeltas) -> bool:
    """Say whether a variable font that has no VVAR would be better with one."""
    return "VVAR" not in face.stored.sizes and not is_better_without_vvar(face, deltas)
