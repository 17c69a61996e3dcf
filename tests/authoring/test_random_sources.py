"""Whatever a source's code, masters and glyphs are, it still builds and sets the same lines."""

import pytest
from support.random_sources import add_forms_to_random_source


@pytest.mark.parametrize("seed", [1, 3, 4, 5, 6, 15, 20, 38])
def test_source_builds_and_keeps_its_horizontal_text(vmetrics, seed):
    run = add_forms_to_random_source(vmetrics, seed, ["fontmake"])
    assert run.status == 0, run.err
