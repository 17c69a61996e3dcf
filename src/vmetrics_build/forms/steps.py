"""What the ways into the product hand the pipeline, so that it looks after punctuation too."""

from ..pipeline.steps import FurtherSteps
from .apply.step import edit_glyphs, edit_layout
from .findings import FORM_CHECKS

FORM_STEPS = FurtherSteps(edit_glyphs, edit_layout, FORM_CHECKS)
