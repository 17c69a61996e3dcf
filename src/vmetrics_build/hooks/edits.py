"""Changes to a UFO in memory that can be taken back.

fontmake compiles in place, so with `-o otf ttf` we meet the same UFO twice. Taking our changes
back first keeps our own values from passing for the designer's.
"""

from ..model.ufo import Ufo

_LOG_KEY = "vmetrics_build.edits"


def set_undoable(ufo: Ufo, owner: object, attribute: str, value: object) -> None:
    """Set an attribute of the UFO's info, its features or one of its glyphs."""
    old = _snapshot(getattr(owner, attribute))
    ufo.tempLib.setdefault(_LOG_KEY, []).append((owner, attribute, old, _snapshot(value)))
    setattr(owner, attribute, value)


def undo_edits(ufo: Ufo) -> None:
    """Undo each change that nobody has overwritten since."""
    for owner, attribute, old, new in reversed(ufo.tempLib.pop(_LOG_KEY, [])):
        if _snapshot(getattr(owner, attribute)) == new:
            setattr(owner, attribute, old)


def _snapshot(value: object) -> object:
    """Return a copy of a lib, and any other value as it is.

    defcon refills a lib rather than replacing it, and compares libs by identity.
    """
    return dict(value) if isinstance(value, dict) else value
