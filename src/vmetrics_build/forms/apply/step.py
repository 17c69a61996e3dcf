"""The step that gives a font its forms and its spacing, if the options ask for them."""

from collections.abc import Sequence

from ...options import Options
from ...pipeline.draft import Draft
from ...pipeline.plan import Planner


def edit_layout(
    drafts: Sequence[Draft], planner: Planner, options: Options, threads: int
) -> Sequence[Draft]:
    """Return the faces of one file, with the forms and the spacing that the options ask for."""
    if not (options.makes_forms or options.makes_spacing):
        return drafts
    from .faces import edit_faces  # a plain fix should not wait for these modules

    return edit_faces(drafts, planner, options, threads)
