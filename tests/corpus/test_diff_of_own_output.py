"""`diff` finds nothing worse in what `fix --all` makes of a real font."""

import pytest

pytestmark = pytest.mark.corpus


def test_nothing_is_worse(vmetrics, fixed_with_all, font):
    vmetrics("diff", font, fixed_with_all(font).path, "--only-worse")
