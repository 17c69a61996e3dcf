"""One module for each finding about forms and spacing. To name a module here registers it."""

from ...checks.declaration import LayoutChecks, checks_of
from ..judge.locations import judge_for_check
from . import (  # noqa: F401
    misfiled_feature,
    no_code_page,
    punctuation_spacing,
    stale_form,
    vertical_forms,
    vrt2_differs,
)

FORM_CHECKS = LayoutChecks(checks_of(globals().values()), judge_for_check)
