"""The steps that give a font its forms and its spacing, if the options ask for them."""

from collections.abc import Sequence

from ...options import Options
from ...pipeline.draft import Draft
from ...pipeline.plan import Planner


def edit_glyphs(
    drafts: Sequence[Draft], planner: Planner, options: Options, threads: int
) -> Sequence[Draft]:
    """Return the faces of one file, with the forms that the options ask for."""
    if not (options.makes_forms or options.makes_spacing):
        return drafts
    from .faces import give_forms  # a plain fix should not wait for these modules

    return give_forms(drafts, planner, options, threads)


def edit_layout(drafts: Sequence[Draft], options: Options) -> Sequence[Draft]:
    """Return the faces that `edit_glyphs` has returned, with their spacing and characters."""
    if not (options.makes_forms or options.makes_spacing):
        return drafts
    from .faces import give_spacing

    return give_spacing(drafts, options)
