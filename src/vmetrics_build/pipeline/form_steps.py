"""What the ways into the product hand the pipeline, so that it looks after punctuation too."""

from ..checks.form_findings import FORM_CHECKS
from .layout_step import edit_layout
from .steps import FurtherSteps

FORM_STEPS = FurtherSteps(edit_layout, FORM_CHECKS)
